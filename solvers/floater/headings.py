"""Wave loads between and beyond the headings that a file gives."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import TypeVar

import numpy as np

from solvers.arrays import Complexes, Floats
from solvers.floater.hydrodynamics import Qtf, WaveLoad
from uq.reading import InputError

Load = TypeVar("Load", WaveLoad, Qtf)

MAX_GAP = 45.0
MAX_FOLD = 36
_RULES = '"mirror-xz", "mirror-yz", "3-fold" (or another number) and "axisymmetric"'
_MIRRORS = {"mirror-xz": np.diag([1.0, -1.0, 1.0]), "mirror-yz": np.diag([-1.0, 1.0, 1.0])}
_SAME = 0.01  # degrees
_TURNING_STEP = 10.0  # degrees
_ASYMMETRY = 0.1  # of the largest force; meshes are seldom exactly symmetric


def require_full_circle(load: WaveLoad | Qtf, what: str) -> None:
    """Refuse a load that cannot be interpolated at every heading."""
    gaps = _gaps(load.headings)
    if gaps.max() > MAX_GAP + _SAME:
        start = load.headings[gaps.argmax()]
        given = (
            f"is given for heading {start:g} only"
            if len(gaps) == 1
            else f"has no heading between {start:g} and {start + gaps.max():g} degrees"
        )
        raise InputError(
            f"{what} {given}, and headings may be at most {MAX_GAP:g} degrees apart. "
            f"Compute more, or say how to extend them; the rules are {_RULES}."
        )


def at_heading(load: WaveLoad | Qtf, degrees: float | Floats) -> Complexes:
    """The load's values for waves towards `degrees`, whose shape leads that of the result."""
    return np.tensordot(heading_weights(load.headings, degrees), load.values, axes=1)


def heading_weights(headings: Floats, degrees: float | Floats) -> Floats:
    """Weights (..., heading) of periodic cubic Hermite interpolation, which uses four headings at most."""
    gaps, identity = _gaps(headings), np.eye(len(headings))
    wanted = (np.asarray(degrees, dtype=float) - headings[0] + _SAME) % 360 - _SAME + headings[0]
    below = np.searchsorted(headings, wanted + 2 * _SAME, side="right") - 1
    above, past = (below + 1) % len(headings), wanted - headings[below]
    wide = gaps > MAX_GAP + _SAME
    if (refused := wide[below] & (past > _SAME)).any():
        raise InputError(
            f"the wave loads have no headings near {wanted[refused].flat[0] % 360:g} degrees. "
            f"Compute more, or say how to extend them; the rules are {_RULES}."
        )
    slopes = _slope_weights(tuple(gaps.tolist()))
    t, gap = (past / gaps[below])[..., None], gaps[below][..., None]
    blend = t * t * (3 - 2 * t)
    tangents = gap * t * (1 - t) * ((1 - t) * slopes[below] - t * slopes[above])
    weights: Floats = (1 - blend) * identity[below] + blend * identity[above] + tangents
    return weights


@lru_cache(maxsize=8)
def _slope_weights(between: tuple[float, ...]) -> Floats:
    """The slope at each heading of the parabola through its neighbours; one-sided beside a wide gap."""
    gaps, identity = np.array(between), np.eye(len(between))
    wide = gaps > MAX_GAP + _SAME
    ahead = (np.roll(identity, 1, axis=1) - identity) / gaps[:, None]
    share = np.where(wide, 0.0, np.where(np.roll(wide, 1), 1.0, np.roll(gaps, 1) / (np.roll(gaps, 1) + gaps)))
    slopes: Floats = share[:, None] * ahead + (1 - share[:, None]) * np.roll(ahead, 1, axis=0)
    return slopes


def _gaps(headings: Floats) -> Floats:
    return np.diff(headings, append=headings[0] + 360)


def extend_headings(load: Load, rules: str | Sequence[str], what: str = "the wave load") -> Load:
    """Add the wave headings that follow from the symmetries of the hull.

    Args:
        load: Wave excitation, mean drift or QTF. The headings that it gives are kept.
        rules: One or more of "mirror-xz", "mirror-yz", "N-fold" (N from 2 to 36) and "axisymmetric". The last
            rotates the load of the nearest heading with the waves, which is exact for a body of revolution
            and an approximation for any other.
        what: The name of the load in error messages.

    Returns:
        A load of the same kind, with the added headings.

    Raises:
        InputError: If a rule is unknown, or the given headings contradict it.
    """
    names = [rules] if isinstance(rules, str) else list(rules)
    symmetries = {name: _symmetry(name, what) for name in names if name != "axisymmetric"}
    known = list(zip(load.headings.tolist(), load.values, strict=True))
    tolerance = _ASYMMETRY * max(_force_size(values) for values in load.values)
    for heading, values in known:  # The list grows until the symmetries give nothing new.
        for name, matrix in symmetries.items():
            image, moved = _image(heading, matrix), _transformed(values, matrix)
            there = next((other for at, other in known if abs(_turn(at, image)) < _SAME), None)
            if there is None:
                known.append((image, moved))
            elif _force_size(moved - there) > tolerance:
                raise InputError(
                    f"{what} contradicts the rule {name!r} at heading {image:g} degrees. "
                    "Check the hull's symmetry about the origin and axes of its coefficients."
                )
    if "axisymmetric" in names:
        known += _turned_with_waves(known)
    known.sort(key=lambda pair: pair[0])
    return replace(load, headings=np.array([h for h, _ in known]), values=np.array([v for _, v in known]))


def _symmetry(name: str, what: str) -> Floats:
    if name in _MIRRORS:
        return _MIRRORS[name]
    match = re.fullmatch(r"(\d{1,2})-fold", name)
    if not match or not 2 <= int(match[1]) <= MAX_FOLD:
        raise InputError(f"{what}: {name!r} is not a rule for headings. The rules are {_RULES}.")
    return _rotation(360 / int(match[1]))


def _turned_with_waves(known: list[tuple[float, Complexes]]) -> list[tuple[float, Complexes]]:
    added = []
    for heading in np.arange(0, 360, _TURNING_STEP).tolist():
        turns = [_turn(at, heading) for at, _ in known]
        nearest = int(np.abs(turns).argmin())
        if abs(turns[nearest]) >= _TURNING_STEP / 2:
            added.append((heading, _transformed(known[nearest][1], _rotation(turns[nearest]))))
    return added


def _rotation(degrees: float) -> Floats:
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])


def _image(heading: float, matrix: Floats) -> float:
    x, y, _ = matrix @ _rotation(heading)[:, 0]
    return round(float(np.degrees(np.arctan2(y, x))), 9) % 360


def _turn(start: float, end: float) -> float:
    return (end - start + 180) % 360 - 180


def _transformed(values: Complexes, matrix: Floats) -> Complexes:
    # A mirror also reverses the sense of every moment.
    moments = values[..., 3:] @ matrix.T * np.sign(np.linalg.det(matrix))
    return np.concatenate([values[..., :3] @ matrix.T, moments], axis=-1)


def _force_size(values: Complexes) -> float:
    return float(np.linalg.norm(values[..., :3]))
