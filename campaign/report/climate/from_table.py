"""The page, the listings and the JSON of a climate that was made from a table."""

from typing import Any

import numpy as np

from campaign.html import Page, colour, new_plot
from campaign.report.climate.tables import Listing
from uq.metocean import Climate, TableFit, iform_contour
from uq.metocean.parts import Floats, exceedance_for

_YEARS = (1, 10, 100, 1000, 10_000)
_LABELS = {"tp": "Tp (s)", "wind_speed": "Wind speed at 10 m (m/s)", "current_speed": "Current (m/s)"}


def table_page(fit: TableFit) -> Page:
    climate = fit.climate
    page = Page(f"Climate: {climate.name}" if climate.name else "Climate", climate.source)
    comparison, levels = table_listings(fit)
    page.facts(
        (f"{years}-year Hs", f"{hs} m", f"95 % interval: {interval}")
        for years, hs, interval in levels.rows[1:-1]
    )
    page.warnings(fit.warnings)
    page.heading("What the table does not say")
    page.bullets((*fit.assumptions, *climate.cautions))
    page.heading("Significant wave height")
    page.plots(_tail(fit))
    page.table(comparison.columns, comparison.rows, comparison.title)
    page.heading("Contours")
    page.plots(
        *(_contours(climate, name) for name in _LABELS if name in ("tp", *climate.variables)),
        caption="IFORM contours for 3-hour sea states.",
    )
    page.code(climate.to_toml(), summary="The model file")
    return page


def table_listings(fit: TableFit) -> tuple[Listing, Listing]:
    compared = [
        (f"{one.what} ({one.unit})", f"{one.table:.4g}", f"{one.climate:.4g}") for one in fit.comparisons
    ]
    limits = _limits(fit.climate, exceedance_for(_YEARS))
    intervals = ["not computed"] * len(_YEARS)
    if limits is not None:
        intervals = [f"{low:.1f} to {high:.1f} m" for low, high in limits.T]
    levels = zip(_YEARS, fit.climate.hs.return_level(_YEARS), intervals, strict=True)
    rows = [(f"{years:,}", f"{hs:.1f}", interval) for years, hs, interval in levels]
    return (
        Listing("The table and the climate", ("", "Table", "Climate"), compared),
        Listing("Hs of 3-hour sea states", ("Years", "Hs (m)", "95 % interval"), rows),
    )


def table_result(fit: TableFit) -> dict[str, Any]:
    """The result of `--json`. Its return periods are those of a fit to records."""
    years = _YEARS[1:-1]
    limits = _limits(fit.climate, exceedance_for(years))
    return {
        "variables": fit.climate.variables,
        "return_periods": years,
        "hs": fit.climate.hs.return_level(years),
        "hs_interval": None if limits is None else limits.T,
        "comparisons": [one._asdict() for one in fit.comparisons],
        "assumptions": fit.assumptions,
        "cautions": fit.climate.cautions,
        "warnings": fit.warnings,
    }


def _limits(climate: Climate, shares: Floats) -> Floats | None:
    plausible = climate.plausible_heights
    return None if plausible is None else np.array([one.exceeded(shares) for one in plausible.limits])


def _tail(fit: TableFit) -> Any:
    plot = new_plot("The tail", "Hs (m)", "Share of the time exceeded", log_y=True, height=400)
    shares = np.geomspace(0.9, 3e-8, 120)
    if (limits := _limits(fit.climate, shares)) is not None:
        plot.harea(limits[0], limits[1], shares, color=colour(0), alpha=0.16, legend_label="95 % interval")
    plot.line(fit.climate.hs.exceeded(shares), shares, color=colour(0), line_width=2.5, legend_label="Model")
    if len(fit.heights):
        plot.scatter(fit.heights, fit.shares, color="#444444", size=7, legend_label="Table")
    return plot


def _contours(climate: Climate, name: str) -> Any:
    plot = new_plot(
        f"Hs and {name.split('_')[0].replace('tp', 'period')}", _LABELS[name], "Hs (m)", height=400
    )
    for index, years in enumerate(_YEARS[:-1]):
        contour = iform_contour(climate, years, "tz" if name == "tp" else name)
        label = f"{years:,} year{'s' if years > 1 else ''}"
        plot.line(contour[name], contour.hs, color=colour(index), line_width=2, legend_label=label)
    return plot
