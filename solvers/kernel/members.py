"""Drag on the hull's Morison members and heave plates, worked out in the hull's axes."""

from solvers.kernel.algebra import (
    TINY,
    Vec,
    add,
    add_scaled,
    clamp,
    cross,
    dot,
    full,
    less_outer,
    scale,
    sub,
    transposed,
)
from solvers.kernel.compiling import compiled, inlined
from solvers.kernel.hull import (
    Six,
    add_jacobian,
    all_columns,
    generalised,
    global_motion,
    to_global,
    to_hull,
    upward,
)
from solvers.kernel.lanes import Lanes, every_lane, maximum, narrow, sqrt
from solvers.kernel.state import NONE, Machine, Strip


@inlined
def _wet_part(m: Machine, strip: Strip, up: Vec, still_level: Lanes) -> tuple[Lanes, Vec]:
    """The fraction of a strip that is under the moving surface, and the middle of that part."""
    depth = still_level - dot(up, strip.middle)
    if strip.surface_channel != NONE:
        depth = depth + m.flow[strip.surface_channel]
    rise = strip.length * dot(up, strip.axis)
    per_extent = 1.0 / maximum(abs(rise), strip.thickness)
    wet = clamp(0.5 + depth * per_extent, 0.0, 1.0)
    return wet, add_scaled(strip.middle, 0.5 * (wet - 1.0) * strip.length * rise * per_extent, strip.axis)


@compiled
def member_drag(m: Machine) -> Six:
    """The load in global axes. Its Jacobian is that of one quadratic damper with the same load and power."""
    body, water, zero = m.body[0], m.water[0], every_lane(0.0)
    up, still_level = to_hull(body, upward()), body.water_level - narrow(body.origin[2])
    along_waves = to_hull(body, (water.wave_direction[0], water.wave_direction[1], zero))
    along_current = to_hull(body, (water.current_direction[0], water.current_direction[1], zero))
    motion = global_motion(m)
    velocity, spin = to_hull(body, motion[0]), to_hull(body, motion[1])
    force = moment = zero, zero, zero
    power = zero
    for index in range(m.strip_count):
        strip = m.strips[index]
        wet, lever = _wet_part(m, strip, up, still_level)
        flow = sub(scale(strip.current, along_current), add(velocity, cross(spin, lever)))
        if strip.channel != NONE:
            flow = add_scaled(
                add_scaled(flow, m.flow[strip.channel], along_waves), m.flow[strip.channel + 1], up
            )
        axial = dot(flow, strip.axis)
        normal = add_scaled(flow, -axial, strip.axis)
        across = wet * strip.drag_normal * sqrt(dot(normal, normal))
        push = add_scaled(scale(across, normal), wet * strip.drag_axial * abs(axial) * axial, strip.axis)
        force, moment = add(force, push), add(moment, cross(lever, push))
        power = power + dot(push, flow)
    nothing, per_power = (zero, zero, zero, zero, zero, zero), -2.0 / (power + TINY)
    softening = scale(per_power, force)
    sliding, turning = (
        less_outer(nothing, softening, force),
        less_outer(nothing, scale(per_power, moment), moment),
    )
    coupling = scale(-softening[0], moment), scale(-softening[1], moment), scale(-softening[2], moment)
    add_jacobian(
        m, (full(sliding), coupling, transposed(coupling), full(turning)), all_columns(every_lane(1.0))
    )
    return generalised(body, to_global(body, force), to_global(body, moment))
