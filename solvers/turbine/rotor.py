"""What is known of a rotor: tables of its coefficients with a controller, or only its thrust curve."""

from dataclasses import dataclass

import numpy as np

from solvers.arrays import Floats
from solvers.checks import require_finite, require_non_negative, require_positive
from uq.reading import InputError

RPM = np.pi / 30  # rad/s


@dataclass(frozen=True, eq=False)
class ThrustCurve:
    """The steady thrust of an operating rotor, as a turbine's maker gives it.

    The thrust coefficient follows the free wind, and acts on the wind relative to the moving hub. So the
    rotor always damps the floater's motion, also where the curve falls.

    Args:
        wind_speeds: Rising wind speeds at the hub (m/s).
        thrusts: The thrust at each (N).
    """

    wind_speeds: Floats
    thrusts: Floats

    def __post_init__(self) -> None:
        if len(self.wind_speeds) != len(self.thrusts) or len(self.thrusts) < 2:
            raise InputError("a thrust curve needs two or more wind speeds, and one thrust for each.")
        require_rising("the wind speeds of a thrust curve", self.wind_speeds)
        if not (np.isfinite(self.thrusts).all() and np.min(self.thrusts) >= 0):
            raise InputError("every thrust of a thrust curve must be a number, and zero or more.")


@dataclass(frozen=True, eq=False)
class RotorCoefficients:
    """A rotor's thrust and torque coefficients. Beyond the table, the values at its edge hold.

    With the radius R and the wind V, thrust is `rho / 2 pi R^2 V^2 Ct` and torque `rho / 2 pi R^3 V^2 Cq`.

    Args:
        tip_speed_ratios: Rising ratios of the blade tips' speed to the wind speed.
        pitches: Rising angles of blade pitch (degrees).
        thrust: Array (tip-speed ratio, pitch) of Ct.
        torque: Array (tip-speed ratio, pitch) of Cq.
    """

    tip_speed_ratios: Floats
    pitches: Floats
    thrust: Floats
    torque: Floats

    def __post_init__(self) -> None:
        shape = len(self.tip_speed_ratios), len(self.pitches)
        if min(shape) < 4:
            raise InputError("a rotor's table needs four or more tip-speed ratios and as many pitches.")
        require_rising("a rotor's tip-speed ratios", self.tip_speed_ratios)
        require_rising("a rotor's pitches", self.pitches)
        if any(
            np.shape(table) != shape or not np.isfinite(table).all() for table in (self.thrust, self.torque)
        ):
            raise InputError(f"a rotor's Ct and Cq must each be {shape[0]} x {shape[1]} finite numbers.")
        if self.pitches[-1] < 10:
            raise InputError(
                f"a rotor's table ends at a pitch of {self.pitches[-1]:g} degrees, too little to control it. "
                "Give the pitches in degrees, up to about 30."
            )
        if not 0.1 < (best := np.max(self.torque * np.asarray(self.tip_speed_ratios)[:, None])) < 0.65:
            raise InputError(
                f"a rotor's Cq gives a best power coefficient of {best:.3g}, where about 0.45 is usual and "
                "0.59 is Betz's limit. Check that Cp, Ct and Cq are not swapped."
            )


@dataclass(frozen=True)
class Controller:
    """Variable-speed torque control below rated wind, and PI control of the blades' pitch above it.

    Speeds, inertia and gains refer to the rotor's shaft. Above rated wind the torque is constant.

    Args:
        rated_speed: The rotor speed that the pitch control holds (rpm).
        rated_power: Electrical power (W).
        drivetrain_inertia: Of the rotor and the generator together (kg m^2).
        efficiency: Electrical power over the shaft's power.
        minimum_speed: The rotor speed that the torque control holds in light wind (rpm).
        tracking_speed: If given, the torque rises in a straight line from zero at `minimum_speed` to its
            optimal value at this speed (rpm).
        tip_speed_ratio: The ratio that is tracked below rated wind, or None for that of the most power.
        fine_pitch: The least blade pitch (degrees).
        pitch_rate: The fastest change of blade pitch (degrees/s).
        speed_filter: Corner frequency of the low-pass filter on the rotor speed (rad/s).
        gain_pitches: Rising blade pitches (degrees) at which the gains are given. If there are none, the
            gains are tuned from the rotor's table, by `frequency` and `damping_ratio`.
        proportional_gains: Radians of pitch for each rad/s above the rated speed (s).
        integral_gains: Rad/s of pitch for each rad/s above the rated speed.
        frequency: Natural frequency of the tuned pitch control (rad/s), or None for 0.6 of the floater's own
            in pitch and at most 0.6 rad/s.
        damping_ratio: Damping ratio of the tuned pitch control.
        peak_shaving: The fraction of the peak thrust that is allowed, by pitching the blades early.
        minimum_pitch_winds: Rising wind speeds (m/s) at which a least blade pitch is given.
        minimum_pitches: The least blade pitch at each (degrees).
        wind_filter: Corner frequency of the low-pass filter on the wind that sets the least pitch (rad/s).
        floating_feedback: Radians of blade pitch for each rad/s at which the hull tilts downwind (s).
        feedback_filter: Frequency of the critically damped second-order low-pass filter on that rate
            (rad/s), or None for no filter.
        feedback_high_pass: Corner frequency of the high-pass filter on that rate (rad/s).
    """

    rated_speed: float
    rated_power: float
    drivetrain_inertia: float
    efficiency: float = 0.95
    minimum_speed: float = 0.0
    tracking_speed: float | None = None
    tip_speed_ratio: float | None = None
    fine_pitch: float = 0.0
    pitch_rate: float = 2.0
    speed_filter: float = 1.0
    gain_pitches: tuple[float, ...] = ()
    proportional_gains: tuple[float, ...] = ()
    integral_gains: tuple[float, ...] = ()
    frequency: float | None = None
    damping_ratio: float = 0.7
    peak_shaving: float = 1.0
    minimum_pitch_winds: tuple[float, ...] = ()
    minimum_pitches: tuple[float, ...] = ()
    wind_filter: float = 0.2
    floating_feedback: float = 0.0
    feedback_filter: float | None = None
    feedback_high_pass: float = 0.0

    def __post_init__(self) -> None:
        place = "turbine.control"
        require_positive(place, **{name: getattr(self, name) for name in _POSITIVE.split()})
        require_non_negative(
            place, minimum_speed=self.minimum_speed, feedback_high_pass=self.feedback_high_pass
        )
        require_finite(place, fine_pitch=self.fine_pitch, floating_feedback=self.floating_feedback)
        if max(self.efficiency, self.peak_shaving) > 1:
            raise InputError(f"{place}: efficiency and peak_shaving are fractions, and cannot exceed 1.")
        if self.minimum_speed > 0.95 * self.rated_speed:
            raise InputError(f"{place}: minimum_speed must be at most 95 % of rated_speed.")
        if not self.minimum_speed <= (self.tracking_speed or self.minimum_speed) < self.rated_speed:
            raise InputError(f"{place}: tracking_speed must lie between minimum_speed and rated_speed.")
        self._require_schedule("gain_pitches", "proportional_gains", "integral_gains")
        self._require_schedule("minimum_pitch_winds", "minimum_pitches")
        if min(self.integral_gains, default=1.0) <= 0 or max(self.proportional_gains, default=1.0) <= 0:
            raise InputError(
                f"{place}: proportional_gains and integral_gains must be positive, since they act on the "
                "speed above rated. ROSCO's gains have the opposite sign."
            )
        if self.floating_feedback < 0:
            raise InputError(
                f"{place}: a negative floating_feedback would feed the floater's pitching. "
                "ROSCO's Fl_Kp has the opposite sign."
            )

    def _require_schedule(self, axis: str, *columns: str) -> None:
        for name in columns:
            if (
                len(values := getattr(self, name)) != len(getattr(self, axis))
                or not np.isfinite(values).all()
            ):
                raise InputError(f"turbine.control: give one number in {name} for each of {axis}.")
        require_rising(f"turbine.control: {axis}", getattr(self, axis))


_POSITIVE = (
    "rated_speed rated_power drivetrain_inertia efficiency tip_speed_ratio pitch_rate speed_filter frequency "
    "damping_ratio tracking_speed peak_shaving wind_filter feedback_filter"
)


def require_rising(what: str, values: Floats | tuple[float, ...]) -> None:
    if not (np.isfinite(values).all() and (np.diff(values) > 0).all()):
        raise InputError(f"{what} must be numbers that rise from each to the next.")
