"""Exceedance curves, and the values that go with return periods or probabilities."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from campaign.estimates.figures import Cell, Column, Curve, Figure, Plot, Table, interval_columns
from uq.sampling import Estimate, Tail

BEYOND = "beyond the samples"
FAILED = "set by failed simulations"
POOR = "poorly resolved"
TENSION = Column("tension", "Tension", "N")
BY_STORMS = Column("probability", "Storms that exceed it, per simulated sea state", "1")

# A value is poorly resolved when its probability could be this many times what was asked for.
_WIDEST_BAND = 5.0
_DEEPEST_QUANTILE = 12


def exceedance_plot(
    key: str, title: str, quantity: Column, tails: Mapping[str, Tail], marks: Mapping[str, float]
) -> Plot:
    curves = []
    for label, tail in tails.items():
        x, (probability, lower, upper) = tail.curve()
        if len(x):
            curves.append(Curve(label, x, probability, lower, upper))
    axis = Column("probability", "Probability of exceedance in one simulation", "1")
    return Plot(key, title, quantity, axis, curves, log_y=True, marks=marks)


def return_probabilities(periods: Sequence[float], exposures: float) -> dict[float, float]:
    """For each return period in years, the probability of exceedance in one sea state."""
    return {period: 1 / (period * exposures) for period in sorted(periods) if period * exposures > 1}


def years_label(period: float) -> str:
    return "1 year" if period == 1 else f"{period:,g} years"


def quantile(tail: Tail, probability: float) -> tuple[Estimate, str]:
    """The value exceeded with this probability, and what is wrong with it, if anything."""
    estimate = tail.quantile(probability)
    if math.isnan(estimate.value):
        return estimate, BEYOND
    if estimate.value == math.inf:
        return estimate, FAILED
    loose = tail.exceedance(estimate.value).interval[1] > _WIDEST_BAND * probability
    return estimate, POOR if loose or estimate.interval[1] == math.inf else ""


def return_table(tails: Mapping[str, Tail], quantity: Column, probabilities: Mapping[float, float]) -> Table:
    title = "Return tensions" if quantity.key == "tension" else "Return values"
    first = Column("return_period", "Return period", "years")
    return _table(f"return_{quantity.key}s", title, first, tails, quantity, probabilities)


def with_sea_state_count(
    table: Table, tails: Mapping[str, Tail], quantity: Column, probabilities: Mapping[float, float]
) -> Table:
    """Add the values from `tails`, which count every sea state, to a table of return values by storms."""
    values = (tail.level(probability) for tail in tails.values() for probability in probabilities.values())
    columns = [
        *table.columns[:-1],
        Column("by_sea_states", "By sea states", quantity.units),
        table.columns[-1],
    ]
    rows = [[*row[:-1], value, row[-1]] for row, value in zip(table.rows, values, strict=True)]
    return replace(table, columns=columns, rows=rows)


def quantile_table(tails: Mapping[str, Tail], quantity: Column) -> Table:
    """The median and each decade of probability that some curve reaches."""
    reach = min(tail.reach for tail in tails.values())
    decades = [10.0**-power for power in range(1, _DEEPEST_QUANTILE + 1)]
    probabilities = {p: p for p in (0.5, *decades) if p == 0.5 or p >= 4 * reach}
    first = Column("probability", "Probability of exceedance", "1")
    return _table("quantiles", "Values exceeded in one simulation", first, tails, quantity, probabilities)


def return_figures(table: Table, best_fit: Table | None = None) -> list[Figure]:
    """For each return period, the row with the highest value, or the row that has it in `best_fit`."""
    quantity, figures = table.columns[-4], []
    for period in dict.fromkeys(row[-5] for row in table.rows):
        pairs = [
            pair for pair in zip(table.rows, (best_fit or table).rows, strict=True) if pair[0][-5] == period
        ]
        # An unresolved line may be the worst, so each is ranked by the least that it is known to carry.
        *line, _, value, lower, upper, note = max(pairs, key=lambda pair: _known(pair[1][-4], pair[1][-3]))[0]
        where = f", line {line[0]}" if line and note != BEYOND else ""
        label = f"{period:,g}-year {quantity.label.lower()}{where}"
        interval = (_number(lower), _number(upper))
        key = f"{quantity.key}_{period:g}_years"
        figures.append(Figure(key, label, _number(value), interval, quantity.units, str(note)))
    return figures


def return_warnings(table: Table, advice: str) -> list[str]:
    found = []
    if beyond := _places(table, BEYOND):
        found.append(f"The samples do not reach {beyond}, and nothing is extrapolated. {advice}")
    if poor := _places(table, POOR):
        found.append(
            f"Few samples reach a return period of {poor}, so rely on the interval rather than the value."
        )
    return found


def _table(
    key: str,
    title: str,
    first: Column,
    tails: Mapping[str, Tail],
    quantity: Column,
    probabilities: Mapping[float, float],
) -> Table:
    by_line = any(tails)
    rows: list[list[Cell]] = []
    for name, tail in tails.items():
        for label, probability in probabilities.items():
            estimate, note = quantile(tail, probability)
            rows.append(
                [*([name] if by_line else []), float(label), estimate.value, *estimate.interval, note]
            )
    columns = [
        *([Column("line", "Line")] if by_line else []),
        first,
        quantity,
        *interval_columns(quantity.units),
        Column("note", "Note"),
    ]
    return Table(key, title, columns, rows)


def _places(table: Table, note: str) -> str:
    """Such as "100 years for lines a, b; 1,000 years for every line"."""
    records, places = table.records(), []
    for period in dict.fromkeys(record["return_period"] for record in records):
        notes = [record for record in records if record["return_period"] == period]
        lines = [str(record.get("line", "")) for record in notes if record["note"] == note]
        if len(lines) == len(notes):
            places.append(f"{period:,g} years")
        elif lines:
            places.append(f"{period:,g} years for line{'s' * (len(lines) > 1)} {', '.join(lines)}")
    return "; ".join(places)


def _number(cell: Cell) -> float:
    return math.nan if cell is None else float(cell)


def _known(value: Cell, lower: Cell) -> float:
    return _number(lower) if math.isnan(_number(value)) else _number(value)
