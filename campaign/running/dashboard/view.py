"""The Bokeh document behind one open browser tab."""

from collections.abc import Callable
from typing import Any

import numpy as np
from bokeh.layouts import column, row
from bokeh.models.sources import ColumnDataSource
from bokeh.models.text import PlainText
from bokeh.models.widgets.markups import Div
from distributed.dashboard.components.scheduler import env as dask_templates

from campaign.html.plots import colour, new_plot
from campaign.running.dashboard import panels
from campaign.running.dashboard.snapshot import Curve, Snapshot

_REDRAW_MILLISECONDS = 500


def draw(document: Any, variables: dict[str, Any], latest: Callable[[], Snapshot | None]) -> None:
    view = _View()
    view.update(latest())
    document.title = "Dask: Campaign"
    document.template = dask_templates.get_template("simple.html")
    document.template_variables.update(variables)
    document.add_root(view.root)
    document.add_periodic_callback(lambda: view.update(latest()), _REDRAW_MILLISECONDS)


class _View:
    def __init__(self) -> None:
        self._figures = _panel(panels.WAITING, sizing_mode="stretch_width")
        self._stages = _panel("", width=380)
        self._line = ColumnDataSource({"x": [], "p": []}, name="curve")
        self._band = ColumnDataSource({"x": [], "lower": [], "upper": []})
        self._curve: Curve | None = None
        self._plot = new_plot("Exceedance so far, with its 95 % interval", "", "", log_y=True, height=430)
        self._plot.varea("x", "lower", "upper", source=self._band, color=colour(0), alpha=0.16)
        self._plot.line("x", "p", source=self._line, color=colour(0), line_width=2)
        self._plot.visible = False
        below = row(self._stages, self._plot, sizing_mode="stretch_width", spacing=24)
        self.root = column(self._figures, below, sizing_mode="stretch_width", styles={"padding": "12px 24px"})

    def update(self, snapshot: Snapshot | None) -> None:
        if snapshot is None:
            return
        self._figures.text = panels.figures(snapshot)
        self._stages.text = panels.stages(snapshot)
        if snapshot.curve is not self._curve:
            self._curve = snapshot.curve
            self._plot.visible = snapshot.curve is not None
            if snapshot.curve is not None:
                self._plot_curve(snapshot.curve)

    def _plot_curve(self, curve: Curve) -> None:
        if getattr(self._plot.xaxis[0].axis_label, "text", None) != curve.x_label:
            self._plot.xaxis.axis_label = PlainText(text=curve.x_label)
            self._plot.yaxis.axis_label = PlainText(text=curve.p_label)
        x, p = np.array([curve.x, curve.p], dtype=float)
        shown = np.isfinite(x) & (p > 0)
        self._line.data = {"x": x[shown], "p": p[shown]}
        lower, upper = (p if edge is None else np.array(edge, float) for edge in (curve.lower, curve.upper))
        # A logarithmic axis has no zero, so an interval that reaches it runs to the foot of the plot.
        foot = p[shown].min(initial=1.0) / 10
        shown &= np.isfinite(lower) & np.isfinite(upper)
        self._band.data = {"x": x[shown], "lower": np.maximum(lower[shown], foot), "upper": upper[shown]}


def _panel(text: str, **size: Any) -> Div:
    return Div(text=text, disable_math=True, stylesheets=[panels.STYLE], **size)
