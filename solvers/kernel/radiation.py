"""Radiation memory as a sum of decaying oscillators, each stepped by the trapezoidal rule."""

from solvers.kernel.algebra import Vec, add, add_scaled, choose, scale
from solvers.kernel.compiling import compiled, inlined
from solvers.kernel.lanes import Lanes, Mask, every_lane
from solvers.kernel.sampling import as_load
from solvers.kernel.state import FLOATER_DOFS, Machine

IMAGINARY_OFFSET = FLOATER_DOFS


@inlined
def _step_states(real: Vec, imaginary: Vec, drive: Vec, a: Lanes, b: Lanes) -> tuple[Vec, Vec]:
    """(a + i b) (2 z + drive) - z, the trapezoidal step when a + i b = 1 / (1 - pole * step / 2)."""
    x, y = add(add(real, real), drive), add(imaginary, imaginary)
    minus = every_lane(-1.0)
    return (
        add_scaled(add_scaled(scale(minus, real), a, x), -b, y),
        add_scaled(add_scaled(scale(minus, imaginary), a, y), b, x),
    )


@compiled
def _step_poles(m: Machine) -> None:
    body, half = m.body[0], 0.5 * m.clock[0].step
    linear = scale(half, add(body.last_velocity[0], body.trial_velocity[0]))
    angular = scale(half, add(body.last_velocity[1], body.trial_velocity[1]))
    for p in range(m.pole_count):
        pole = m.poles[p]
        x, y = 1.0 - half * pole.real, half * pole.imaginary
        size = 1.0 / (x * x + y * y)
        moves = _step_states(pole.state[0], pole.state[2], linear, x * size, y * size)
        turns = _step_states(pole.state[1], pole.state[3], angular, x * size, y * size)
        pole.trial = moves[0], turns[0], moves[1], turns[1]


@compiled
def radiation_load(m: Machine) -> tuple[Vec, Vec]:
    """The convolution of the memory kernel with the velocity, up to the trial velocity."""
    _step_poles(m)
    total, states = m.scratch, m.pole_vectors
    for row in range(FLOATER_DOFS):
        total[row] = every_lane(0.0)
    for r in range(m.residue_count):
        term = m.residues[r]
        part = term.real * states[term.state] - term.imaginary * states[term.state + IMAGINARY_OFFSET]
        total[term.row] = total[term.row] + part
    return as_load(total)


@compiled
def advance_radiation(m: Machine, accepted: Mask) -> None:
    _step_poles(m)
    for p in range(m.pole_count):
        pole = m.poles[p]
        old, new = pole.state, pole.trial
        pole.state = (
            choose(accepted, new[0], old[0]),
            choose(accepted, new[1], old[1]),
            choose(accepted, new[2], old[2]),
            choose(accepted, new[3], old[3]),
        )
