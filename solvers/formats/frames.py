"""From other programs' conventions to ours: the origin on the still water line, and exp(+i omega t)."""

from typing import Literal

import numpy as np

from solvers.arrays import Floats, Vector
from solvers.floater.hydrodynamics import Hydrodynamics, with_loads
from uq.reading import InputError

TimeConvention = Literal["exp(+iwt)", "exp(-iwt)"]


def motion_at(point: Vector) -> Floats:
    """T such that the six motions at `point` are T times those at the origin.

    A load about `point` is T' times it about the origin, and a matrix M becomes T' M T.
    """
    transform = np.eye(6)
    transform[:3, 3:] = np.cross(np.eye(3), point).T
    return transform


def weight_stiffness(weight: float, centre: Vector) -> Floats:
    """The (6, 6) stiffness, about the origin, of a vertical force `weight` (N, downwards) at `centre`."""
    x, y, z = centre
    stiffness = np.zeros((6, 6))
    stiffness[3, 3] = stiffness[4, 4] = -weight * z
    stiffness[3, 5], stiffness[4, 5] = weight * x, weight * y
    return stiffness


def buoyancy_at_origin(stiffness: Floats, centre: Vector, buoyancy: float) -> Floats:
    """Move the stiffness of a `buoyancy` (N) from `centre` to the origin. Its lever arm changes too."""
    move = motion_at(centre)
    return move.T @ stiffness @ move - weight_stiffness(buoyancy, centre)


def in_our_time(hull: Hydrodynamics, convention: TimeConvention) -> Hydrodynamics:
    """A hull whose phases were read as they stand in files of that convention, with exp(+i omega t)."""
    if convention not in ("exp(+iwt)", "exp(-iwt)"):
        raise InputError(f'time_convention is "exp(+iwt)" or "exp(-iwt)", not {convention!r}.')
    return hull if convention == "exp(+iwt)" else with_loads(hull, np.conjugate)
