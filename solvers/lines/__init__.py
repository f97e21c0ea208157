"""Mooring lines: description, mesh and statics."""
