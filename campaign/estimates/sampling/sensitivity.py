"""What moves the annual failure probability, and what would narrow its interval most."""

import math
from collections.abc import Sequence
from dataclasses import replace

from campaign.estimates.figures import Cell, Column, Table
from campaign.estimates.sampling.line_failure import Failure

_STRENGTH_CHANGE = 0.05
_LOWER_BOUND = 0.9  # times the stated bound on Hs
_TRIAL_BOUND = 1.25  # times the 100-year Hs, for a climate with no bound
_DOMINANT = 3.0  # ratio of the logarithmic widths

Row = tuple[str, str, float, str, float]


def sensitivity_table(
    failure: Failure, limits: Sequence[Failure], counts: Sequence[Failure], kept: float
) -> Table:
    """`limits` are in the mild and the severe climate, and `counts` by storms and by sea states."""
    value, (lower, upper) = failure.value, failure.found.any_line.interval
    rows: list[Row] = [
        _strength(failure),
        _bound(failure),
        ("Sampling", "lower limit", lower, "upper limit", upper),
    ]
    if limits:
        rows.append(
            ("The climate's tail", "mild climate", limits[0].value, "severe climate", limits[1].value)
        )
    if counts:
        rows.append(("Storms or sea states", "storms", counts[0].value, "sea states", counts[1].value))
    if kept < 1:
        rows.append(
            ("Uncertain properties", "drawn once a year", kept * value, "drawn for each sea state", value)
        )
    rows.sort(key=lambda row: -_width(row[2], row[4]))
    columns = [
        Column("cause", "What is varied"),
        Column("low_case", "From"),
        Column("low", "Probability", "1"),
        Column("high_case", "To"),
        Column("high", "Probability", "1"),
    ]
    cells: list[Sequence[Cell]] = list(rows)
    note = "One thing is varied at a time. Only sampling, the tail and the properties enter the intervals."
    return Table("sensitivity", "What moves the annual failure probability", columns, cells, note, True)


def narrowing_advice(failure: Failure, limits: Sequence[Failure]) -> str:
    if not limits:
        return (
            "The largest uncertainty is probably the climate's tail, which more simulations would not "
            "narrow: fit the climate with `moorcast metocean fit` to include it."
        )
    mild, severe = limits
    climate = _width(mild.value, severe.value) if severe.value else 0.0
    sampling = 2 * _width(severe.value, severe.found.any_line.interval[1])
    knowledge = "a longer record or hindcast, a regional shape of the tail, or a design basis's return values"
    if sampling >= climate:
        return f"More simulations would narrow the range most. {failure.sampling.advice}"
    if climate < _DOMINANT * sampling or severe.loose:
        return f"The range would be narrowed most by {knowledge}, and somewhat by more simulations."
    return f"More simulations would not help: the range would be narrowed most by {knowledge}."


def _width(low: float, high: float) -> float:
    return math.log(high / low) if low > 0 and high > 0 else math.inf


def _strength(failure: Failure) -> Row:
    strength, percent = failure.loads.strength, f"{100 * _STRENGTH_CHANGE:g} %"
    changed = (replace(strength, bias=strength.bias * (1 + sign * _STRENGTH_CHANGE)) for sign in (1, -1))
    low, high = (Failure.estimate(replace(failure.loads, strength=one), failure.sampling) for one in changed)
    return "The lines' strength", f"{percent} stronger", low.value, f"{percent} weaker", high.value


def _bound(failure: Failure) -> Row:
    """No sample lies above the bound, so without it every higher sea is taken to break a line."""
    sampling, heights = failure.sampling, failure.sampling.heights
    assert heights is not None
    stated, high = heights.upper_bound, failure.value
    tried = _LOWER_BOUND * stated if stated else _TRIAL_BOUND * float(heights.return_level(100))
    low = Failure.estimate(failure.loads, sampling.with_heights(heights.with_bound(tried))).value
    if stated:
        above = float(heights.with_bound(None).exceedance(stated))
        if sampling.histories and above:
            above *= float(sampling.histories.storms_per_sea_state(above, 1 - math.log(above)))
        high += (1 - high) * -math.expm1(-above * failure.loads.exposures)
    return "The bound on Hs", f"at {tried:.3g} m", min(low, high), "none, at most" if stated else "none", high
