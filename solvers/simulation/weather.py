"""Writing a sea state's loads into a lane."""

import math
from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from solvers.arrays import Floats, Singles
from solvers.floater.body import DragTable, Floater
from solvers.floater.hydrodynamics import Hydrodynamics, Qtf, WaveLoad, mean_drift_of
from solvers.floater.wave_loads import MeanDrift, excitation_transfer, full_drift, newman_drift
from solvers.kernel import state
from solvers.kernel.lanes import WIDTH
from solvers.sea.blocks import WaveFlow, as_spectra
from solvers.sea.kinematics import channel_places
from solvers.sea.spectra import wave_numbers
from solvers.sea.synthesis import Amplitudes, Harmonics
from solvers.simulation.lane import Lane
from uq.reading import InputError

DEGREES = np.arange(float(state.TABLE_ROWS))
_AFLOAT = np.array([0, 0, 1, 1, 1, 0])  # what a rise of the water level loads


@lru_cache(maxsize=8)
def _mean_drift(drift: WaveLoad | Qtf, gravity: float) -> MeanDrift:
    return MeanDrift(mean_drift_of(drift) if isinstance(drift, Qtf) else drift, DEGREES, gravity)


@lru_cache(maxsize=8)
def _drag_rows(table: DragTable) -> Floats:
    return table.at(DEGREES)


@lru_cache(maxsize=8)
def _wave_numbers(harmonics: Harmonics, depth: float, gravity: float) -> Floats:
    return wave_numbers(harmonics.frequencies, depth, gravity)


def drift_model(floater: Floater) -> WaveLoad | Qtf | None:
    """The coefficients that the floater's drift loads come from."""
    return floater.hydrodynamics.qtf if floater.full_qtf else floater.hydrodynamics.drift


class WaveTrain:
    """One realisation of the waves, travelling towards `heading` degrees, for one lane."""

    def __init__(self, lane: Lane, harmonics: Harmonics, amplitudes: Amplitudes, heading: float) -> None:
        self.lane, self.harmonics, self.amplitudes, self.heading = lane, harmonics, amplitudes, heading
        self.mooring = lane.mesh.mooring
        self.depth = self.mooring.depth + self.mooring.water_level
        self.numbers = _wave_numbers(harmonics, self.depth, self.mooring.gravity)
        self.series = lane.memory.series[lane.index]
        self._waves = amplitudes.copy()
        self._waves[: harmonics.levels] = 0
        lane.set("water", wave_direction=unit_vector(heading))

    def write_steady_loads(self, floater: Floater) -> Floats:
        """Write the mean wind, current and drift loads, and return them by (table, degree, 6)."""
        tables = self.lane.memory.tables[self.lane.index, :, :, :6]
        for row, table in ((state.WIND, floater.wind), (state.CURRENT, floater.current)):
            tables[row] = 0 if table is None else _drag_rows(table)
        drift = drift_model(floater)
        tables[state.DRIFT :] = (
            0
            if drift is None
            else _mean_drift(drift, self.mooring.gravity).tables(self.harmonics.frequencies, self._waves)
        )
        return np.array(tables, dtype=float)

    def write_floater_loads(self, floater: Floater, yaw: float) -> None:
        """At the mean `yaw` (degrees), or all round for a turret. Phase is zero at the turret or origin."""
        headings = self.lane.plan.headings
        blocks = self.series[: state.HEADING_BLOCKS * headings]
        if not self.amplitudes.any():
            blocks[:] = 0
            return
        incidences = [self.heading - yaw] if headings == 1 else 360 / headings * np.arange(headings)
        for heading, incidence in enumerate(incidences):
            amplitudes = self.amplitudes.copy()
            if floater.turret is not None:
                ahead = np.dot(floater.turret, unit_vector(incidence))
                amplitudes = amplitudes * np.exp(1j * self.numbers * ahead).astype(np.complex64)
            transfer = np.ones((len(amplitudes), state.ELEVATION + 1), np.complex64)
            transfer[:, :6] = self._excitation(floater.hydrodynamics, incidence)
            own = blocks[state.HEADING_BLOCKS * heading :][: state.HEADING_BLOCKS]
            self.harmonics.write_knots(as_spectra(amplitudes[:, None] * transfer), own[0])
            own[1:] = 0
            amplitudes[: self.harmonics.levels] = 0
            for dof, load in enumerate(self._drift(floater, incidence, amplitudes)):
                if load.any():
                    self.lane.channel(state.SLOW_DRIFT + dof)[heading] = load - float(load.mean(dtype=float))

    def _excitation(self, hull: Hydrodynamics, incidence: float) -> Amplitudes:
        if hull.excitation is None:
            raise InputError(
                "the sea state has waves, but the floater's coefficients hold no wave excitation."
            )
        frequencies, lowest = self.harmonics.frequencies, hull.excitation.frequencies[:1]
        transfer = excitation_transfer(hull.excitation, incidence, frequencies)
        if longer := int(np.searchsorted(frequencies, lowest[0])):
            # As a wave lengthens, its slope falls with its wave number and only its buoyancy is left.
            share = self.numbers[:longer, None] / wave_numbers(lowest, self.depth, self.mooring.gravity)
            transfer[:longer] = share * transfer[:longer] + (1 - share) * _AFLOAT * hull.hydrostatics[:, 2]
        levels = self.harmonics.levels
        transfer[:levels] = _AFLOAT * transfer[:levels].real
        return transfer

    def _drift(self, floater: Floater, incidence: float, amplitudes: Amplitudes) -> Iterable[Singles]:
        """The history of each degree of freedom."""
        if (drift := drift_model(floater)) is None:
            return ()
        if isinstance(drift, Qtf):
            return full_drift(drift, incidence, self.harmonics, amplitudes).T
        return newman_drift(drift, incidence, self.harmonics, amplitudes).T

    def write_flow(self, centre: Floats) -> None:
        """The flow past lines and members where they now are, with phase zero at the x and y of `centre`."""
        plan = self.lane.plan
        blocks = self.series[state.HEADING_BLOCKS * plan.headings :][: plan.wave_blocks]
        if not self.amplitudes.any() or not len(blocks):
            blocks[:] = 0
            return
        origin, heading = [*centre, self.mooring.water_level], math.radians(self.heading)
        places = channel_places(plan.stations, self.lane.positions - origin, heading)
        if plan.hull_stations:
            on_hull = channel_places(plan.hull_stations, self._strip_positions() - origin, heading)
            places = np.vstack([places, on_hull])
        flow = WaveFlow(
            self.amplitudes, self.harmonics.frequencies, self.numbers, self.depth, self.harmonics.levels
        )
        for block, start in zip(blocks, range(0, len(places), WIDTH), strict=True):
            self.harmonics.write_knots(flow.spectra(places[start : start + WIDTH]), block)

    def _strip_positions(self) -> Floats:
        from scipy.spatial.transform import Rotation

        origin, (*tilt, yaw) = self.lane.get("tracks", "position")[-2:]
        rotation = Rotation.from_rotvec([*tilt, 0.0]) * Rotation.from_rotvec([0.0, 0.0, yaw])
        positions: Floats = origin + rotation.apply(self.lane.get("strips", "middle"))
        return positions


def unit_vector(degrees: float) -> tuple[float, float]:
    return math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
