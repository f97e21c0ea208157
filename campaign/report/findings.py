"""A summary's tables and plots, distributed over the report's sections. None is lost, whatever its key."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from campaign.estimates import Summary, Table
from campaign.estimates.figures import total_key
from campaign.html import Page, colour, new_plot
from campaign.html.summaries import add_table, draw, has_points
from campaign.models.limit_states import LIMIT_STATES
from campaign.report.watch_circle import watch_circle
from campaign.study import Study

_EXCEEDANCE = ("line_exceedance", "response_exceedance", "return_tensions", "return_responses", "quantiles")
_HINDCAST = ("against_hindcast",)
_FAILURE = ("failure_by_line", "failure_by_regime", "sensitivity")
_LIMITS = tuple(name for key in LIMIT_STATES for name in (f"return_{key}s", f"{key}_quantiles"))
_LIFE = ("fatigue", "fatigue_by_wind", "failure_by_year")
_DESIGN = ("design_checks", "design_tensions", "design_seas")
_DIAGNOSTICS = ("levels", "effective_samples", "flagged")
_PLACED = (*_EXCEEDANCE, *_HINDCAST, *_FAILURE, *_LIMITS, *_LIFE, *_DESIGN, *_DIAGNOSTICS)

_DECADES_SHOWN = 6
_MOST_LINES_DRAWN = 24


class Findings:
    def __init__(self, summary: Summary) -> None:
        self._summary = summary

    def add_exceedance(self, page: Page) -> None:
        caption = "Shading is the 95 % band of sampling error. No curve is extrapolated beyond the samples."
        self._add(page, "Exceedance", (*_EXCEEDANCE, *_HINDCAST), caption)

    def add_failure(self, page: Page, study: Study) -> None:
        for table in self._tables(_FAILURE):
            if table.key == "failure_by_line" and study.annual and len(table.rows) <= _MOST_LINES_DRAWN:
                page.plots(_against_target(table, study.settings.reliability.target))
            add_table(page, table)

    def add_limits(self, page: Page, study: Study) -> None:
        if tables := self._tables(_LIMITS):
            page.heading("Offset, anchors and seabed")
        for table in tables:
            if table.key == "return_offsets" and (plot := watch_circle(table, study.settings.limits.offset)):
                page.plots(plot, caption="Each circle is the largest offset in any direction.")
            add_table(page, table)

    def add_the_rest(self, page: Page) -> None:
        keys = [table.key for table in self._summary.tables] + [plot.key for plot in self._summary.plots]
        self._add(page, "Results of the method", [key for key in dict.fromkeys(keys) if key not in _PLACED])

    def add_life_and_design(self, page: Page) -> None:
        self._add(page, "Service life and fatigue", _LIFE)
        self._add(page, "Design checks", _DESIGN)

    def diagnostics(self) -> list[Table]:
        return self._tables(_DIAGNOSTICS)

    def _tables(self, keys: Sequence[str]) -> list[Table]:
        return [table for key in keys for table in self._summary.tables if table.key == key and table.rows]

    def _add(self, page: Page, heading: str, keys: Sequence[str], caption: str = "") -> None:
        plots = [draw(plot) for plot in self._summary.plots if plot.key in keys and has_points(plot)]
        tables = self._tables(keys)
        if plots or tables:
            page.heading(heading)
        page.plots(*plots, caption=caption)
        for table in tables:
            add_table(page, table)


def _against_target(table: Table, target: float) -> Any:
    """Each line's interval as a bar. One that starts at zero runs off the left edge."""
    records = table.records()
    names = [str(record["line"]) for record in records]
    limits = (total_key(key) if total_key(key) in records[0] else key for key in ("lower", "upper"))
    value, lower, upper = (_column(records, key) for key in ("probability", *limits))
    ends = np.r_[value, lower, upper, target]
    ends = ends[ends > 0]
    right = 3 * ends.max()
    left = min(target, max(ends.min(), upper.max() / 10**_DECADES_SHOWN), upper[upper > 0].min(initial=1)) / 3
    plot = new_plot(
        "Each line against the target",
        "Annual failure probability",
        "Line",
        log_x=True,
        height=110 + 24 * len(names),
        x_range=(left, right),
        y_range=names[::-1],
    )
    colours = [colour(index) for index in range(len(names))]
    bars = {"left": np.maximum(lower, left), "right": np.maximum(upper, left), "height": 0.5}
    plot.hbar(y=names, **bars, color=colours, alpha=0.3, line_alpha=0, legend_label="95 % interval")
    plot.scatter(np.where(value > 0, value, np.nan), names, size=9, color=colours, legend_label="Estimate")
    across = [(names[0], 0.5), (names[-1], -0.5)]
    plot.line([target] * 2, across, color="black", line_dash="dashed", legend_label="Target, for any line")
    return plot


def _column(records: Sequence[dict[str, Any]], key: str) -> np.ndarray:
    return np.array([record[key] for record in records], dtype=float)
