"""Slender members and heave plates of the hull, which add Morison drag to its potential-flow loads."""

import math
from dataclasses import dataclass

import numpy as np

from solvers.arrays import Vector
from solvers.checks import require_finite, require_non_negative, require_positive
from uq.reading import InputError


@dataclass(frozen=True)
class Member:
    """A straight cylinder of the hull, with drag on the flow across it up to the moving surface.

    It adds no mass, buoyancy or inertia load, since the hull's coefficients hold those.

    Args:
        a: One end (x, y, z), in the floater's axes (m).
        b: The other end (m).
        diameters: The diameter at each end (m).
        drag_coefficient: On the projected area.
    """

    a: Vector
    b: Vector
    diameters: tuple[float, float]
    drag_coefficient: float

    def __post_init__(self) -> None:
        require_finite("member", a=sum(self.a), b=sum(self.b))
        require_positive("member", diameter=float(np.min(self.diameters)))
        require_non_negative("member", drag_coefficient=self.drag_coefficient)
        if math.dist(self.a, self.b) == 0:
            raise InputError("a member's ends a and b are the same point.")


@dataclass(frozen=True)
class Plate:
    """A heave plate or a member's end face, with drag on the flow along its normal.

    Args:
        centre: Its centre (x, y, z), in the floater's axes (m).
        area: The area of one face (m^2).
        drag_coefficient: On that area.
        normal: A direction at right angles to it.
    """

    centre: Vector
    area: float
    drag_coefficient: float
    normal: Vector = (0.0, 0.0, 1.0)

    def __post_init__(self) -> None:
        require_finite("plate", centre=sum(self.centre))
        require_positive("plate", area=self.area, **{"the length of normal": math.hypot(*self.normal)})
        require_non_negative("plate", drag_coefficient=self.drag_coefficient)
