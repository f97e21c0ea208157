"""Fitting each part of a climate to cleaned records."""
