"""The inertia of the floater's mass at its centre of gravity, which swings as the hull tilts."""

from solvers.kernel.algebra import (
    add,
    add_rows,
    apply,
    cross,
    keep,
    scale,
    tilted,
    transposed,
    turn_back,
)
from solvers.kernel.compiling import compiled
from solvers.kernel.hull import Six, add_jacobian, all_columns, level, upward
from solvers.kernel.lanes import every_lane
from solvers.kernel.scheme import is_moving
from solvers.kernel.state import Machine


@compiled
def inertia_load(m: Machine, velocity: Six, acceleration: Six) -> Six:
    """Minus the mass times the acceleration of the centre of gravity, in the heading frame."""
    body, clock, zero, one = m.body[0], m.clock[0], every_lane(0.0), every_lane(1.0)
    tilt, tilt_rate = level(turn_back(body.rotation, body.frame)), keep(is_moving(clock), level(velocity[1]))
    lever = tilted(body.centre, tilt)
    # The velocity of the centre of gravity for a unit rate of roll, of pitch and of yaw.
    swings = (zero, -lever[2], lever[1]), (lever[2], zero, -lever[0]), cross(tilted(upward(), tilt), lever)
    inward = cross(tilt_rate, cross(tilt_rate, lever))
    force = scale(-body.mass, add_rows(add(acceleration[0], inward), acceleration[1], swings))
    identity = (one, zero, zero), (zero, one, zero), (zero, zero, one)
    turning = apply(swings, swings[0]), apply(swings, swings[1]), apply(swings, swings[2])
    add_jacobian(m, (identity, transposed(swings), swings, turning), all_columns(body.mass / clock.reach))
    return force, apply(swings, force)
