"""The LINE TYPES table. Version 2 adds EI and reorders the four hydrodynamic coefficients."""

import math
from collections.abc import Mapping
from dataclasses import replace

from solvers.formats.moordyn.curves import Curve, read_curve
from solvers.formats.moordyn.sections import Block
from solvers.formats.text import Row, to_number
from solvers.lines.mooring import Mooring
from solvers.lines.properties import DynamicStiffness, LineType

_VERSION_1 = {"Can": 5, "Cat": 6, "Cdn": 7, "Cdt": 8}
_VERSION_2 = {"Ca": 7, "CaAx": 9, "Cd": 6, "CdAx": 8}
_QUICK_RELAXATION = 0.3  # s at full scale


def has_bending_column(block: Block) -> bool:
    """Whether the table has version 2's layout."""
    if len(block.labels) >= 9:
        return any(label.startswith("ei") for label in block.labels) or len(block.labels) == 10
    fields = block.rows[0].fields
    return len(fields) > 9 and to_number(fields[9]) is not None


def read_line_type(row: Row, block: Block) -> LineType:
    version_2 = has_bending_column(block)
    if not version_2 and len(row.fields) > 9 and to_number(row.fields[9]) is not None:
        raise row.error("the row has ten values, but the table has version 1's nine columns, without EI.")
    columns = _VERSION_2 if version_2 else _VERSION_1
    added_normal, added_axial, normal, axial = (row.number(column, name) for name, column in columns.items())
    if version_2 and block.labels[6:7] == ("can",):
        row.warn(
            "the labels say Can Cat Cdn Cdt, but as in MoorDyn 2 the values are read as Cd Ca CdAx CaAx."
        )
    with row.located_errors():
        stiffness, curve, dynamic = _elasticity(row)
        line_type = LineType(
            name=row.fields[0],
            diameter=row.number(1, "Diam"),
            mass=row.number(2, "Mass/m"),
            stiffness=stiffness,
            drag_normal=normal,
            drag_axial=axial,
            added_mass_normal=added_normal,
            added_mass_axial=added_axial,
            curve=curve,
            dynamic=dynamic,
        )
        return _with_damping(line_type, row)


def _elasticity(row: Row) -> tuple[float, Curve | None, DynamicStiffness | None]:
    """EA is a number, static|dynamic, static|alphaMBL|beta, or the name of a file of strain and tension."""
    parts = row.fields[3].split("|")
    if len(parts) == 1 and to_number(parts[0].replace(",", ".")) is None:
        curve = read_curve(row, parts[0])
        return curve[-1][1] / curve[-1][0], curve, None
    if len(parts) > 3:
        raise row.error("EA takes at most three values: static|dynamic|rise with mean tension.")
    static, *dynamic = (row.parse(part, "EA") for part in parts)
    return static, None, DynamicStiffness(*dynamic) if dynamic else None


def _with_damping(line_type: LineType, row: Row) -> LineType:
    """BA is N s, or minus a damping ratio. For a viscoelastic rope: its slow|fast dashpots."""
    first, *rest = (row.parse(part, "BA/-zeta") for part in row.fields[4].split("|"))
    if len(rest) > (line_type.dynamic is not None):
        raise row.error("BA takes one value, or two (static|dynamic) where EA has a dynamic value too.")
    if (dynamic := line_type.dynamic) is None:
        return replace(line_type, damping_ratio=-first) if first < 0 else replace(line_type, damping=first)
    line_type = replace(line_type, damping=rest[0] if rest else 0.0)
    if first == 0:
        row.warn("with a static BA of 0 the rope relaxes at once, so its dynamic EA is not used.")
        return replace(line_type, dynamic=None)
    dynamic = (
        replace(dynamic, relaxation_ratio=-first) if first < 0 else replace(dynamic, relaxation_damping=first)
    )
    return replace(line_type, dynamic=dynamic)


def report_relaxation(mooring: Mooring, rows: Mapping[str, Row]) -> None:
    """Warn of ropes whose dashpot is so weak that waves never feel their dynamic stiffness."""
    times: dict[str, float] = {}
    for section in mooring.sections:
        if (kind := section.type).dynamic:
            # The slow spring is at its softest, and the rope at its slowest, if the fast one is rigid.
            time = kind.relaxation_dashpot(section.length / (section.segments or 1)) / kind.stiffness
            times[kind.name] = max(time, times.get(kind.name, 0.0))
    for name, time in times.items():
        if time < _QUICK_RELAXATION * math.sqrt(min(mooring.depth / 50, 1.0)):
            rows[name].warn(
                f"with this BA, {name!r} relaxes to its static EA within {time:.2g} s, as in MoorDyn. "
                "Its dynamic EA then has almost no effect at wave periods. To use it, give BA as "
                "static|dynamic in N s, with a static value of at least 10 s times the static EA."
            )
