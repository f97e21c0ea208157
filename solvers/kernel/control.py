"""Accepting steps and sizing the next. Every test is a lane's own, so no result depends on its neighbours."""

from solvers.kernel.algebra import TINY, Vec, clamp, dot
from solvers.kernel.compiling import compiled, inlined
from solvers.kernel.lanes import Lanes, Mask, maximum, minimum, narrow, sqrt, where, widen
from solvers.kernel.sampling import reaches_end, trial_time
from solvers.kernel.scheme import is_moving, remember
from solvers.kernel.state import FINISHED, GAVE_UP, IDLE, Clock, Machine

MAX_SWEEPS = 8.0
LAST_SWEEPS = 64.0  # at the shortest step: friction on a node that strikes the seabed converges slowly
REJECTED_ERROR = 3.0
MAX_GROWTH = 1.25

# Settled means several long steps in a row that change nothing by this share of its tolerance.
QUIET_SHARE, QUIET_STEPS, LONG_STEP = 0.02, 2.0, 0.1


@inlined
def accept_or_reject(clock: Clock, converged: Mask, error: Lanes) -> tuple[Mask, Mask]:
    """The lanes whose step is accepted, and those whose step must be tried again, shorter."""
    running = clock.phase > IDLE
    accurate = ~is_moving(clock) | (error <= REJECTED_ERROR) | (clock.step <= clock.min_step)
    accepted = running & converged & accurate
    allowed: Lanes = where(clock.step <= clock.min_step, LAST_SWEEPS, MAX_SWEEPS)
    return accepted, running & ~accepted & (converged | (clock.sweeps + 1.0 >= allowed))


@inlined
def _is_small(velocity: Vec, step: Lanes, limit: Lanes) -> Mask:
    return dot(velocity, velocity) * step * step <= limit * limit


@inlined
def _count_quiet_steps(m: Machine, accepted: Mask, error: Lanes) -> None:
    clock, limit = m.clock[0], QUIET_SHARE * m.water[0].position_tolerance
    quiet = (error <= QUIET_SHARE) & (clock.step >= LONG_STEP * clock.max_step)
    quiet = quiet & _is_small(m.tracks[m.node_count].velocity, clock.step, 10.0 * limit)
    quiet = quiet & _is_small(m.tracks[m.node_count + 1].velocity, clock.step, 0.0 * limit + 1e-4)
    clock.quiet_steps = where(accepted, where(quiet, clock.quiet_steps + 1.0, 0.0), clock.quiet_steps)


@inlined
def _next_step(clock: Clock, accepted: Mask, converged: Mask, error: Lanes) -> Lanes:
    moving = is_moving(clock)
    by_error = clamp(0.95 / sqrt(sqrt(error + TINY)), 0.3, MAX_GROWTH)
    by_effort: Lanes = where(clock.sweeps + 1.0 > 0.6 * MAX_SWEEPS, 1.0, where(moving, MAX_GROWTH, 2.0))
    factor = where(converged, where(moving, minimum(by_error, by_effort), by_effort), 0.4)
    step = maximum(minimum(factor * clock.step, clock.max_step), clock.min_step)
    # Reach the end time exactly, without a very short last step.
    left = narrow(clock.end - where(accepted, trial_time(clock), clock.time))
    return where(moving & (left < 2.0 * step), where(left <= step, left, 0.5 * left), step)


@compiled
def advance_clock(m: Machine, accepted: Mask, rejected: Mask, converged: Mask, error: Lanes) -> Mask:
    """Move each lane's clock on and choose its next step. Return the lanes that stop."""
    clock = m.clock[0]
    running, moving, decided = clock.phase > IDLE, is_moving(clock), accepted | rejected
    _count_quiet_steps(m, accepted, error)
    stuck = (rejected & (clock.step <= clock.min_step)) | (
        running & (clock.total_sweeps >= clock.sweep_budget)
    )
    arrived = moving & reaches_end(clock)
    finished = accepted & (arrived | (~moving & (clock.quiet_steps >= QUIET_STEPS)))
    step = _next_step(clock, accepted, converged, error)
    clock.time = where(accepted, trial_time(clock), clock.time)
    clock.earlier_steps = remember(accepted, clock.step, clock.earlier_steps)
    clock.step = where(decided & ~finished, maximum(step, 0.25 * clock.min_step), clock.step)
    clock.sweeps = where(decided, 0.0, clock.sweeps + 1.0)
    clock.accepted = where(accepted, 1.0, 0.0)
    clock.steps = clock.steps + widen(clock.accepted)
    clock.total_sweeps = clock.total_sweeps + widen(where(running, 1.0, 0.0))
    clock.phase = where(finished, FINISHED, where(stuck, GAVE_UP, clock.phase))
    return finished | stuck
