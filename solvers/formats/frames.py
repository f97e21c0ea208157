"""From other programs' reference points to ours: the origin on the still water line, buoyancy alone."""

import numpy as np

from solvers.arrays import Floats, Vector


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
