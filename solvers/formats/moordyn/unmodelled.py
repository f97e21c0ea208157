"""Features of MoorDyn that the solver lacks. All are named at once, each with its first line."""

from collections.abc import Iterator

from solvers.formats.moordyn.line_types import has_bending_column
from solvers.formats.moordyn.options import is_bathymetry
from solvers.formats.moordyn.points import kind_of, lone_floater, turbine
from solvers.formats.moordyn.rods import is_coupled, moves_by_itself, rod_turbine
from solvers.formats.moordyn.sections import Deck
from solvers.formats.text import Row, to_number
from uq.reading import InputError

_SECTIONS = {
    "FAILURE": "line failures (a study can break a line instead)",
    "CONTROL": "control of line length",
    "EXTERNAL": "external loads",
    "SYROPE": "the Syrope rope model",
}


def refuse_unmodelled(deck: Deck, depth: float) -> None:
    found: dict[str, Row] = {}
    for feature, row in (*_in_line_types(deck), *_in_bodies(deck, depth), *_elsewhere(deck)):
        found.setdefault(feature, row)
    if found:
        features = sorted(found, key=lambda feature: found[feature].line)
        listed = "; ".join(f"{feature} (line {found[feature].line})" for feature in features)
        raise InputError(
            f"{found[features[0]].path} uses what is not modelled: {listed}. "
            "Describe one floater's mooring by lines and points alone."
        )


def _in_line_types(deck: Deck) -> Iterator[tuple[str, Row]]:
    used = {row.text(1, "the line type").lower() for row in deck.rows("lines")}
    version_2 = has_bending_column(deck.known["line types"])
    for row in deck.rows("line types"):
        if row.fields[0].lower() not in used:
            continue
        if row.text(3, "EA").upper().startswith("SYROPE"):
            yield _SECTIONS["SYROPE"], row
        if _names_file(row, row.text(4, "BA/-zeta")):
            yield "a table of nonlinear damping", row
        if version_2 and len(row.fields) > 10 and to_number(row.fields[10]):
            yield "vortex-induced vibration (Cl)", row


def _names_file(row: Row, field: str) -> bool:
    return to_number(field) is None and (row.path.parent / field).is_file()


def _in_bodies(deck: Deck, depth: float) -> Iterator[tuple[str, Row]]:
    bodies, points = deck.rows("bodies"), deck.rows("points")
    rods = list(filter(is_coupled, deck.rows("rods")))
    floater = None if rods else lone_floater(bodies, points, depth)
    for row in bodies:
        if kind_of(row) is None:
            yield f"bodies attached as {row.fields[1]!r}", row
        elif kind_of(row) == "free" and row is not floater:
            yield "free bodies", row
    for row in [row for row in bodies if kind_of(row) == "floater"][1:]:
        yield "several floaters", row
    coupled = [(turbine(row) or 1, row) for row in (*bodies, *points) if kind_of(row) == "floater"]
    coupled += [(rod_turbine(row) or 1, row) for row in rods]
    for number, row in coupled:
        if number != coupled[0][0]:
            yield "several floaters", row


def _elsewhere(deck: Deck) -> Iterator[tuple[str, Row]]:
    for row in filter(moves_by_itself, deck.rows("rods")):
        yield "free or pinned rods with a length", row
    for row in filter(is_bathymetry, deck.rows("options")):
        yield "a seabed from a bathymetry file", row
    labels = deck.known["lines"].labels
    if "ctrlchan" in labels:
        for row in deck.rows("lines"):
            if any(map(to_number, row.fields[labels.index("ctrlchan") :][:1])):
                yield _SECTIONS["CONTROL"], row
    for block in deck.others:
        known = (feature for word, feature in _SECTIONS.items() if word in block.title)
        yield next(known, f"the unknown section {block.title!r}"), block.rows[0]
