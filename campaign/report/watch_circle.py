"""The floater's offsets by return period, as circles in plan beside the limit."""

from typing import Any

import numpy as np

from campaign.estimates import Table
from campaign.estimates.sampling.exceedance import years_label
from campaign.html import colour, new_plot

_ROUND = np.exp(1j * np.linspace(0, 2 * np.pi, 121))


def watch_circle(offsets: Table, limit: float | None) -> Any | None:
    """None if the samples give no offset."""
    radii = np.array([row[:2] for row in offsets.rows], dtype=float).reshape(-1, 2)
    if not len(radii := radii[np.isfinite(radii[:, 1])]):
        return None
    plot = new_plot("Watch circle", "x (m)", "y (m)", equal=True, height=420)
    for index, (period, radius) in enumerate(radii):
        circle, label = radius * _ROUND, f"{years_label(period)}: {radius:.3g} m"
        plot.line(circle.real, circle.imag, color=colour(index), line_width=2, legend_label=label)
    if limit:
        circle, label = limit * _ROUND, f"Limit: {limit:g} m"
        plot.line(circle.real, circle.imag, color="black", line_dash="dashed", legend_label=label)
    plot.scatter([0], [0], marker="cross", size=10, color="black")
    return plot
