"""From a MoorDyn file's tables to a mooring."""

import math
import warnings
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import TypeVar

from solvers.checks import require_positive
from solvers.errors import ModelWarning
from solvers.formats.moordyn.line_types import check_bending, has_bending_column, read_line_type
from solvers.formats.moordyn.options import read_options
from solvers.formats.moordyn.points import read_body, read_point, turbine
from solvers.formats.moordyn.sections import Deck, read_deck
from solvers.formats.moordyn.unmodelled import refuse_unmodelled
from solvers.formats.text import Row, to_number
from solvers.lines.mooring import Line, Mooring, Point, Section
from solvers.lines.properties import LineType
from uq.reading import InputError

Key = TypeVar("Key", bound=Hashable)


def read_moordyn(path: str | Path, depth: float | None = None) -> Mooring:
    """Read a MoorDyn input file of version 1 or 2.

    Args:
        path: The input file.
        depth: Water depth (m). It is needed if the file gives none, and replaces one that the file gives.

    Returns:
        The mooring. Each MoorDyn line becomes a line of one section, and lines and points are named by their
        IDs.

    Raises:
        InputError: If the file is malformed, or uses a feature that is not modelled, such as rods.
    """
    path = Path(path)
    require_positive(str(path), depth=depth)
    deck = read_deck(path)
    refuse_unmodelled(deck, _deepest_point(deck))
    options = read_options(deck.rows("options"))
    depth = _choose_depth(path, deck, options.depth, depth)
    points = _read_points(deck, depth)
    lines = _read_lines(deck, points, options.density, options.gravity)
    used = {end for line in lines for end in (line.a, line.b)}
    try:
        return Mooring(
            points=tuple(point for point in points.values() if point.name in used),
            lines=lines,
            depth=depth,
            seabed=options.seabed,
            water_density=options.density,
            gravity=options.gravity,
        )
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


def _deepest_point(deck: Deck) -> float:
    return max(-(to_number(row.text(4, "Z")) or 0.0) for row in deck.rows("points"))


def _choose_depth(path: Path, deck: Deck, in_file: float | None, given: float | None) -> float:
    if given is None:
        if in_file is None:
            raise InputError(
                f"{path} gives no water depth. Give one (--depth, or depth in a study) or add a WtrDpth "
                f"option. Its deepest point is {_deepest_point(deck):g} m down."
            )
        return in_file
    if in_file is not None and not math.isclose(given, in_file):
        message = f"{path}: the depth of {given:g} m replaces the file's {in_file:g} m; anchors do not move."
        warnings.warn(message, ModelWarning, stacklevel=3)
    return given


def _by_key(rows: list[Row], key: Callable[[Row], Key]) -> dict[Key, Row]:
    found: dict[Key, Row] = {}
    for row in rows:
        first = found.setdefault(key(row), row)
        if first is not row:
            raise row.error(f"{row.fields[0]!r} is already defined on line {first.line}. Rename one of them.")
    return found


def _by_id(rows: list[Row]) -> dict[int, Row]:
    return _by_key(rows, lambda row: row.whole(0, "the ID"))


def _read_points(deck: Deck, depth: float) -> dict[int, Point]:
    bodies = {number: read_body(row) for number, row in _by_id(deck.rows("bodies")).items()}
    if row := next((row for row in deck.rows("points") if turbine(row) is not None), None):
        row.warn(f"{row.fields[1]} is taken to stand at the origin, as this file does not place it.")
    return {number: read_point(row, bodies, depth) for number, row in _by_id(deck.rows("points")).items()}


def _read_lines(deck: Deck, points: dict[int, Point], density: float, gravity: float) -> tuple[Line, ...]:
    table = deck.known["line types"]
    defined = _by_key(table.rows, lambda row: row.fields[0])
    length_column = _length_column(deck)
    types: dict[str, LineType] = {}
    lines = []
    for row in _by_id(deck.rows("lines")).values():
        name = _type_name(row, list(defined))
        if name not in types:
            types[name] = read_line_type(defined[name], table)
        lines.append(_read_line(row, types[name], points, length_column))
    if has_bending_column(table):
        for name, line_type in types.items():
            shortest = min(line.sections[0].length for line in lines if line.sections[0].type is line_type)
            check_bending(defined[name], line_type, shortest, density, gravity)
    return tuple(lines)


def _type_name(row: Row, names: list[str]) -> str:
    wanted = row.fields[1]
    matches = [wanted] if wanted in names else [name for name in names if name.lower() == wanted.lower()]
    if len(matches) != 1:
        raise row.error(f"the line type {wanted!r} is not one of those defined: {', '.join(names)}.")
    return matches[0]


def _length_column(deck: Deck) -> int:
    """Version 1 gives length and segments before the two ends, and version 2 after them."""
    labels = deck.known["lines"].labels
    labelled = [column for column in (2, 4) if column < len(labels) and "len" in labels[column]]
    return labelled[0] if labelled else 4 if has_bending_column(deck.known["line types"]) else 2


def _read_line(row: Row, line_type: LineType, points: dict[int, Point], length_column: int) -> Line:
    ends = []
    for column, name in enumerate(("end A", "end B"), start=6 - length_column):
        number = row.whole(column, f"the point at {name}")
        if number not in points:
            raise row.error(f"{name} is at point {number}, which is not in the table of points.")
        ends.append(points[number].name)
    if ends[0] == ends[1]:
        raise row.error(f"both ends are at point {ends[0]}. Give two different points.")
    with row.located_errors():
        length, segments = row.number(length_column, "UnstrLen"), row.whole(length_column + 1, "NumSegs")
        return Line(str(row.whole(0, "the ID")), ends[0], ends[1], (Section(line_type, length, segments),))
