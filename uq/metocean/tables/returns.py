"""The return values of a design basis, read and checked."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from uq.metocean.tables.headings import heading_factor, mentions
from uq.metocean.tables.return_layouts import Cell, find_values, quantity_of, span_of
from uq.metocean.tables.sectors import OMNI, Arc, arc_name, full_arcs
from uq.metocean.wind import wind_at_ten_metres
from uq.reading import InputError, read_bytes
from uq.reading.grid import Grid, parse_grid

Values = dict[float, float]
"""By return period in years, in rising order."""

MAX_VALUES = 5000

_UNITS = {"hs": "m", "tp": "s", "tz": "s", "wind_speed": "m/s", "current_speed": "m/s"}
_LIMITS = {"hs": 30.0, "tp": 30.0, "tz": 30.0, "wind_speed": 100.0, "current_speed": 6.0}
_LIMITS |= {"hs_cov": 50.0, "share": 100.0}
_SHORTEST_YEARS, _LONGEST_YEARS = 0.05, 1e6


@dataclass(frozen=True, eq=False)
class ReturnValues:
    """For each sector, the values of each quantity in SI units. Wind is the 1-hour mean at 10 m."""

    source: str
    sectors: dict[Arc, dict[str, Values]]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def read_returns(
    path: str | Path, wind_height: float | None = None, wind_minutes: float | None = None
) -> ReturnValues:
    """The wind's height (m) and averaging time replace those that its heading gives."""
    grid = parse_grid(read_bytes(path), str(path))
    printed = find_values(grid)
    if len(printed.cells) > MAX_VALUES:
        raise InputError(f"{path} has {len(printed.cells):,} values; the limit is {MAX_VALUES:,}.")
    arcs = full_arcs((cell.arc for cell in printed.cells), grid.source)
    notes = []
    if mentions(printed.direction, "to|towards?|going"):
        arcs = {
            key: arc if arc == OMNI else ((arc[0] + 180) % 360, (arc[1] + 180) % 360)
            for key, arc in arcs.items()
        }
        notes.append("The table's directions are those that waves go towards, and are turned by 180 degrees.")
    elif len(arcs) > 1 and not mentions(printed.direction, "from|coming"):
        notes.append("ASSUMPTION: the table's directions are those that waves come from.")
    used, unused = _chosen_headings(printed.cells, grid.source)
    years = _years(grid, printed.cells)
    sectors: dict[Arc, dict[str, Values]] = defaultdict(dict)
    for quantity, headings in used.items():
        cells = [cell for cell in printed.cells if cell.heading in headings]
        values = _values(grid, quantity, cells)
        if quantity == "wind_speed":
            values, note = _hourly_at_ten_metres(
                values, cells[0].heading, wind_height, wind_minutes, grid.source
            )
            notes.append(note)
        for cell, value in zip(cells, values, strict=True):
            if not math.isnan(value):
                _add(sectors[arcs[cell.arc]].setdefault(quantity, {}), years[cell.years], value, grid, cell)
    ordered = {
        arc: {name: dict(sorted(values.items())) for name, values in sorted(sectors[arc].items())}
        for arc in sorted(sectors)
    }
    _require_rising(ordered, grid.source)
    warnings = [f"{path}: the climate does not use {', '.join(map(repr, unused))}."] if unused else []
    warnings += [
        f"{grid.place(cell.row)}: there is no Hs for {years[cell.years]:g} years, so it is assumed."
        for cell in printed.cells
        if cell.heading in used["hs"] and years[cell.years] not in sectors[arcs[cell.arc]].get("hs", {})
    ][:1]
    return ReturnValues(grid.source, ordered, tuple(notes), tuple(warnings))


def _chosen_headings(cells: list[Cell], source: str) -> tuple[dict[str, set[str]], list[str]]:
    """The headings that give each quantity, and those left over. Of two rivals, the first is used."""
    places: dict[str, set[tuple[Arc, str]]] = defaultdict(set)
    for cell in cells:
        if cell.text:
            places[cell.heading].add((cell.arc, cell.years))
    used: dict[str, set[str]] = {}
    for heading, own in places.items():
        quantity = quantity_of(heading)
        if quantity and not any(own & places[other] for other in used.get(quantity, ())):
            used.setdefault(quantity, set()).add(heading)
    if "tp" in used:
        used.pop("tz", None)
    unused = [heading for heading in places if not any(heading in headings for headings in used.values())]
    if "hs" not in used or not used.keys() & {"tp", "tz"}:
        missing = "hs" if "hs" not in used else "tp"
        found = ", ".join(repr(heading) for heading in places if heading) or "none"
        raise InputError(f"{source} has no values headed {missing}. Add them. Its headings are: {found}.")
    return used, unused


def _years(grid: Grid, cells: list[Cell]) -> dict[str, float]:
    rows = {cell.years: cell.row for cell in reversed(cells)}
    spans = {}
    for text, row in rows.items():
        if (span := span_of(text)) is None:
            raise InputError(f"{grid.place(row)}: {text[:40]!r} is not a return period. Write it in years.")
        spans[text] = span
    numbers = grid.numbers([(rows[text], number) for text, (number, _) in spans.items()])
    years = {text: number * unit for (text, (_, unit)), number in zip(spans.items(), numbers, strict=True)}
    for text, value in years.items():
        if not _SHORTEST_YEARS <= value <= _LONGEST_YEARS or text.lstrip().startswith("-"):
            raise InputError(
                f"{grid.place(rows[text])}: a return period must be from {_SHORTEST_YEARS:g} to "
                f"{_LONGEST_YEARS:,.0f} years, not {text}. For an annual probability p, write 1 / p."
            )
    return years


def _values(grid: Grid, quantity: str, cells: list[Cell]) -> list[float]:
    values = []
    # No height, period or speed is in the thousands, so 7.125 is a decimal even among whole numbers.
    for cell in cells:
        (value,) = grid.numbers([(cell.row, cell.text)])
        if quantity in _UNITS:
            value *= heading_factor(cell.heading, _UNITS[quantity], grid.place(cell.row))
        if value <= 0 or value > _LIMITS[quantity]:
            raise InputError(
                f"{grid.place(cell.row)}: {cell.text} is not a possible value of {cell.heading!r}. Correct "
                "it, or give its unit in the heading, as in current_speed (cm/s)."
            )
        is_percent = quantity == "hs_cov" and ("%" in cell.heading + cell.text or value >= 1)
        values.append(value / 100 if is_percent else value)
    return values


def _add(values: Values, years: float, value: float, grid: Grid, cell: Cell) -> None:
    if values.setdefault(years, value) != value:
        raise InputError(
            f"{grid.place(cell.row)}: a second {years:g}-year value of {cell.heading!r}. Keep one row for "
            "each return period and sector, and head the sectors' column `direction`."
        )


def _hourly_at_ten_metres(
    speeds: list[float], heading: str, height: float | None, minutes: float | None, source: str
) -> tuple[list[float], str]:
    """Invert the NPD profile and its gust factor, 1 - 0.41 I ln(t / 1 hour)."""
    stated = height or next(_heights_in(heading), None), minutes or _minutes_in(heading)
    if stated[0] is None and mentions(heading, r"[uv]? ?hub"):
        raise InputError(f"{source}: {heading!r} does not say how high the hub is. Give --wind-height.")
    height, minutes = stated[0] or 10.0, stated[1] or 60.0
    given = hourly = np.array(speeds)
    for _ in range(20):
        intensity = 0.06 * (1 + 0.043 * hourly) * (height / 10) ** -0.22
        hourly = wind_at_ten_metres(given / (1 - 0.41 * intensity * math.log(min(minutes / 60, 1))), height)
    note = f"The table's wind is taken as the {minutes:g}-minute mean at {height:g} m."
    if (height, minutes) != (10, 60):
        note += " It is converted to the 1-hour mean at 10 m by the NPD profile and gust factor."
    if None in stated:
        note = f"ASSUMPTION: t{note[1:]} If it is not, give --wind-height and --wind-minutes."
    return hourly.tolist(), note


def _heights_in(heading: str) -> Iterator[float]:
    for pattern in (r"(\d+(?:\.\d+)?)[ _]?m(?![a-z/]|_s)", r"^(?:[uvw]|ws)_?(\d{2,3})(?![\d ]*min)"):
        yield from (
            float(found) for found in re.findall(pattern, heading.lower()) if 1 <= float(found) <= 300
        )


def _minutes_in(heading: str) -> float | None:
    found = re.search(r"(\d+)[\s_-]*(min|h(?![a-z])|hr|hour|s(?![a-z])|sec)", heading.lower())
    if found is None or not int(found[1]):
        return 60.0 if mentions(heading, "hourly") else None
    return int(found[1]) * {"m": 1.0, "h": 60.0, "s": 1 / 60}[found[2][0]]


def _require_rising(sectors: dict[Arc, dict[str, Values]], source: str) -> None:
    for arc, quantities in sectors.items():
        for name in ("hs", "wind_speed", "current_speed"):
            for (sooner, low), (later, high) in pairwise(quantities.get(name, {}).items()):
                if high < low or (high == low and name == "hs"):
                    raise InputError(
                        f"{source}: for {arc_name(arc)}, {name} is {low:.4g} in {sooner:g} years and "
                        f"{high:.4g} in {later:g}. It must rise with the return period."
                    )
