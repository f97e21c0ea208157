"""One Newton correction along a chain of nodes, by block-tridiagonal elimination.

Eliminating the inner nodes leaves the chain's stiffness and force at its ends, for the junction system. Each
3 x 3 pivot is factored as L D transpose(L): an explicit inverse would lose the sideways terms in single
precision.
"""

from solvers.kernel.algebra import (
    Mat,
    Sym,
    Vec,
    add,
    add_rows,
    add_scaled,
    add_sym,
    apply,
    clamp,
    dot,
    full,
    less_outer,
    scale,
    sub,
    transposed,
)
from solvers.kernel.compiling import compiled, inlined
from solvers.kernel.junctions import add_coupling, add_end
from solvers.kernel.lanes import Lanes, every_lane, maximum, where
from solvers.kernel.nodes import bed_spring, load_node
from solvers.kernel.scheme import shift
from solvers.kernel.segments import elastic_tension, measure_segment, segment_jacobian
from solvers.kernel.state import Machine, Node


@inlined
def _factor(a: Sym) -> tuple[Vec, Vec]:
    """The entries 21, 31 and 32 of L, and the reciprocals of D."""
    r1 = 1.0 / a[0]
    l21, l31 = a[1] * r1, a[2] * r1
    r2, yz = 1.0 / (a[3] - l21 * a[1]), a[4] - l21 * a[2]
    l32 = yz * r2
    return (l21, l31, l32), (r1, r2, 1.0 / (a[5] - l31 * a[2] - l32 * yz))


@inlined
def _lower_solve(lower: Vec, rows: Mat) -> Mat:
    second = add_scaled(rows[1], -lower[0], rows[0])
    return rows[0], second, add_scaled(add_scaled(rows[2], -lower[1], rows[0]), -lower[2], second)


@inlined
def _scale_rows(factors: Vec, rows: Mat) -> Mat:
    return scale(factors[0], rows[0]), scale(factors[1], rows[1]), scale(factors[2], rows[2])


@inlined
def _less_product(s: Sym, a: Mat, b: Mat) -> Sym:
    return less_outer(less_outer(less_outer(s, a[0], b[0]), a[1], b[1]), a[2], b[2])


@inlined
def _forward(lower: Vec, f: Vec) -> Vec:
    second = f[1] - lower[0] * f[0]
    return f[0], second, f[2] - lower[1] * f[0] - lower[2] * second


@inlined
def _eliminate_node(node: Node, reach: Lanes, force: Vec, stiffness: Sym) -> tuple[Vec, Sym]:
    """From the force and stiffness on a node, less its segment ahead, to those that it passes to the next."""
    link, pull = segment_jacobian(node, reach), scale(node.tension, node.direction)
    lower, pivots = _factor(add_sym(link, stiffness))
    y = _forward(lower, add(pull, force))
    rows = _lower_solve(lower, full(link))
    gain = _scale_rows(pivots, rows)
    node.lower, node.pivots, node.partial = lower, pivots, y
    return add_rows((-pull[0], -pull[1], -pull[2]), y, gain), _less_product(link, rows, gain)


@compiled
def eliminate(m: Machine, index: int) -> None:
    """Shift, measure, load and eliminate a chain's nodes in one pass, which reads each from memory once.

    Each stage works a node ahead of the next, so that none waits for the result of another.
    """
    nodes, clock, first, last = m.nodes, m.clock[0], m.chains[index].first, m.chains[index].last
    zero = every_lane(0.0)
    force, stiffness = (zero, zero, zero), (zero, zero, zero, zero, zero, zero)
    for i in range(first - 3, last):
        if i > first:
            force, stiffness = _eliminate_node(nodes[i], clock.reach, force, stiffness)
        elif i == first:
            force, stiffness = (
                scale(-nodes[i].tension, nodes[i].direction),
                segment_jacobian(nodes[i], clock.reach),
            )
        if first <= i + 2 < last:
            measure_segment(m, i + 2)
        if i + 1 >= first:
            own_force, jacobian = load_node(m, i + 1, first, last)
            force, stiffness = add(own_force, force), add_sym(jacobian, stiffness)
            if i + 1 == first or i + 1 == last:
                m.extras[i + 1].force, m.extras[i + 1].jacobian = own_force, jacobian
        if i + 4 < last:
            shift(m.tracks[i + 4], clock)
    add_end(m, 2 * index + 1, stiffness, force)
    if m.ends[2 * index].dofs > 0:
        _eliminate_first_end(m, index)


@compiled
def _eliminate_first_end(m: Machine, index: int) -> None:
    """Carry the first end's coupling along the chain, as for a line of a bridle."""
    chain, reach = m.chains[index], m.clock[0].reach
    start, end = m.nodes[chain.first], m.extras[chain.first]
    link = segment_jacobian(start, reach)
    stiffness, force = add_sym(end.jacobian, link), add_scaled(end.force, start.tension, start.direction)
    coupling = full(link)
    for i in range(chain.first + 1, chain.last):
        node = m.nodes[i]
        rows = _lower_solve(node.lower, coupling)
        gain = m.extras[i].gain = _scale_rows(node.pivots, rows)
        stiffness, force = _less_product(stiffness, rows, gain), add_rows(force, node.partial, gain)
        a, b, c = transposed(_lower_solve(node.lower, full(segment_jacobian(node, reach))))
        zero = sub(a, a)
        coupling = add_rows(zero, a, gain), add_rows(zero, b, gain), add_rows(zero, c, gain)
    add_end(m, 2 * index, stiffness, force)
    add_coupling(m, index, coupling)


@inlined
def _node_error(node: Node, change: Vec, reach: Lanes, per_reach: Lanes, gravity: Lanes) -> Lanes:
    """The squared force by which the linearised node misses the true one after `change`."""
    rise, spring = reach * change[2], bed_spring(node, per_reach)
    bed_load = node.bed_load - spring * rise
    # A node that has sunk in unnoticed is wrong only by the force that would have stopped it.
    stopping = node.mass * per_reach * per_reach
    contact = maximum(where(node.bed_load > 0.0, -bed_load, bed_load * stopping / (stopping + spring)), 0.0)
    before, after = node.submergence, node.submergence - rise * node.per_extent
    assumed = where(abs(before - 0.5) < 0.5, after, clamp(before, 0.0, 1.0))
    surface = gravity * node.displaced * (clamp(after, 0.0, 1.0) - assumed)
    size, drag = dot(change, change), node.drag_normal + node.drag_lump
    return (
        contact * contact
        + surface * surface
        + size * (node.rough_damping * node.rough_damping + drag * drag * size)
    )


@compiled
def substitute(m: Machine, index: int) -> Lanes:
    """Correct velocities and tensions; return the sum of squared forces still out of balance."""
    chain, nodes, tracks, knots = m.chains[index], m.nodes, m.tracks, m.knots
    reach, gravity, first = m.clock[0].reach, m.water[0].gravity, chain.first
    per_reach = m.clock[0].per_reach
    start, ahead = m.ends[2 * index], m.ends[2 * index + 1].correction
    tracks[chain.last].velocity = add(tracks[chain.last].velocity, ahead)
    error = _node_error(nodes[chain.last], ahead, reach, per_reach, gravity)
    for i in range(chain.last - 1, first - 1, -1):
        node, change = nodes[i], start.correction
        if i > first:
            y = add(node.partial, _forward(node.lower, apply(full(segment_jacobian(node, reach)), ahead)))
            y = node.pivots[0] * y[0], node.pivots[1] * y[1], node.pivots[2] * y[2]
            if start.dofs > 0:
                y = add(y, apply(m.extras[i].gain, start.correction))
            second = y[1] - node.lower[2] * y[2]
            change = y[0] - node.lower[1] * y[2] - node.lower[0] * second, second, y[2]
        tracks[i].velocity = add(tracks[i].velocity, change)

        parting = sub(ahead, change)
        rate = dot(node.direction, parting)
        stretch, extra = node.stretch + reach * rate, node.slope * reach * rate
        swing = 0.5 * reach * reach * dot(parting, parting) * node.per_length
        missed = elastic_tension(node, knots, stretch + swing)[0] - node.elastic - extra
        node.stretch, node.tension = stretch, node.tension + extra + node.damping * rate
        error = error + missed * missed + _node_error(node, change, reach, per_reach, gravity)
        ahead = change
    for end in (start, m.ends[2 * index + 1]):
        held = m.extras[end.node]
        held.force = sub(held.force, apply(full(held.jacobian), end.correction))
    return error
