"""Campaigns side by side: what differs in their studies, and whether their figures do."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from campaign.estimates import Column, Figure, Plot, Summary, Table
from campaign.estimates.figures import Cell, interval_columns
from campaign.estimates.printing import shown_units
from campaign.html.summaries import summary_page
from campaign.methods import summarise
from campaign.report.document import require_page_name
from campaign.store import Results, open_results
from campaign.study import differences
from uq.reading import InputError

MOST_CAMPAIGNS = 12

_ASSUMPTION = (
    "Each campaign is compared with the first. A difference exceeds its error if it is larger than the two "
    "sampling errors together, at 95 %. The campaigns are taken as independent, which understates what two "
    "with the same seed can tell apart. The uncertainty of a climate is left out, as campaigns that share "
    "one share its error."
)


def compare_campaigns(campaigns: Sequence[Results | str | Path], out: str | Path | None = None) -> Summary:
    """Set campaigns side by side, each against the first. Nothing is simulated.

    Args:
        campaigns: From 2 to 12 campaigns, or the paths of their folders.
        out: An HTML file to write the comparison to, with its curves.

    Returns:
        A summary in SI units, with the tables "differences" (of the studies) and "figures", and the curves.

    Raises:
        InputError: If a folder holds no campaign, or there are too few or too many.
    """
    if not 2 <= len(campaigns) <= MOST_CAMPAIGNS:
        raise InputError(f"Name from 2 to {MOST_CAMPAIGNS} campaigns' folders to compare.")
    if out is not None:
        require_page_name(Path(out))
    opened = [one if isinstance(one, Results) else open_results(one) for one in campaigns]
    names = _names(opened)
    summaries = dict(zip(names, map(summarise, opened), strict=True))
    changes = [
        (name, change.text)
        for name, one in zip(names[1:], opened[1:], strict=True)
        for change in differences(opened[0].study, one.study)
    ]
    columns = [Column("campaign", "Campaign"), Column("difference", "Difference")]
    summary = Summary(
        "compare",
        warnings=list(_warnings(summaries)),
        assumptions=[_ASSUMPTION],
        tables=[
            Table(
                "differences",
                f"How the studies differ from {names[0]}",
                columns,
                changes,
                "" if changes else "They are the same.",
            ),
            _figures(summaries),
        ],
        plots=list(_plots(summaries)),
    )
    if out is not None:
        summary_page("Campaigns compared", ", ".join(names), readable(summary)).save(out)
    return summary


def readable(summary: Summary) -> Summary:
    """The table of figures has a unit for each row, so its forces are put in kN here."""
    table, rows = summary.table("figures"), []
    for row in table.records():
        units, scale = shown_units(str(row["units"]))
        scaled = {
            key: scale * float(row[key] or 0.0) if row[key] is not None else None
            for key in ("value", "lower", "upper")
        }
        label = f"{row['label']} ({units})" if units else row["label"]
        rows.append(list((row | scaled | {"label": label}).values())[1:-1])
    return replace(
        summary, tables=[summary.tables[0], replace(table, columns=table.columns[1:-1], rows=rows)]
    )


def _names(campaigns: Sequence[Results]) -> list[str]:
    names = [one.directory.resolve().name for one in campaigns]
    return [name if names.count(name) == 1 else f"{name} ({i + 1})" for i, name in enumerate(names)]


def _figures(summaries: dict[str, Summary]) -> Table:
    found = {name: {one.key: one for one in summary.figures} for name, summary in summaries.items()}
    first, rows = next(iter(found.values())), []
    for key in dict.fromkeys(key for own in found.values() for key in own):
        for name, own in found.items():
            if (figure := own.get(key)) is None or figure.interval is None:
                continue
            against: tuple[Cell, Cell] = (None, None)
            if own is not first and key in first:
                against = (
                    figure.value / first[key].value if first[key].value else None,
                    _apart(figure, first[key]),
                )
            rows.append([key, figure.label, name, figure.value, *figure.interval, *against, figure.units])
    columns = [
        Column("key", "Key"),
        Column("label", "Figure"),
        Column("campaign", "Campaign"),
        Column("value", "Value", "1"),
        *interval_columns(),
        Column("ratio", "Ratio to the first", "1"),
        Column("exceeds_error", "Exceeds its error"),
        Column("units", "Units"),
    ]
    return Table("figures", "Figures, with their sampling intervals", columns, rows)


def _apart(one: Figure, other: Figure) -> bool | None:
    """The facing halves of the intervals are added in quadrature, as ratios where they can be."""
    if one.interval is None or other.interval is None:
        return None
    if math.isnan(one.value + other.value):
        return one.interval[0] > other.interval[1] or other.interval[0] > one.interval[1]
    low, high = sorted(((one.value, *one.interval), (other.value, *other.interval)))
    values = np.array([low[0], low[2], high[1], high[0]])
    low_value, low_upper, high_lower, high_value = np.log(values) if (values > 0).all() else values
    with np.errstate(invalid="ignore"):
        return bool(high_value - low_value > np.hypot(low_upper - low_value, high_value - high_lower))


def _plots(summaries: dict[str, Summary]) -> Iterator[Plot]:
    """One plot for each kind of response, with each campaign's first curve."""
    plots: dict[tuple[str, Column], Plot] = {}
    for name, summary in summaries.items():
        for plot in summary.plots:
            if plot.key in ("response_exceedance", "failure_by_year") and plot.curves:
                curve = replace(plot.curves[0 if plot.key == "response_exceedance" else -1], label=name)
                shared = plots.get((plot.key, plot.x), replace(plot, curves=[]))
                plots[plot.key, plot.x] = replace(shared, curves=[*shared.curves, curve])
    yield from plots.values()


def _warnings(summaries: dict[str, Summary]) -> Iterator[str]:
    axes = {plot.y for one in summaries.values() for plot in one.plots if plot.key == "response_exceedance"}
    if len(axes) > 1:
        yield "Some of these campaigns count storms and others sea states. See reliability.count."
    for text in dict.fromkeys(text for summary in summaries.values() for text in summary.warnings):
        whose = [name for name, summary in summaries.items() if text in summary.warnings]
        yield text if len(whose) == len(summaries) else f"In {', '.join(whose)}: {text}"
