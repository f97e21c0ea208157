"""Waves, wind and current, and the loads made from them."""
