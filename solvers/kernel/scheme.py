"""The time scheme: the mean of variable-step BDF2 and BDF3.

It is second order and L-stable like BDF2, with half its error. Settling uses backward Euler from rest in
pseudo-time, which descends to the static equilibrium.
"""

from solvers.kernel.algebra import Pair, Vec, add_scaled, choose, keep, sub
from solvers.kernel.compiling import compiled, inlined
from solvers.kernel.lanes import Lanes, Mask, every_lane, maximum, narrow, where, widen
from solvers.kernel.state import MOVING, Clock, Machine, Track


@inlined
def is_moving(clock: Clock) -> Mask:
    return clock.phase >= MOVING


@inlined
def weigh(start: Lanes, weights: Pair, changes: Pair) -> Lanes:
    return start + weights[0] * changes[0] + weights[1] * changes[1]


@inlined
def remember(accepted: Mask, change: Lanes, changes: Pair) -> Pair:
    return where(accepted, change, changes[0]), where(accepted, changes[0], changes[1])


@inlined
def _remember_vector(accepted: Mask, change: Vec, changes: tuple[Vec, Vec]) -> tuple[Vec, Vec]:
    return choose(accepted, change, changes[0]), choose(accepted, changes[0], changes[1])


@inlined
def _weigh_vector(start: Vec, weights: Pair, changes: tuple[Vec, Vec]) -> Vec:
    return add_scaled(add_scaled(start, weights[0], changes[0]), weights[1], changes[1])


@inlined
def _set_coefficients(clock: Clock) -> None:
    moving = is_moving(clock)
    h = clock.step
    h1, h2 = clock.earlier_steps
    third = 0.5 * h * (h + h1) / (h + h1 + h2)
    near, far = (h + third) / (h + h1), third / (h1 + h2)
    reach = h / (1.0 + near)
    bend = h * (h + h1) / (h1 + h2)
    clock.reach = where(moving, reach, h)
    clock.per_reach = 1.0 / clock.reach
    clock.history = where(moving, reach * (near + far) / h1, 0.0), where(moving, -reach * far / h2, 0.0)
    clock.predictor = where(moving, (h + bend) / h1, 0.0), where(moving, -bend / h2, 0.0)


@inlined
def velocity_history(track: Track, clock: Clock) -> Vec:
    """The acceleration is (velocity - velocity_history) / reach."""
    return _weigh_vector(track.last_velocity, clock.history, track.speed_ups)


@inlined
def shift(track: Track, clock: Clock) -> None:
    """Commit the lanes whose step was accepted, and predict for those that start a step."""
    accepted, fresh = clock.accepted > 0.0, clock.sweeps <= 0.0
    carries_on = accepted & is_moving(clock)
    velocity, position = track.velocity, track.position
    move = keep(accepted, add_scaled(track.move_history, clock.spent_reach, velocity))
    z = position[2] + widen(move[2])
    track.position = position[0] + widen(move[0]), position[1] + widen(move[1]), z
    track.sunk = where(accepted & (clock.time > 0.0), maximum(-narrow(z), track.sunk), track.sunk)
    moves = _remember_vector(carries_on, move, track.moves)
    speed_ups = _remember_vector(carries_on, sub(velocity, track.last_velocity), track.speed_ups)
    last = choose(carries_on, velocity, track.last_velocity)
    track.moves, track.speed_ups, track.last_velocity = moves, speed_ups, last
    c1, c2 = clock.history
    track.move_history = add_scaled((c1 * moves[0][0], c1 * moves[0][1], c1 * moves[0][2]), c2, moves[1])
    track.velocity = choose(fresh, _weigh_vector(last, clock.predictor, speed_ups), velocity)


@compiled
def _shift_tracks(m: Machine, start: int, stop: int) -> None:
    for i in range(start, stop):
        shift(m.tracks[i], m.clock[0])


@compiled
def begin_sweep(m: Machine) -> None:
    """Shift the floater and the chains' ends. The nodes between are shifted as they are loaded."""
    clock = m.clock[0]
    clock.spent_reach = clock.reach
    _set_coefficients(clock)
    for index in range(2 * m.chain_count):
        _shift_tracks(m, m.ends[index].node, m.ends[index].node + 1)
    _shift_tracks(m, m.node_count, m.node_count + 2)


@compiled
def commit(m: Machine) -> None:
    """Finish a `begin_sweep` that no sweep follows, so that Python finds every node where it is."""
    for index in range(m.chain_count):
        _shift_tracks(m, m.chains[index].first + 1, m.chains[index].last)
    m.clock[0].accepted = every_lane(0.0)
