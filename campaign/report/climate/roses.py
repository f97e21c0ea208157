"""Roses: the share of the time in each direction, in the record and in the model."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from campaign.html import colour, new_plot
from uq.metocean import ClimateFit
from uq.metocean.parts import Floats

_SECTORS = 18
_SAMPLES = 200_000
_STRONG = 0.95
_UNITS = {"hs": "m", "wind_speed": "m/s", "current_speed": "m/s"}


def roses(fit: ClimateFit) -> list[Any]:
    """Two for each direction that was fitted: at all times, and in the strongest 5 %."""
    model = pd.DataFrame(fit.climate.sample(_SAMPLES, seed=0).as_dict()).assign(hours=1.0)
    plots = []
    for title, rows, direction, size in _fitted(fit):
        rows = rows.dropna(subset=[direction, size])
        least = min(rows[size].quantile(_STRONG), model[size].quantile(0.995))
        strong = (frame[frame[size] >= least] for frame in (rows, model))
        plots.append(_rose(title, _shares(rows, direction), _shares(model, direction)))
        plots.append(
            _rose(f"{title}, above {least:.2g} {_UNITS[size]}", *(_shares(f, direction) for f in strong))
        )
    return plots


def _fitted(fit: ClimateFit) -> Iterator[tuple[str, pd.DataFrame, str, str]]:
    if "wind_from" in fit.climate.variables:
        yield "Wind from", fit.winds, "wind_from", "wind_speed"
    if fit.climate.wave_direction:
        yield "Waves from", fit.waves, "waves_from", "hs"
    if fit.current and fit.current.current.direction.distribution == "components":
        yield "Current towards", fit.current.rows, "current_towards", "current_speed"


def _shares(rows: pd.DataFrame, direction: str) -> Floats:
    # Sectors start at 5 degrees, so that each holds two of the values of a record rounded to ten.
    sector = ((rows[direction].to_numpy() - 5) % 360 / 360 * _SECTORS).astype(int) % _SECTORS
    return np.asarray(100 * np.bincount(sector, rows["hours"], _SECTORS) / rows["hours"].sum())


def _rose(title: str, seen: Floats, fitted: Floats) -> Any:
    plot = new_plot(title, "", "", equal=True)
    plot.axis.visible = plot.grid.visible = False
    step = next(step for step in (2, 5, 10, 25) if max(seen.max(), fitted.max()) <= 4 * step)
    rings = step * np.arange(1, np.ceil(max(seen.max(), fitted.max()) / step) + 1)
    around = np.linspace(0, 2 * np.pi, 91)
    for ring in rings:
        plot.line(ring * np.sin(around), ring * np.cos(around), color="#d9dfe6")
    edges = np.radians(5 + np.linspace(0, 360, _SECTORS + 1))
    corners = np.column_stack([edges[:-1], edges[:-1], edges[1:]])
    radii = np.outer(seen, [0, 1, 1])
    xs, ys = (radii * np.sin(corners)).tolist(), (radii * np.cos(corners)).tolist()
    plot.patches(xs, ys, color="#c5ccd4", line_color="white", legend_label="Record")
    centres, closed = edges + np.pi / _SECTORS, np.append(fitted, fitted[0])
    plot.line(
        closed * np.sin(centres),
        closed * np.cos(centres),
        color=colour(0),
        line_width=2.5,
        legend_label="Model",
    )
    words = {"text_font_size": "11px", "text_align": "center", "text_baseline": "middle", "color": "#5a6877"}
    edge = 1.1 * rings[-1]
    plot.text([0, edge, 0, -edge], [edge, 0, -edge, 0], text=list("NESW"), **words)
    plot.text(-0.71 * rings, 0.71 * rings, text=[f"{ring:g} %" for ring in rings], **words)
    return plot
