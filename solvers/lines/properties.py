"""What a line is made of, per metre of unstretched length."""

import math
from dataclasses import dataclass
from itertools import pairwise

from solvers.checks import require_non_negative, require_positive
from uq.reading import InputError

MAX_CURVE_POINTS = 64


@dataclass(frozen=True)
class DynamicStiffness:
    """The stiffness of a fibre rope under cyclic load, which is higher than under a sustained load.

    The dynamic EA is `stiffness + per_mean_tension * mean tension`, and never less than the static EA.

    Args:
        stiffness: Dynamic EA at zero mean tension (N).
        per_mean_tension: Increase of EA per unit of mean tension (N/N).
        relaxation_damping: The dashpot (N s) through which the rope relaxes to its static stiffness, as a
            standard linear solid. By default the rope does not relax within a sea state.
        relaxation_ratio: That dashpot as a fraction of a segment's critical damping, as MoorDyn takes a
            negative BA. It replaces `relaxation_damping`.
    """

    stiffness: float
    per_mean_tension: float = 0.0
    relaxation_damping: float = math.inf
    relaxation_ratio: float | None = None


@dataclass(frozen=True)
class FatigueCurve:
    """A T-N or S-N curve: the cycles to failure are `N = intercept * (range / unit_tension)^-exponent`.

    Args:
        intercept: Cycles to failure at a tension range of `unit_tension`.
        exponent: The slope m of the curve.
        unit_tension: The tension (N) that the range is divided by: the minimum breaking load for a T-N curve,
            or the tension that gives a stress of 1 MPa for an S-N curve.
    """

    intercept: float
    exponent: float
    unit_tension: float


@dataclass(frozen=True)
class LineType:
    """Properties of a chain, wire or rope.

    As in MoorDyn, all four hydrodynamic coefficients refer to the volume-equivalent diameter.

    Args:
        name: The name of the line type in messages and reports.
        diameter: Volume-equivalent diameter (m): that of the cylinder which displaces as much water.
        mass: Mass in air per unstretched length (kg/m).
        stiffness: Static axial stiffness EA (N).
        drag_normal: Drag coefficient across the line, on the diameter.
        drag_axial: Drag coefficient along the line, on the circumference `pi * diameter`.
        added_mass_normal: Added-mass coefficient across the line.
        added_mass_axial: Added-mass coefficient along the line.
        damping: Internal axial damping (N s), or None to use `damping_ratio`.
        damping_ratio: Internal damping as a fraction of a segment's critical damping.
        curve: Points (strain, tension in N) from (0, 0), which replace `stiffness` in the tension. It may be
            level in places, but never falls. Beyond the last point it continues along its last slope.
        dynamic: The dynamic stiffness of a fibre rope. It cannot be combined with `curve`.
        breaking_strength: Minimum breaking load, MBL (N).
        nominal_diameter: Catalogue diameter (m).
        fatigue: The fatigue curve. Without one, no fatigue damage is computed.
        power_cable: Whether this is part of a power cable or umbilical. Such a line loads the floater like
            any other, but a campaign leaves it out of the failure probability.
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
    power_cable: bool = False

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

    def relaxation_dashpot(self, segment_length: float) -> float:
        """Find the dashpot through which a viscoelastic rope relaxes.

        Args:
            segment_length: Unstretched length of one segment (m).

        Returns:
            The dashpot (N s), which is infinite for a line that does not relax.
        """
        if self.dynamic is None:
            return math.inf
        if self.dynamic.relaxation_ratio is None:
            return self.dynamic.relaxation_damping
        return self.dynamic.relaxation_ratio * segment_length * math.sqrt(self.stiffness * self.mass)

    def _check_dynamic(self, place: str, dynamic: DynamicStiffness) -> None:
        if self.curve is not None:
            raise InputError(f"{place}: give a tension-strain curve or a dynamic stiffness, not both.")
        require_non_negative(place, per_mean_tension=dynamic.per_mean_tension)
        require_positive(
            place, dynamic_stiffness=dynamic.stiffness, relaxation_ratio=dynamic.relaxation_ratio
        )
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
        if not (before[0] < after[0] < math.inf and before[1] <= after[1] < math.inf):
            raise InputError(
                f"{place}: along the curve, strain must rise and tension must not fall, but {after} "
                f"follows {before}."
            )
    if curve[-1][1] == 0:
        raise InputError(f"{place}: the curve never carries any tension.")
