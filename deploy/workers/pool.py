"""A pool of workers that are replaced when they die, for as long as their scheduler lives.

On Linux, Dask is imported once and the workers are forked, so that a job of many cores reads its libraries
from a shared file system only once. Dask is imported late, after the numbers of threads have been set.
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
from multiprocessing.connection import wait
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import urlsplit

import psutil

from deploy.workers.cache import use_node_local_cache
from deploy.workers.limits import make_room_for, use_one_thread, users_threads
from deploy.workers.processes import is_alive, kill_with_descendants

if TYPE_CHECKING:
    from deploy.workers.worker import WorkerOptions

_REACH_SECONDS = 15
_RESTART_PAUSE = 0.2
_POLL_SECONDS = 0.5
_MOST_AWAITED = 60  # Windows waits for at most 63 processes at once. The others are polled.


def main() -> None:
    options = _parse_arguments()
    started = time.monotonic()
    threads = users_threads()
    use_one_thread()
    make_room_for(options.cores)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(128 + signal.SIGTERM))
    if options.driver is None:
        use_node_local_cache()
    driver = None
    try:
        # A batch job's pool has no driver on its machine, and watches only itself.
        driver = psutil.Process(options.driver)
        host = _own_address(options.scheduler)
        if not os.access(options.keys, os.R_OK):
            sys.exit(f"moorcast: cannot read {options.keys}. Set shared_directory to a folder that jobs see.")
        from distributed.utils import get_ip_interface

        from deploy.workers.worker import WorkerOptions

        host = get_ip_interface(options.interface) if options.interface else host
        leave_at = started + options.seconds
        retire_at = leave_at - options.drain
        worker = WorkerOptions(
            options.scheduler, options.keys, host, options.name, os.getpid(), retire_at, leave_at, threads
        )
        _keep_workers(worker, options.cores, driver)
    finally:
        if options.driver and not (driver and is_alive(driver)):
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


def _keep_workers(options: "WorkerOptions", count: int, driver: psutil.Process) -> None:
    from deploy.workers.worker import NEVER_CONNECTED, work

    context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    workers: dict[Any, psutil.Process] = {}
    try:
        while is_alive(driver):
            while len(workers) < count and time.monotonic() < options.retire_at:
                worker = context.Process(target=work, args=(options,))
                worker.start()
                workers[worker] = psutil.Process(worker.pid)
            if not workers:
                return
            wait([worker.sentinel for worker in workers][:_MOST_AWAITED], _POLL_SECONDS)
            # Ask each worker itself: a program that it started may be holding its sentinel open.
            if not (ended := [worker for worker in workers if worker.exitcode is not None]):
                continue
            kill_with_descendants([workers.pop(worker) for worker in ended])
            for worker in ended:
                print(f"moorcast: worker {worker.pid} ended with code {worker.exitcode}", file=sys.stderr)
            unconnected = sum(worker.exitcode == NEVER_CONNECTED for worker in ended)
            if unconnected and not workers:
                sys.exit("moorcast: no worker could connect.")
            count -= unconnected
            time.sleep(_RESTART_PAUSE)
            _own_address(options.scheduler)
    finally:
        kill_with_descendants([*workers.values(), *psutil.Process().children()])


if __name__ == "__main__":
    main()
