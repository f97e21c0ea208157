"""The tables of a system's summary. Where a lower and an upper estimate differ, each has its own row."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeVar

from campaign.asset.system.components import DAYS_A_YEAR, Components
from campaign.asset.system.moorings import ENDS
from campaign.estimates import Column, Table
from campaign.estimates.figures import Cell
from uq.system import Assessment

YEAR = Column("year", "Time", "years")
RELIABILITY = Column("reliability", "Reliability", "1")
FAILURE_RATE = Column("failure_rate", "Failure rate", "1/year")
_FAILURE_PROBABILITY = Column("failure_probability", "Failure probability", "1")
_MTTF = Column("mttf", "MTTF", "years")
_BLOCK, _PART = Column("name", "Block"), Column("part", "Part")
_ESTIMATE = Column("estimate", "Risk estimate")

_LONGEST_PRINTED = 40
_LARGEST_RISKS = 5

Results = Mapping[str, Sequence[Assessment]]
_Item = TypeVar("_Item")


def _labelled(ends: Sequence[_Item]) -> Iterable[tuple[str, _Item]]:
    return [("single", ends[0])] if ends[0] == ends[-1] else zip(ENDS, ends, strict=True)


def results(assessed: Results, service_life: float) -> Table:
    availability = Column("availability", "Availability", "1")
    downtime = Column("downtime", "Downtime", "days/year")
    columns = [
        _BLOCK,
        _ESTIMATE,
        RELIABILITY,
        _FAILURE_PROBABILITY,
        FAILURE_RATE,
        _MTTF,
        availability,
        downtime,
    ]
    rows: list[Sequence[Cell]] = [
        (name, label, *_at(end, -1), end.mttf, end.availability, DAYS_A_YEAR * end.unavailability)
        for name, ends in assessed.items()
        for label, end in _labelled(ends)
    ]
    note = "Availability and downtime are means over those years."
    return Table("results", f"After {service_life:g} years", columns, rows, note)


def curves(assessed: Results) -> Table:
    rows: list[Sequence[Cell]] = [
        (name, label, float(year), *_at(end, index))
        for name, ends in assessed.items()
        for label, end in _labelled(ends)
        for index, year in enumerate(end.time)
    ]
    columns = [_BLOCK, _ESTIMATE, YEAR, RELIABILITY, _FAILURE_PROBABILITY, FAILURE_RATE]
    return Table("curves", "Over the service life", columns, rows, detail=True)


def _at(result: Assessment, index: int) -> list[float]:
    return [float(c[index]) for c in (result.reliability, result.failure_probability, result.failure_rate)]


def risk_shares(shares: Mapping[str, Sequence[Mapping[str, float]]]) -> list[Table]:
    """Every share, and where they are too many to print, the largest in a table of their own."""
    by_block = [
        [(name, part, ends[0][part], ends[-1][part]) for part in sorted(ends[-1], key=lambda p: -ends[-1][p])]
        for name, ends in shares.items()
        if len(ends[0]) > 1
    ]
    columns = [_BLOCK, _PART, *(Column(end, f"In the {end} estimate", "1") for end in ENDS)]
    note = (
        "The probability that a failure within the service life is caused by this part or one of its copies."
    )
    rows = [row for block in by_block for row in block]
    long = len(rows) > _LONGEST_PRINTED
    every = Table("risk_shares", "Share of the risk", columns, rows, note, detail=long or not rows)
    largest = [row for block in by_block for row in block[:_LARGEST_RISKS]]
    return [every, Table("largest_risks", "Largest shares of the risk", columns, largest, note)][: 1 + long]


def parts(components: Components) -> Table:
    columns = [
        _PART,
        _ESTIMATE,
        Column("law", "Reliability"),
        Column("rate", "a", "1"),
        Column("shape", "b", "1"),
        _MTTF,
        Column("mttr", "MTTR", "days"),
    ]
    formulas = {False: "exp(-a t^b)", True: "1 - a t^b"}
    rows = [
        (name, label, formulas[life.linear], life.rate, life.shape, life.mttf, DAYS_A_YEAR * life.repair_time)
        for name, ends in components.lifetimes.items()
        for label, life in _labelled(ends)
    ]
    return Table("parts", "Parts, with t in years", columns, rows, detail=len(rows) > _LONGEST_PRINTED)


def moorings(components: Components) -> Table:
    columns = [
        Column("name", "Mooring"),
        _ESTIMATE,
        Column("lines_lost", "Lines lost"),
        Column("first_line", "First line", "1"),
        Column("further_lines", "The rest, given the first", "1"),
        Column("annual_probability", "Mooring", "1"),
        Column("approximate", "Corners added up", "1"),
        Column("strength", "Mean strength", "N"),
        Column("load_cov", "CoV of load", "1"),
    ]
    rows = [
        (name, label, *estimate)
        for name, risk in components.moorings.items()
        for label, estimate in risk.estimates.items()
    ]
    return Table("moorings", "Annual failure probability of the moorings", columns, rows)
