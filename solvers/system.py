"""A floater on its mooring, and its small motions about the drawn position."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.optimize import linear_sum_assignment

from solvers.arrays import Floats
from solvers.floater.body import Floater
from solvers.lines.mooring import Mooring
from solvers.lines.segmenting import segment_counts, with_segments
from solvers.lines.statics import load_and_stiffness
from uq.reading import InputError

_FREEDOMS = ("surge", "sway", "heave", "roll", "pitch", "yaw")
_LONGEST_PERIOD = 1e4
_linearised = lru_cache(maxsize=8)(load_and_stiffness)


@dataclass(frozen=True, eq=False)
class System:
    """`absent` names lines that are missing from the start. The floater keeps its intact ballast."""

    mooring: Mooring
    floater: Floater
    absent: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        self.mooring.line_indices(self.absent)
        ends = {name for line in self.mooring.lines for name in (line.a, line.b)}
        if not any(point.kind == "floater" and point.name in ends for point in self.mooring.points):
            raise InputError("no line is attached to the floater. Make the upper end of one a fairlead.")


def refined(system: System, factor: int = 2) -> System:
    """The same system with `factor` times the segments."""
    counts = (factor * count for count in segment_counts(system.mooring))
    return replace(system, mooring=with_segments(system.mooring, counts))


def static_load(system: System) -> Floats:
    """Buoyancy less weight, as given or as balances the intact mooring."""
    if system.floater.static_load is not None:
        return np.asarray(system.floater.static_load, dtype=float)
    return -_linearised(system.mooring)[0] * [0, 0, 1, 1, 1, 0]


def mooring_stiffness(system: System) -> Floats:
    """(6, 6) of the intact mooring, with ropes at their static stiffness."""
    stiffness = _linearised(system.mooring)[1]
    if system.floater.turret is None:
        return stiffness.copy()
    # Yaw carries the turret round the origin, and the lines hold no moment about the turret's axis.
    x, y = system.floater.turret
    carried = np.eye(6)
    carried[:, 5] = -y, x, 0, 0, 0, 0
    return carried.T @ stiffness @ carried


def natural_periods(system: System) -> Floats:
    """Undamped periods (s) of the intact system, by freedom; inf where nothing restores it."""
    floater = system.floater
    radiation = floater.hydrodynamics.radiation
    stiffness = (
        floater.restoring(system.mooring.gravity) + floater.extra_stiffness + mooring_stiffness(system)
    )
    # Freedoms are those of the turret, so that weathervaning is yaw and not sway.
    (x, y), moved = floater.turret or (0.0, 0.0), np.eye(6)
    moved[:2, 5] = y, -x
    periods = np.full(6, np.inf)
    for freedom, name in enumerate(_FREEDOMS):
        frequency = 0.0
        for _ in range(20):
            added = [
                np.interp(frequency, radiation.frequencies, entry)
                for entry in radiation.added_mass.reshape(-1, 36).T
            ]
            mass = floater.mass_matrix() + np.reshape(added, (6, 6))
            squared = _modes(moved.T @ mass @ moved, moved.T @ stiffness @ moved)[freedom]
            frequency = (
                math.sqrt(max(squared, 0.0))
                if not frequency
                else 0.5 * (frequency + math.sqrt(max(squared, 0.0)))
            )
        if freedom in (2, 3, 4) and squared <= 0:
            raise InputError(
                f"the floater is unstable in {name}. Check the height of its centre of gravity, "
                "and whether its hydrostatic file already includes the weight."
            )
        if frequency * _LONGEST_PERIOD > 2 * math.pi:
            periods[freedom] = 2 * math.pi / frequency
    return periods


def _modes(mass: Floats, stiffness: Floats) -> Floats:
    """Squared frequencies, each given to the freedom that takes most part in its mode."""
    squares, shapes = np.linalg.eig(np.linalg.solve(mass, stiffness))
    participation = np.abs(shapes * np.linalg.pinv(shapes).T)
    ordered: Floats = squares.real[linear_sum_assignment(participation, maximize=True)[1]]
    return ordered
