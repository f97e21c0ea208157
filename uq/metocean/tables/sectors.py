"""The sectors of a design basis, from their labels."""

import re
from collections.abc import Iterable

import numpy as np

from uq.metocean.tables.headings import words
from uq.reading import InputError

Arc = tuple[float, float]
"""From one compass bearing clockwise to another. Both are equal where only the middle is printed."""

OMNI: Arc = (0.0, 360.0)

_POINTS = "n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw".split()  # noqa: SIM905
_ALL = re.compile(r"omni.*|all( dir\w*| sectors)?|total|any|non ?directional")
_NUMBER = r"\d+(?:[.,]\d+)?"
_LONE_WIDTH = 30.0


def parse_arc(cell: str) -> Arc | None:
    """Read 270, 255-285, W, north-east, W (270) or omni."""
    if _ALL.fullmatch(words(cell)):
        return OMNI
    text = re.sub(r"[\s\u00b0\u00ba]|deg\w*", "", cell.lower())
    text = re.sub(r"[\u2010-\u2015\u2212]|to", "-", text)
    if found := re.fullmatch(rf"[a-z]{{0,3}}[(\[]?(-?{_NUMBER})(?:-({_NUMBER}))?[)\]]?(\([a-z]+\))?", text):
        start, end = (float(number.replace(",", ".")) for number in (found[1], found[2] or found[1]))
        if max(abs(start), end) > 360:
            return None
        return OMNI if end - start == 360 else (start % 360, end % 360)
    letters = re.sub(r"(n)orth|(e)ast|(s)outh|(w)est|-", lambda word: word[0][0].strip("-"), text)
    return (22.5 * _POINTS.index(letters),) * 2 if letters in _POINTS else None


def width_of(arc: Arc) -> float:
    return (arc[1] - arc[0]) % 360 or 360.0


def arc_name(arc: Arc) -> str:
    return "all directions" if arc == OMNI else f"{arc[0]:g} to {arc[1]:g} degrees"


def full_arcs(printed: Iterable[Arc], source: str) -> dict[Arc, Arc]:
    """The limits of each printed sector. Where only middles are given, sectors meet halfway between them."""
    arcs = sorted(set(printed) - {OMNI})
    middles = np.array([start for start, end in arcs if start == end])
    if 0 < len(middles) < len(arcs):
        raise InputError(f"{source} gives some sectors by their middle and some by limits. Use one way.")
    full = _about(middles) if len(middles) else arcs
    for arc, following in zip(full, full[1:] + full[:1], strict=True):
        if len(full) > 1 and width_of(arc) > (following[0] - arc[0]) % 360 + 1e-6:
            raise InputError(f"{source}: the sectors {arc_name(arc)} and {arc_name(following)} overlap.")
    return dict(zip(arcs, full, strict=True)) | {OMNI: OMNI}


def _about(middles: np.ndarray) -> list[Arc]:
    gaps = np.diff(middles, append=middles[0] + 360) if len(middles) > 1 else np.array([_LONE_WIDTH])
    # A gap of two usual widths or more holds sectors that the table leaves out.
    gaps = np.where(gaps > 1.9 * gaps.min(), gaps.min(), gaps)
    starts, ends = (middles - np.roll(gaps, 1) / 2) % 360, (middles + gaps / 2) % 360
    return list(zip(starts.round(6).tolist(), ends.round(6).tolist(), strict=True))
