"""Coupled simulations of a floater and its lines."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from solvers.errors import ModelWarning
from solvers.floater.body import Floater
from solvers.floater.headings import require_full_circle
from solvers.floater.radiation import fit_radiation
from solvers.kernel import state
from solvers.sea.spectra import wind_spectrum
from solvers.sea.state import Jonswap
from solvers.sea.synthesis import POINTS_PER_WAVE, Band, Grid, wave_components
from solvers.simulation.case import Case, Settings
from solvers.simulation.given_loads import write_history
from solvers.simulation.lane import Attempt, Lane
from solvers.simulation.mounting import mount_floater, turn_to_weather
from solvers.simulation.outcome import Failure, Outcome
from solvers.simulation.plan import Plan
from solvers.simulation.results import read_outcome
from solvers.simulation.scheduling import Run, gave_up, run_jobs, warm_up
from solvers.simulation.turbine import MountedTurbine
from solvers.simulation.weather import WaveTrain, drift_model
from solvers.system import System, natural_periods, static_load
from uq.reading import InputError

STEPS_PER_SHORTEST_WAVE = 10
STEPS_PER_NATURAL_PERIOD = 30
STEPS_PER_PEAK_PERIOD, MOST_LENGTHENING = 40, 1.6  # Long waves and calm seas allow longer steps.
TURRET_HEADINGS = 24
GUST_BAND = 0.25  # of the top of the wave band
# A pitch control that is faster than the floater's own pitching feeds it. The fastest is a fixed turbine's.
CONTROL_SHARE, FASTEST_CONTROL = 0.6, 0.6


class Simulator:
    """Simulates a floater coupled to its mooring lines, in the time domain.

    The floater follows Cummins' equation, and the lines are lumped masses with Morison loads.

    Args:
        system: The floater and its mooring.
        settings: Duration and numerical settings, or None for the defaults.

    Attributes:
        dim: Length of a case's `u`, which holds the cosine and the sine amplitude of each wave component in
            turn, and then those of the gusts. A turbine's turbulence is made from those of the gusts too.
        wave_slice: The part of `u` that belongs to the waves.
        wind_slice: The part of `u` that belongs to the gusts.
        wave_frequencies: Frequencies of the wave components (rad/s).
        wind_frequencies: Frequencies of the gust components (rad/s).
        step: Longest time step (s) in a rough sea of short waves.
        longest_step: Longest time step (s) in any sea.
        transient: Start-up time (s).

    Raises:
        InputError: If the floater is unstable, or its coefficients do not cover all wave headings.

    Examples:
        A floater with constant coefficients keeps its static tensions in calm water:

        >>> import numpy as np
        >>> from moorcast import solvers
        >>> chain = (solvers.Section(solvers.line_type("studless-chain", 0.1, grade="R3"), 850),)
        >>> points, lines = [], []
        >>> for name, side in (("east", 1), ("west", -1)):
        ...     points.append(solvers.Point(f"{name} anchor", "fixed", (840 * side, 0, -200)))
        ...     points.append(solvers.Point(f"{name} fairlead", "floater", (40 * side, 0, 0)))
        ...     lines.append(solvers.Line(name, f"{name} anchor", f"{name} fairlead", chain))
        >>> mooring = solvers.Mooring(tuple(points), tuple(lines), depth=200)
        >>> added_mass = np.tile(np.diag([6e6] * 3 + [5e9] * 3), (60, 1, 1))
        >>> radiation = solvers.Radiation(np.linspace(0.05, 3, 60), added_mass, 0 * added_mass)
        >>> hull = solvers.Hydrodynamics(radiation, np.diag([0, 0, 4e6, 2e9, 2e9, 0]))
        >>> floater = solvers.Floater(hull, 1.4e7, (0, 0, 0), 1e10 * np.eye(3))
        >>> simulator = solvers.Simulator(solvers.System(mooring, floater), solvers.Settings(duration=60))
        >>> (outcome,) = simulator.run([solvers.Case(solvers.SeaState())])
        >>> np.allclose(outcome.mean_tension, solvers.solve_statics(mooring).tension_b, rtol=0.01)
        True
    """

    def __init__(self, system: System, settings: Settings | None = None) -> None:
        self.system, self.settings = system, settings or Settings()
        floater, (low, high) = system.floater, self.settings.wave_band
        _check_coverage(floater, high)
        periods, shortest = natural_periods(system), 2 * math.pi / high
        chosen = _two_figures(
            min(shortest / STEPS_PER_SHORTEST_WAVE, periods.min() / STEPS_PER_NATURAL_PERIOD)
        )
        self.step = self.longest_step = self.settings.step or chosen
        # A turbine and a given load have rapid changes of their own, whatever the waves are.
        if not (self.settings.step or floater.turbine or floater.load_history):
            allowed = min(MOST_LENGTHENING * chosen, periods.min() / STEPS_PER_NATURAL_PERIOD)
            self.longest_step = max(_two_figures(allowed), chosen)
        self.transient = (
            _transient(periods, shortest) if self.settings.transient is None else self.settings.transient
        )
        grid = Grid.covering(-self.transient, self.settings.duration, shortest / POINTS_PER_WAVE)
        self._waves, self._gusts = Band(grid, low, high), Band(grid, 0.0, GUST_BAND * high)
        self.wave_frequencies, self.wind_frequencies = self._waves.frequencies, self._gusts.frequencies
        if not len(self._gusts.frequencies) or not len(self.wave_frequencies):
            raise InputError(
                "the simulation is too short to hold a wave component. Lengthen it, or widen the wave band."
            )
        self.wave_slice = slice(0, 2 * len(self.wave_frequencies))
        self.dim = self.wave_slice.stop + 2 * len(self._gusts.frequencies)
        self.wind_slice = slice(self.wave_slice.stop, self.dim)
        self._static_load = static_load(system)
        self._plan = Plan(
            system.mooring,
            grid,
            self.settings.duration,
            self.step,
            self.step / chosen,
            high if self.settings.line_waves else None,
            fit_radiation(floater.hydrodynamics.radiation, floater.mass_matrix(), (low, high)),
            1 if floater.turret is None else TURRET_HEADINGS,
            floater,
        )
        self._control_frequency = min(CONTROL_SHARE * 2 * math.pi / periods[3:5].max(), FASTEST_CONTROL)

    def warm_up(self) -> None:
        """Compile the time stepper, or load it from the cache, so that the first `run` does not have to."""
        warm_up()

    def run(self, cases: Sequence[Case], series: bool = False) -> list[Outcome]:
        """Simulate the cases. A simulation that fails is tried once more with shorter time steps.

        Args:
            cases: The cases. Several run side by side on one core, and none affects another's outcome.
            series: Whether to keep the time series as well as the statistics.

        Returns:
            One outcome for each case, in the same order. Check its `failure` before using its values.

        Raises:
            InputError: If a case's `u` or `system` does not fit this simulator.
        """
        for case in cases:
            self._check(case)
        # Storms take the most steps, so they go first and calm seas fill the lanes at the end.
        order = sorted(range(len(cases)), key=lambda index: -getattr(cases[index].sea.waves, "hs", 0.0))
        outcomes = run_jobs(self._plan, [partial(self._simulate, cases[index]) for index in order], series)
        return [outcomes[place] for place in np.argsort(order)]

    def _check(self, case: Case) -> None:
        random = isinstance(case.sea.waves, Jonswap) or (case.sea.gusts and case.sea.wind_speed > 0)
        if (random or len(case.u)) and (np.shape(case.u) != (self.dim,) or not np.isfinite(case.u).all()):
            raise InputError(
                f"a case's u must be {self.dim} finite standard normals, not {np.shape(case.u)}."
            )
        if case.system is None:
            return
        own, nominal = case.system.floater, self.system.floater
        if not (
            np.array_equal(own.hydrodynamics.radiation.damping, nominal.hydrodynamics.radiation.damping)
            and np.array_equal(
                own.hydrodynamics.radiation.added_mass, nominal.hydrodynamics.radiation.added_mass
            )
            and _equipment(own) == _equipment(nominal)
        ):
            raise InputError(
                "a case's own floater must have the simulator's added mass, radiation damping, turret and "
                "wave-drift damping, and as many members, plates, turbines and load histories."
            )

    def _simulate(self, case: Case, lane: Lane, attempt: Attempt) -> Run:
        system, sea = case.system or self.system, case.sea
        floater = system.floater
        lane.load_lines(*self._plan.shape_of(system.mooring), np.zeros(6))
        lane.damage(system.absent, case.break_times, case.break_tensions)
        components = wave_components(sea.waves, self._waves, case.u[self.wave_slice], self.settings.duration)
        train = WaveTrain(lane, *components, sea.wave_heading)
        ballast = self._static_load if floater.static_load is None else np.asarray(floater.static_load)
        tables = train.write_steady_loads(floater)
        mount_floater(lane, floater, ballast, case)
        turbine = floater.turbine and MountedTurbine(lane, floater.turbine, case, self._control_frequency)
        if floater.load_history:
            write_history(lane, floater.load_history)
        if floater.turret is not None:
            turn_to_weather(lane, floater, sea, tables, turbine.mean_force if turbine else 0.0)
        if not (yield from lane.settle(sea, attempt)):
            return gave_up(lane, Failure.NO_EQUILIBRIUM)
        self._write_weather(lane, train, case, floater)
        if turbine:
            turbine.write_gusts(self._gusts, case.u[self.wind_slice])
        if not (yield from lane.move(attempt, self.transient / 4, *self._steps_in(case))):
            return gave_up(lane, Failure.NOT_CONVERGED)
        outcome = _with_motions(read_outcome(lane, attempt.shrink < 1), lane, floater)
        return replace(outcome, operating=turbine.operating) if turbine else outcome

    def _steps_in(self, case: Case) -> tuple[float, float]:
        """The longest step, and the longest while the tensions hardly change."""
        if not isinstance(case.sea.waves, Jonswap):
            return self.step, self.step
        by_period = max(case.sea.waves.tp / STEPS_PER_PEAK_PERIOD, self.step)
        return min(by_period, self.longest_step), self.longest_step

    def _write_weather(self, lane: Lane, train: WaveTrain, case: Case, floater: Floater) -> None:
        """The histories of waves and gusts, for where the floater has settled."""
        (x, y, _), (_, _, yaw) = lane.get("tracks", "position")[-2:]
        lane.set("body", heading=yaw)
        train.write_floater_loads(floater, math.degrees(yaw))
        centre = complex(x, y) + complex(*(floater.turret or (0, 0))) * np.exp(1j * yaw)
        train.write_flow(np.array([centre.real, centre.imag]))
        lane.channel(state.GUST)[:] = self._gust_knots(case, floater)

    def _gust_knots(self, case: Case, floater: Floater) -> np.ndarray | float:
        if not (case.sea.gusts and case.sea.wind_speed > 0):
            return 0.0
        spectrum = wind_spectrum(case.sea.wind_speed, floater.wind_height, self._gusts.frequencies)
        amplitudes = self._gusts.gaussian(spectrum, case.u[self.wind_slice])
        return self._gusts.spline_knots(amplitudes[:, None])[:, 0]


def _equipment(floater: Floater) -> object:
    """What the kernel's memory is laid out for."""
    return (
        floater.turret is None,
        floater.wave_drift_damping,
        len(floater.members),
        len(floater.plates),
        floater.turbine is None,
        floater.load_history and floater.load_history.axes,
    )


def _with_motions(outcome: Outcome, lane: Lane, floater: Floater) -> Outcome:
    offset, tilt, swing, immersion = (
        lane.get("body", f"peak_{name}")[0] for name in ("offset", "tilt", "swing", "immersion")
    )
    outside = math.degrees(max(tilt, swing)) > floater.angle_limit or immersion > (
        floater.immersion_limit or math.inf
    )
    return replace(
        outcome, max_offset=float(offset), max_tilt=math.degrees(tilt), outside_linear=bool(outside)
    )


def _two_figures(value: float) -> float:
    """Round to two significant figures, so that round-off on another machine gives the same value."""
    return float(f"{value:.2g}")


def _transient(periods: np.ndarray, shortest_wave: float) -> float:
    """Three of the longest natural periods, within what is sensible for waves of this scale."""
    unit = _two_figures(40 * shortest_wave)
    return unit * min(max(math.ceil(3 * periods[np.isfinite(periods)].max() / unit), 2), 12)


def _check_coverage(floater: Floater, top: float) -> None:
    loads = {"wave excitation": floater.hydrodynamics.excitation, "wave drift": drift_model(floater)}
    for what, load in loads.items():
        if load is None:
            continue
        require_full_circle(load, what)
        if load.frequencies[-1] < 0.5 * top:
            warnings.warn(
                f"{what} is given up to {load.frequencies[-1]:.3g} rad/s only, and the waves reach {top:g}. "
                "Compute more frequencies if shorter waves matter.",
                ModelWarning,
                stacklevel=3,
            )
