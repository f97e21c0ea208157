"""Writing the floater into a lane, and choosing where it starts."""

import math

import numpy as np

from solvers.arrays import Floats
from solvers.floater.body import Floater
from solvers.kernel import state
from solvers.sea.spectra import mean_wind
from solvers.simulation.case import Case
from solvers.simulation.lane import Lane
from solvers.simulation.weather import DEGREES, unit_vector

TURNING_TIME = 10.0  # s at full scale: longer than the waves' periods, shorter than weathervaning takes


def mount_floater(lane: Lane, floater: Floater, static_load: Floats, case: Case, tables: Floats) -> None:
    mooring, sea, radiation = lane.mesh.mooring, case.sea, lane.plan.radiation
    assert radiation is not None
    wind, surface_current = (
        mean_wind(sea.wind_speed, floater.wind_height),
        sea.current_speed * sea.current_profile.shares[0],
    )
    current = np.r_[unit_vector(sea.current_heading), 0.0] * surface_current
    lane.set(
        "body",
        mass=floater.mass,
        centre=floater.centre_of_gravity,
        inertia=_blocks(radiation.added_mass + np.pad(floater.inertia, (3, 0))),
        damping=_blocks(floater.linear_damping),
        quadratic_damping=_blocks(floater.quadratic_damping),
        hydrostatics=_blocks(floater.restoring(mooring.gravity)),
        extra_stiffness=_blocks(floater.extra_stiffness),
        static_load=static_load.reshape(2, 3),
        holding_load=np.reshape(case.holding_load, (2, 3)),
        water_level=mooring.water_level,
        turret=(*(floater.turret or (0.0, 0.0)), 0.0),
        wind_height=floater.wind_height,
        wind_speed=wind,
        wind_direction=unit_vector(sea.wind_heading),
        current=current,
        damped_current=current * (floater.current is None),
        wave_heading=math.radians(sea.wave_heading),
        turning_time=TURNING_TIME * lane.plan.time_scale,
    )
    if floater.turret is not None:
        flows = {
            state.WIND: (sea.wind_heading, wind**2),
            state.CURRENT: (sea.current_heading, surface_current**2),
            state.DRIFT: (sea.wave_heading, 1.0),
        }
        yaw = _weathervane(floater.turret, tables, flows)
        x, y = floater.turret
        cos, sin = math.cos(yaw), math.sin(yaw)
        pose = [[x - cos * x + sin * y, y - sin * x - cos * y, 0.0], [0.0, 0.0, yaw]]
        lane.memory.tracks["position"][-2:, :, lane.index] = pose


def _blocks(matrix: Floats) -> Floats:
    return np.reshape(matrix, (2, 3, 2, 3)).swapaxes(1, 2).reshape(4, 3, 3)


def _weathervane(turret: tuple[float, float], tables: Floats, flows: dict[int, tuple[float, float]]) -> float:
    """The most stable yaw (rad) at which the mean loads have no moment about the turret."""
    yaws = np.linspace(-180.0, 180.0, 721)
    moment = np.zeros_like(yaws)
    for table, (heading, factor) in flows.items():
        about_turret = tables[table, :, 5] - turret[0] * tables[table, :, 1] + turret[1] * tables[table, :, 0]
        moment += factor * np.interp((heading - yaws) % 360, DEGREES, about_turret)
    stable = np.flatnonzero((moment[:-1] > 0) & (moment[1:] <= 0))
    if moment[-2] > 0 >= moment[1] and not len(stable):
        return math.pi
    if not len(stable):
        return 0.0
    best = stable[np.cumsum(moment)[stable].argmax()]
    return math.radians(yaws[best] + 0.5 * moment[best] / (moment[best] - moment[best + 1]))
