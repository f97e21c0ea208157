"""Makes the example hulls' coefficients with Capytaine: `python -m tests.example_data.hulls [NAME ...]`."""
