"""Climates from printed tables: scatter tables, and the return values of a design basis."""
