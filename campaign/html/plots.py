"""Bokeh figures in the house style."""

from typing import Any

import numpy as np
from bokeh.models.annotations.legends import Legend
from bokeh.models.text import PlainText
from bokeh.plotting import figure
from numpy.typing import ArrayLike

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6b5b95", "#444444")

_FONT = "Helvetica, Arial, sans-serif"
_LEGEND_CHARACTERS = 64  # What fits in a row of legend under a half-width plot.


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def new_plot(
    title: str,
    x_label: str,
    y_label: str,
    log_x: bool = False,
    log_y: bool = False,
    equal: bool = False,
    height: int = 340,
    **options: Any,
) -> Any:
    """A figure as wide as its place on the page. `equal` gives both axes one scale."""
    if log_x:
        options["x_axis_type"] = "log"
    if log_y:
        options["y_axis_type"] = "log"
    options = {"tools": "pan,box_zoom,reset,save", "toolbar_location": "above"} | options
    plot: Any = figure(frame_height=height - 80, sizing_mode="stretch_width", match_aspect=equal, **options)
    # PlainText, because Bokeh would typeset a name between dollar signs as mathematics.
    plot.title.update(
        text=PlainText(text=title), text_font=_FONT, text_font_size="13px", text_color="#1c2733"
    )
    plot.xaxis.axis_label, plot.yaxis.axis_label = PlainText(text=x_label), PlainText(text=y_label)
    plot.axis.axis_label_text_font_style = "normal"
    plot.axis.axis_label_text_font_size = "12px"
    plot.axis.axis_line_color = plot.axis.major_tick_line_color = "#8895a3"
    plot.axis.minor_tick_line_color = None
    plot.grid.grid_line_color = "#e8ecf0"
    plot.outline_line_color = None
    plot.toolbar.logo = None
    plot.toolbar.autohide = True
    return plot


def band(
    plot: Any, x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: str, label: str | None = None
) -> None:
    """Shade an interval, where both its ends are finite."""
    values = np.array([x, low, high], dtype=float)
    at, bottom, top = values[:, np.isfinite(values).all(axis=0)]
    plot.varea(at, bottom, top, color=colour, alpha=0.16, **({"legend_label": label} if label else {}))


def place_legend(plot: Any, full_width: bool) -> None:
    """Move legends under the axes, where they hide no data."""
    for legend in [item for item in getattr(plot, "center", ()) if isinstance(item, Legend)]:
        labels = [str(getattr(getattr(item, "label", None), "value", "")) for item in legend.items]
        room = _LEGEND_CHARACTERS * (2 if full_width else 1)
        legend.update(
            ncols=max(1, min(len(labels), room // (max(map(len, labels), default=0) + 6))),
            location="top_left",
            border_line_color=None,
            label_text_font_size="11px",
            click_policy="hide",
            margin=2,
            padding=2,
            spacing=6,
            label_standoff=4,
        )
        plot.center.remove(legend)
        plot.add_layout(legend, "below")
