"""Lines alone, with the floater's motion prescribed."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator
from scipy.ndimage import spline_filter1d
from scipy.spatial.transform import Rotation

from solvers.arrays import Floats
from solvers.checks import require_positive
from solvers.errors import ConvergenceError
from solvers.lines.mooring import Mooring
from solvers.lines.networks import lines_off_the_floater
from solvers.lines.plausibility import curve_warnings, unattached_warnings, warn_of
from solvers.sea.state import Jonswap, SeaState
from solvers.sea.synthesis import POINTS_PER_WAVE, Band, Grid, wave_components
from solvers.simulation.case import Settings
from solvers.simulation.lane import Attempt, Lane
from solvers.simulation.outcome import Failure, Outcome
from solvers.simulation.plan import Plan
from solvers.simulation.results import read_outcome
from solvers.simulation.scheduling import Run, gave_up, run_jobs
from solvers.simulation.weather import WaveTrain
from uq.reading import InputError

STEPS_PER_PERIOD = 30
LONGEST_STEP = 0.4  # s at full scale
_MARGIN = 12  # knots, over which the spline filter forgets its ends


def drive(
    mooring: Mooring, time: Floats, motion: Floats, step: float | None = None, sea: SeaState | None = None
) -> Floats:
    """Simulate the lines alone under a prescribed motion of the floater, from rest at its first position.

    Args:
        mooring: The mooring.
        time: Increasing times (s).
        motion: Array (time, 6) of surge, sway and heave (m), then roll, pitch and yaw (degrees, applied in
            that order about the fixed axes).
        step: Longest time step (s), or None to have it chosen from the motion.
        sea: Adds a current, and a regular or recorded wave whose phase is that at the origin.

    Returns:
        Array (time, line) of the tension at end B of each line (N).

    Raises:
        InputError: If the motion is malformed or moves no line, or `sea` has a wave spectrum.
        ConvergenceError: If the lines cannot follow the motion.
    """
    time, motion = np.asarray(time, dtype=float), np.asarray(motion, dtype=float)
    if time.ndim != 1 or len(time) < 2 or motion.shape != (len(time), 6):
        raise InputError("a motion needs two or more times, and six values at each.")
    if not (np.isfinite(motion).all() and np.isfinite(time).all() and (np.diff(time) > 0).all()):
        raise InputError("a motion needs rising times and a finite number for every value.")
    if motion.any() or sea is None:
        _require_fairlead(mooring)
    outcome = Driver(mooring, time, motion, step, sea).run([motion], series=True)[0]
    if outcome.series is None:
        raise ConvergenceError(
            f"the lines could not follow the motion: {outcome.reason}. Check it for jumps."
        )
    warn_of(curve_warnings(mooring, outcome.section_max))
    # Steps are uneven, and a plain spline would overshoot where they shorten.
    tension: Floats = PchipInterpolator(outcome.series.time, outcome.series.tension)(time - time[0])
    return tension


def _require_fairlead(mooring: Mooring) -> None:
    if len(lines_off_the_floater(mooring)) == len(mooring.lines):
        raise InputError(
            "no line ends at a fairlead, so the motion would move nothing. Make the points that should move "
            "Coupled or Vessel."
        )
    warn_of(unattached_warnings(mooring))


class Driver:
    """Runs motions that share their times. The step is chosen for `typical_motion`."""

    def __init__(
        self,
        mooring: Mooring,
        time: Floats,
        typical_motion: Floats,
        step: float | None = None,
        sea: SeaState | None = None,
    ) -> None:
        require_positive("drive", step=step)
        self.time, self.sea = time - time[0], sea or SeaState()
        if isinstance(self.sea.waves, Jonswap):
            raise InputError(
                "with prescribed motion, give a regular wave or an elevation record, not a spectrum."
            )
        scale = math.sqrt(min(mooring.depth / 50, 1.0))
        low, high = (frequency / scale for frequency in Settings().wave_band)
        period = min(_typical_period(self.time, typical_motion), getattr(self.sea.waves, "period", math.inf))
        chosen = min(period / STEPS_PER_PERIOD, LONGEST_STEP * scale)
        spacing = float(np.median(np.diff(self.time)))
        if self.sea.waves is not None:
            spacing = min(spacing, 2 * math.pi / high / POINTS_PER_WAVE)
        grid = Grid.covering(0.0, self.time[-1], spacing)
        self._band = Band(grid, low, high) if self.sea.waves else None
        longest = step or chosen
        self.plan = Plan(
            mooring, grid, self.time[-1], longest, longest / chosen, high if self._band else None
        )

    def run(self, motions: Sequence[Floats], series: bool = False) -> list[Outcome]:
        return run_jobs(self.plan, [partial(self._simulate, motion) for motion in motions], series)

    def _simulate(self, motion: Floats, lane: Lane, attempt: Attempt) -> Run:
        start = motion[0].copy()
        if start[3:].any():
            start[3:] = _rotations(start[3:]).as_rotvec()
        lane.load_lines(*self.plan.shape_of(self.plan.mooring, start), np.zeros(6))
        lane.memory.series[lane.index, 0, :, :6] = self._knots(motion)
        if not (yield from lane.settle(self.sea, attempt)):
            return gave_up(lane, Failure.NO_EQUILIBRIUM)
        if self._band:
            components = wave_components(self.sea.waves, self._band, np.zeros(0), self.plan.duration)
            WaveTrain(lane, *components, self.sea.wave_heading).write_flow(np.zeros(2))
        if not (yield from lane.move(attempt, 0.0, self.plan.step, self.plan.step)):
            return gave_up(lane, Failure.NOT_CONVERGED)
        return read_outcome(lane, attempt.shrink < 1)

    def _knots(self, motion: Floats) -> Floats:
        """B-spline knots of the shift, the tilt and the yaw."""
        pose = np.column_stack([motion[:, :3], _tilt_and_yaw(motion[:, 3:])])
        grid, moving = self.plan.grid, np.flatnonzero(pose.any(axis=0))
        values = pose[:, moving]
        inside = np.arange(math.ceil(self.time[-1] / grid.spacing - 1e-6) + 1) * grid.spacing
        if len(inside) != len(self.time) or np.abs(inside - self.time).max() > 1e-6 * grid.spacing:
            values = CubicSpline(self.time, values)(inside)
        # An odd reflection carries the velocity through both ends.
        after = grid.count - 1 - len(values) + _MARGIN
        padded = np.pad(values, ((1 + _MARGIN, after), (0, 0)), "reflect", reflect_type="odd")
        knots = np.zeros((grid.count, 6))
        knots[:, moving] = spline_filter1d(padded, axis=0)[_MARGIN:-_MARGIN]
        return knots


def _rotations(degrees: Floats) -> Rotation:
    return Rotation.from_euler("xyz", degrees, degrees=True)


def _tilt_and_yaw(degrees: Floats) -> Floats:
    """The same rotations as a yaw followed by a tilt about a horizontal axis."""
    if not degrees.any():
        return degrees
    x, y, z, w = _rotations(degrees).as_quat().T
    half_yaw = np.arctan2(z, w)
    cos, sin = np.cos(half_yaw), np.sin(half_yaw)
    tilt = Rotation.from_quat(
        np.column_stack([x * cos - y * sin, y * cos + x * sin, 0 * w, np.hypot(z, w)])
    ).as_rotvec()
    if np.linalg.norm(tilt, axis=1).max() > math.radians(60):
        raise InputError("the motion tilts by more than 60 degrees. Check that its angles are in degrees.")
    return np.column_stack([tilt[:, :2], np.unwrap(2 * half_yaw)])


def _typical_period(time: Floats, motion: Floats) -> float:
    """The shorter zero-crossing period of the velocity and of the spin; ten samples at least."""
    periods = [math.inf]
    for part in (motion[:, :3], motion[:, 3:]):
        velocity = np.gradient(part, time, axis=0)
        if acceleration := np.mean(np.gradient(velocity, time, axis=0) ** 2):
            periods.append(2 * math.pi * math.sqrt(np.mean(velocity**2) / acceleration))
    return max(min(periods), 10 * float(np.median(np.diff(time))))
