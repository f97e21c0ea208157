"""Showing metocean records and fitted climates."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from campaign.html import Page
    from uq.metocean import ClimateFit

__all__ = ["climate_page"]


def climate_page(fit: "ClimateFit") -> "Page":
    """The page of plots that `moorcast metocean fit` writes."""
    from campaign.report.climate.page import build_page  # Bokeh loads slowly, and `inspect` does not need it.

    return build_page(fit)
