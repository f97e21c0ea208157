"""MAP++ input files, the quasi-static forerunner of MoorDyn's, with the same sections but other columns."""

import math
from dataclasses import replace

import numpy as np

from solvers.formats.moordyn.points import kind_of, placed
from solvers.formats.moordyn.sections import Deck, by_id, by_key, type_name
from solvers.formats.text import Row, to_number
from solvers.lines.mooring import MAX_LINES, Line, Lump, Point, Seabed, Section
from solvers.lines.properties import LineType
from uq.reading import suggest

# Options of MAP++'s own iteration, and of a dynamic model that it never had.
_NUMERICAL = (
    *("option", "(-)", "help", "inner_ftol", "inner_gtol", "inner_xtol", "inner_max_its", "outer_max_its"),
    *("outer_tol", "outer_epsilon", "outer_bd", "outer_cd", "outer_fd", "pg_cooked", "krylov_accelerator"),
    *("powell", "integration_dt", "kb_default", "cb_default", "wave_kinematics", "lm_model"),
)
_OUTPUTS = (
    *(
        f"{prefix}{axis}_{suffix}"
        for axis in "xyz"
        for prefix, suffix in (("g", "pos"), ("g", "a_pos"), ("g", "force"))
    ),
    *(f"{axis}_{suffix}" for axis in "xyz" for suffix in ("pos", "force", "excursion")),
    *("h_fair", "h_anch", "v_fair", "v_anch", "tension_fair", "tension_anch", "line_tension", "lay_length"),
    *("azimuth", "altitude", "altitude_anch", "plot", "seg_size", "diagnostic", "-"),
)
_OTHER_PHYSICS = {
    "omit_contact": "The line rests on the seabed wherever it reaches it.",
    "linear_spring": "The line keeps its weight and drag, so it may sag.",
}
_NOTICEABLE_FRICTION = 0.01


def read_map(deck: Deck, depth: float) -> tuple[tuple[Point, ...], tuple[Line, ...], Seabed]:
    """The copies that `repeat` asks for are numbered on from the file's own nodes and lines, as in MAP++."""
    for block in deck.others:
        raise block.rows[0].error(f"the section {block.title!r} is unknown in a MAP++ file. Remove it.")
    nodes = {number: _read_node(row, depth) for number, row in by_id(deck.rows("points")).items()}
    defined = by_key(deck.rows("line types"), lambda row: row.fields[0])
    rows = by_id(deck.rows("lines"))
    names = {number: type_name(row, list(defined)) for number, row in rows.items()}
    types = {name: _read_type(defined[name]) for name in dict.fromkeys(names.values())}
    given = {number: _read_line(row, types[names[number]], nodes) for number, row in rows.items()}
    points: list[Point] = []
    lines: list[Line] = []
    for copy, angle in enumerate((0.0, *_repeat_angles(deck.rows("options")))):
        node_offset, line_offset = copy * max(nodes), copy * max(rows)
        points += [_turned(node, str(number + node_offset), angle) for number, node in nodes.items()]
        lines += [
            Line(str(number + line_offset), str(a + node_offset), str(b + node_offset), (section,))
            for number, (a, b, section) in given.items()
        ]
    anchored = [
        names[number]
        for number, (*ends, _) in given.items()
        if any(nodes[end].kind == "fixed" for end in ends)
    ]
    return tuple(points), tuple(lines), _seabed([defined[name] for name in anchored])


def _read_type(row: Row) -> LineType:
    with row.located_errors():
        kind = LineType(
            row.fields[0], row.number(1, "Diam"), row.number(2, "MassDenInAir"), row.number(3, "EA")
        )
        added, normal, axial = (
            row.number(column, name) if column < len(row.fields) else 0.0
            for column, name in enumerate(("Ca", "Cdn", "Cdt"), start=6)
        )
        if normal > 0 and min(added, axial) >= 0:
            return replace(kind, added_mass_normal=added, drag_normal=normal, drag_axial=axial)
    row.warn(
        f"Ca, Cdn and Cdt of {kind.name!r} hold no usable values, as MAP++ itself does not need them. "
        f"Drag and added-mass coefficients of {kind.drag_normal:g} and {kind.added_mass_normal:g} are "
        "assumed. Dynamic tensions depend on them, so give the line's own."
    )
    return kind


def _read_node(row: Row, depth: float) -> Point:
    free = kind_of(row) == "free"
    position = np.array([_coordinate(row, column, axis, free, depth) for column, axis in enumerate("XYZ", 2)])
    kind, place = placed(row, row.fields[1].lower(), position, {}, depth)
    with row.located_errors():
        lump = Lump(row.number(5, "M"), row.number(6, "B"))
    forces = [field for field in row.fields[7:10] if not field.startswith("#")]
    if free and any(row.parse(field, "the force") for field in forces):
        raise row.error("external forces on a node (FX, FY, FZ) are not modelled. Use a mass or a volume.")
    if kind == "floater" and lump != Lump():
        row.warn("a fairlead's mass and volume are not used. Count them in the floater's own.")
    return Point(row.fields[0], kind, place, lump if free else Lump())


def _coordinate(row: Row, column: int, axis: str, free: bool, depth: float) -> float:
    """A # marks a value that MAP++ solves for, and the number after it is a first guess."""
    field = row.text(column, axis)
    if axis == "Z" and field.lower() == "depth":
        return -depth
    if not field.startswith("#"):
        return row.parse(field, axis)
    if not free:
        raise row.error(
            f"{axis} is marked # to be solved for, but only a connect node can move. Give its value."
        )
    return row.parse(field[1:] or "0", axis)


def _read_line(row: Row, kind: LineType, nodes: dict[int, Point]) -> tuple[int, int, Section]:
    if row.text(2, "UnstrLen").startswith("#"):
        raise row.error("UnstrLen is marked # to be solved for. Give the length that MAP++ finds.")
    a, b = row.whole(3, "NodeAnch"), row.whole(4, "NodeFair")
    for number in (a, b):
        if number not in nodes:
            raise row.error(f"the line ends at node {number}, which is not in the table of nodes.")
    _report_flags(row)
    with row.located_errors():
        return a, b, Section(kind, row.number(2, "UnstrLen"))


def _report_flags(row: Row) -> None:
    for flag in (field.lower() for field in _before_comment(row)[5:] if to_number(field) is None):
        if flag == "damage_time":
            raise row.error("damage_time is not read. Remove it, and break the line by a study's [damage].")
        if flag in _OTHER_PHYSICS:
            row.warn(f"the flag {flag} is not used. {_OTHER_PHYSICS[flag]}")
        elif flag not in _OUTPUTS:
            row.warn(f"the flag {flag!r} is unknown and is not used. {suggest(flag, _OTHER_PHYSICS)}")


def _repeat_angles(options: list[Row]) -> list[float]:
    angles = []
    for row in options:
        name, *values = _before_comment(row)
        if name.lower() == "repeat":
            angles += [row.parse(value, "an angle of repeat") for value in values]
            if not values or len(angles) >= MAX_LINES:
                raise row.error(f"repeat needs 1 to {MAX_LINES - 1} angles.")
            if len({angle % 360 for angle in (0.0, *angles)}) <= len(angles):
                row.warn("repeat lays a copy of the lines on top of another. Both are used, as in MAP++.")
        elif name.lower() == "ref_position":
            if any(row.parse(value, "ref_position") for value in values):
                row.warn("ref_position is not used. The floater's motions are taken about the file's origin.")
        elif name.lower() not in _NUMERICAL:
            hint = suggest(name, ["repeat", *_NUMERICAL[2:]])
            row.warn(f"the option {name!r} is unknown and is not used. {hint}")
    return angles


def _before_comment(row: Row) -> tuple[str, ...]:
    return row.fields[: next((i for i, field in enumerate(row.fields) if field.startswith("#")), None)]


def _turned(node: Point, name: str, degrees: float) -> Point:
    """MAP++ turns its copies clockwise, seen from above."""
    (x, y, z), cos, sin = node.position, math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return replace(node, name=name, position=(x * cos + y * sin, y * cos - x * sin, z))


def _seabed(at_anchors: list[Row]) -> Seabed:
    """MAP++ gives friction along the line by line type, while our seabed has one coefficient."""
    if not at_anchors:
        return Seabed()
    row = min(at_anchors, key=lambda each: each.number(4, "CB"))
    friction = row.number(4, "CB")
    if len({each.number(4, "CB") for each in at_anchors}) > 1:
        row.warn(f"the lines at the anchors differ in CB. The lowest, {friction:g}, is used for all.")
    if friction > _NOTICEABLE_FRICTION:
        row.warn(
            f"the seabed friction CB = {friction:g} resists a line's motion but holds no static load, so "
            "the tension at an anchor may be higher than in MAP++."
        )
    with row.located_errors():
        return Seabed(friction_axial=friction)
