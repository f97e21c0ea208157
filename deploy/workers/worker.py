"""One worker process."""

import asyncio
import logging
import os
import signal
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import dask
from distributed import Worker
from distributed.core import Status

from deploy.keys import read_keys
from deploy.workers.settings import LIGHT_MONITORING, LOOPBACK

NEVER_CONNECTED = 75
_CONNECT_SECONDS = 120
_LOOK_SECONDS = 0.25
_LEAVE_SECONDS = 3


@dataclass(frozen=True)
class Orders:
    """Times are on `time.monotonic`: take no task after `retire_at`, and leave by `leave_at`."""

    scheduler: str
    keys: Path
    host: str
    name: str
    retire_at: float
    leave_at: float


def work(orders: Orders) -> None:
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if sys.platform != "win32":
        os.setpgid(0, 0)
    dask.config.set(LIGHT_MONITORING)
    logging.getLogger("distributed").setLevel(logging.WARNING)
    asyncio.run(_serve(orders))


async def _serve(orders: Orders) -> None:
    pool = os.getppid()
    try:
        worker = await Worker(
            orders.scheduler,
            name=f"{orders.name}/{os.getpid()}",
            host=orders.host,
            protocol="tls",
            security=read_keys(orders.keys),
            nthreads=1,
            memory_limit=0,
            dashboard_address=f"{LOOPBACK}:0",
            death_timeout=_CONNECT_SECONDS,
        )
    except Exception as error:
        print(f"moorcast: no connection to {orders.scheduler}: {error.__cause__ or error}", file=sys.stderr)
        _leave(NEVER_CONNECTED)
    while _is_up(worker) and time.monotonic() < orders.retire_at:
        if os.getppid() != pool:
            os.killpg(os.getpid(), signal.SIGKILL)
        await asyncio.sleep(_LOOK_SECONDS)
    if _is_up(worker):
        await _retire(worker, orders.leave_at)
    _leave(0)


def _is_up(worker: Worker) -> bool:
    return worker.status not in (Status.closing, Status.closed, Status.failed)


async def _retire(worker: Worker, leave_at: float) -> None:
    """Finish the task in hand, let the driver fetch its result, and give the others back."""
    print("moorcast: retiring before the walltime", file=sys.stderr)
    worker.status = Status.paused
    while _is_up(worker) and (worker.state.executing or worker.data) and time.monotonic() < leave_at:
        await asyncio.sleep(_LOOK_SECONDS)
    if worker.state.executing and not worker.state.executed_count:
        # Given back politely, a task that outlasts every job would go round for ever. A death is counted.
        print("moorcast: the walltime ended before this worker's first task did", file=sys.stderr)
        _leave(0)
    with suppress(OSError):
        await asyncio.wait_for(worker.close_gracefully(), _LEAVE_SECONDS)


def _leave(code: int) -> None:
    # An ordinary exit would wait for a simulation whose result nobody can collect.
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(code)
