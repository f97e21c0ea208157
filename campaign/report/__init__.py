"""A campaign's report and CSV files, made from its store alone. `document` sets the order of the page."""
