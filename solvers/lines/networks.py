"""Which lines of a mooring belong together, and moorings made from parts of another."""

from collections.abc import Mapping
from dataclasses import replace

from solvers.lines.mooring import Mooring
from solvers.lines.properties import LineType


def joined_lines(mooring: Mooring) -> list[list[int]]:
    """The indices of the lines, in groups that are joined at free points."""
    free = {point.name for point in mooring.points if point.kind == "free"}
    groups: list[tuple[set[str], list[int]]] = []
    for index, line in enumerate(mooring.lines):
        joints, members = {line.a, line.b} & free, [index]
        for group in [group for group in groups if group[0] & joints]:
            groups.remove(group)
            joints, members = joints | group[0], members + group[1]
        groups.append((joints, sorted(members)))
    return sorted(members for _, members in groups)


def lines_off_the_floater(mooring: Mooring) -> list[str]:
    """The names of the lines that reach no fairlead, directly or through other lines."""
    fairleads = {point.name for point in mooring.points if point.kind == "floater"}
    groups = ([mooring.lines[index] for index in group] for group in joined_lines(mooring))
    return [
        line.name
        for group in groups
        if not any({line.a, line.b} & fairleads for line in group)
        for line in group
    ]


def without_cables(mooring: Mooring) -> Mooring:
    """The mooring lines alone: those whose failure is the mooring's."""
    lines = tuple(line for line in mooring.lines if not line.is_power_cable)
    return mooring if len(lines) == len(mooring.lines) else replace(mooring, lines=lines)


def with_line_types(mooring: Mooring, types: Mapping[str, LineType]) -> Mooring:
    """The mooring with these line types in place of those of the same names."""
    lines = tuple(
        replace(
            line,
            sections=tuple(
                replace(part, type=types.get(part.type.name, part.type)) for part in line.sections
            ),
        )
        for line in mooring.lines
    )
    return replace(mooring, lines=lines)
