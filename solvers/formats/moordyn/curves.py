"""The table of strain and tension that a line type may name as its EA."""

import re
from itertools import dropwhile
from pathlib import Path

from solvers.formats.text import Row, find_file, read_rows, to_number

Curve = tuple[tuple[float, float], ...]

_OTHER_UNITS = re.compile(r"[(\[]?(%|kN|MN|kips?|lbf?|tonnes?|te)[)\]]?", re.IGNORECASE)


def read_curve(row: Row, name: str) -> Curve:
    """The points from (0, 0) up. As in MoorDyn, whatever follows the two numbers of a row is a note."""
    path = find_file(row.path.parent, *Path(name.replace("\\", "/")).parts)
    if path is None or not path.is_file():
        raise row.error(f"EA is {name!r}, which is neither a number nor a file beside this one.")
    rows = read_rows(path)
    table = list(dropwhile(lambda each: not _holds_values(each), rows))
    _check_units(rows[: len(rows) - len(table)])
    while table and not table[-1].has_numbers and not table[-1].fields[0][0].isdigit():
        table.pop()
    _check_columns(table)
    points = [(0.0, 0.0)]
    for each in table:
        _append(points, each)
    if points[-1][1] == 0:
        raise row.error(f"{name} has no row with a strain and a tension above zero.")
    return tuple(points)


def _holds_values(row: Row) -> bool:
    """Tell a row of the table, even a damaged one, from a title that begins with a size or a year."""
    first, *rest = (to_number(field.replace(",", ".")) for field in row.fields[:2])
    if not rest:
        return False
    if first is None:
        return rest[0] is not None and row.fields[0][0].isdigit()
    return rest[0] is not None or abs(first) < 1


def _check_units(heading: list[Row]) -> None:
    for row in heading[-2:]:
        if units := [field for field in row.fields if _OTHER_UNITS.fullmatch(field)]:
            row.warn(
                f"the heading says {' and '.join(units)}, but as in MoorDyn the strain is read as a fraction "
                "and the tension in N. Convert the table if it is in other units."
            )


def _check_columns(table: list[Row]) -> None:
    """A third number is a column of its own if every row has one, and otherwise part of a split number."""
    longer = [row for row in table if len(row.fields) > 2 and to_number(row.fields[2]) is not None]
    if not longer:
        return
    if len(longer) < len(table):
        raise longer[0].error("expected a strain and a tension, but found a third number. Remove it.")
    longer[0].warn("only the first two columns are used, as strain and tension.")


def _append(points: list[tuple[float, float]], row: Row) -> None:
    strain, tension = row.number(0, "the strain"), row.number(1, "the tension")
    if strain <= 0 < tension:
        raise row.error("there is tension without strain. Start the table at 0 0.")
    if strain <= 0 or (strain, tension) == points[-1]:
        return
    if strain <= points[-1][0] or tension < points[-1][1]:
        raise row.error(
            "the strain must rise from row to row, and the tension must not fall. "
            "Sort the rows, and end the table at the breaking load."
        )
    points.append((strain, tension))
