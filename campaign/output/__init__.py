"""Writing to the terminal and to CSV files."""
