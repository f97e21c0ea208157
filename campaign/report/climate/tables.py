"""The tables that the terminal and the page share."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from uq.metocean import ClimateFit
from uq.metocean.records.collection import RecordSummary

YEARS = (10, 100, 1000)
_MOST_DEPTHS = 10


class Listing(NamedTuple):
    """A titled table that is only shown, so its columns need no keys or units."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[object]]


def record_tables(summary: RecordSummary) -> list[Listing]:
    facts = [
        ("Rows", f"{summary.rows:,}"),
        ("Distinct times", f"{summary.distinct_times:,}"),
        ("Earliest", summary.earliest.replace("T", " ")),
        ("Latest", summary.latest.replace("T", " ")),
        ("Years of Hs", round(summary.years_of_hs, 2)),
        ("Highest Hs (m)", summary.max_hs),
        ("Mean wind speed as measured (m/s)", summary.mean_wind_speed),
        ("Fastest current (m/s)", summary.max_current_speed),
        *((f"Rows with {key}", f"{count:,}") for key, count in summary.rows_with.items() if count),
    ]
    profile = list(zip(summary.current_depths, summary.mean_current_speeds, strict=True))
    tables = [
        Listing("Records, as read", ("", "Value"), [fact for fact in facts if fact[1] is not None]),
        Listing("Mean current", ("Depth (m)", "Speed (m/s)"), profile[:: len(profile) // _MOST_DEPTHS + 1]),
        Listing("Columns", ("Files", "Kind", "Read", "Not used"), _layouts(summary)),
        _dropped(summary),
    ]
    return [table for table in tables if table.rows]


def _layouts(summary: RecordSummary) -> list[tuple[str, ...]]:
    layouts: dict[tuple[str, str, str], list[str]] = {}
    for file in summary.files:
        read = ",\n".join(f"{key} = {name}" for key, name in file.columns.items())
        layouts.setdefault((file.kind, read, ", ".join(file.unused)), []).append(Path(file.source).name)
    return [
        (names[0] + (f" and {len(names) - 1} more" if names[1:] else ""), *layout)
        for layout, names in layouts.items()
    ]


def _dropped(summary: RecordSummary) -> Listing:
    return Listing("Left out of the fit", ("Why", "Values"), list(summary.dropped.items()))


def fit_tables(fit: ClimateFit) -> list[Listing]:
    return [table for table in (_dropped(fit.summary), candidate_table(fit), _level_table(fit)) if table.rows]


def candidate_table(fit: ClimateFit) -> Listing:
    rows = [
        (
            one.label,
            *(f"{level:.1f}" for level in one.model.return_level(YEARS)),
            f"{100 * one.loss:.1f}",
            f"{100 * one.misfit:.1f}",
            "chosen" if one is fit.chosen else "contender" if one.contender else "",
        )
        for one in fit.candidates
    ]
    levels = (f"{years:,}-year Hs (m)" for years in YEARS)
    return Listing("Candidate tails", ("Tail", *levels, "Loss, held out (%)", "Misfit (%)", "Verdict"), rows)


def _level_table(fit: ClimateFit) -> Listing:
    rows = [(f"{years:,}", f"{hs:.1f}", interval) for years, hs, interval in return_levels(fit)]
    return Listing("Hs of 3-hour sea states", ("Years", "Hs (m)", "95 % interval"), rows)


def return_levels(fit: ClimateFit) -> list[tuple[int, float, str]]:
    levels = zip(YEARS, fit.climate.hs.return_level(YEARS), *fit.return_interval(YEARS), strict=True)
    return [
        (years, hs, f"{low:.1f} to {high:.1f} m" if fit.resampled else "not computed")
        for years, hs, low, high in levels
    ]


def fit_result(fit: ClimateFit) -> dict[str, Any]:
    """The result of `moorcast metocean fit --json`."""
    candidates = [
        {
            "label": one.label,
            "family": one.model.family,
            "hs": one.model.return_level(YEARS),
            "loss": one.loss,
            "misfit": one.misfit,
            "contender": one.contender,
        }
        for one in fit.candidates
    ]
    return {
        "tail": fit.chosen.label,
        "variables": fit.climate.variables,
        "return_periods": YEARS,
        "hs": fit.climate.hs.return_level(YEARS),
        "hs_interval": fit.return_interval(YEARS).T,
        "candidates": candidates,
        "rows": fit.summary.rows,
        "dropped": fit.summary.dropped,
        "cautions": fit.climate.cautions,
        "warnings": fit.warnings,
    }
