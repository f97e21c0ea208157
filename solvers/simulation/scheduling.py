"""Keeping all lanes busy: a lane takes the next job as soon as its own is done."""

import gc
from collections.abc import Callable, Generator, Sequence
from functools import cache

import numpy as np
from locket import lock_file
from numba import int64

from solvers.errors import ConvergenceError
from solvers.kernel import state
from solvers.kernel.compiling import cache_folder
from solvers.kernel.fourier import flow_spectra, synthesise
from solvers.kernel.stepper import advance
from solvers.simulation.lane import Attempt, Lane
from solvers.simulation.memory import LOG_ROWS, Memory, borrowed_memory
from solvers.simulation.outcome import Failure, Outcome
from solvers.simulation.plan import Plan

Run = Generator[None, None, Outcome]
Job = Callable[[Lane, Attempt], Run]
"""Sets up a lane, and yields whenever the kernel should run it until it stops."""

ATTEMPTS = (Attempt(1.0), Attempt(0.25))
_SWEEPS_PER_CALL = 20_000  # Python sees an interrupt between calls.
_LOGGED = ("time", "elevation", "origin", "rotation", "rotor")


@cache
def warm_up() -> None:
    """Compile the time stepper, or load it from the cache.

    If several processes share the cache, one compiles while the others wait.
    """
    collecting = gc.isenabled()
    gc.disable()  # Compiling makes millions of objects, and collections would search them again and again.
    try:
        with lock_file(str(cache_folder() / "compiling.lock")):
            for kernel, arguments in ((advance, 2), (flow_spectra, 2), (synthesise, 3)):
                kernel.compile((int64,) * arguments)  # type: ignore[union-attr]
    finally:
        if collecting:
            gc.enable()


def run_jobs(plan: Plan, jobs: Sequence[Job], logging: bool) -> list[Outcome]:
    warm_up()
    with borrowed_memory(plan, logging) as memory:
        return _run_in(memory, jobs, logging)


def _run_in(memory: Memory, jobs: Sequence[Job], logging: bool) -> list[Outcome]:
    lanes, waiting = [Lane(memory, index) for index in range(memory.plan.lanes)], iter(enumerate(jobs))
    outcomes: dict[int, Outcome] = {}

    def work(lane: Lane) -> Generator[None]:
        for number, job in waiting:
            outcomes[number] = yield from _with_retries(job, lane)
        lane.set("clock", phase=state.IDLE)

    workers, phase = [work(lane) for lane in lanes], memory.clock["phase"][0, : len(lanes)]
    while True:
        for index in np.flatnonzero(phase <= state.IDLE):
            next(workers[index], None)
        if len(outcomes) == len(jobs):
            return [outcomes[number] for number in range(len(jobs))]
        advance(memory.machine.ctypes.data, LOG_ROWS if logging else _SWEEPS_PER_CALL)
        if logging:
            _drain_log(memory, lanes)


def _with_retries(job: Job, lane: Lane) -> Run:
    for attempt in ATTEMPTS:
        try:
            outcome = yield from job(lane, attempt)
        except ConvergenceError as error:
            return Outcome.failed(lane.plan.mooring, Failure.NO_EQUILIBRIUM, str(error))
        if outcome.failure is None:
            break
    return outcome


def gave_up(lane: Lane, failure: Failure) -> Outcome:
    time, step = lane.get("clock", "time")[0], lane.get("clock", "step")[0]
    if failure is Failure.NO_EQUILIBRIUM:
        reason = "no equilibrium was found under the mean wind, current and drift"
    elif step <= lane.get("clock", "min_step")[0]:
        reason = f"no convergence at t = {time:.1f} s, even with a step of {step:.2g} s"
    else:
        reason = f"the time steps stayed too short to finish: {step:.2g} s at t = {time:.1f} s"
    return Outcome.failed(lane.plan.mooring, failure, reason)


def _drain_log(memory: Memory, lanes: list[Lane]) -> None:
    count = int(memory.machine["logged"][0])
    log, memory.machine["logged"] = memory.log[:count], 0
    for lane in lanes:
        if (kept := np.flatnonzero(log["accepted"][:, lane.index])).size:
            rows = np.column_stack([log[name][kept, ..., lane.index] for name in _LOGGED])
            lane.log.append((rows, memory.log_tensions[kept, :, lane.index]))
