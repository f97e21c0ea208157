"""Tensions at the sections' ends: their error, their statistics, and lines that break."""

from numba.cpython.unsafe.numbers import trailing_zeros

from solvers.kernel.algebra import Vec, add_scaled, dot, scale, turn
from solvers.kernel.compiling import compiled, inlined
from solvers.kernel.lanes import (
    WIDTH,
    Lanes,
    Mask,
    bits,
    every_lane,
    maximum,
    minimum,
    narrow,
    one_lane,
    sqrt,
    where,
    widen,
)
from solvers.kernel.rainflow import add_point
from solvers.kernel.records import tail
from solvers.kernel.sampling import reaches_end, trial_time
from solvers.kernel.scheme import is_moving, remember, weigh
from solvers.kernel.state import NONE, STACK_STRIDE, Machine, Probe

# While every tension stays within this share of its mean, a longer step harms neither peaks nor fatigue life.
CALM = 0.02


@compiled
def read_probes(m: Machine, index: int) -> Lanes:
    """Update a chain's probes; return the largest departure of one from its extrapolated value."""
    chain, predictor = m.chains[index], m.clock[0].predictor
    departure = every_lane(0.0)
    for p in range(chain.first_probe, chain.first_probe + chain.probes):
        probe = m.probes[p]
        segment = m.nodes[probe.segment]
        inward = scale(every_lane(probe.sign), segment.direction)
        force = add_scaled(scale(segment.tension, inward), probe.own_node, m.extras[probe.node].force)
        value = maximum(sqrt(dot(force, force)) - probe.half_weight * inward[2], 0.0)
        probe.value, probe.lift = (
            where(chain.alive > 0.0, value, 0.0),
            where(chain.alive > 0.0, force[2] - probe.half_weight, 0.0),
        )
        departure = maximum(departure, abs(value - weigh(probe.last, predictor, probe.changes)))
    return departure


@inlined
def _turning_value(probe: Probe, spacing: Vec) -> Lanes:
    """The vertex of the parabola through the last three values."""
    before, after = probe.changes[0], probe.value - probe.last
    slope_before = before * spacing[0]
    bend = after * spacing[1] - slope_before
    slope = slope_before + bend * spacing[2]
    # After a sudden shortening of the step the parabola would bulge far beyond the values it passes through.
    most = 0.25 * maximum(abs(before), abs(after))
    return probe.last - minimum(maximum(0.25 * slope * slope / (bend * spacing[2] * spacing[0]), -most), most)


@inlined
def _count_cycles(m: Machine, probe: Probe, lanes: Mask, value: Lanes) -> None:
    chosen = bits(lanes)
    while chosen:
        lane, chosen = trailing_zeros(chosen), chosen & (chosen - 1)
        stack = tail(m.stacks, (probe.rainflow * WIDTH + lane) * STACK_STRIDE)
        add_point(stack, one_lane(value, lane), one_lane(probe.exponent, lane))


@inlined
def _gather(
    m: Machine, probe: Probe, counted: Mask, alive: Mask, at_edge: Mask, spacing: Vec, half_step: Lanes
) -> None:
    turning = counted & alive & ((probe.value - probe.last) * probe.changes[0] < 0.0)
    vertex = _turning_value(probe, spacing)
    probe.peak = maximum(where(turning, vertex, 0.0), maximum(where(counted, probe.value, 0.0), probe.peak))
    probe.peak_lift = maximum(where(counted, probe.lift, 0.0), probe.peak_lift)
    if probe.rainflow == NONE:
        return
    before, after = probe.last - probe.datum, probe.value - probe.datum
    probe.total = probe.total + widen(where(counted, half_step * (before + after), 0.0))
    probe.squares = probe.squares + widen(where(counted, half_step * (before * before + after * after), 0.0))
    _count_cycles(m, probe, turning | at_edge, where(turning, vertex, probe.value))


@compiled
def _break_chain(m: Machine, index: int, lanes: Mask) -> None:
    for other in range(m.chain_count):
        if m.falls_with[index * m.chain_count + other]:
            m.chains[other].alive = where(lanes, 0.0, m.chains[other].alive)


@compiled
def advance_probes(m: Machine, accepted: Mask) -> None:
    clock = m.clock[0]
    moving, now = is_moving(clock), narrow(trial_time(clock))
    counted = accepted & moving & (trial_time(clock) > 0.0)
    at_edge, half_step = counted & ((clock.time <= 0.0) | reaches_end(clock)), 0.5 * minimum(clock.step, now)
    before, after = clock.earlier_steps[0], clock.step
    spacing = 1.0 / before, 1.0 / after, before / (before + after)
    stirred = moving & ~moving
    for index in range(m.chain_count):
        chain = m.chains[index]
        alive = chain.alive > 0.0
        for p in range(chain.first_probe, chain.first_probe + chain.probes):
            probe = m.probes[p]
            _gather(m, probe, counted, alive, at_edge, spacing, half_step)
            probe.changes = remember(accepted & moving, probe.value - probe.last, probe.changes)
            probe.last = where(accepted, probe.value, probe.last)
            chain.scale = maximum(probe.last, chain.scale)
            stirred = stirred | (abs(probe.last - probe.datum) > CALM * chain.scale)
            # By the peak, which may lie between steps, so that a strength under it is always reached.
            breaking = counted & alive & ((probe.peak >= probe.break_tension) | (now >= probe.break_time))
            if bits(breaking):
                probe.broke_at = where(breaking, now, probe.broke_at)
                _break_chain(m, index, breaking)
    clock.max_step = where(moving & stirred, clock.stirred_step, clock.max_step)


@compiled
def watch_floater(m: Machine, accepted: Mask) -> None:
    body, clock = m.body[0], m.clock[0]
    counted = accepted & is_moving(clock) & (trial_time(clock) > 0.0)
    centre, tilt = turn(body.turret, body.yaw), body.rotation
    x, y = (
        narrow(body.origin[0]) + centre[0] - body.turret[0],
        narrow(body.origin[1]) + centre[1] - body.turret[1],
    )
    immersion = abs(body.elevation + body.water_level - narrow(body.origin[2]))
    body.peak_offset = maximum(where(counted, sqrt(x * x + y * y), 0.0), body.peak_offset)
    body.peak_tilt = maximum(where(counted, sqrt(tilt[0] * tilt[0] + tilt[1] * tilt[1]), 0.0), body.peak_tilt)
    body.peak_swing = maximum(where(counted, abs(tilt[2] - body.heading), 0.0), body.peak_swing)
    body.peak_immersion = maximum(where(counted, immersion, 0.0), body.peak_immersion)
