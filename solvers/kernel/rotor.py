"""The wind turbine: its loads on the hull, and the rotor's speed under torque and pitch control.

The loads follow the trial velocity of the hub. The rotor and its controller move on after each accepted step.
"""

import math

from solvers.kernel.algebra import Pair, Vec, add, add_scaled, clamp, cross, dot, scale, sub
from solvers.kernel.compiling import compiled, inlined
from solvers.kernel.hull import Six, generalised, global_motion, level, tilted_with, to_global
from solvers.kernel.lanes import (
    WIDTH,
    Lanes,
    Mask,
    every_lane,
    floor,
    maximum,
    minimum,
    one_lane,
    sqrt,
    where,
)
from solvers.kernel.records import Buffer, transpose
from solvers.kernel.state import (
    BY_PITCH,
    BY_WIND,
    HUB_GUST,
    ROTOR_CELLS,
    ROTOR_ROWS,
    SCHEDULE_ROWS,
    THRUST_CHANGE,
    Machine,
    Rotor,
)

LEAST_INFLOW = 0.1  # m/s, which keeps the tip-speed ratio finite
RATED_TORQUE_FROM = 0.99  # of the rated speed
PITCHING = math.radians(1.0)  # beyond the least pitch by this much, the torque is held at its rated value


@compiled
def _gather(m: Machine, row: Lanes) -> Buffer[Lanes]:
    """The values in each lane's own row of its rotor table."""
    found = m.scratch
    for lane in range(WIDTH):
        found[lane] = m.rotor_table[lane * ROTOR_ROWS + min(max(int(one_lane(row, lane)), 0), ROTOR_ROWS - 1)]
    transpose(found)
    return found


@inlined
def _cell(place: Lanes, count: int) -> Pair:
    """The cell among `count` that holds `place`, and how far into it that is."""
    place = clamp(place, 0.0, 1.0 * count)
    whole = minimum(floor(place), count - 1.0)
    return whole, place - whole


@inlined
def _pitch_place(rotor: Rotor) -> Lanes:
    return (rotor.pitch - rotor.pitch_axis[0]) * rotor.pitch_axis[1]


@compiled
def _aerodynamics(m: Machine) -> Pair:
    """Thrust and torque from the tables of Ct and Cq."""
    rotor = m.rotor[0]
    inflow = maximum(rotor.inflow, LEAST_INFLOW)
    row, x = _cell(
        (rotor.speed * rotor.radius / inflow - rotor.ratio_axis[0]) * rotor.ratio_axis[1], ROTOR_CELLS
    )
    column, y = _cell(_pitch_place(rotor), ROTOR_CELLS)
    c, pressure = _gather(m, row * ROTOR_CELLS + column), rotor.running * rotor.thrust_scale * inflow * inflow
    return (
        pressure * (c[0] + x * c[1] + y * (c[2] + x * c[3])),
        pressure * rotor.radius * (c[4] + x * c[5] + y * (c[6] + x * c[7])),
    )


@inlined
def _air_past(wind: Vec, motion: Six, lever: Vec) -> Vec:
    return sub(wind, add(motion[0], cross(motion[1], lever)))


@compiled
def turbine_load(m: Machine, channels: Buffer[Lanes]) -> Six:
    """The load of the wind on the rotor and the tower, in global axes."""
    body, rotor, motion, zero = m.body[0], m.rotor[0], global_motion(m), every_lane(0.0)
    rotor.wind, front = rotor.wind_speed + channels[HUB_GUST], rotor.front_drag + channels[THRUST_CHANGE]
    wind = rotor.wind * body.wind_direction[0], rotor.wind * body.wind_direction[1], zero
    hub, shaft = to_global(body, rotor.hub), tilted_with(body, (rotor.facing[0], rotor.facing[1], zero))
    air = _air_past(wind, motion, hub)
    speed, rotor.inflow = sqrt(dot(air, air)), dot(air, shaft)
    thrust, rotor.torque = _aerodynamics(m)
    rotor.thrust = thrust + front * speed * rotor.inflow
    sideways = scale(rotor.side_drag * speed, add_scaled(air, -rotor.inflow, shaft))
    force = add_scaled(sideways, rotor.thrust, shaft)
    # Seen from upwind the rotor turns clockwise, and the generator passes its torque on to the tower.
    moment = add_scaled(cross(hub, force), rotor.generator_torque, shaft)
    tower = to_global(body, rotor.tower)
    air = level(_air_past(scale(rotor.tower_share, wind), motion, tower))
    drag = scale(rotor.tower_drag * sqrt(dot(air, air)), air)
    return generalised(body, add(force, drag), add(moment, cross(tower, drag)))


@inlined
def _low_pass(filtered: Lanes, value: Lanes, corner: Lanes, step: Lanes) -> Lanes:
    """Towards `value` by 1 - exp(-corner step), to second order and for any step."""
    x = corner * step
    return value + (filtered - value) / (1.0 + x * (1.0 + 0.5 * x))


@inlined
def _floating_feedback(m: Machine, accepted: Mask) -> Lanes:
    """The blade pitch that answers the rate at which the hull tilts downwind."""
    rotor, spin, step = m.rotor[0], m.body[0].spin, m.clock[0].step
    nodding, before = spin[1] * rotor.facing[0] - spin[0] * rotor.facing[1], rotor.filtered_nodding
    slow = _low_pass(rotor.slow_nodding, nodding, rotor.feedback_high_pass, step)
    once = _low_pass(before[0], nodding - slow, rotor.feedback_filter, step)
    twice = _low_pass(before[1], once, rotor.feedback_filter, step)
    rotor.slow_nodding = where(accepted, slow, rotor.slow_nodding)
    rotor.filtered_nodding = where(accepted, once, before[0]), where(accepted, twice, before[1])
    return rotor.feedback * twice


@compiled
def _control_pitch(m: Machine, accepted: Mask) -> Lanes:
    """Move the blades. Return how far the speed controller holds them beyond their least pitch."""
    rotor, step = m.rotor[0], m.clock[0].step
    row, x = _cell(rotor.filtered_inflow * rotor.wind_rows, SCHEDULE_ROWS)
    found = _gather(m, row + BY_WIND)
    least = found[0] + x * found[1]
    row, x = _cell(_pitch_place(rotor) * (SCHEDULE_ROWS / ROTOR_CELLS), SCHEDULE_ROWS)
    found, error = _gather(m, row + BY_PITCH), rotor.filtered_speed - rotor.rated_speed
    integral = rotor.integral + (found[2] + x * found[3]) * error * step
    integral = minimum(maximum(integral, least), rotor.most_pitch)
    demand = maximum(integral + (found[0] + x * found[1]) * error, least)
    wanted = minimum(maximum(demand + _floating_feedback(m, accepted), least), rotor.most_pitch)
    travel = rotor.most_pitch_rate * step
    pitch = rotor.pitch + minimum(maximum(wanted - rotor.pitch, -travel), travel)
    rotor.integral, rotor.pitch = (
        where(accepted, integral, rotor.integral),
        where(accepted, pitch, rotor.pitch),
    )
    return demand - least


@inlined
def _generator(rotor: Rotor, pitched: Lanes) -> Pair:
    """The generator's torque, and its slope with speed where that is steep."""
    optimal = rotor.optimal_gain * rotor.speed * rotor.speed
    starting = rotor.start_slope * (rotor.speed - rotor.start_speed)
    rising = rotor.rated_torque + rotor.rated_slope * (rotor.speed - RATED_TORQUE_FROM * rotor.rated_speed)
    torque = minimum(maximum(maximum(minimum(starting, optimal), rising), 0.0), rotor.rated_torque)
    slope = where(starting < optimal, rotor.start_slope, where(rising > optimal, rotor.rated_slope, 0.0))
    share = minimum(pitched / PITCHING, 1.0)
    return torque + share * (rotor.rated_torque - torque), where(torque < rotor.rated_torque, slope, 0.0)


@compiled
def advance_rotor(m: Machine, accepted: Mask) -> None:
    rotor, step = m.rotor[0], m.clock[0].step
    accepted = accepted & (rotor.running > 0.0)
    speed = _low_pass(rotor.filtered_speed, rotor.speed, rotor.speed_filter, step)
    inflow = _low_pass(rotor.filtered_inflow, rotor.inflow, rotor.wind_filter, step)
    rotor.filtered_speed = where(accepted, speed, rotor.filtered_speed)
    rotor.filtered_inflow = where(accepted, inflow, rotor.filtered_inflow)
    torque, slope = _generator(rotor, _control_pitch(m, accepted))
    speed = maximum(rotor.speed + step * (rotor.torque - torque) / (rotor.inertia + step * slope), 0.0)
    rotor.speed = where(accepted, speed, rotor.speed)
    rotor.generator_torque = where(accepted, torque, rotor.generator_torque)
