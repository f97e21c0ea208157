"""Radiation memory as a sum of decaying oscillators, each stepped by the trapezoidal rule."""

from solvers.kernel.algebra import Vec, add, add_scaled, choose, scale
from solvers.kernel.compiling import compiled, inlined
from solvers.kernel.lanes import Lanes, Mask, every_lane
from solvers.kernel.records import Buffer, Single, tail
from solvers.kernel.sampling import as_load
from solvers.kernel.state import FLOATER_DOFS, Machine, Pole

States = tuple[Vec, Vec, Vec, Vec]


@inlined
def _step_states(real: Vec, imaginary: Vec, drive: Vec, a: Lanes, b: Lanes) -> tuple[Vec, Vec]:
    """(a + i b) (2 z + drive) - z, the trapezoidal step when a + i b = 1 / (1 - pole * step / 2)."""
    x, y = add(add(real, real), drive), add(imaginary, imaginary)
    minus = every_lane(-1.0)
    return (
        add_scaled(add_scaled(scale(minus, real), a, x), -b, y),
        add_scaled(add_scaled(scale(minus, imaginary), a, y), b, x),
    )


@inlined
def _stepped(m: Machine, pole: Pole) -> States:
    """A pole's states at the trial velocity."""
    body, half = m.body[0], 0.5 * m.clock[0].step
    linear = scale(half, add(body.last_velocity[0], body.trial_velocity[0]))
    angular = scale(half, add(body.last_velocity[1], body.trial_velocity[1]))
    x, y = 1.0 - half * pole.real, half * pole.imaginary
    size = 1.0 / (x * x + y * y)
    moves = _step_states(pole.state[0], pole.state[2], linear, x * size, y * size)
    turns = _step_states(pole.state[1], pole.state[3], angular, x * size, y * size)
    return moves[0], turns[0], moves[1], turns[1]


@inlined
def _weighed(residues: Buffer[Single], at: int, v: Vec) -> Lanes:
    return residues[at] * v[0] + residues[at + 1] * v[1] + residues[at + 2] * v[2]


@compiled
def radiation_load(m: Machine) -> tuple[Vec, Vec]:
    """The convolution of the memory kernel with the velocity, up to the trial velocity."""
    total = m.scratch
    for row in range(FLOATER_DOFS):
        total[row] = every_lane(0.0)
    for p in range(m.pole_count):
        a, b, c, d = _stepped(m, m.poles[p])
        for row in range(FLOATER_DOFS):
            residues = tail(m.residues, 2 * FLOATER_DOFS * (p * FLOATER_DOFS + row))
            real = _weighed(residues, 0, a) + _weighed(residues, 3, b)
            total[row] = total[row] + real + (_weighed(residues, 6, c) + _weighed(residues, 9, d))
    return as_load(total)


@compiled
def advance_radiation(m: Machine, accepted: Mask) -> None:
    for p in range(m.pole_count):
        pole = m.poles[p]
        old, new = pole.state, _stepped(m, pole)
        pole.state = (
            choose(accepted, new[0], old[0]),
            choose(accepted, new[1], old[1]),
            choose(accepted, new[2], old[2]),
            choose(accepted, new[3], old[3]),
        )
