"""A summary's tables and plots on a page, in the units that the terminal shows."""

from typing import Any

import numpy as np
from bokeh.models.annotations.geometry import Span
from bokeh.models.annotations.labels import Label
from bokeh.models.text import PlainText
from numpy.typing import NDArray

from campaign.estimates import Column, Curve, Plot, Summary, Table
from campaign.estimates.figures import Cell
from campaign.estimates.printing import describe, format_number, heading, shown_units
from campaign.html.page import Page
from campaign.html.plots import band, colour, new_plot

_DASHES = ("solid", "dashed", "dotted")  # Curves that nearly coincide stay visible.
_MOST_ROWS = 30  # A longer table is folded.
_MOST_NAMED = 24
_GREY = "#5a6877"


def summary_page(title: str, subtitle: str, summary: Summary) -> Page:
    """All of a summary, in the order in which it is read."""
    page = Page(title, subtitle)
    if verdict := summary.verdict:
        page.verdict(f"{verdict.text} {verdict.advice}", verdict.tone)
    page.bullets(map(describe, summary.figures))
    page.warnings(summary.warnings)
    page.plots(*(draw(plot) for plot in summary.plots if has_points(plot)))
    for table in summary.tables:
        add_table(page, table)
    page.heading("Basis")
    page.bullets(summary.assumptions)
    return page


def add_table(page: Page, table: Table) -> None:
    """A last column of notes is left out when it is empty."""
    count = len(table.columns) - (table.columns[-1].key == "note" and not any(row[-1] for row in table.rows))
    columns = table.columns[:count]
    rows = [[_cell(cell, column) for cell, column in zip(row, columns, strict=False)] for row in table.rows]
    page.table(list(map(heading, columns)), rows, table.title, note=table.note, folded=len(rows) > _MOST_ROWS)


def has_points(plot: Plot) -> bool:
    return any(_drawable(plot, curve.y).any() or _drawable(plot, curve.upper).any() for curve in plot.curves)


def draw(plot: Plot) -> Any:
    figure = new_plot(plot.title, heading(plot.x), heading(plot.y), log_y=plot.log_y, height=360)
    for index, curve in enumerate(plot.curves):
        _draw_curve(figure, plot, curve, index)
    if plot.log_y and has_points(plot):
        figure.y_range.start, figure.y_range.end = _log_range(plot)
    for label, level in plot.marks.items():
        _mark(figure, label, level * shown_units(plot.y.units)[1])
    return figure


def scaled(values: NDArray[np.float64], column: Column) -> NDArray[np.float64]:
    return values * shown_units(column.units)[1]


def _cell(cell: Cell, column: Column) -> Cell:
    if not isinstance(cell, float):
        return cell
    value = cell * shown_units(column.units)[1]
    return format_number(value) if 0 < abs(value) < 1 else value


def _drawable(plot: Plot, y: NDArray[np.float64] | None) -> NDArray[np.bool_]:
    y = np.zeros(0) if y is None else y
    return np.isfinite(y) & ((y > 0) | (not plot.log_y))


def _draw_curve(figure: Any, plot: Plot, curve: Curve, index: int) -> None:
    x, dash = scaled(curve.x, plot.x), _DASHES[index % len(_DASHES)]
    label = curve.label if len(plot.curves) <= _MOST_NAMED else None
    style: dict[str, Any] = {"color": colour(index)} | ({"legend_label": label} if label else {})

    def gapped(y: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.where(_drawable(plot, y), scaled(y, plot.y), np.nan)

    if curve.lower is not None and curve.upper is not None:
        floor = _log_range(plot)[0] if plot.log_y and has_points(plot) else -np.inf
        lower = np.maximum(scaled(curve.lower, plot.y), floor)
        band(figure, x, lower, gapped(curve.upper), colour(index), label)
        for edge in (curve.lower, curve.upper):
            figure.line(x, gapped(edge), line_width=0.5, alpha=0.6, **style)
    if curve.points or len(x) == 1:
        figure.scatter(x, gapped(curve.y), size=5, **style)
    else:
        figure.line(x, gapped(curve.y), line_width=2, line_dash=dash, **style)


def _log_range(plot: Plot) -> tuple[float, float]:
    """Set by the values, upper limits and marks. Lower limits can fall away by many decades."""
    series = [y[_drawable(plot, y)] for c in plot.curves for y in (c.y, c.upper) if y is not None]
    values = scaled(np.concatenate([*series, list(plot.marks.values())]), plot.y)
    return float(values.min() / 3), float(values.max() * 2)


def _mark(figure: Any, label: str, level: float) -> None:
    figure.add_layout(Span(location=level, dimension="width", line_color=_GREY, line_dash="dashed"))
    words: dict[str, Any] = {"text": PlainText(text=label), "text_font_size": "11px", "text_color": _GREY}
    figure.add_layout(Label(x=4, x_units="screen", y=level, y_offset=1, **words))
