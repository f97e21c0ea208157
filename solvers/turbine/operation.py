"""A rotor under its controller: its steady operating points, and the schedules that the controller follows.

Speeds are rad/s and angles are radians.
"""

import math
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from scipy.interpolate import PchipInterpolator, RegularGridInterpolator

from solvers.arrays import Floats
from solvers.turbine.rotor import RPM, Controller, RotorCoefficients
from uq.reading import InputError

RATED_TORQUE_FROM = 0.99  # of the rated speed
CELLS, ROWS, TOP_WIND = 64, 256, 40.0
WINDS = np.linspace(0.0, TOP_WIND, ROWS + 1)

_LEAST_WIND = 0.1
_START_RANGE, _RATED_RANGE = 0.01, 0.1  # of the speed: over these the torque rises steeply from zero
_SEARCHED = np.linspace(0.0, 1.0, 401)


class OperatingPoints(NamedTuple):
    speed: Floats
    pitch: Floats
    thrust: Floats
    torque: Floats


class Operation:
    """The coefficients are on an even grid of CELLS by CELLS, and the schedules on even grids of ROWS."""

    def __init__(self, table: RotorCoefficients, control: Controller, radius: float, density: float) -> None:
        self.control, self.radius = control, radius
        self.thrust_scale = 0.5 * density * math.pi * radius**2
        self.rated_speed, self.fine_pitch = control.rated_speed * RPM, math.radians(control.fine_pitch)
        self.rated_torque = control.rated_power / control.efficiency / self.rated_speed
        self.ratios = np.linspace(table.tip_speed_ratios[0], table.tip_speed_ratios[-1], CELLS + 1)
        degrees = np.linspace(table.pitches[0], table.pitches[-1], CELLS + 1)
        self.pitches = np.radians(degrees)
        by_ratio = PchipInterpolator(table.tip_speed_ratios, np.dstack([table.thrust, table.torque]))
        self.coefficients: Floats = PchipInterpolator(table.pitches, by_ratio(self.ratios), axis=1)(degrees)
        self._look_up = RegularGridInterpolator((self.ratios, self.pitches), self.coefficients)
        self.optimal_gain = self._optimal_gain()
        tracking = (control.tracking_speed or control.minimum_speed) * RPM
        self.start_speed = min(control.minimum_speed * RPM, (1 - _START_RANGE) * tracking)
        # With no minimum speed, this line lies above the optimal torque at every speed.
        reach = tracking**2 / (tracking - self.start_speed) if tracking else 2 * self.rated_speed
        self.start_slope = self.optimal_gain * reach
        self.rated_slope = self.rated_torque / (_RATED_RANGE * self.rated_speed)
        self.least_pitches = self._least_pitches()
        self.steady = self._balanced(self.least_pitches)

    def at(self, winds: Floats | float) -> OperatingPoints:
        """The steady state in these winds along the shaft."""
        return OperatingPoints(*(np.asarray(np.interp(winds, WINDS, values)) for values in self.steady))

    @cached_property
    def rated_wind(self) -> float:
        """The least wind at which the rotor reaches its rated speed, or infinity if it never does."""
        return float(WINDS[self.steady.speed >= self.rated_speed].min(initial=math.inf))

    def loads(self, speed: Floats | float, pitch: Floats | float, wind: Floats) -> tuple[Floats, Floats]:
        """Thrust and torque."""
        wind = np.maximum(wind, _LEAST_WIND)
        ratio = np.clip(speed * self.radius / wind, self.ratios[0], self.ratios[-1])
        found = self._look_up((ratio, np.clip(pitch, self.pitches[0], self.pitches[-1])))
        pressure = self.thrust_scale * wind**2
        return pressure * found[..., 0], pressure * self.radius * found[..., 1]

    def generator_torque(self, speed: Floats) -> Floats:
        optimal = np.minimum(self.start_slope * (speed - self.start_speed), self.optimal_gain * speed**2)
        rising = self.rated_torque + self.rated_slope * (speed - RATED_TORQUE_FROM * self.rated_speed)
        torque: Floats = np.maximum(optimal, rising).clip(0.0, self.rated_torque)
        return torque

    def gains(self, frequency: float) -> tuple[Floats, Floats]:
        """The proportional and integral gains by pitch. If none are given, they are tuned to `frequency`."""
        control, pitches = self.control, np.linspace(self.pitches[0], self.pitches[-1], ROWS + 1)
        if control.gain_pitches:
            given = np.radians(control.gain_pitches)
            return np.interp(pitches, given, control.proportional_gains), np.interp(
                pitches, given, control.integral_gains
            )
        per_pitch = control.drivetrain_inertia / self._pitch_sensitivity(pitches)
        return 2 * control.damping_ratio * frequency * per_pitch, frequency**2 * per_pitch

    def _pitch_sensitivity(self, pitches: Floats) -> Floats:
        """The torque lost for each radian of pitch, as a straight line fitted above rated wind."""
        steady, step = self.steady, math.radians(0.5)
        above = (steady.speed >= self.rated_speed) & (steady.pitch < self.pitches[-1] - step)
        if above.sum() < 2:
            raise InputError(
                "turbine.control: the rotor's table gives no range of pitch to tune the gains in."
            )
        less, more = (self.loads(self.rated_speed, steady.pitch + side, WINDS)[1] for side in (-step, step))
        line = np.polynomial.Polynomial.fit(steady.pitch[above], (less - more)[above] / (2 * step), 1)
        # Just above rated wind pitch has little effect on the torque, and exact gains would be huge.
        sensitivity: Floats = np.maximum(line(np.maximum(pitches, self.fine_pitch)), 4 * self.rated_torque)
        return sensitivity

    def _optimal_gain(self) -> float:
        """K in the torque K speed^2, which holds the rotor at one tip-speed ratio."""
        fine = np.clip(self.fine_pitch, self.pitches[0], self.pitches[-1])
        torques = self._look_up((self.ratios, fine))[:, 1]
        ratio = self.control.tip_speed_ratio or self.ratios[np.argmax(self.ratios * torques)]
        if not self.ratios[0] <= ratio <= self.ratios[-1] or np.interp(ratio, self.ratios, torques) <= 0:
            raise InputError(
                "turbine.control: the rotor's table gives no power at this tip_speed_ratio and fine_pitch."
            )
        return float(self.thrust_scale * self.radius**3 * np.interp(ratio, self.ratios, torques) / ratio**2)

    def _least_pitches(self) -> Floats:
        control, least = self.control, np.full(len(WINDS), self.fine_pitch)
        if control.minimum_pitches:
            given = np.interp(WINDS, control.minimum_pitch_winds, np.radians(control.minimum_pitches))
            least = np.maximum(least, given)
        if control.peak_shaving == 1:
            return least
        plain, tried = self._balanced(least), self._from(least)
        peak = plain.thrust[plain.pitch < self.pitches[-1]].max()
        thrust = self.loads(plain.speed[:, None], tried, WINDS[:, None])[0]
        return _last_crossing(tried, thrust - control.peak_shaving * peak)

    def _balanced(self, least: Floats) -> OperatingPoints:
        """At each of WINDS, the speed and pitch at which the rotor's torque is the generator's."""
        speeds, pitches, winds = self.rated_speed * _SEARCHED, self._from(least), WINDS[:, None]
        surplus = self.loads(speeds, least[:, None], winds)[1] - self.generator_torque(speeds)
        speed = _last_crossing(np.broadcast_to(speeds, surplus.shape), surplus)
        surplus = self.loads(self.rated_speed, pitches, winds)[1] - self.rated_torque
        # In a high wind the blades stall at their least pitch, so only a larger one shows the surplus.
        speed[(surplus > 0).any(axis=1)] = self.rated_speed
        pitch = _last_crossing(pitches, surplus)
        return OperatingPoints(speed, pitch, *self.loads(speed, pitch, WINDS))

    def _from(self, least: Floats) -> Floats:
        pitches: Floats = least[:, None] + (self.pitches[-1] - least[:, None]) * _SEARCHED
        return pitches


def _last_crossing(places: Floats, values: Floats) -> Floats:
    """In each row, where the values last fall through zero. It is the first place if none is positive."""
    rows, count = np.arange(len(values)), values.shape[1]
    last = np.where((values > 0).any(axis=1), count - 1 - (values[:, ::-1] > 0).argmax(axis=1), 0)
    after = np.minimum(last + 1, count - 1)
    above, fall = np.maximum(values[rows, last], 0.0), values[rows, last] - values[rows, after]
    share = np.divide(above, fall, out=np.zeros(len(rows)), where=fall > 0)
    found: Floats = places[rows, last] + share * (places[rows, after] - places[rows, last])
    return found


shared_operation = lru_cache(maxsize=8)(Operation)
