"""HydroDyn's strip-theory members: their drag, the water that fills them, and what they displace."""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from campaign.openfast.draft import Draft
from campaign.openfast.keywords import InputFile, TableRow
from campaign.openfast.masses import Body, joined, point_masses
from solvers.arrays import Floats

_SLICES = 200


class Member(NamedTuple):
    row: TableRow
    joints: tuple[TableRow, TableRow]
    ends: Floats  # (2, 3)
    diameters: Floats  # (2,)
    walls: Floats

    @property
    def axis(self) -> Floats:
        span = self.ends[1] - self.ends[0]
        return np.asarray(span / np.linalg.norm(span))


def read_members(hydrodyn: InputFile, draft: Draft) -> dict[int, Member]:
    """The cylindrical members, by ID."""
    rows = hydrodyn.table("MJointID1", "NMembers") if hydrodyn.has("NMembers") else []
    if not rows:
        return {}
    joints = _by_id(hydrodyn.table("Jointxi", "NJoints"))
    sections = _by_id(hydrodyn.table("PropD", "NPropSets", "NPropSetsCyl"))
    boxes = [row for row in rows if row.has("MSecGeom") and row.number("MSecGeom") != 1]
    if boxes:
        draft.left_out.append(
            f"The {len(boxes)} rectangular members, with their drag. Add cylinders for them."
        )
    for row in boxes:
        if not row.flag("PropPot"):
            raise row.row.error("a rectangular member outside the potential-flow body cannot be imported.")
    return {
        number: _member(row, joints, sections) for number, row in _by_id(rows).items() if row not in boxes
    }


def _by_id(rows: list[TableRow]) -> dict[int, TableRow]:
    return {each.row.whole(0, "the ID"): each for each in rows}


def _named(row: TableRow, label: str, table: dict[int, TableRow]) -> TableRow:
    if (found := table.get(int(row.number(label)))) is None:
        raise row.row.error(f"{label} is {row.text(label)}, which is not in its table.")
    return found


def _member(row: TableRow, joints: dict[int, TableRow], sections: dict[int, TableRow]) -> Member:
    a, b = (_named(row, f"MJointID{end}", joints) for end in "12")
    shapes = [_named(row, f"MPropSetID{end}", sections) for end in "12"]
    ends = np.array([_position(a), _position(b)])
    if np.array_equal(*ends):
        raise row.row.error("both ends of the member are at the same place.")
    sizes = (np.array([shape.number(label) for shape in shapes]) for label in ("PropD", "PropThck"))
    return Member(row, (a, b), ends, *sizes)


def _position(joint: TableRow) -> list[float]:
    return [joint.number(f"Joint{axis}i") for axis in "xyz"]


def _solid_below(member: Member, diameters: Floats, level: float, density: float) -> Body:
    """The member's volume up to `level`, cut square to its axis, as a solid of this density."""
    (low, high), order = np.sort(member.ends[:, 2]), np.argsort(member.ends[:, 2])
    share = float(np.clip((level - low) / (high - low), 0, 1)) if high > low else float(level > low)
    along = share * (np.arange(_SLICES) + 0.5) / _SLICES
    (a, b), radii = member.ends[order], np.interp(along, [0, 1], diameters[order]) / 2
    masses = density * math.pi * radii**2 * share * np.linalg.norm(b - a) / _SLICES
    body = point_masses(masses, a + np.outer(along, b - a))
    discs = masses @ radii**2 / 4 * (np.eye(3) + np.outer(member.axis, member.axis))
    return body._replace(inertia=body.inertia + discs)


def ballast(hydrodyn: InputFile, members: dict[int, Member], water_density: float) -> Body | None:
    """The fluid in the filled members, taken as frozen."""
    bodies = []
    for group in hydrodyn.table("FillNumM", "NFillGroups") if hydrodyn.has("NFillGroups") else ():
        row, count = group.row, group.row.whole(0, "FillNumM")
        level, given = row.number(count + 1, "FillFSLoc"), row.text(count + 2, "FillDens")
        density = water_density if "default" in given.lower() else row.parse(given, "FillDens")
        for number in (row.whole(column, "FillMList") for column in range(1, count + 1)):
            if (member := members.get(number)) is None:
                raise row.error(f"member {number} is filled, but is not one of the cylindrical members.")
            bodies.append(_solid_below(member, member.diameters - 2 * member.walls, level, density))
    return joined(bodies) if bodies else None


def outside_potential_flow(members: dict[int, Member]) -> list[Body]:
    """What each member that is not part of the panel model displaces, with its volume as the mass."""
    others = (member for member in members.values() if not member.row.flag("PropPot"))
    return [body for member in others if (body := _solid_below(member, member.diameters, 0.0, 1.0)).mass]


def write_drag(hydrodyn: InputFile, members: dict[int, Member], draft: Draft) -> bool:
    """Write the members and plates that have drag. Return whether a current has any member to act on."""
    dragged = {number: drag for number, member in members.items() if (drag := _drag(hydrodyn, member)) > 0}
    if dragged:
        draft.table("floater.members", "HydroDyn's members, by ID. They add drag only.")
    for number, drag in dragged.items():
        (a, b), diameters = members[number].ends, members[number].diameters
        diameter = diameters if diameters[0] != diameters[1] else diameters[0]
        draft.set(f"member{number}", {"a": a, "b": b, "diameter": diameter, "drag_coefficient": drag})
    if plates := _plates(hydrodyn, members):
        draft.table("floater.plates", "Axial drag at HydroDyn's joints, by ID. Each takes half of its AxCd.")
    for name, plate in plates.items():
        draft.set(name, plate)
    if any(np.ptp(member.diameters) for member in members.values()):
        draft.left_out.append("Axial drag on the sloping sides of tapered members.")
    return bool(dragged)


def _drag(hydrodyn: InputFile, member: Member) -> float:
    model = member.row.number("MCoefMod")
    if model == 1:
        return hydrodyn.table("SimplCd")[0].number("SimplCd")
    if model == 2 and (rows := hydrodyn.table("DpthCd", "NCoefDpth", "NCoefDpthCyl")):
        depths, values = np.array(sorted((row.number("Dpth"), row.number("DpthCd")) for row in rows)).T
        at_a, at_b = np.maximum(-member.ends[:, 2], 0)
        along = np.linspace(at_a, at_b, _SLICES)
        return float(np.interp(along, depths, values).mean())
    listed = _by_id(hydrodyn.table("MemberCd1", "NCoefMembers", "NCoefMembersCyl")) if model == 3 else {}
    if (row := listed.get(member.row.row.whole(0, "the ID"))) is None:
        raise member.row.row.error(
            f"MCoefMod is {model:g}, but that table has no coefficients for the member."
        )
    return (row.number("MemberCd1") + row.number("MemberCd2")) / 2


def _plates(hydrodyn: InputFile, members: dict[int, Member]) -> dict[str, dict[str, object]]:
    """At a joint under water, the end faces of its members add up as vectors, so those that meet cancel."""
    faces: dict[TableRow, Floats] = defaultdict(lambda: np.zeros(3))
    for member in members.values():
        for joint, diameter, sign in zip(member.joints, member.diameters, (-1, 1), strict=True):
            faces[joint] += sign * math.pi / 4 * diameter**2 * member.axis
    axial = _by_id(hydrodyn.table("AxCd", "NAxCoef")) if faces else {}
    plates: dict[str, dict[str, object]] = {}
    for joint, face in faces.items():
        area, drag = float(np.linalg.norm(face)), _named(joint, "JointAxID", axial).number("AxCd")
        if drag > 0 and area > 1e-6 and _position(joint)[2] < 0:
            plate = {"centre": _position(joint), "area": area, "normal": np.round(face / area, 9)}
            plates[f"joint{joint.row.whole(0, 'the ID')}"] = plate | {"drag_coefficient": drag / 2}
    return plates
