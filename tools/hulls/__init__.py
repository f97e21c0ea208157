"""Makes the example hulls' coefficients with Capytaine: `python -m tools.hulls [NAME ...]`."""
