"""Measured and hindcast records: reading them as they come, and cleaning them for a fit."""
