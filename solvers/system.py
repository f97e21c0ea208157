"""A floater on its mooring, and its small motions about the drawn position."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.optimize import linear_sum_assignment

from solvers.arrays import Floats
from solvers.floater.body import Floater
from solvers.floater.hydrodynamics import DOF_NAMES
from solvers.lines.mooring import Mooring
from solvers.lines.segmenting import segment_counts, with_segments
from solvers.lines.statics import load_and_stiffness
from uq.reading import InputError

_LONGEST_PERIOD = 1e4
_linearised = lru_cache(maxsize=8)(load_and_stiffness)


@dataclass(frozen=True, eq=False)
class System:
    """A floater on its mooring.

    Args:
        mooring: The mooring. At least one line must end at a fairlead.
        floater: The floater.
        absent: Names of lines that are missing from the start, as in a damaged condition. The floater keeps
            the ballast of the intact condition.
    """

    mooring: Mooring
    floater: Floater
    absent: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        self.mooring.line_indices(self.absent)
        ends = {name for line in self.mooring.lines for name in (line.a, line.b)}
        if not any(point.kind == "floater" and point.name in ends for point in self.mooring.points):
            raise InputError("no line is attached to the floater. Make the upper end of one a fairlead.")


def refined(system: System, factor: int = 2) -> System:
    """Divide the lines into more segments, to check that results have converged.

    Args:
        system: The floater and its mooring.
        factor: The factor on the number of segments of every section.

    Returns:
        The same system with the finer mesh.
    """
    counts = (factor * count for count in segment_counts(system.mooring))
    return replace(system, mooring=with_segments(system.mooring, counts))


def static_load(system: System) -> Floats:
    """Buoyancy less weight, either as given or as needed to balance the intact mooring."""
    if system.floater.static_load is not None:
        return np.asarray(system.floater.static_load, dtype=float)
    return -_linearised(system.mooring)[0] * [0, 0, 1, 1, 1, 0]


def mooring_stiffness(system: System) -> Floats:
    """Linearise the intact mooring about the floater's drawn position, with ropes at their static stiffness.

    Args:
        system: The floater and its mooring. Lines listed as `absent` are included.

    Returns:
        Stiffness matrix (6, 6) about the floater's origin (N/m in translation, N m/rad in rotation).
    """
    stiffness = _linearised(system.mooring)[1]
    if system.floater.turret is None:
        return stiffness.copy()
    # Yaw carries the turret round the origin, and the lines hold no moment about the turret's axis.
    x, y = system.floater.turret
    carried = np.eye(6)
    carried[:, 5] = -y, x, 0, 0, 0, 0
    return carried.T @ stiffness @ carried


def natural_periods(system: System) -> Floats:
    """Compute the undamped natural periods of the intact system about its drawn position.

    Each mode solves `K x = omega^2 (M + A(omega)) x`, with the added mass A at its own frequency.

    Args:
        system: The floater and its mooring. Lines listed as `absent` are included.

    Returns:
        The periods (s) of surge, sway, heave, roll, pitch and yaw. A period is infinite if the degree of
        freedom has no restoring force, or so little that the period would exceed 10,000 s.

    Raises:
        InputError: If the floater is unstable in heave, roll or pitch.
    """
    floater = system.floater
    radiation = floater.hydrodynamics.radiation
    stiffness = (
        floater.restoring(system.mooring.gravity) + floater.extra_stiffness + mooring_stiffness(system)
    )
    # Motions are taken at the turret, so that weathervaning is yaw and not sway.
    (x, y), moved = floater.turret or (0.0, 0.0), np.eye(6)
    moved[:2, 5] = y, -x
    stiffness, rigid_mass = moved.T @ stiffness @ moved, floater.mass_matrix()
    entries, periods = radiation.added_mass.reshape(-1, 36).T, np.full(6, np.inf)
    for dof, name in enumerate(DOF_NAMES):
        frequency = 0.0
        for _ in range(20):
            added = [np.interp(frequency, radiation.frequencies, entry) for entry in entries]
            mass = rigid_mass + np.reshape(added, (6, 6))
            squared = _modes(moved.T @ mass @ moved, stiffness)[dof]
            found = math.sqrt(max(squared, 0.0))
            frequency = 0.5 * (frequency + found) if frequency else found
        if dof in (2, 3, 4) and squared <= 0:
            raise InputError(
                f"the floater is unstable in {name}. Check the height of its centre of gravity, "
                "and whether its hydrostatic file already includes the weight."
            )
        if frequency * _LONGEST_PERIOD > 2 * math.pi:
            periods[dof] = 2 * math.pi / frequency
    return periods


def _modes(mass: Floats, stiffness: Floats) -> Floats:
    """Squared natural frequencies, each assigned to the degree of freedom that dominates its mode."""
    squares, shapes = np.linalg.eig(np.linalg.solve(mass, stiffness))
    participation = np.abs(shapes * np.linalg.pinv(shapes).T)
    ordered: Floats = squares.real[linear_sum_assignment(participation, maximize=True)[1]]
    return ordered
