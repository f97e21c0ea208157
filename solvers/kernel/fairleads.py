"""Where the floater is, and so where its fairleads are."""

from solvers.kernel.algebra import add, add_scaled, cos_sin, cross, keep, sub, tilted, turn
from solvers.kernel.compiling import compiled, inlined
from solvers.kernel.junctions import basis_of
from solvers.kernel.lanes import WIDTH, every_lane, minimum, narrow, where, widen
from solvers.kernel.records import tail
from solvers.kernel.sampling import as_load, sample_blocks
from solvers.kernel.scheme import is_moving
from solvers.kernel.segments import trial_position
from solvers.kernel.state import ELEVATION, Body, Machine


@inlined
def _follow_record(m: Machine, body: Body) -> None:
    rates = tail(m.scratch, WIDTH)
    sample_blocks(m, every_lane(0.0), 1, every_lane(1.0), m.scratch, rates, 1)
    offset, body.rotation = as_load(m.scratch)
    body.origin = widen(offset[0]), widen(offset[1]), widen(offset[2])
    moving = is_moving(m.clock[0])
    velocity, spin = as_load(rates)
    body.velocity, body.spin = keep(moving, velocity), keep(moving, spin)
    body.elevation = m.scratch[ELEVATION]


@inlined
def _follow_tracks(m: Machine, body: Body) -> None:
    translation, rotation, reach = m.tracks[m.node_count], m.tracks[m.node_count + 1], m.clock[0].reach
    angles = trial_position(rotation, reach)
    body.origin = trial_position(translation, reach)
    body.rotation = narrow(angles[0]), narrow(angles[1]), narrow(angles[2])
    body.velocity, body.spin = translation.velocity, rotation.velocity


@compiled
def place_fairleads(m: Machine) -> None:
    body, clock = m.body[0], m.clock[0]
    if m.driven:
        _follow_record(m, body)
    else:
        _follow_tracks(m, body)
    moving, zero, one = is_moving(clock), every_lane(0.0), every_lane(1.0)
    body.heading = where(moving, body.heading, body.rotation[2])
    body.yaw, body.frame = cos_sin(body.rotation[2]), cos_sin(body.heading)
    tilt, tilt_rate = (body.rotation[0], body.rotation[1], zero), (body.spin[0], body.spin[1], zero)
    forward, sideways = (body.frame[0], body.frame[1], zero), (-body.frame[1], body.frame[0], zero)
    axis = tilted((zero, zero, one), tilt)
    # A node follows the hull's velocity, and its position is then put right. Doing that wholly in a short
    # step, or through the velocity, would turn round-off into spikes of force.
    closed = where(moving, minimum(4.0 * clock.step / clock.max_step, 1.0), 1.0)
    for index in range(2 * m.chain_count):
        end = m.ends[index]
        if not end.on_floater:
            continue
        turning = body.turret if m.weathervanes else end.arm
        yaw_lever = tilted(turn(turning, body.yaw), tilt)
        lever = add(yaw_lever, tilted(sub(end.arm, turning), tilt))
        swing = cross(axis, yaw_lever)
        track = m.tracks[end.node]
        track.velocity = add_scaled(add(body.velocity, cross(tilt_rate, lever)), body.spin[2], swing)
        reached, origin = trial_position(track, clock.reach), body.origin
        gap = (
            narrow(origin[0] + widen(lever[0]) - reached[0]),
            narrow(origin[1] + widen(lever[1]) - reached[1]),
            narrow(origin[2] + widen(lever[2]) - reached[2]),
        )
        track.move_history = add_scaled(track.move_history, closed, gap)
        basis = basis_of(m, index)
        basis[0], basis[1], basis[2] = forward, sideways, (zero, zero, one)
        basis[3], basis[4] = cross(forward, lever), cross(sideways, lever)
        basis[5] = swing
