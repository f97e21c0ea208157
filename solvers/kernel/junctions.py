"""The junction system: the small dense system of equations that joins the chains of nodes.

Its unknowns are the floater's six degrees of freedom, then three for each junction of lines.
"""

from solvers.kernel.algebra import TINY, Mat, Sym, Vec, add_scaled, apply, cross, dot, full, keep, scale
from solvers.kernel.compiling import compiled, inlined
from solvers.kernel.lanes import every_lane, where
from solvers.kernel.records import Buffer, tail
from solvers.kernel.state import FLOATER_DOFS, Machine


@inlined
def basis_of(m: Machine, end: int) -> Buffer[Vec]:
    """The velocity of an end for unit velocity in each degree of freedom of its junction or floater."""
    return tail(m.bases, FLOATER_DOFS * end)


@compiled
def clear_junctions(m: Machine) -> None:
    size = m.junction_size
    for i in range(size * size):
        m.junction_matrix[i] = every_lane(0.0)
    for i in range(size):
        m.junction_force[i] = every_lane(0.0)
        # A junction whose lines have all broken must not make the system singular.
        m.junction_matrix[i * (size + 1)] = every_lane(TINY)


@compiled
def add_end(m: Machine, index: int, stiffness: Sym, force: Vec) -> None:
    end, basis, matrix, size = m.ends[index], basis_of(m, index), m.junction_matrix, m.junction_size
    slot, dofs = end.slot, end.dofs
    alive = m.chains[index // 2].alive > 0.0
    force = keep(alive, force)
    for p in range(dofs):
        response, row = keep(alive, apply(full(stiffness), basis[p])), (slot + p) * size + slot
        m.junction_force[slot + p] = m.junction_force[slot + p] + dot(basis[p], force)
        for q in range(dofs):
            matrix[row + q] = matrix[row + q] + dot(basis[q], response)
    if dofs == FLOATER_DOFS:
        # The pull resists a turn of its own lever. This is most of a spread mooring's yaw stiffness.
        for p in range(3):
            lever_load, row = scale(m.clock[0].reach, cross(basis[p], force)), (3 + p) * size
            for q in range(3, FLOATER_DOFS):
                matrix[row + q] = matrix[row + q] + dot(basis[q], lever_load)


@compiled
def add_coupling(m: Machine, chain: int, coupling: Mat) -> None:
    """`coupling` is the force on the chain's last end for a velocity of its first."""
    start, finish, matrix, size = m.ends[2 * chain], m.ends[2 * chain + 1], m.junction_matrix, m.junction_size
    alive = m.chains[chain].alive > 0.0
    for p in range(start.dofs):
        response = apply(coupling, basis_of(m, 2 * chain)[p])
        for q in range(finish.dofs):
            term = where(alive, dot(basis_of(m, 2 * chain + 1)[q], response), 0.0)
            row, column = finish.slot + q, start.slot + p
            matrix[row * size + column] = matrix[row * size + column] - term
            matrix[column * size + row] = matrix[column * size + row] - term


@compiled
def solve_junctions(m: Machine) -> None:
    """Leave the solution in `junction_force` and each end's share of it in `correction`."""
    matrix, x, size = m.junction_matrix, m.junction_force, m.junction_size
    for k in range(size):
        pivot_row = tail(matrix, k * size)
        pivot_row[k] = 1.0 / pivot_row[k]
        for i in range(k + 1, size):
            row = tail(matrix, i * size)
            factor = row[k] * pivot_row[k]
            x[i] = x[i] - factor * x[k]
            for j in range(k + 1, size):
                row[j] = row[j] - factor * pivot_row[j]
    for k in range(size - 1, -1, -1):
        total = x[k]
        for j in range(k + 1, size):
            total = total - matrix[k * size + j] * x[j]
        x[k] = total * matrix[k * (size + 1)]
    for index in range(2 * m.chain_count):
        end, zero = m.ends[index], every_lane(0.0)
        correction = zero, zero, zero
        for p in range(end.dofs):
            correction = add_scaled(correction, x[end.slot + p], basis_of(m, index)[p])
        end.correction = correction
