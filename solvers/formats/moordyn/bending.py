"""Lines with a bending stiffness, which the solver lacks: power cables, and lines that hardly feel it."""

import math
import re
from collections.abc import Collection, Mapping
from dataclasses import replace

from solvers.formats.text import Row, to_number
from solvers.lines.mooring import Mooring
from solvers.lines.networks import joined_lines, with_line_types
from solvers.lines.properties import LineType

# The largest gravity-bending length, as a share of the line's length, at which bending is left out.
_BENDING_SHARE = 0.05
_CABLE_NAME = re.compile(r"cable|umbilical", re.IGNORECASE)


def without_bending(mooring: Mooring, rows: Mapping[str, Row], on_rods: Collection[str]) -> Mooring:
    """Mark the power cables, and say of each line type what is lost with its EI. `rows` define the types."""
    types = {section.type.name: section.type for section in mooring.sections}
    bending = {name: _bending_stiffness(rows[name]) for name in types}
    cables = _cable_types(mooring, {name for name in types if bending[name]}, on_rods)
    for name, kind in types.items():
        if bending[name]:
            shortest = min(section.length for section in mooring.sections if section.type is kind)
            _report(rows[name], mooring, kind, bending[name], shortest, name in cables)
    return with_line_types(mooring, {name: replace(types[name], power_cable=True) for name in cables})


def _bending_stiffness(row: Row) -> float:
    """EI, or infinity for a table of it."""
    field = row.text(5, "EI")
    if to_number(field) is None and (row.path.parent / field).is_file():
        return math.inf
    if (bending := row.number(5, "EI")) < 0:
        raise row.error(f"EI must be zero or more, not {bending:g}.")
    return bending


def _cable_types(mooring: Mooring, stiff: set[str], on_rods: Collection[str]) -> set[str]:
    """A cable has an EI from end to end, and is named a cable or is clamped to rods beside plain lines."""
    groups = [[mooring.lines[index] for index in group] for group in joined_lines(mooring)]
    names = [{line.sections[0].type.name for line in group} for group in groups]
    moored = any(not each & stiff for each in names)
    cables: set[str] = set()
    others: set[str] = set()
    for group, each in zip(groups, names, strict=True):
        clamped = any(end in on_rods for line in group for end in (line.a, line.b))
        is_cable = each <= stiff and (any(map(_CABLE_NAME.search, each)) or (clamped and moored))
        (cables if is_cable else others).update(each)
    # A type that also serves in a mooring line cannot be left out, and then neither can the rest of its line.
    return cables - {name for each in names if each & others for name in each}


def _report(row: Row, mooring: Mooring, kind: LineType, bending: float, length: float, cable: bool) -> None:
    """Between pinned ends, weight w bends a line no tighter than about the radius r = (EI / w)^(1/3).

    The forces of bending, EI / r^2 = w r at most, are then the share r / length of the line's own weight.
    """
    weight = abs(kind.mass - mooring.water_density * math.pi / 4 * kind.diameter**2) * mooring.gravity
    left_out = f"bending stiffness (EI) of {kind.name!r} is left out."
    if bending <= weight * (_BENDING_SHARE * length) ** 3:
        force = weight * (bending / weight) ** (1 / 3)
        share = force / (weight * length)
        row.warn(
            f"{left_out} Its forces are at most about {force:.3g} N, {share:.1%} of the line's weight "
            "in water."
        )
    elif cable:
        row.warn(
            f"{left_out} It may matter to the cable's own shape and tension, so do not design it from them."
        )
    else:
        raise row.error(
            f"bending stiffness (EI) is not modelled, and it may matter in {length:g} m of "
            f"{kind.name!r}. Set EI to 0 to run without it."
        )
