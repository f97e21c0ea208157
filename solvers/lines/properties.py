"""What a line is made of, per metre of unstretched length."""

import math
from dataclasses import dataclass
from itertools import pairwise

from solvers.checks import require_non_negative, require_positive
from uq.reading import InputError

MAX_CURVE_POINTS = 64


@dataclass(frozen=True)
class DynamicStiffness:
    """A rope that is stiffer about its mean tension than under a lasting load.

    EA is `stiffness + per_mean_tension * mean tension`. The rope relaxes to its static stiffness through
    a dashpot of `relaxation_damping` (N s), as a standard linear solid; by default it never does within
    a sea state.
    """

    stiffness: float
    per_mean_tension: float = 0.0
    relaxation_damping: float = math.inf


@dataclass(frozen=True)
class FatigueCurve:
    """Cycles to failure N = intercept * (tension range / unit_tension) ** -exponent."""

    intercept: float
    exponent: float
    unit_tension: float


@dataclass(frozen=True)
class LineType:
    """Properties of a chain, wire or rope.

    `diameter` is volume-equivalent: that of the cylinder which displaces as much water. All four
    hydrodynamic coefficients refer to it, and axial drag to the surface pi * diameter, as in MoorDyn.
    `stiffness` is the static EA (N); a `curve` of (strain, tension) points from (0, 0) replaces it and goes
    on along its last slope. Internal damping is `damping` (N s) or else `damping_ratio` of a segment's
    critical damping.
    """

    name: str
    diameter: float
    mass: float
    stiffness: float
    drag_normal: float = 1.2
    drag_axial: float = 0.0
    added_mass_normal: float = 1.0
    added_mass_axial: float = 0.0
    damping: float | None = None
    damping_ratio: float = 1.0
    curve: tuple[tuple[float, float], ...] | None = None
    dynamic: DynamicStiffness | None = None
    breaking_strength: float | None = None
    nominal_diameter: float | None = None
    fatigue: FatigueCurve | None = None

    def __post_init__(self) -> None:
        place = f"line type {self.name!r}"
        require_positive(place, diameter=self.diameter, mass=self.mass, stiffness=self.stiffness)
        require_positive(place, breaking_strength=self.breaking_strength)
        require_non_negative(
            place,
            drag_normal=self.drag_normal,
            drag_axial=self.drag_axial,
            added_mass_normal=self.added_mass_normal,
            added_mass_axial=self.added_mass_axial,
            damping=self.damping,
            damping_ratio=self.damping_ratio,
        )
        if self.curve is not None:
            _check_curve(place, self.curve)
        if self.dynamic is not None:
            self._check_dynamic(place, self.dynamic)

    def _check_dynamic(self, place: str, dynamic: DynamicStiffness) -> None:
        if self.curve is not None:
            raise InputError(f"{place}: give a tension-strain curve or a dynamic stiffness, not both.")
        require_non_negative(place, per_mean_tension=dynamic.per_mean_tension)
        require_positive(place, dynamic_stiffness=dynamic.stiffness)
        if dynamic.stiffness < self.stiffness and dynamic.per_mean_tension == 0:
            raise InputError(
                f"{place}: the dynamic stiffness ({dynamic.stiffness:g} N) is below the static one "
                f"({self.stiffness:g} N). Check whether they are swapped."
            )
        if not dynamic.relaxation_damping > 0:
            raise InputError(f"{place}: relaxation_damping must be above zero.")


def _check_curve(place: str, curve: tuple[tuple[float, float], ...]) -> None:
    if not 2 <= len(curve) <= MAX_CURVE_POINTS or tuple(curve[0]) != (0, 0):
        raise InputError(
            f"{place}: the curve needs 2 to {MAX_CURVE_POINTS} (strain, tension) points, starting at (0, 0)."
        )
    for before, after in pairwise(curve):
        if not (before[0] < after[0] < math.inf and before[1] < after[1] < math.inf):
            raise InputError(f"{place}: strain and tension must both rise along the curve; {after} does not.")
