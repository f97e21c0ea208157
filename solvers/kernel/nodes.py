"""Weight, buoyancy, Morison loads and seabed contact on the nodes."""

from solvers.kernel.algebra import (
    TINY,
    Sym,
    Vec,
    add,
    add_scaled,
    add_sym,
    along_across,
    clamp,
    dot,
    less_outer,
    scale,
    sub,
)
from solvers.kernel.compiling import inlined
from solvers.kernel.lanes import Lanes, maximum, narrow, sqrt, where
from solvers.kernel.records import Buffer
from solvers.kernel.scheme import is_moving, velocity_history
from solvers.kernel.state import NONE, Extra, Machine, Node, Water


@inlined
def bed_spring(node: Node, per_reach: Lanes) -> Lanes:
    """Contact force for each metre sunk within this step."""
    return node.bed_stiffness + node.bed_damping * per_reach


@inlined
def _wave_flow(node: Node, channels: Buffer[Lanes], water: Water) -> Vec:
    at, blend = node.channel, node.blend
    horizontal = channels[at] + blend * (channels[at + 2] - channels[at])
    vertical = channels[at + 1] + blend * (channels[at + 3] - channels[at + 1])
    return horizontal * water.wave_direction[0], horizontal * water.wave_direction[1], vertical


@inlined
def _friction(
    water: Water, extra: Extra, pressing: Lanes, tangent: Vec, velocity: Vec
) -> tuple[Vec, Sym, Lanes]:
    """Coulomb friction, rounded off below the slip speed.

    While the velocity jumps from sweep to sweep the Jacobian is the secant, which cannot overshoot. Once it
    settles that gives way to the tangent: the secant converges slowly, and makes a sliding line ring.
    """
    jump = abs(velocity[0] - extra.slide[0]) + abs(velocity[1] - extra.slide[1])
    extra.slide = velocity[0], velocity[1]
    speed = sqrt(velocity[0] * velocity[0] + velocity[1] * velocity[1] + water.slip_speed * water.slip_speed)
    axial, lateral = water.friction[0] * pressing / speed, water.friction[1] * pressing / speed
    zero = 0.0 * speed
    xx, xy, _, yy, _, _ = along_across((tangent[0], tangent[1], zero), axial - lateral, lateral)
    force = -(xx * velocity[0] + xy * velocity[1]), -(xy * velocity[0] + yy * velocity[1]), zero
    sticking = water.slip_speed / speed
    settled = (1.0 - sticking * sticking) * maximum(1.0 - 2.0 * jump / speed, 0.0)
    relief = scale(settled / (TINY - dot(force, velocity)), force)
    return force, less_outer((xx, xy, zero, yy, zero, zero), relief, force), maximum(axial, lateral)


@inlined
def load_node(m: Machine, i: int, first: int, last: int) -> tuple[Vec, Sym]:
    """A node's force, inertia included, and minus its derivative with velocity."""
    nodes, track, water, clock = m.nodes, m.tracks[i], m.water[0], m.clock[0]
    node, velocity, reach, per_reach = nodes[i], track.velocity, clock.reach, clock.per_reach
    height = narrow(track.position[2] - water.bed_z) + (track.move_history[2] + reach * velocity[2])
    # Not of unit length, since all that follows would have to wait for a square root.
    tangent = add(nodes[max(i - 1, first)].direction, nodes[min(i, last - 1)].direction)
    per_square = 1.0 / (dot(tangent, tangent) + TINY)

    below_surface = water.depth - height
    if node.surface_channel != NONE:
        below_surface = below_surface + m.flow[node.surface_channel]
    submergence = 0.5 + below_surface * node.per_extent
    wet = clamp(submergence, 0.0, 1.0)

    acceleration = scale(per_reach, sub(velocity, velocity_history(track, clock)))
    flow = node.current[0] - velocity[0], node.current[1] - velocity[1], -velocity[2]
    force = scale(-node.mass, acceleration)
    slip = -acceleration[0], -acceleration[1], -acceleration[2]
    if node.channel != NONE:
        flow = add(flow, _wave_flow(node, m.flow, water))
        wave_acceleration = _wave_flow(node, m.flow_rate, water)
        slip = add(slip, wave_acceleration)
        force = add_scaled(force, wet * node.displaced, wave_acceleration)

    along, speed_squared = dot(flow, tangent), dot(flow, flow)
    axial_squared = along * along * per_square
    drag_normal = wet * node.drag_normal * sqrt(maximum(speed_squared - axial_squared, 0.0))
    drag_axial = wet * node.drag_axial * sqrt(axial_squared)
    if node.has_lump:
        drag_lump = wet * node.drag_lump * sqrt(speed_squared)
        drag_normal, drag_axial = drag_normal + drag_lump, drag_axial + drag_lump
    added = wet * node.added_normal
    more_added, more_drag = wet * node.added_axial - added, drag_axial - drag_normal
    axial = (more_drag * along + more_added * dot(slip, tangent)) * per_square
    force = add_scaled(add_scaled(add_scaled(force, added, slip), drag_normal, flow), axial, tangent)
    j = along_across(
        tangent,
        (more_added * per_reach + 2.0 * more_drag) * per_square,
        (node.mass + added) * per_reach + 2.0 * drag_normal,
    )

    # Damping acts on the rate of sinking in, so the force is continuous at first contact.
    spring = bed_spring(node, per_reach)
    sunk_before = maximum(reach * velocity[2] - height, 0.0)
    bed_load = -spring * height - node.bed_damping * per_reach * sunk_before
    pressing = maximum(bed_load, 0.0)
    buoyancy = water.gravity * node.displaced
    vertical_stiffness = where(bed_load > 0.0, spring, 0.0) + where(
        abs(submergence - 0.5) < 0.5, buoyancy * node.per_extent, 0.0
    )
    force = force[0], force[1], force[2] + pressing + wet * buoyancy - water.gravity * node.mass
    j = j[0], j[1], j[2], j[3], j[4], j[5] + reach * vertical_stiffness
    rough = drag_normal
    if m.has_friction and first < i < last:
        rub, rub_jacobian, secant = _friction(
            water,
            m.extras[i],
            where(is_moving(clock), pressing, 0.0),
            scale(sqrt(per_square), tangent),
            velocity,
        )
        force, j, rough = add(force, rub), add_sym(j, rub_jacobian), rough + secant
    node.bed_load, node.submergence, node.rough_damping = bed_load, submergence, rough
    return force, j
