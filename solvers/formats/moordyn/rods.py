"""The RODS table. A rod that is held, or has no length, only gives the lines points to end at."""

import re

import numpy as np

from solvers.arrays import Floats
from solvers.formats.moordyn.points import Body, kind_named, placed, turbine_named
from solvers.formats.text import Row
from solvers.lines.mooring import Point

_PINNED = re.compile(r"pin(ned)?$")


def holder(row: Row) -> str:
    """What holds the rod, in the words of the POINTS table."""
    return _PINNED.sub("", row.text(2, "the attachment").lower()) or "fixed"


def rod_turbine(row: Row) -> int | None:
    return turbine_named(holder(row))


def is_coupled(row: Row) -> bool:
    return kind_named(holder(row)) == "floater"


def moves_by_itself(row: Row) -> bool:
    """Whether the rod has a length and is free or pinned, so that it has dynamics of its own."""
    loose = kind_named(holder(row)) == "free" or _PINNED.search(row.fields[2].lower())
    return bool(loose) and _has_length(row)


def rod_end(row: Row, end: str, bodies: dict[int, Body], depth: float) -> Point:
    """The point at end "A" or "B". Both ends of a rod without length lie at its end A, as in MoorDyn."""
    name = f"R{row.whole(0, 'the ID')}"
    name, end = (name + end, end) if _has_length(row) else (name, "A")
    return Point(name, *placed(row, holder(row), _position(row, end), bodies, depth))


def report_rods_on_floater(rods: list[Row], bodies: dict[int, Body]) -> None:
    carriers = {
        f"{word}{number}"
        for number, body in bodies.items()
        if body.kind == "floater"
        for word in ("body", "b")
    }
    carried = [row for row in rods if (is_coupled(row) or holder(row) in carriers) and _has_length(row)]
    if carried:
        carried[0].warn(
            "the mass, buoyancy and drag of rods on the floater are not used. Count them in its own."
        )


def _position(row: Row, end: str) -> Floats:
    first = 3 if end == "A" else 6
    return np.array([row.number(first + i, axis + end.lower()) for i, axis in enumerate("XYZ")])


def _has_length(row: Row) -> bool:
    return row.whole(9, "NumSegs") > 0 and not np.array_equal(_position(row, "A"), _position(row, "B"))
