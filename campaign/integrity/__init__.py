"""A mooring over its service life: corrosion, fatigue, the second line, and the design codes."""
