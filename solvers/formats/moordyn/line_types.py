"""The LINE TYPES table. Version 2 adds EI and reorders the four hydrodynamic coefficients."""

import math
from dataclasses import replace

from solvers.formats.moordyn.sections import Block
from solvers.formats.tables import read_table
from solvers.formats.text import Row, to_number
from solvers.lines.properties import DynamicStiffness, LineType

_VERSION_1 = {"Can": 5, "Cat": 6, "Cdn": 7, "Cdt": 8}
_VERSION_2 = {"Ca": 7, "CaAx": 9, "Cd": 6, "CdAx": 8}

# The largest gravity-bending length, as a share of the line's length, at which bending is left out.
_BENDING_SHARE = 0.05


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


def _elasticity(row: Row) -> tuple[float, tuple[tuple[float, float], ...] | None, DynamicStiffness | None]:
    """EA is a number, static|dynamic, static|alphaMBL|beta, or the name of a file of strain and tension."""
    parts = row.fields[3].split("|")
    if len(parts) == 1 and to_number(parts[0].replace(",", ".")) is None:
        curve = _read_curve(row, parts[0])
        return curve[-1][1] / curve[-1][0], curve, None
    if len(parts) > 3:
        raise row.error("EA takes at most three values: static|dynamic|rise with mean tension.")
    static, *dynamic = (row.parse(part, "EA") for part in parts)
    return static, None, DynamicStiffness(*dynamic) if dynamic else None


def _read_curve(row: Row, name: str) -> tuple[tuple[float, float], ...]:
    path = row.path.parent / name.replace("\\", "/")
    if not path.is_file():
        raise row.error(f"EA is {name!r}, which is neither a number nor a file beside this one.")
    table = read_table(path, "strain tension")
    strain, tension = table.values.T
    table.refuse((strain <= 0) & (tension > 0), "there is tension without strain. Start the table at 0 0.")
    if not (strain > 0).any():
        raise row.error(f"{name} has no row with a strain above zero.")
    return ((0.0, 0.0), *((float(x), float(y)) for x, y in table.values if x > 0))


def _with_damping(line_type: LineType, row: Row) -> LineType:
    """BA is N s, or minus a damping ratio. For a viscoelastic rope: its slow|fast dashpots."""
    first, *rest = (row.parse(part, "BA/-zeta") for part in row.fields[4].split("|"))
    if len(rest) > (line_type.dynamic is not None):
        raise row.error("BA takes one value, or two (static|dynamic) where EA has a dynamic value too.")
    if line_type.dynamic is None:
        return replace(line_type, damping_ratio=-first) if first < 0 else replace(line_type, damping=first)
    if first <= 0:
        raise row.error("with a dynamic EA, give BA as static|dynamic in N s, the first above zero.")
    dynamic = replace(line_type.dynamic, relaxation_damping=first)
    return replace(line_type, dynamic=dynamic, damping=rest[0] if rest else 0.0)


def check_bending(row: Row, line_type: LineType, length: float, density: float, gravity: float) -> None:
    """Leave out EI with a warning if a line of this length hangs as a cable does; else refuse it.

    Between pinned ends, weight w bends a line no tighter than about the radius r = (EI / w)^(1/3). The
    forces of bending, EI / r^2 = w r at most, are then the share r / length of the line's own weight.
    """
    bending = row.number(5, "EI")
    if bending < 0:
        raise row.error(f"EI must be zero or more, not {bending:g}.")
    if bending == 0:
        return
    weight = abs(line_type.mass - density * math.pi / 4 * line_type.diameter**2) * gravity
    if bending > weight * (_BENDING_SHARE * length) ** 3:
        raise row.error(
            f"bending stiffness (EI) is not modelled, and it may matter in {length:g} m of "
            f"{line_type.name!r}. Set EI to 0 to run without it."
        )
    force = weight * (bending / weight) ** (1 / 3)
    row.warn(
        f"bending stiffness (EI) of {line_type.name!r} is left out. Its forces are at most about "
        f"{force:.3g} N, {force / (weight * length):.1%} of the line's weight in water."
    )
