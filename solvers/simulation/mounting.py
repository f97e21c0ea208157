"""Writing the floater into a lane, and choosing where it starts."""

import math

import numpy as np

from solvers.arrays import Floats
from solvers.floater.body import Floater
from solvers.kernel import state
from solvers.sea.spectra import mean_wind
from solvers.sea.state import SeaState
from solvers.simulation.case import Case
from solvers.simulation.lane import Lane
from solvers.simulation.weather import DEGREES, unit_vector

TURNING_TIME = 10.0  # s at full scale: longer than the waves' periods, shorter than weathervaning takes


def mount_floater(lane: Lane, floater: Floater, static_load: Floats, case: Case) -> None:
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
    if strips := lane.plan.strips:
        fields = strips.fields(floater, mooring.water_density)
        lane.set("water", current_direction=unit_vector(sea.current_heading))
        lane.set(
            "strips", **fields, current=sea.current_speed * sea.current_profile.at(-fields["middle"][:, 2])
        )


def turn_to_weather(lane: Lane, floater: Floater, sea: SeaState, tables: Floats, thrust: float) -> None:
    """Start a hull on a turret at its mean heading. `thrust` is its turbine's mean force."""
    assert floater.turret is not None
    (x, y), radians = floater.turret, np.radians(DEGREES)
    along = np.column_stack([np.cos(radians), np.sin(radians), 0 * radians])
    about_turret = tables[..., 5] - x * tables[..., 1] + y * tables[..., 0]
    flows = [
        (sea.wind_heading, about_turret[state.WIND] * lane.get("body", "wind_speed") ** 2),
        (sea.current_heading, about_turret[state.CURRENT] * np.sum(lane.get("body", "current") ** 2)),
        (sea.wave_heading, about_turret[state.DRIFT]),
    ]
    if floater.turbine:
        lever = np.r_[np.subtract(floater.turbine.position, floater.turret), 0.0]
        flows.append((sea.wind_heading, thrust * np.cross(lever, along)[:, 2]))
    if lane.plan.strips:
        flows.append((sea.current_heading, _members_moment(lane, along, np.array([x, y, 0.0]))))
    yaw = _weathervane(flows)
    cos, sin = math.cos(yaw), math.sin(yaw)
    pose = [[x - cos * x + sin * y, y - sin * x - cos * y, 0.0], [0.0, 0.0, yaw]]
    lane.memory.tracks["position"][-2:, :, lane.index] = pose


def _members_moment(lane: Lane, along: Floats, pivot: Floats) -> Floats:
    """The yaw moment of the current on the strips under still water, for each of its directions."""
    middle, axis, speed, across, axial = (
        lane.get("strips", name) for name in ("middle", "axis", "current", "drag_normal", "drag_axial")
    )
    parallel = (along @ axis.T)[..., None] * axis
    forces = sum(
        (drag * speed * abs(speed) * (middle[:, 2] < 0) * np.linalg.norm(flow, axis=-1))[..., None] * flow
        for drag, flow in ((across, along[:, None] - parallel), (axial, parallel))
    )
    moment: Floats = np.cross(middle - pivot, forces)[..., 2].sum(axis=1)
    return moment


def _blocks(matrix: Floats) -> Floats:
    return np.reshape(matrix, (2, 3, 2, 3)).swapaxes(1, 2).reshape(4, 3, 3)


def _weathervane(flows: list[tuple[float, Floats]]) -> float:
    """The most stable yaw (rad), given each flow's heading and its moment about the turret by direction."""
    yaws = np.linspace(-180.0, 180.0, 721)
    moment = np.sum(
        [np.interp((heading - yaws) % 360, DEGREES, moments) for heading, moments in flows], axis=0
    )
    stable = np.flatnonzero((moment[:-1] > 0) & (moment[1:] <= 0))
    if moment[-2] > 0 >= moment[1] and not len(stable):
        return math.pi
    if not len(stable):
        return 0.0
    best = stable[np.cumsum(moment)[stable].argmax()]
    return math.radians(yaws[best] + 0.5 * moment[best] / (moment[best] - moment[best + 1]))
