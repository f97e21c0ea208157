"""Cummins' equation for the floater, written in its heading frame."""

from solvers.kernel.algebra import (
    Vec,
    add,
    add_scaled,
    angle_of,
    apply,
    choose,
    dot,
    keep,
    scale,
    sub,
    turn,
    turn_back,
)
from solvers.kernel.compiling import compiled, inlined
from solvers.kernel.hull import Six, add_jacobian, all_columns, history_load
from solvers.kernel.inertia import inertia_load
from solvers.kernel.lanes import WIDTH, Lanes, Mask, every_lane, floor, minimum, narrow, where
from solvers.kernel.members import member_drag
from solvers.kernel.radiation import radiation_load
from solvers.kernel.records import Buffer, tail
from solvers.kernel.rotor import turbine_load
from solvers.kernel.sampling import as_load, look_up, ramp, sample_blocks, share_of_circle
from solvers.kernel.scheme import is_moving, velocity_history
from solvers.kernel.state import (
    CURRENT,
    DRIFT,
    DRIFT_ACROSS,
    DRIFT_ALONG,
    ELEVATION,
    GUST,
    HEADING_BLOCKS,
    SLOW_DRIFT,
    WIND,
    Body,
    Machine,
    Matrix6,
)

ROTATION_TOLERANCE = 1e-3


@compiled
def _less(load: Six, matrix: Matrix6, x: Six) -> Six:
    return (
        sub(load[0], add(apply(matrix[0], x[0]), apply(matrix[1], x[1]))),
        sub(load[1], add(apply(matrix[2], x[0]), apply(matrix[3], x[1]))),
    )


@inlined
def _plus(load: Six, factor: Lanes, extra: Six) -> Six:
    return add_scaled(load[0], factor, extra[0]), add_scaled(load[1], factor, extra[1])


@inlined
def _to_frame(body: Body, x: Six) -> Six:
    return turn_back(x[0], body.frame), turn_back(x[1], body.frame)


@compiled
def _wave_channels(m: Machine, body: Body) -> Buffer[Lanes]:
    """First-order loads for the heading frame, then the varying part of drift for the actual yaw."""
    found, gain = tail(m.scratch, WIDTH), ramp(m.clock[0])
    if m.headings == 1:
        sample_blocks(m, every_lane(0.0), HEADING_BLOCKS, gain, found, found, 0)
        return found
    one, other = tail(found, 2 * SLOW_DRIFT), tail(found, 2 * SLOW_DRIFT + WIDTH)
    for first in (0, SLOW_DRIFT):
        place = m.headings * share_of_circle(
            body.wave_heading - (body.rotation[2] if first else body.heading)
        )
        before = minimum(floor(place), m.headings - 1.0)
        after, share = where(before + 1.0 < m.headings, before + 1.0, 0.0), place - before
        sample_blocks(m, HEADING_BLOCKS * before + first // WIDTH, 1, gain * (1.0 - share), one, one, 0)
        sample_blocks(m, HEADING_BLOCKS * after + first // WIDTH, 1, gain * share, other, other, 0)
        for channel in range(first, first + SLOW_DRIFT):
            found[channel] = one[channel % WIDTH] + other[channel % WIDTH]
    return found


@compiled
def _drag(m: Machine, load: Six, table: int, flow: Vec) -> Six:
    angle = angle_of(flow[0], flow[1]) - m.body[0].rotation[2]
    return _plus(load, flow[0] * flow[0] + flow[1] * flow[1], look_up(m, table, angle))


@compiled
def _weather(m: Machine, waves: Buffer[Lanes]) -> Six:
    """Wind, current and drift, in global axes."""
    body, moving = m.body[0], is_moving(m.clock[0])
    velocity, spin = keep(moving, body.velocity), keep(moving, body.spin)
    incidence = body.wave_heading - body.rotation[2]
    load = _plus(look_up(m, DRIFT, incidence), every_lane(1.0), as_load(tail(waves, SLOW_DRIFT)))
    wind = body.wind_speed + waves[GUST]
    air = (
        wind * body.wind_direction[0] - velocity[0] - spin[1] * body.wind_height,
        wind * body.wind_direction[1] - velocity[1] + spin[0] * body.wind_height,
        wind,
    )
    water = sub(body.current, velocity)
    load = _drag(m, _drag(m, load, WIND, air), CURRENT, water)
    if m.drift_damped:
        along, across, _ = turn_back(water, m.water[0].wave_direction)
        load = _plus(load, along, look_up(m, DRIFT_ALONG, incidence))
        load = _plus(load, across, look_up(m, DRIFT_ACROSS, incidence))
    return turn(load[0], body.yaw), turn(load[1], body.yaw)


@compiled
def _outside_loads(m: Machine, waves: Buffer[Lanes]) -> Six:
    """The weather on the hull, its members and its turbine, and any given load, in global axes."""
    load, one = _weather(m, waves), every_lane(1.0)
    if m.strip_count:
        load = _plus(load, one, member_drag(m))
    if m.has_rotor:
        load = _plus(load, one, turbine_load(m, waves))
    if m.has_history:
        load = _plus(load, one, history_load(m))
    return load


@inlined
def _sizes(v: Vec) -> Vec:
    return abs(v[0]), abs(v[1]), abs(v[2])


@inlined
def _times(a: Vec, b: Vec) -> Vec:
    return a[0] * b[0], a[1] * b[1], a[2] * b[2]


@compiled
def _less_damping(m: Machine, load: Six, velocity: Six) -> Six:
    body = m.body[0]
    slip = sub(velocity[0], turn_back(body.damped_current, body.frame)), velocity[1]
    speeds = _sizes(slip[0]), _sizes(slip[1])
    add_jacobian(m, body.damping, all_columns(every_lane(1.0)))
    add_jacobian(m, body.quadratic_damping, _plus(speeds, every_lane(1.0), speeds))
    load = _less(load, body.quadratic_damping, (_times(speeds[0], slip[0]), _times(speeds[1], slip[1])))
    return _less(load, body.damping, velocity)


@compiled
def _less_restoring(m: Machine, load: Six) -> Six:
    body, reach, zero = m.body[0], m.clock[0].reach, every_lane(0.0)
    origin = narrow(body.origin[0]), narrow(body.origin[1]), narrow(body.origin[2])
    settling = ~is_moving(m.clock[0])
    fixed = keep(settling, body.holding_load[0]), keep(settling, body.holding_load[1])
    load = _plus(
        load, every_lane(1.0), _to_frame(body, _less(fixed, body.extra_stiffness, (origin, body.rotation)))
    )
    add_jacobian(m, body.extra_stiffness, all_columns(reach))
    add_jacobian(m, body.hydrostatics, all_columns(reach))
    afloat = (zero, zero, origin[2] - body.water_level), turn_back(body.rotation, body.frame)
    return _less(load, body.hydrostatics, afloat)


@compiled
def load_floater(m: Machine) -> None:
    """Add the floater's own equation to the junction system."""
    body, clock, one = m.body[0], m.clock[0], every_lane(1.0)
    per_reach = 1.0 / clock.reach
    translation, rotation = m.tracks[m.node_count], m.tracks[m.node_count + 1]
    velocity = _to_frame(body, (body.velocity, body.spin))
    body.trial_velocity = velocity
    waves = _wave_channels(m, body)
    body.elevation = waves[ELEVATION]
    load = _plus(_plus(body.static_load, one, as_load(waves)), one, _to_frame(body, _outside_loads(m, waves)))
    load = _plus(load, where(is_moving(clock), -1.0, 0.0), radiation_load(m))
    load = _less_restoring(m, _less_damping(m, load, velocity))
    change = (
        sub(body.velocity, velocity_history(translation, clock)),
        sub(body.spin, velocity_history(rotation, clock)),
    )
    acceleration = _to_frame(body, (scale(per_reach, change[0]), scale(per_reach, change[1])))
    load = _plus(_less(load, body.inertia, acceleration), one, inertia_load(m, velocity, acceleration))
    add_jacobian(m, body.inertia, all_columns(per_reach))
    if m.weathervanes:
        # A centre of mass away from the origin swings outwards as the hull turns.
        moments, turning = body.inertia[1], body.spin[2] * body.spin[2]
        first_moment = add_scaled((moments[1][2], -moments[0][2], one), body.mass, body.centre)
        load = add_scaled(load[0], turning, (first_moment[0], first_moment[1], 0.0 * one)), load[1]
        _hold_yaw_while_settling(m)
    for i in range(3):
        m.junction_force[i], m.junction_force[3 + i] = (
            m.junction_force[i] + load[0][i],
            m.junction_force[3 + i] + load[1][i],
        )


@inlined
def _hold_yaw_while_settling(m: Machine) -> None:
    """The mean heading of a weathervaning hull is found beforehand."""
    at = 5 * (m.junction_size + 1)
    m.junction_matrix[at] = where(is_moving(m.clock[0]), m.junction_matrix[at], 1e30)


@compiled
def correct_floater(m: Machine) -> Mask:
    """Apply the junction system's solution; true where it was small."""
    body, reach = m.body[0], m.clock[0].reach
    linear, angular = as_load(m.junction_force)
    body.trial_velocity = _plus(body.trial_velocity, every_lane(1.0), (linear, angular))
    translation, rotation = m.tracks[m.node_count], m.tracks[m.node_count + 1]
    translation.velocity = add(translation.velocity, turn(linear, body.frame))
    rotation.velocity = add(rotation.velocity, turn(angular, body.frame))
    shift, swing = m.water[0].position_tolerance / reach, ROTATION_TOLERANCE / reach
    return (dot(linear, linear) <= shift * shift) & (dot(angular, angular) <= swing * swing)


@compiled
def advance_floater(m: Machine, accepted: Mask) -> None:
    body = m.body[0]
    last, trial = body.last_velocity, body.trial_velocity
    body.last_velocity = choose(accepted, trial[0], last[0]), choose(accepted, trial[1], last[1])
    if m.weathervanes:
        step = m.clock[0].step
        turned = (body.rotation[2] - body.heading) * step / (step + body.turning_time)
        body.heading = body.heading + where(accepted, turned, 0.0)
