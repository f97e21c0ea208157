"""Self-contained HTML pages that work offline and print well."""

from campaign.html.page import Page
from campaign.html.plots import COLOURS, band, colour, new_plot

__all__ = ["COLOURS", "Page", "band", "colour", "new_plot"]
