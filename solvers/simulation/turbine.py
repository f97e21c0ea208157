"""Writing the wind turbine, and the wind at its hub, into a lane."""

import math
from functools import lru_cache

import numpy as np

from solvers.arrays import Floats
from solvers.kernel import state
from solvers.sea.synthesis import Band
from solvers.simulation.case import Case
from solvers.simulation.lane import Lane
from solvers.simulation.weather import unit_vector
from solvers.turbine.operation import TOP_WIND, WINDS, Operation
from solvers.turbine.turbine import Turbine, operation_of
from solvers.turbine.wind import disc_spectrum

# The time (s) in which a thrust curve's coefficient follows the wind. With it, the largest tensions of two
# reference turbines come nearest to those under their own controllers without falling short.
CONTROL_LAG = 20.0
_UNFILTERED = 1e3  # rad/s


class MountedTurbine:
    """The turbine in one case. `frequency` (rad/s) is that of its pitch control, unless it has its own."""

    def __init__(self, lane: Lane, turbine: Turbine, case: Case, frequency: float) -> None:
        self.lane, self.turbine, self.sea = lane, turbine, case.sea
        self.wind = turbine.hub_wind(case.sea.wind_speed)
        self.operating = case.turbine_available and turbine.operates(case.sea.wind_speed)
        error = turbine.yaw_error
        if not self.operating and turbine.parked_yaw_error is not None:
            error = turbine.parked_yaw_error
        self._alignment = math.cos(math.radians(error))
        lane.set(
            "rotor",
            hub=(*turbine.position, turbine.hub_height),
            facing=unit_vector(case.sea.wind_heading + error),
            wind_speed=self.wind,
        )
        self._write_tower()
        if not self.operating:
            front, side = turbine.air_density / 2 * np.array(turbine.parked_area)
            lane.set("rotor", front_drag=front, side_drag=side)
        elif operation := operation_of(turbine):
            self._write_rotor(operation, operation.control.frequency or frequency)
        else:
            lane.set("rotor", front_drag=self._curve_drag(np.array(self.wind)))

    @property
    def mean_force(self) -> float:
        """Roughly, along the wind (N)."""
        rotor = self.turbine.air_density / 2 * self.turbine.parked_area[0] * self.wind**2
        if self.operating:
            rotor = float(self.turbine.steady_thrust(self.wind * self._alignment))
        drag, share = (self.lane.get("rotor", name)[0] for name in ("tower_drag", "tower_share"))
        return float(rotor + drag * (share * self.wind) ** 2)

    def write_gusts(self, band: Band, normals: Floats) -> None:
        """The rotor's turbulence is made from the same normals as the gusts on the hull.

        It follows the wave loads, which leave its channels at zero.
        """
        turbine = self.turbine
        if not (self.sea.gusts and self.wind > 0):
            return
        size = turbine.hub_height, turbine.rotor_diameter
        spectrum = disc_spectrum(self.wind, turbine.reference_turbulence, *size, band.frequencies)
        amplitudes = band.gaussian(spectrum, normals)[:, None]
        self.lane.channel(state.HUB_GUST)[:] = band.spline_knots(amplitudes)[:, 0]
        if self.operating and turbine.thrust_curve:
            lag = 1 + 1j * CONTROL_LAG * band.frequencies[:, None]
            lagging = band.spline_knots((amplitudes / lag).astype(np.complex64))[:, 0].astype(float)
            steady = self._curve_drag(np.array(self.wind))
            self.lane.channel(state.THRUST_CHANGE)[:] = self._curve_drag(self.wind + lagging) - steady

    def _curve_drag(self, winds: Floats) -> Floats:
        """The factor on the wind's speed times its part along the shaft that gives the curve's thrust."""
        inflow = np.maximum(winds * self._alignment, self.turbine.cut_in)
        drag: Floats = self._alignment * self.turbine.steady_thrust(inflow) / inflow**2
        return drag

    def _write_tower(self) -> None:
        """One drag area at the centre of pressure, with the force and moment of the sheared wind."""
        turbine = self.turbine
        if (tower := turbine.tower) is None:
            return
        edges = np.linspace(tower.heights[0], tower.heights[-1], 41)
        heights = (edges[1:] + edges[:-1]) / 2
        areas = np.interp(heights, tower.heights, tower.diameters) * np.diff(edges)
        loads = areas * (heights / turbine.hub_height) ** (2 * turbine.shear_exponent)
        self.lane.set(
            "rotor",
            tower=(*turbine.position, np.average(heights, weights=loads)),
            tower_drag=turbine.air_density / 2 * tower.drag_coefficient * areas.sum(),
            tower_share=math.sqrt(loads.sum() / areas.sum()),
        )

    def _write_rotor(self, operation: Operation, frequency: float) -> None:
        control, inflow = operation.control, self.wind * self._alignment
        steady = operation.at(inflow)
        self.lane.memory.rotor_table[self.lane.index, :, :8] = _rotor_table(operation, frequency)
        self.lane.set(
            "rotor",
            **{name: getattr(operation, name) for name in _FROM_OPERATION.split()},
            running=1.0,
            ratio_axis=_axis(operation.ratios),
            pitch_axis=_axis(operation.pitches),
            wind_rows=(len(WINDS) - 1) / TOP_WIND,
            inertia=control.drivetrain_inertia,
            most_pitch=operation.pitches[-1],
            most_pitch_rate=math.radians(control.pitch_rate),
            speed_filter=control.speed_filter,
            wind_filter=control.wind_filter,
            feedback=control.floating_feedback,
            feedback_filter=control.feedback_filter or _UNFILTERED,
            feedback_high_pass=control.feedback_high_pass,
            speed=steady.speed,
            filtered_speed=steady.speed,
            pitch=steady.pitch,
            integral=steady.pitch,
            filtered_inflow=inflow,
            generator_torque=operation.generator_torque(steady.speed),
        )


_FROM_OPERATION = (
    "radius thrust_scale optimal_gain start_speed start_slope rated_speed rated_torque rated_slope"
)


def _axis(points: Floats) -> tuple[float, float]:
    return points[0], 1 / (points[1] - points[0])


@lru_cache(maxsize=8)
def _rotor_table(operation: Operation, frequency: float) -> Floats:
    """Each row holds values at the start of a cell, and their changes across it."""
    table, corners = np.zeros((state.ROTOR_ROWS, 8)), operation.coefficients
    by_ratio, by_pitch = np.diff(corners, axis=0), np.diff(corners, axis=1)
    terms = corners[:-1, :-1], by_ratio[:, :-1], by_pitch[:-1], np.diff(by_ratio, axis=1)
    table[: state.BY_PITCH] = np.stack(terms, axis=-1).reshape(-1, 8)
    schedules = (state.BY_PITCH, operation.gains(frequency)), (state.BY_WIND, (operation.least_pitches,))
    for first, columns in schedules:
        rows = np.column_stack([part for values in columns for part in (values[:-1], np.diff(values))])
        table[first : first + state.SCHEDULE_ROWS, : rows.shape[1]] = rows
    return table
