"""How the sampling went: levels and chains, the samples in order, and failed simulations."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from campaign.estimates import Column, Table
from campaign.estimates.loads import response_column
from campaign.estimates.printing import heading
from campaign.html import Page, colour, new_plot
from campaign.html.summaries import add_table, scaled
from campaign.report.subject import Subject
from campaign.store.reasons import common_reasons

_MOST_POINTS = 4000
_MOST_REASONS = 20
_EXAMPLES = 5
_LEVEL_PLOTS = (
    ("Moves of the chains", "Acceptance rate, or step size", ("acceptance", "step"), False),
    ("Error of each level's probability", "Coefficient of variation", ("cov", "textbook_cov"), False),
    ("Samples of level 0 that still have descendants", "Samples", ("ancestors",), True),
)
_LEVELS_IN_WORDS = (
    "Chains mix well when they accept about 0.3 to 0.5 of their moves. Gamma is the correlation along a "
    "chain, which multiplies a level's variance by 1 + gamma. Ancestors are the samples of level 0 from "
    "which a level descends. If there are few, the last levels represent only a few storms."
)


def add_diagnostics(page: Page, subject: Subject, tables: Sequence[Table]) -> None:
    plots = [plot for table in tables if table.key == "levels" for plot in _chain_plots(table)]
    caption = _LEVELS_IN_WORDS if plots else ""
    if subject.samples is not None and np.isfinite(subject.values("response")).any():
        plots.insert(0, _in_order(subject))
    if not (plots or tables or subject.results.failed):
        return
    page.heading("Diagnostics")
    if subject.results.failed:
        add_table(page, _failures(subject))
    for table in tables:
        add_table(page, table)
    page.plots(*plots, caption=caption)


def _chain_plots(levels: Table) -> list[Any]:
    """Level 0 is plain Monte Carlo, and has no chains."""
    records, labels = levels.records()[1:], {column.key: column.label for column in levels.columns}
    numbers, plots = [record["level"] for record in records], []
    for title, axis, keys, logarithmic in _LEVEL_PLOTS if records else ():
        plot = new_plot(title, "Level", axis, log_y=logarithmic, height=280)
        plot.xaxis.ticker = numbers[:: -(-len(numbers) // 12)]
        if not logarithmic:
            plot.y_range.start = 0
        for index, key in enumerate(keys):
            values = np.array([record[key] for record in records], dtype=float)
            style = {"color": colour(index), "legend_label": labels[key]}
            plot.line(numbers, values, **style)
            plot.scatter(numbers, values, size=6, **style)
        plots.append(plot)
    return plots


def _in_order(subject: Subject) -> Any:
    assert subject.samples is not None
    quantity = response_column(subject.results)
    response = scaled(subject.values("response"), quantity)
    weighted = subject.samples.per_sample(len(response)) > 0
    plot = new_plot(
        "The samples in the order in which they were drawn", "Sample", heading(quantity), height=280
    )
    kept = np.flatnonzero(np.isfinite(response))
    kept = kept[:: -(-len(kept) // _MOST_POINTS)]
    for label, part, shade in (
        ("Without weight", ~weighted, "#b9c2cc"),
        ("In the estimates", weighted, colour(0)),
    ):
        if (shown := kept[part[kept]]).size:
            plot.scatter(shown, response[shown], size=2.5, alpha=0.7, color=shade, legend_label=label)
    return plot


def _failures(subject: Subject) -> Table:
    own, failures = subject.results.samples["reason"].values, subject.results.failures()
    reasons = np.array(list(map(common_reasons(own).get, own)), dtype=object)
    rows = [
        (reason, count, ", ".join(map(str, np.flatnonzero(reasons == reason)[:_EXAMPLES])))
        for reason, count in list(failures.items())[:_MOST_REASONS]
    ]
    columns = [Column("reason", "Reason"), Column("count", "Count"), Column("samples", "First samples")]
    note = f"The commonest of {len(failures):,} reasons. " if len(failures) > _MOST_REASONS else ""
    return Table("failures", "Failed simulations", columns, rows, f"{note}`moorcast export` lists every one.")
