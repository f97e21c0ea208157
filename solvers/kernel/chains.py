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
)
from solvers.kernel.compiling import compiled, inlined
from solvers.kernel.junctions import add_coupling, add_end
from solvers.kernel.lanes import Lanes, maximum, where
from solvers.kernel.nodes import bed_spring
from solvers.kernel.segments import elastic_tension, segment_jacobian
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


@compiled
def eliminate(m: Machine, index: int) -> None:
    chain, nodes, reach = m.chains[index], m.nodes, m.clock[0].reach
    both_ends_move = m.ends[2 * index].dofs > 0
    behind = nodes[chain.first]
    stiffness, force = segment_jacobian(behind, reach), scale(-behind.tension, behind.direction)
    for i in range(chain.first + 1, chain.last):
        node = nodes[i]
        link, pull = segment_jacobian(node, reach), scale(node.tension, node.direction)
        lower, pivots = _factor(add_sym(add_sym(node.jacobian, link), stiffness))
        f = add(add(node.force, pull), force)
        second = f[1] - lower[0] * f[0]
        y = f[0], second, f[2] - lower[1] * f[0] - lower[2] * second
        rows = _lower_solve(lower, full(link))
        gain = _scale_rows(pivots, rows)
        node.lower, node.gain = lower, gain
        node.partial = pivots[0] * y[0], pivots[1] * y[1], pivots[2] * y[2]
        if both_ends_move:
            m.fill_in[i].pivots = pivots
        stiffness, force = _less_product(link, rows, gain), add_rows((-pull[0], -pull[1], -pull[2]), y, gain)
    top = nodes[chain.last]
    add_end(m, 2 * index + 1, add_sym(top.jacobian, stiffness), add(top.force, force))
    if both_ends_move:
        _eliminate_first_end(m, index)


@compiled
def _eliminate_first_end(m: Machine, index: int) -> None:
    """Carry the first end's coupling along the chain, as for a line of a bridle."""
    chain = m.chains[index]
    start = m.nodes[chain.first]
    link = segment_jacobian(start, m.clock[0].reach)
    stiffness, force = add_sym(start.jacobian, link), add_scaled(start.force, start.tension, start.direction)
    coupling = full(link)
    for i in range(chain.first + 1, chain.last):
        node, fill_in = m.nodes[i], m.fill_in[i]
        rows = _lower_solve(node.lower, coupling)
        fill_in.gain = _scale_rows(fill_in.pivots, rows)
        stiffness, force = _less_product(stiffness, rows, fill_in.gain), add_rows(force, node.partial, rows)
        a, b, c = node.gain
        zero = sub(a, a)
        coupling = (
            add_rows(zero, (a[0], b[0], c[0]), rows),
            add_rows(zero, (a[1], b[1], c[1]), rows),
            add_rows(zero, (a[2], b[2], c[2]), rows),
        )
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
    per_reach = 1.0 / reach
    start, ahead = m.ends[2 * index], m.ends[2 * index + 1].correction
    tracks[chain.last].velocity = add(tracks[chain.last].velocity, ahead)
    error = _node_error(nodes[chain.last], ahead, reach, per_reach, gravity)
    for i in range(chain.last - 1, first - 1, -1):
        node, change = nodes[i], start.correction
        if i > first:
            y = add(node.partial, apply(node.gain, ahead))
            if start.dofs > 0:
                y = add(y, apply(m.fill_in[i].gain, start.correction))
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
        node = nodes[end.node]
        node.force = sub(node.force, apply(full(node.jacobian), end.correction))
    return error
