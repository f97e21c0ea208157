"""Reading load histories and direction tables, where each lane is at its own time and angle."""

import math

from solvers.kernel.algebra import Vec, clamp
from solvers.kernel.compiling import compiled, inlined
from solvers.kernel.lanes import (
    WIDTH,
    Lanes,
    Mask,
    Wide,
    add_product,
    floor,
    maximum,
    narrow,
    one_lane,
    where,
    widen,
)
from solvers.kernel.records import Buffer, prefetch, tail, transpose
from solvers.kernel.scheme import is_moving
from solvers.kernel.state import HEADING_BLOCKS, TABLE_ROWS, TABLES, Clock, Machine

_Four = tuple[Lanes, Lanes, Lanes, Lanes]


@inlined
def trial_time(clock: Clock) -> Wide:
    return clock.time + widen(where(is_moving(clock), clock.step, 0.0))


@inlined
def reaches_end(clock: Clock) -> Mask:
    return trial_time(clock) + widen(0.01 * clock.min_step) >= clock.end


@inlined
def ramp(clock: Clock) -> Lanes:
    """Rises smoothly from 0 at the start of the series. It is 0 while settling."""
    x = clamp(narrow(trial_time(clock) - clock.series_start) * clock.ramp_rate, 0.0, 1.0)
    return where(is_moving(clock), x * x * x * (10.0 + x * (6.0 * x - 15.0)), 0.0)


@inlined
def as_load(channels: Buffer[Lanes]) -> tuple[Vec, Vec]:
    return (channels[0], channels[1], channels[2]), (channels[3], channels[4], channels[5])


@inlined
def _blend(knots: _Four, weights: _Four, lane: int) -> Lanes:
    total = add_product(one_lane(weights[1], lane) * knots[1], one_lane(weights[0], lane), knots[0])
    total = add_product(total, one_lane(weights[2], lane), knots[2])
    return add_product(total, one_lane(weights[3], lane), knots[3])


@compiled
def sample_blocks(
    m: Machine, first: Lanes, count: int, gain: Lanes, values: Buffer[Lanes], rates: Buffer[Lanes], rated: int
) -> None:
    """Cubic B-spline values of `count` blocks from each lane's `first`, and the rates of `rated` blocks."""
    clock, length = m.clock[0], m.series_length
    blocks = HEADING_BLOCKS * m.headings + m.flow_blocks
    place = maximum((trial_time(clock) - clock.series_start) * clock.series_rate, 0.0)
    whole = floor(place)
    f = narrow(place - whole)
    e, rate = 1.0 - f, 0.5 * gain * narrow(clock.series_rate)
    w0, w3 = gain * e * e * e * (1 / 6), gain * f * f * f * (1 / 6)
    w1, w2 = gain * (2 / 3 - f * f * (1.0 - 0.5 * f)), gain * (2 / 3 - e * e * (1.0 - 0.5 * e))
    r0, r1, r2, r3 = -rate * e * e, rate * f * (3.0 * f - 4.0), rate * e * (4.0 - 3.0 * e), rate * f * f
    for lane in range(WIDTH):
        block = min(max(int(one_lane(first, lane)), 0), blocks - count)
        row = min(max(int(one_lane(whole, lane)), 0), length - 4)
        for b in range(count):
            knots = tail(m.series, (lane * blocks + block + b) * m.series_stride + row)
            prefetch(tail(knots, 6))
            four = knots[0], knots[1], knots[2], knots[3]
            values[b * WIDTH + lane] = _blend(four, (w0, w1, w2, w3), lane)
            if b < rated:
                rates[b * WIDTH + lane] = _blend(four, (r0, r1, r2, r3), lane)
    for b in range(count):
        transpose(tail(values, b * WIDTH))
    for b in range(rated):
        transpose(tail(rates, b * WIDTH))


@inlined
def share_of_circle(angle: Lanes) -> Lanes:
    """In [0, 1], and 0 for NaN, so that it is safe as an index."""
    turns = angle * (0.5 / math.pi)
    return clamp(turns - floor(turns), 0.0, 1.0)


@compiled
def look_up(m: Machine, table: int, angle: Lanes) -> tuple[Vec, Vec]:
    degrees = 360.0 * share_of_circle(angle)
    whole = floor(degrees)
    found = m.scratch
    for lane in range(WIDTH):
        rows = tail(m.tables, (lane * TABLES + table) * TABLE_ROWS + int(one_lane(whole, lane)))
        found[lane] = add_product(rows[0], one_lane(degrees - whole, lane), rows[1] - rows[0])
    transpose(found)
    return as_load(found)
