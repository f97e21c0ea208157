"""The BODIES and POINTS tables: what is fixed, what is free, and what moves with the floater."""

import re
from dataclasses import dataclass
from typing import Literal

import numpy as np

from solvers.arrays import Floats, Vector
from solvers.formats.text import Row, to_number
from solvers.lines.mooring import Lump, Point

Kind = Literal["fixed", "floater", "free"]

_KINDS: dict[str, Kind] = {
    **dict.fromkeys(("fixed", "fix", "anchor", "ground"), "fixed"),
    **dict.fromkeys(("vessel", "ves", "coupled", "cpld", "fairlead"), "floater"),
    **dict.fromkeys(("free", "connect", "con", "point"), "free"),
}
_BODY = re.compile(r"(?:body|b)(\d+)")
_TURBINE = re.compile(r"(?:turbine|t)(\d+)")


@dataclass(frozen=True, eq=False)
class Body:
    kind: Kind
    origin: Floats
    rotation: Floats


def attachment(row: Row) -> str:
    return row.text(1, "the attachment").lower()


def turbine(row: Row) -> int | None:
    """The number of the FAST.Farm turbine that the row is attached to."""
    return turbine_named(attachment(row))


def turbine_named(word: str) -> int | None:
    match = _TURBINE.fullmatch(word)
    return int(match[1]) if match else None


def kind_of(row: Row) -> Kind | None:
    return kind_named(attachment(row))


def kind_named(word: str) -> Kind | None:
    return "floater" if turbine_named(word) is not None else _KINDS.get(word)


def lone_floater(bodies: list[Row], points: list[Row], depth: float) -> Row | None:
    """The free body that can only be the floater: it lies at the surface, and nothing else moves there."""
    moving = [row for row in bodies if kind_of(row) != "fixed"]
    if len(moving) != 1 or kind_of(moving[0]) != "free" or any(kind_of(row) == "floater" for row in points):
        return None
    return moving[0] if moving[0].number(4, "Z0") > -0.05 * depth else None


def read_body(row: Row) -> Body:
    """A fixed body or the floater; others have been refused."""
    pose = np.array([row.number(2 + i, name) for i, name in enumerate(("X0", "Y0", "Z0", "r0", "p0", "y0"))])
    kind: Kind = "fixed" if kind_of(row) == "fixed" else "floater"
    if kind_of(row) == "free":
        row.warn("the free body is taken as the floater. Its mass and volume here are not used.")
    elif kind == "floater" and any(row.number(i, name) for i, name in ((8, "Mass"), (11, "Volume"))):
        row.warn("the coupled body's mass and volume are not used. A study gives the floater's own.")
    if kind == "floater" and pose[2:].any():
        row.warn(
            "the body's Z0 and angles place the fairleads, but the floater's motions are taken about "
            "the still water line, along the file's axes."
        )
    return Body(kind, pose[:3], _rotation(row, pose[3:]))


def _rotation(row: Row, degrees: Floats) -> Floats:
    """Rx Ry Rz: roll, then pitch and yaw about the body's own axes."""
    from scipy.spatial.transform import Rotation

    if np.count_nonzero(degrees % 360) > 1:
        row.warn(
            "the body is turned by Rx Ry Rz, as in stand-alone MoorDyn. MoorPy and OpenFAST's MoorDyn turn "
            "it by Rz Ry Rx. If the file was made for them, give its points' positions directly."
        )
    rotation: Floats = Rotation.from_euler("XYZ", degrees, degrees=True).as_matrix()
    return rotation


def read_point(row: Row, bodies: dict[int, Body], depth: float) -> Point:
    on_seabed = row.text(4, "Z").lower() in ("seabed", "depth")
    position = np.array([row.number(2, "X"), row.number(3, "Y"), -depth if on_seabed else row.number(4, "Z")])
    kind, place = placed(row, attachment(row), position, bodies, depth)
    return Point(str(row.whole(0, "the point's ID")), kind, place, _lump(row, kind))


def placed(
    row: Row, holder: str, position: Floats, bodies: dict[int, Body], depth: float
) -> tuple[Kind, Vector]:
    """The kind and the position of a point that is attached to `holder`, a word in lower case."""
    kind = kind_named(holder)
    if match := _BODY.fullmatch(holder):
        if (body := bodies.get(int(match[1]))) is None:
            raise row.error(f"the point is on body {match[1]}, which is not in the BODIES table.")
        kind, position = body.kind, body.origin + body.rotation @ position
    if kind is None:
        raise row.error(f"the attachment {holder!r} is not Fixed, Coupled, Vessel, Free or BodyN.")
    if kind != "free" and position[2] < -1.001 * depth:
        raise row.error(
            f"the point is at z = {position[2]:g} m, below the seabed at {-depth:g} m. "
            "Check the depth; buried line is not modelled."
        )
    # Positions are taken from the floater's origin; on a flat seabed that shift changes nothing.
    position[:2] -= next((body.origin[:2] for body in bodies.values() if body.kind == "floater"), 0.0)
    x, y, z = position.tolist()
    return kind, (x, y, z)


def _lump(row: Row, kind: Kind) -> Lump:
    # Version 1 has three force columns before the drag area.
    count = next((i for i in range(5, len(row.fields)) if to_number(row.fields[i]) is None), len(row.fields))
    mass, volume = row.number(5, "Mass"), row.number(6, "Volume")
    drag = 10 if count > 9 else 7
    with row.located_errors():
        lump = Lump(mass, volume, row.number(drag, "CdA"), row.number(drag + 1, "Ca"))
    if kind != "fixed" and drag == 10 and any(row.number(i, "the force") for i in (7, 8, 9)):
        raise row.error("external forces on a point (FX, FY, FZ) are not modelled. Use a mass or a volume.")
    if kind == "floater" and (lump.mass or lump.volume or lump.drag_area):
        row.warn("a fairlead's mass, volume and drag area are not used. Count them in the floater's own.")
    return lump if kind == "free" else Lump()
