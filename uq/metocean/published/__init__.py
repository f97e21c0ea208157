"""The forms in which joint models of waves and wind are published."""
