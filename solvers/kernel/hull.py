"""Points and loads on the hull, which yaws and then tilts about a horizontal axis."""

from solvers.kernel.algebra import Mat, Vec, add, add_scaled, cross, dot, keep, tilted, turn, turn_back
from solvers.kernel.compiling import compiled, inlined
from solvers.kernel.lanes import Lanes, every_lane
from solvers.kernel.records import tail
from solvers.kernel.sampling import as_load
from solvers.kernel.scheme import is_moving
from solvers.kernel.state import Body, Machine, Matrix6

Six = tuple[Vec, Vec]


@inlined
def level(v: Vec) -> Vec:
    return v[0], v[1], every_lane(0.0)


@inlined
def upward() -> Vec:
    return every_lane(0.0), every_lane(0.0), every_lane(1.0)


@compiled
def tilted_with(body: Body, v: Vec) -> Vec:
    return tilted(v, level(body.rotation))


@inlined
def to_global(body: Body, v: Vec) -> Vec:
    return tilted_with(body, turn(v, body.yaw))


@compiled
def to_hull(body: Body, v: Vec) -> Vec:
    return turn_back(tilted(v, (-body.rotation[0], -body.rotation[1], every_lane(0.0))), body.yaw)


@compiled
def global_motion(m: Machine) -> Six:
    """The origin's velocity and the angular velocity. They are zero while settling."""
    body, moving = m.body[0], is_moving(m.clock[0])
    spin = add_scaled(level(body.spin), body.spin[2], tilted_with(body, upward()))
    return keep(moving, body.velocity), keep(moving, spin)


@compiled
def generalised(body: Body, force: Vec, moment: Vec) -> Six:
    """A load in global axes as the floater's equation takes it: yaw is about the hull's own axis."""
    return force, (moment[0], moment[1], dot(moment, tilted_with(body, upward())))


@compiled
def history_load(m: Machine) -> Six:
    body, history = m.body[0], m.history[0]
    varying = as_load(tail(m.flow, history.channel))
    force, moment = add(history.steady[0], varying[0]), add(history.steady[1], varying[1])
    if history.turns_with_hull:
        force, moment = to_global(body, force), to_global(body, moment)
    return generalised(body, force, add(moment, cross(to_global(body, history.point), force)))


@compiled
def _add_block(m: Machine, corner: int, block: Mat, factors: Vec) -> None:
    for i in range(3):
        row, values = tail(m.junction_matrix, corner + i * m.junction_size), block[i]
        row[0], row[1] = row[0] + factors[0] * values[0], row[1] + factors[1] * values[1]
        row[2] = row[2] + factors[2] * values[2]


@compiled
def add_jacobian(m: Machine, matrix: Matrix6, column_factors: Six) -> None:
    for block in range(4):
        _add_block(
            m, 3 * (block // 2) * m.junction_size + 3 * (block % 2), matrix[block], column_factors[block % 2]
        )


@inlined
def all_columns(factor: Lanes) -> Six:
    return (factor, factor, factor), (factor, factor, factor)
