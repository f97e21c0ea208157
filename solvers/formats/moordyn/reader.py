"""From a MoorDyn or MAP++ file's tables to a mooring."""

import math
import warnings
from pathlib import Path
from typing import Any

from solvers.checks import require_positive
from solvers.errors import ModelWarning
from solvers.formats.moordyn.bending import without_bending
from solvers.formats.moordyn.ends import Ends
from solvers.formats.moordyn.line_types import has_bending_column, read_line_type, report_relaxation
from solvers.formats.moordyn.map_file import read_map
from solvers.formats.moordyn.options import read_options
from solvers.formats.moordyn.sections import Deck, by_id, by_key, read_deck, type_name
from solvers.formats.moordyn.unmodelled import refuse_unmodelled
from solvers.formats.text import Row, to_number
from solvers.lines.mooring import Line, Mooring, Point, Section
from solvers.lines.plausibility import cable_warnings, density_fault
from solvers.lines.properties import LineType
from uq.reading import InputError


def read_moordyn(path: str | Path, depth: float | None = None) -> Mooring:
    """Read a MoorDyn input file of version 1 or 2, or a MAP++ input file.

    Args:
        path: The input file.
        depth: Water depth (m). It is needed if the file gives none, and replaces one that the file gives.

    Returns:
        The mooring. Each line of the file becomes a line of one section, and lines and points are named by
        their IDs. The ends of rods are named like "R1A", or "R1" if the rod has no length.

    Raises:
        InputError: If the file is malformed, or uses a feature that is not modelled, such as a free body.
    """
    mooring = read_mooring_file(path, depth)
    types = dict.fromkeys(section.type for section in mooring.sections)
    dense = [f"line type {kind.name!r}: {fault}" for kind in types if (fault := density_fault(kind, "Diam"))]
    for message in (*dense, *cable_warnings(mooring)):
        warnings.warn(f"{path}: {message}", ModelWarning, stacklevel=2)
    return mooring


def read_mooring_file(path: str | Path, depth: float | None = None) -> Mooring:
    """As `read_moordyn`, but without the warnings about line types that a study may go on to amend."""
    path = Path(path)
    require_positive(str(path), depth=depth)
    deck = read_deck(path)
    if not deck.is_map:
        return _read_moordyn(path, deck, depth)
    if depth is None:
        raise InputError(
            f"{path} is a MAP++ file, which gives no water depth. Give --depth, or site.depth in a study."
        )
    points, lines, seabed = read_map(deck, depth)
    return _mooring(path, points, lines, depth=depth, seabed=seabed)


def _read_moordyn(path: Path, deck: Deck, depth: float | None) -> Mooring:
    refuse_unmodelled(deck, _deepest_point(deck))
    options = read_options(deck.rows("options"))
    depth = _choose_depth(path, deck, options.depth, depth)
    ends, defined = Ends(deck, depth), by_key(deck.rows("line types"), lambda row: row.fields[0])
    lines = _read_lines(deck, defined, ends)
    water = {"water_density": options.density, "gravity": options.gravity}
    mooring = _mooring(path, tuple(ends.points.values()), lines, depth=depth, seabed=options.seabed, **water)
    report_relaxation(mooring, defined)
    return (
        without_bending(mooring, defined, ends.on_rods)
        if has_bending_column(deck.known["line types"])
        else mooring
    )


def _mooring(path: Path, points: tuple[Point, ...], lines: tuple[Line, ...], **surroundings: Any) -> Mooring:
    used = {end for line in lines for end in (line.a, line.b)}
    try:
        return Mooring(tuple(point for point in points if point.name in used), lines, **surroundings)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


def _deepest_point(deck: Deck) -> float:
    heights = [row.text(4, "Z") for row in deck.rows("points")] + [
        row.text(5, "Za") for row in deck.rows("rods")
    ]
    return max(-(to_number(height) or 0.0) for height in heights)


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


def _read_lines(deck: Deck, defined: dict[str, Row], ends: Ends) -> tuple[Line, ...]:
    length_column = _length_column(deck)
    types: dict[str, LineType] = {}
    lines = []
    for row in by_id(deck.rows("lines")).values():
        name = type_name(row, list(defined))
        if name not in types:
            types[name] = read_line_type(defined[name], deck.known["line types"])
        lines.append(_read_line(row, types[name], ends, length_column))
    return tuple(lines)


def _length_column(deck: Deck) -> int:
    """Version 1 gives length and segments before the two ends, and version 2 after them."""
    labels = deck.known["lines"].labels
    labelled = [column for column in (2, 4) if column < len(labels) and "len" in labels[column]]
    return labelled[0] if labelled else 4 if has_bending_column(deck.known["line types"]) else 2


def _read_line(row: Row, line_type: LineType, ends: Ends, length_column: int) -> Line:
    a, b = (ends.find(row, column, end) for column, end in enumerate(("end A", "end B"), 6 - length_column))
    if a is b:
        raise row.error(f"both ends are at point {a.name}. Give two different points.")
    with row.located_errors():
        length, segments = row.number(length_column, "UnstrLen"), row.whole(length_column + 1, "NumSegs")
        return Line(str(row.whole(0, "the ID")), a.name, b.name, (Section(line_type, length, segments),))
