"""A summary's tables and plots on a page, in the units that the terminal shows."""

from typing import Any

from campaign.estimates import Column, Plot, Table
from campaign.estimates.printing import shown_units
from campaign.pages.page import Page
from campaign.pages.plots import band, colour, new_plot

_DASHES = ("solid", "dashed", "dotted")  # Curves that nearly coincide stay visible.


def add_table(page: Page, table: Table) -> None:
    scales = [shown_units(column.units)[1] for column in table.columns]
    rows = [
        [cell * scale if isinstance(cell, float) else cell for cell, scale in zip(row, scales, strict=True)]
        for row in table.rows
    ]
    page.table([_heading(column) for column in table.columns], rows, caption=f"{table.title}. {table.note}")


def draw(plot: Plot) -> Any:
    figure = new_plot(plot.title, _heading(plot.x), _heading(plot.y), log_y=plot.log_y)
    x_scale, y_scale = shown_units(plot.x.units)[1], shown_units(plot.y.units)[1]
    for index, curve in enumerate(plot.curves):
        x, y = curve.x * x_scale, curve.y * y_scale
        dash = _DASHES[index % len(_DASHES)]
        style = {"color": colour(index), "legend_label": curve.label}
        if curve.lower is not None and curve.upper is not None:
            band(figure, x, curve.lower * y_scale, curve.upper * y_scale, colour(index), curve.label)
            for edge in (curve.lower, curve.upper):
                figure.line(x, edge * y_scale, line_width=0.6, line_dash=dash, **style)
        if curve.points:
            figure.scatter(x, y, size=5, **style)
        else:
            figure.line(x, y, line_width=2, line_dash=dash, **style)
    return figure


def _heading(column: Column) -> str:
    units = shown_units(column.units)[0]
    return f"{column.label} ({units})" if units else column.label
