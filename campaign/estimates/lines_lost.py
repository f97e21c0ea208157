"""How many lines break in the sea state that breaks the first, from a damaged campaign's store."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from campaign.estimates import Column, Figure, Summary, Table
from campaign.estimates.figures import interval_columns
from campaign.models.contract import Status
from campaign.store import Results
from uq.sampling import Estimate
from uq.system.first_failure import effective_groups, share_of_draws

TABLE = "first_failures"

_FEW_STORMS = 20
_ORDERS_SHOWN = 8


@dataclass(frozen=True)
class LinesLost:
    """`counts` and `groups` are by draw. A failed simulation has lost every line."""

    first_line: Estimate
    counts: NDArray[np.int64]
    groups: NDArray[np.int64]

    def given_first(self, lines: int) -> Estimate:
        """The probability of losing at least this many lines, given a first failure."""
        if lines == 1:
            return Estimate.between(1, 1, 1)
        return share_of_draws(self.counts >= lines, self.groups)

    def probability(self, lines: int) -> Estimate:
        """Both factors come from the same storms, so their limits are multiplied, which errs on the wide
        side.
        """
        first, rest = self.first_line, self.given_first(lines)
        return Estimate.between(first.value * rest.value, *np.multiply(first.interval, rest.interval))


def read_lines_lost(results: Results) -> LinesLost | None:
    """None until some draws have been simulated."""
    if (table := results.tables.get(TABLE)) is None:
        return None
    stored = results.samples.isel(sample=slice(table.sizes["draw"]))
    counts = np.isfinite(stored["break_time"].values).sum(axis=1)
    counts[stored["status"].values >= Status.NO_EQUILIBRIUM] = stored.sizes["line"]
    # A line that only just broke in the intact run's record may hold here. That is no first failure.
    broke = counts > 0
    if not broke.any():
        return None
    return LinesLost(
        Estimate.between(*table.attrs["first_line"]), counts[broke], table["group"].values[broke]
    )


def summarise_lines_lost(results: Results) -> Summary:
    if (lost := read_lines_lost(results)) is None:
        return Summary("damaged", warnings=["No first failure has been simulated yet."])
    kind = "annual" if results.study.annual else "conditional"
    scope = "" if results.study.annual else " (in the study's sea state; not annual)"
    named = {
        f"{kind}_two_line_probability": (
            f"{kind.capitalize()} probability of losing two lines{scope}",
            lost.probability(2),
        ),
        "second_line_probability": (
            "Probability of losing a second line, given that one has broken",
            lost.given_first(2),
        ),
        f"{kind}_failure_probability": (
            f"{kind.capitalize()} probability of losing a first line",
            lost.first_line,
        ),
    }
    facts = results.tables[TABLE].attrs
    return Summary(
        "damaged",
        figures=[Figure(key, label, found.value, found.interval) for key, (label, found) in named.items()],
        warnings=[
            *_warnings(results, lost),
            *(f"In the intact campaign: {text}" for text in facts["warnings"]),
        ],
        assumptions=[*facts["assumptions"], exposure_assumption(results)],
        tables=[_counts_table(lost, results.samples.sizes["line"], kind), _order_table(results)],
    )


def exposure_assumption(results: Results) -> str:
    return (
        "A line breaks when its tension reaches its strength. The other lines then carry the transient "
        "load from the break and the rest of that sea state. The correlation between the lines' strengths "
        f"is {results.study.settings.strength.correlation:g} (strength.correlation). Later sea states, "
        "before the line is repaired, are not counted."
    )


def _warnings(results: Results, lost: LinesLost) -> list[str]:
    found, drawn = [], results.tables[TABLE].sizes["draw"]
    if results.failed:
        found.append("A failed simulation counts as the loss of every line.")
    if (storms := effective_groups(lost.groups)) < _FEW_STORMS:
        found.append(
            f"The first failures come from few independent storms of the intact campaign ({storms:.0f}), "
            "so more draws will not narrow the interval. Give that campaign more samples."
        )
    if len(lost.counts) < 0.99 * drawn:
        found.append(
            f"No line broke in {drawn - len(lost.counts):,} of {drawn:,} draws, which are left out. Check "
            "that both campaigns were run by the same version of moorcast."
        )
    return found


def _counts_table(lost: LinesLost, lines: int, kind: str) -> Table:
    columns = [
        Column("lines", "Lines lost, at least"),
        Column("draws", "Draws"),
        Column("given_first", "Given the first", "1"),
        Column("probability", f"{kind.capitalize()} probability", "1"),
        *interval_columns(),
    ]
    rows = []
    for count in range(1, min(lines, lost.counts.max() + 1) + 1):
        found, draws = lost.probability(count), int((lost.counts >= count).sum())
        rows.append((count, draws, lost.given_first(count).value, found.value, *found.interval))
    return Table("lines_lost", "Lines lost in the sea state of the first failure", columns, rows)


def _order_table(results: Results) -> Table:
    times, lines = results.samples["break_time"].values, results.samples["line"].values.tolist()
    orders = Counter(
        tuple(lines[i] if np.isfinite(row[i]) else "none" for i in np.argsort(row)[:2])
        for row in times[: results.tables[TABLE].sizes["draw"]]
        if np.isfinite(row).any() and len(row) > 1
    )
    columns = [Column("first", "First"), Column("second", "Second"), Column("draws", "Draws")]
    rows = [(*order, count) for order, count in orders.most_common(_ORDERS_SHOWN)]
    return Table("break_order", "The most common orders in which lines break", columns, rows)
