"""From stored samples to the figures that an engineer reads."""

from campaign.estimates.figures import Column, Curve, Figure, Plot, Table, Verdict
from campaign.estimates.summary import Summary

__all__ = ["Column", "Curve", "Figure", "Plot", "Summary", "Table", "Verdict"]
