"""How many lines break in the sea state that breaks the first, from a damaged campaign's store."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from campaign.estimates import Column, Figure, Summary, Table
from campaign.estimates.figures import interval_columns
from campaign.estimates.loads import read_loads
from campaign.estimates.sampling.lasting import kept_over_redrawn
from campaign.estimates.sampling.limitations import counting_assumption
from campaign.estimates.sampling.line_failure import Failure
from campaign.estimates.sampling.weights import Sampling, density_ratio
from campaign.estimates.totals import with_totals
from campaign.estimates.verdict import against_target
from campaign.models.contract import Status
from campaign.store import Results
from uq.sampling import Estimate
from uq.sampling.weighted import Floats
from uq.system.first_failure import effective_groups, share_of_draws

TABLE = "first_failures"

_FEW_STORMS = 20
_ORDERS_SHOWN = 8


@dataclass(frozen=True)
class LinesLost:
    """`counts`, `groups` and `weights` are by draw. A failed simulation has lost every line.

    `chances` is the number of sea states that would break a first line, in a storm that does. `limits` are
    the same draws in the mild and the severe climate.
    """

    first_line: Estimate
    counts: NDArray[np.int64]
    groups: NDArray[np.int64]
    weights: Floats | float = 1.0
    chances: float = 1.0
    limits: tuple["LinesLost", ...] = ()

    def given_first(self, lines: int) -> Estimate:
        """The probability of losing at least this many lines, given a first failure."""
        if lines == 1:
            return Estimate.between(1, 1, 1)
        share = share_of_draws(self.counts >= lines, self.groups, self.weights)
        if self.chances == 1:
            return share
        return Estimate.between(*(1 - (1 - np.array([share.value, *share.interval])) ** self.chances))

    def probability(self, lines: int) -> Estimate:
        """Both factors come from the same storms, so their limits are multiplied, which errs on the wide
        side.
        """
        first, rest = self.first_line, self.given_first(lines)
        return Estimate.between(first.value * rest.value, *np.multiply(first.interval, rest.interval))


def first_line_facts(intact: Results, sampling: Sampling) -> dict[str, Any]:
    """The first failure's probability and limits by each way of counting, in the best-fit climate and then
    the mild and the severe one. A damaged campaign keeps them, so that it can be read alone.
    """
    counted = {"sea-states": sampling.by_sea_states(), "storms": sampling.by_storms(intact.study)}
    if counted["storms"].histories is None:
        del counted["storms"]
        if not sampling.limits:
            return {}
    loads = read_loads(intact)
    kept = kept_over_redrawn(intact, Failure.estimate(loads, sampling))

    def row(one: Sampling, factor: float) -> list[float]:
        found = Failure.estimate(loads, one).found.any_line
        return [found.value, factor * found.interval[0], found.interval[1]]

    return {
        "climates": {
            count: [row(best, 1.0), *(row(one, kept) for one in best.limits)]
            for count, best in counted.items()
        }
    }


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
    lost = LinesLost(
        Estimate.between(*table.attrs["first_line"]), counts[broke], table["group"].values[broke]
    )
    if "climates" not in table.attrs or (climate := results.study.climate) is None:
        return lost
    by_sea_states = table.attrs["climates"]["sea-states"]
    rows = table.attrs["climates"]["storms"] if _counts_storms(results) else by_sea_states
    plausible = climate.plausible_heights
    best, *limits = (
        replace(
            lost,
            first_line=Estimate.between(*row),
            weights=density_ratio(heights, climate.predictive().hs, stored["hs"].values)[broke],
            chances=_rate(every[0]) / _rate(row[0]) if 0 < row[0] < every[0] else 1.0,
        )
        for heights, row, every in zip(
            (climate.hs, *(plausible.limits if plausible else ())), rows, by_sea_states, strict=True
        )
    )
    return replace(best, limits=tuple(limits))


def _counts_storms(results: Results) -> bool:
    known = results.tables[TABLE].attrs.get("climates", ())
    return "storms" in known and results.study.settings.reliability.count != "sea-states"


def _rate(probability: float) -> float:
    return -math.log1p(-min(probability, 1 - 1e-12))


def summarise_lines_lost(results: Results) -> Summary:
    if (lost := read_lines_lost(results)) is None:
        return Summary("damaged", warnings=["No first failure has been simulated yet."])
    study, facts = results.study, results.tables[TABLE].attrs
    summary = with_totals(_estimates(results, lost), [_estimates(results, one) for one in lost.limits])
    # The study's key for counting can change after the run, so the stored sentence on it may be out of date.
    stored, current = (counting_assumption(study, _counts_storms(results) == same) for same in (False, True))
    target, ends = study.settings.reliability.target, [one.first_line.value for one in lost.limits]
    return replace(
        summary,
        warnings=[
            *_warnings(results, lost),
            *(f"In the intact campaign: {text}" for text in facts["warnings"]),
        ],
        assumptions=[
            *(current if text == stored else text for text in facts["assumptions"]),
            exposure_assumption(results),
        ],
        tables=[*summary.tables, _order_table(results)],
        verdict=against_target(summary, target, by_records=bool(ends) and ends[0] <= target < ends[1]),
    )


def _estimates(results: Results, lost: LinesLost) -> Summary:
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
    return Summary(
        "damaged",
        figures=[Figure(key, label, found.value, found.interval) for key, (label, found) in named.items()],
        tables=[_counts_table(lost, results.samples.sizes["line"], kind)],
    )


def exposure_assumption(results: Results) -> str:
    later = (
        "Each other sea state of that storm that would break a line is one more chance to lose the rest. The "
        "milder ones, and later storms before the line is repaired, are not counted."
        if _counts_storms(results)
        else "Later sea states, before the line is repaired, are not counted."
    )
    return (
        "A line breaks when its tension reaches its strength. The other lines then carry the transient "
        "load from the break and the rest of that sea state. The correlation between the lines' strengths "
        f"is {results.study.settings.strength.correlation:g} (strength.correlation). {later}"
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
