"""The chart of what moves the annual failure probability."""

from typing import Any

import numpy as np

from campaign.estimates import Table
from campaign.html import Page, colour, new_plot
from campaign.report.subject import Subject

_DECADES_BELOW = 3  # A bar that reaches further below the estimate and the target runs off the left edge.


def add_sensitivity(page: Page, subject: Subject) -> None:
    for table in subject.summary.tables:
        if table.key == "sensitivity":
            value = subject.summary.figure("annual_failure_probability").value
            page.plots(_bars(table, value, subject.results.study.settings.reliability.target))


def _bars(table: Table, value: float, target: float) -> Any:
    records = table.records()
    names = [f"{row['cause']}: {row['low_case']} to {row['high_case']}" for row in records]
    low, high = np.sort(np.array([[row["low"], row["high"]] for row in records], dtype=float)).T
    least = min(value, target)
    left, right = max(min(low.min(), least), least / 10**_DECADES_BELOW) / 2, 2 * max(high.max(), target)
    plot = new_plot(
        table.title,
        "Annual failure probability",
        "What is varied",
        log_x=True,
        height=100 + 26 * len(names),
        x_range=(left, right),
        y_range=names[::-1],
    )
    plot.hbar(y=names, left=np.maximum(low, left), right=high, height=0.6, color=colour(0), alpha=0.5)
    across = [(names[0], 0.5), (names[-1], -0.5)]
    plot.line([value] * 2, across, color=colour(1), line_width=2, legend_label="Estimate")
    plot.line([target] * 2, across, color="black", line_dash="dashed", legend_label="Target")
    return plot
