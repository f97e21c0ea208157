"""Tension in the segments between nodes."""

from solvers.kernel.algebra import TINY, Pair, Sym, WideVec, add_scaled, along_across, dot, scale, sub
from solvers.kernel.compiling import compiled, inlined
from solvers.kernel.lanes import Lanes, Mask, maximum, narrow, sqrt, where, widen
from solvers.kernel.records import Buffer
from solvers.kernel.scheme import is_moving, remember, weigh
from solvers.kernel.state import Chain, Knot, Machine, Node, Track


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
    return along_across(
        node.direction, reach * node.slope + node.damping, reach * node.elastic * node.per_length
    )


@compiled
def measure_segments(m: Machine, chain: Chain) -> None:
    nodes, tracks, knots = m.nodes, m.tracks, m.knots
    reach, bed_z = m.clock[0].reach, m.water[0].bed_z
    here = trial_position(tracks[chain.first], reach)
    for i in range(chain.first, chain.last):
        node, ahead = nodes[i], trial_position(tracks[i + 1], reach)
        x, y, z = ahead[0] - here[0], ahead[1] - here[1], ahead[2] - here[2]
        squared, rest = x * x + y * y + z * z, widen(node.length)
        length = sqrt(narrow(squared)) + TINY
        per_length = 1.0 / length
        direction = scale(per_length, (narrow(x), narrow(y), narrow(z)))
        # Strain is a small difference of large lengths, so that difference is taken in double precision.
        stretch = narrow(squared - rest * rest) / (length + node.length) - node.creep
        elastic, slope = elastic_tension(node, knots, stretch)
        node.tension = elastic + node.damping * dot(
            direction, sub(tracks[i + 1].velocity, tracks[i].velocity)
        )
        node.direction, node.stretch, node.per_length = direction, stretch, per_length
        node.elastic, node.slope, node.height = elastic, slope, narrow(here[2] - bed_z)
        here = ahead
    nodes[chain.last].height = narrow(here[2] - bed_z)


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
