"""A pool of workers that are replaced when they die, for as long as their scheduler lives.

Dask is imported once and the workers are forked, so a job of many cores reads a shared file system once.
"""

import argparse
import math
import multiprocessing
import os
import shutil
import signal
import socket
import sys
import time
from contextlib import suppress
from multiprocessing.connection import wait
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import urlsplit

import psutil

from deploy.workers.cache import use_node_local_cache
from deploy.workers.settings import ONE_THREAD

if TYPE_CHECKING:
    from deploy.workers.worker import Orders

_REACH_SECONDS = 15
_RESTART_PAUSE = 0.2
_LOOK_SECONDS = 0.5


def main() -> None:
    options = _parse_arguments()
    started = time.monotonic()
    os.environ.update(ONE_THREAD)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(128 + signal.SIGTERM))
    if options.driver is None:
        use_node_local_cache()
    try:
        host = _own_address(options.scheduler)
        if not os.access(options.keys, os.R_OK):
            sys.exit(f"moorcast: cannot read {options.keys}. Set shared_directory to a folder that jobs see.")
        from distributed.utils import get_ip_interface

        from deploy.workers.worker import Orders

        host = get_ip_interface(options.interface) if options.interface else host
        leave_at = started + options.seconds
        orders = Orders(
            options.scheduler, options.keys, host, options.name, leave_at - options.drain, leave_at
        )
        _keep_workers(orders, options.cores, options.driver)
    finally:
        for worker in multiprocessing.active_children():
            _kill(worker)
        if not _is_alive(options.driver):
            shutil.rmtree(options.keys.parent, ignore_errors=True)


def _parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="deploy.workers.pool")
    parser.add_argument("scheduler")
    parser.add_argument("--keys", type=Path, required=True)
    parser.add_argument("--cores", type=int, required=True)
    parser.add_argument("--name", required=True)
    parser.add_argument("--interface")
    parser.add_argument("--seconds", type=float, default=math.inf, help="leave within this time")
    parser.add_argument("--drain", type=float, default=0.0, help="take no task for this long before leaving")
    parser.add_argument("--driver", type=int, help="a local pool ends with this parent, and removes the keys")
    return parser.parse_args()


def _own_address(scheduler: str) -> str:
    """This node's address on the way to the scheduler. Ends the pool if the scheduler does not answer."""
    parts = urlsplit(scheduler)
    try:
        with socket.create_connection((parts.hostname, parts.port or 0), _REACH_SECONDS) as connection:
            return str(connection.getsockname()[0])
    except OSError as error:
        sys.exit(
            f"moorcast: {socket.gethostname()} cannot reach the driver at {scheduler} ({error}). Either the "
            "campaign is over, or the profile needs the interface or host by which jobs can reach it."
        )


def _keep_workers(orders: "Orders", count: int, driver: int | None) -> None:
    from deploy.workers.worker import NEVER_CONNECTED, work

    context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    workers: list[Any] = []
    while _is_alive(driver):
        while len(workers) < count and time.monotonic() < orders.retire_at:
            workers.append(context.Process(target=work, args=(orders,)))
            workers[-1].start()
        if not workers:
            return
        wait([worker.sentinel for worker in workers], _LOOK_SECONDS)
        # Ask each worker itself: a program that it started may be holding its sentinel open.
        ended = [worker for worker in workers if worker.exitcode is not None]
        workers = [worker for worker in workers if worker not in ended]
        for worker in ended:
            _kill(worker)
            print(f"moorcast: worker {worker.pid} ended with code {worker.exitcode}", file=sys.stderr)
        if any(worker.exitcode == NEVER_CONNECTED for worker in ended) and not workers:
            sys.exit("moorcast: no worker could connect.")
        count -= sum(worker.exitcode == NEVER_CONNECTED for worker in ended)
        if ended:
            time.sleep(_RESTART_PAUSE)
            _own_address(orders.scheduler)


def _kill(worker: Any) -> None:
    """With its process group, which holds any program that a user's function started."""
    worker.kill()
    if sys.platform != "win32":
        with suppress(OSError):
            os.killpg(worker.pid, signal.SIGKILL)


def _is_alive(driver: int | None) -> bool:
    try:
        return driver is None or psutil.Process(driver).status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False


if __name__ == "__main__":
    main()
