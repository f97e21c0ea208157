"""From stored samples to the figures that an engineer reads."""

from campaign.estimates.summary import Column, Curve, Figure, Plot, Summary, Table

__all__ = ["Column", "Curve", "Figure", "Plot", "Summary", "Table"]
