"""Estimates from weighted samples, whichever method drew them."""
