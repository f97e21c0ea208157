"""A wind turbine as the floater feels it. Its mass is part of the floater's."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from solvers.arrays import Floats
from solvers.checks import require_finite, require_non_negative, require_positive
from solvers.turbine.rotor import Controller, RotorCoefficients, ThrustCurve, require_rising
from uq.reading import InputError

if TYPE_CHECKING:
    from solvers.turbine.operation import Operation

WIND_HEIGHT = 10.0  # m, of a sea state's wind speed
MOST_YAW_ERROR = 30.0  # degrees, for an operating rotor

_PLAUSIBLE_CT = 0.3, 1.6
_PLAUSIBLE_TIP_SPEED = 30.0, 150.0  # m/s
_PLAUSIBLE_SPIN_UP = 0.5, 100.0  # s, for the rated torque to bring the rotor to its rated speed
_LEAST_RATED_WIND = 6.0


@dataclass(frozen=True)
class Tower:
    """The turbine's tower, as far as the wind's drag on it goes.

    Args:
        heights: Rising heights above the still water line (m).
        diameters: The diameter at each (m).
        drag_coefficient: On the projected area.
    """

    heights: tuple[float, ...]
    diameters: tuple[float, ...]
    drag_coefficient: float = 0.6

    def __post_init__(self) -> None:
        if len(self.heights) != len(self.diameters) or len(self.heights) < 2:
            raise InputError("turbine.tower: give two or more heights, and one of diameters for each.")
        require_rising("turbine.tower: heights", self.heights)
        require_non_negative("turbine.tower", heights=self.heights[0], drag_coefficient=self.drag_coefficient)
        require_positive("turbine.tower", diameters=float(np.min(self.diameters)))


@dataclass(frozen=True, eq=False)
class Turbine:
    """A horizontal-axis wind turbine whose nacelle turns to the mean wind.

    Its mass and inertia belong in the floater's. Give `coefficients` with `control`, or a `thrust_curve`.

    Args:
        hub_height: Above the still water line (m).
        rotor_diameter: Diameter of the swept disc (m).
        parked_area: Drag coefficient times area (m^2) of the parked rotor and the nacelle, seen from the
            front and from the side.
        coefficients: The rotor's tables of Ct and Cq.
        control: Its torque and pitch control.
        thrust_curve: Its steady thrust, in place of those two.
        state: `"auto"` operates between `cut_in` and `cut_out`, and is parked otherwise. `"operating"` and
            `"parked"` hold in any wind.
        cut_in: The least mean wind at the hub in which it operates (m/s).
        cut_out: The most (m/s).
        position: The x and y of the tower's axis (m).
        yaw_error: The angle of the operating rotor's shaft from the wind (degrees, anticlockwise).
        parked_yaw_error: That of the parked rotor, or None for the same.
        tower: The tower, or None to leave out its drag.
        shear_exponent: The exponent of the power law by which the wind rises from 10 m to the hub.
        reference_turbulence: The reference turbulence intensity of IEC 61400-1, which is 0.14 in class B.
        air_density: In kg/m^3.
    """

    hub_height: float
    rotor_diameter: float
    parked_area: tuple[float, float]
    coefficients: RotorCoefficients | None = None
    control: Controller | None = None
    thrust_curve: ThrustCurve | None = None
    state: Literal["auto", "operating", "parked"] = "auto"
    cut_in: float = 3.0
    cut_out: float = 25.0
    position: tuple[float, float] = (0.0, 0.0)
    yaw_error: float = 0.0
    parked_yaw_error: float | None = None
    tower: Tower | None = None
    shear_exponent: float = 0.14
    reference_turbulence: float = 0.14
    air_density: float = 1.225

    def __post_init__(self) -> None:
        require_positive("turbine", hub_height=self.hub_height, rotor_diameter=self.rotor_diameter)
        require_positive("turbine", cut_in=self.cut_in, cut_out=self.cut_out, air_density=self.air_density)
        require_non_negative("turbine", parked_area=float(np.min(self.parked_area)))
        require_non_negative("turbine", reference_turbulence=self.reference_turbulence)
        require_finite("turbine", yaw_error=self.yaw_error, parked_yaw_error=self.parked_yaw_error)
        require_finite("turbine", shear_exponent=self.shear_exponent, position=sum(self.position))
        if problem := self._layout_problem() or self._curve_problem() or self._control_problem():
            raise InputError(f"turbine: {problem}")

    def hub_wind(self, wind_speed: float) -> float:
        """Compute the mean wind at the hub.

        Args:
            wind_speed: The mean wind at a height of 10 m (m/s), as in a sea state.

        Returns:
            The mean wind at the hub (m/s).
        """
        return float(wind_speed * (self.hub_height / WIND_HEIGHT) ** self.shear_exponent)

    def operates(self, wind_speed: float) -> bool:
        """Tell whether the turbine operates, if it is available.

        Args:
            wind_speed: The mean wind at a height of 10 m (m/s), as in a sea state.

        Returns:
            False if it is parked.
        """
        if self.state == "auto":
            return self.cut_in <= self.hub_wind(wind_speed) <= self.cut_out
        return self.state == "operating"

    def steady_thrust(self, hub_winds: Floats | float) -> Floats:
        """Compute the thrust of the operating rotor on a fixed tower, in steady wind along its shaft.

        Args:
            hub_winds: Wind speeds at the hub (m/s).

        Returns:
            The thrust at each (N). Beyond a thrust curve's cut-out its thrust holds, and below its cut-in
            its thrust coefficient holds.

        Raises:
            InputError: If the turbine has no data of its rotor.
        """
        if operation := operation_of(self):
            return operation.at(hub_winds).thrust
        if self.thrust_curve is None:
            raise InputError("the turbine has neither coefficients nor a thrust curve.")
        within = np.clip(hub_winds, self.cut_in, self.cut_out)
        thrust = np.interp(within, self.thrust_curve.wind_speeds, self.thrust_curve.thrusts)
        scaled: Floats = thrust * np.minimum(np.square(hub_winds / within), 1.0)
        return scaled

    def _layout_problem(self) -> str | None:
        if self.state not in ("auto", "operating", "parked"):
            return f"state must be 'auto', 'operating' or 'parked', not {self.state!r}."
        if (self.coefficients is None) != (self.control is None) or (self.control and self.thrust_curve):
            return "give coefficients together with control, or else a thrust_curve."
        if self.state != "parked" and not (self.control or self.thrust_curve):
            return (
                "to operate, it needs coefficients with control, or a thrust_curve. Or set state to 'parked'."
            )
        if self.hub_height <= self.rotor_diameter / 2:
            return "the blades would reach the water. Check hub_height and rotor_diameter."
        if self.tower and self.tower.heights[-1] > 1.1 * self.hub_height:
            return "the tower's heights reach well above hub_height. Measure both from the still water line."
        if self.cut_in >= self.cut_out:
            return "cut_in must be below cut_out."
        if self.state != "parked" and abs(self.yaw_error) > MOST_YAW_ERROR:
            return (
                f"an operating rotor is modelled up to a yaw_error of {MOST_YAW_ERROR:g} degrees. "
                "A parked one may have any parked_yaw_error."
            )
        return None

    def _curve_problem(self) -> str | None:
        if self.thrust_curve is None:
            return None
        winds = np.asarray(self.thrust_curve.wind_speeds)
        if winds[0] > self.cut_in + 1e-6 or winds[-1] < self.cut_out - 1e-6:
            return (
                f"thrust_curve covers {winds[0]:g} to {winds[-1]:g} m/s, but the turbine operates from "
                f"{self.cut_in:g} to {self.cut_out:g}. Extend the curve, or set cut_in and cut_out."
            )
        winds = np.linspace(self.cut_in, self.cut_out, 100)
        pressure = self.air_density / 8 * math.pi * self.rotor_diameter**2 * winds**2
        if not _PLAUSIBLE_CT[0] < (most := np.max(self.steady_thrust(winds) / pressure)) < _PLAUSIBLE_CT[1]:
            return (
                f"thrust_curve gives a largest thrust coefficient of {most:.3g}, where about 0.8 is usual. "
                "Name the thrust's unit in its header, as in 'thrust (kN)', and check rotor_diameter."
            )
        return None

    def _control_problem(self) -> str | None:
        if not (operation := operation_of(self)):
            return None
        tip_speed, control = operation.rated_speed * operation.radius, operation.control
        if not _PLAUSIBLE_TIP_SPEED[0] < tip_speed < _PLAUSIBLE_TIP_SPEED[1]:
            return (
                f"at control.rated_speed the blade tips move at {tip_speed:.3g} m/s, where about 85 is "
                "usual. Give the rotor's speed in rpm, not the generator's, and check rotor_diameter."
            )
        if not _LEAST_RATED_WIND < operation.rated_wind < self.cut_out:
            return (
                f"the rotor reaches control.rated_power at no wind between {_LEAST_RATED_WIND:g} m/s and "
                "cut_out. Give the power in W, and check rotor_diameter."
            )
        spin_up = control.drivetrain_inertia * operation.rated_speed / operation.rated_torque
        if not _PLAUSIBLE_SPIN_UP[0] < spin_up < _PLAUSIBLE_SPIN_UP[1]:
            return (
                f"with this control.drivetrain_inertia the rated torque would reach the rated speed in "
                f"{spin_up:.3g} s, where about 12 is usual. Give it in kg m2 on the rotor's shaft."
            )
        if operation.at(self.cut_out).torque > 1.1 * operation.rated_torque:
            return (
                f"the coefficients end at a pitch of {math.degrees(operation.pitches[-1]):.3g} degrees, too "
                "little to hold the rated power at cut_out. Extend the table, or lower cut_out."
            )
        return None


def operation_of(turbine: Turbine) -> "Operation | None":
    """The rotor under its controller, if it has one."""
    if turbine.coefficients is None or turbine.control is None:
        return None
    from solvers.turbine.operation import shared_operation  # SciPy's interpolation is slow to import.

    return shared_operation(
        turbine.coefficients, turbine.control, turbine.rotor_diameter / 2, turbine.air_density
    )
