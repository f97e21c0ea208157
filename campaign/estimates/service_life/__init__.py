"""A mooring year by year: corrosion and fatigue."""
