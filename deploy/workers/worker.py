"""One worker process."""

import asyncio
import logging
import os
import signal
import socket
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import dask
import psutil
from distributed import Worker
from distributed.core import Status

from deploy.keys import read_keys
from deploy.workers.limits import restore_threads
from deploy.workers.processes import is_alive, kill_with_descendants
from deploy.workers.settings import LIGHT_MONITORING, LOOPBACK, NO_MESSAGE_LOG, TASK_OUTLASTED_JOB

NEVER_CONNECTED = 75
_CONNECT_SECONDS = 120
_POLL_SECONDS = 0.25
_LEAVE_SECONDS = 3


@dataclass(frozen=True)
class WorkerOptions:
    """What a worker is told by its pool, whose process id is `pool`.

    It takes no task after `retire_at` and leaves by `leave_at`, both in seconds on `time.monotonic`.
    """

    scheduler: str
    keys: Path
    host: str
    name: str
    pool: int
    retire_at: float
    leave_at: float
    users_threads: dict[str, str]


def work(options: WorkerOptions) -> None:
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if sys.platform != "win32":
        os.setpgid(0, 0)  # The group identifies the programs that this worker starts, even after its death.
    restore_threads(options.users_threads)
    dask.config.set(LIGHT_MONITORING | NO_MESSAGE_LOG)
    logging.getLogger("distributed").setLevel(logging.WARNING)
    asyncio.run(_serve(options))


async def _serve(options: WorkerOptions) -> None:
    _watching = asyncio.create_task(_end_with(psutil.Process(options.pool)))  # noqa: RUF006
    try:
        worker = await Worker(
            options.scheduler,
            name=f"{options.name}/{_node_name()}/{os.getpid()}",
            host=options.host,
            protocol="tls",
            security=read_keys(options.keys),
            nthreads=1,
            memory_limit=0,
            dashboard_address=f"{LOOPBACK}:0",
            death_timeout=_CONNECT_SECONDS,
        )
    except Exception as error:
        print(f"moorcast: no connection to {options.scheduler}: {error.__cause__ or error}", file=sys.stderr)
        _leave(NEVER_CONNECTED)
    while _is_up(worker) and time.monotonic() < options.retire_at:
        await asyncio.sleep(_POLL_SECONDS)
    if _is_up(worker):
        await _retire(worker, options.leave_at)
    _leave(0)


def _node_name() -> str:
    """As the batch system knows it, so that a bad node can be excluded from later jobs."""
    return os.environ.get("SLURMD_NODENAME") or socket.gethostname()


async def _end_with(pool: psutil.Process) -> None:
    while is_alive(pool):
        await asyncio.sleep(_POLL_SECONDS)
    kill_with_descendants([psutil.Process()])


def _is_up(worker: Worker) -> bool:
    return worker.status not in (Status.closing, Status.closed, Status.failed)


async def _retire(worker: Worker, leave_at: float) -> None:
    """Finish the task in hand, let the driver release it, and give the others back."""
    print("moorcast: retiring before the walltime", file=sys.stderr)
    worker.status = Status.paused
    while _is_up(worker) and (worker.state.executing or worker.data) and time.monotonic() < leave_at:
        await asyncio.sleep(_POLL_SECONDS)
    if worker.state.executing and not worker.state.executed_count:
        # A task longer than the walltime would be handed on for ever, so this exit counts as a death.
        print(TASK_OUTLASTED_JOB, file=sys.stderr)
        _leave(0)
    with suppress(OSError):
        await asyncio.wait_for(worker.close_gracefully(), _LEAVE_SECONDS)


def _leave(code: int) -> None:
    kill_with_descendants(psutil.Process().children())
    # An ordinary exit would wait for a simulation whose result nobody can collect.
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(code)
