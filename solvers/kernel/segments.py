"""Tension in the segments between nodes."""

from solvers.kernel.algebra import TINY, Pair, Sym, WideVec, add_scaled, along_across, dot, scale, sub
from solvers.kernel.compiling import compiled, inlined
from solvers.kernel.lanes import Lanes, Mask, maximum, narrow, sqrt, where, widen
from solvers.kernel.records import Buffer
from solvers.kernel.scheme import is_moving, remember, weigh
from solvers.kernel.state import Knot, Machine, Node, Track


@inlined
def trial_position(track: Track, reach: Lanes) -> WideVec:
    move, position = add_scaled(track.move_history, reach, track.velocity), track.position
    return position[0] + widen(move[0]), position[1] + widen(move[1]), position[2] + widen(move[2])


@inlined
def elastic_tension(node: Node, knots: Buffer[Knot], stretch: Lanes) -> Pair:
    """Tension, and its slope with stretch. A segment cannot push."""
    slope = where(stretch > 0.0, node.stiffness, 0.0)
    tension = slope * stretch
    for k in range(node.first_knot, node.first_knot + node.knots):
        beyond = stretch - knots[k].strain * node.length
        extra = where(beyond > 0.0, knots[k].extra_stiffness / node.length, 0.0)
        tension, slope = tension + extra * beyond, slope + extra
    return tension, slope


@inlined
def segment_jacobian(node: Node, reach: Lanes) -> Sym:
    across = reach * node.elastic * node.per_length
    return along_across(node.direction, reach * node.slope + node.damping - across, across)


@inlined
def measure_segment(m: Machine, i: int) -> None:
    """From node `i` to the next."""
    node, here, ahead, reach = m.nodes[i], m.tracks[i], m.tracks[i + 1], m.clock[0].reach
    parting = sub(ahead.velocity, here.velocity)
    move = add_scaled(sub(ahead.move_history, here.move_history), reach, parting)
    x = ahead.position[0] - here.position[0] + widen(move[0])
    y = ahead.position[1] - here.position[1] + widen(move[1])
    z = ahead.position[2] - here.position[2] + widen(move[2])
    squared, rest = x * x + y * y + z * z, widen(node.length)
    length = sqrt(narrow(squared)) + TINY
    per_length = 1.0 / length
    direction = scale(per_length, (narrow(x), narrow(y), narrow(z)))
    # Strain is a small difference of large lengths, so that difference is taken in double precision.
    stretch = narrow(squared - rest * rest) / (length + node.length) - node.creep
    elastic, slope = elastic_tension(node, m.knots, stretch)
    node.tension = elastic + node.damping * dot(direction, parting)
    node.direction, node.stretch, node.per_length = direction, stretch, per_length
    node.elastic, node.slope = elastic, slope


@compiled
def stiffen_ropes(m: Machine) -> None:
    """Fold this step's relaxation of each standard linear solid into a stiffness and a creep."""
    clock = m.clock[0]
    moving = is_moving(clock)
    for r in range(m.rope_count):
        rope = m.ropes[r]
        node, rate = m.nodes[rope.node], clock.reach * rope.relaxation_rate
        rope.relaxed = where(moving, rate / (1.0 + rate), 1.0)
        node.stiffness = 1.0 / (rope.fast_compliance + rope.relaxed * rope.slow_compliance)
        node.creep = (1.0 - rope.relaxed) * weigh(rope.slow_stretch, clock.history, rope.changes)


@compiled
def relax_ropes(m: Machine, accepted: Mask) -> None:
    for r in range(m.rope_count):
        rope = m.ropes[r]
        node = m.nodes[rope.node]
        now = node.creep + rope.relaxed * rope.slow_compliance * node.stiffness * maximum(node.stretch, 0.0)
        rope.changes = remember(accepted, now - rope.slow_stretch, rope.changes)
        rope.slow_stretch = where(accepted, now, rope.slow_stretch)
