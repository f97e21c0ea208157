"""How busy a driver keeps workers that only sleep for a simulation's time. Needs a quiet machine.

Each stand-in is a real Dask worker with its own TLS connection. By default each also has a process of its
own. To hold a thousand on a small machine, several share a process and draw fewer normals, which the driver
never sees. The whole of `run_study` is timed, from when the workers have connected.

python -m tests.benchmarks.stand_ins [--workers N] [--processes N] [--normals N] [--seconds S] [METHOD...]
"""

import argparse
import asyncio
import importlib
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import dask
import psutil
from distributed import Worker

from campaign import load_study, run_study
from deploy.keys import read_keys
from deploy.local import LocalCluster
from deploy.workers.settings import LIGHT_MONITORING, LOOPBACK, NO_MESSAGE_LOG
from tests.benchmarks.campaigns import trivial_study
from tests.campaign.running.toy import wait_for

SIMULATION = 0.08
PROCESS_BYTES = 250e6
METHODS = {
    "monte-carlo": lambda count: [f"method.samples={count}"],
    "subset": lambda count: [
        "method.name=subset",
        f"method.samples={min(count // 3, 100_000)}",
        "method.levels=4",
    ],
    "guided": lambda count: [
        "method.name=guided",
        f"method.samples={min(count, 10**6)}",
        "method.threshold=14",
    ],
}


class StandIns(LocalCluster):
    """It stays open from one campaign to the next."""

    def __init__(self, workers, processes):
        self._processes = processes
        super().__init__(workers, None)

    def _start_pool(self):
        if self._processes == self._workers:
            return super()._start_pool()
        arguments = self._scheduler.address, str(self._keys), self._workers // self._processes
        serve = f"from tests.benchmarks.stand_ins import serve; serve{arguments}"
        start = 'for _ in $(seq "$0"); do "$1" -c "$2" & done; wait'
        with self._log.open("ab") as log:
            return subprocess.Popen(
                ["sh", "-c", start, str(self._processes), sys.executable, serve], stderr=log
            )

    def close(self):
        pass


def serve(address, keys, count):
    async def many():
        options = {
            "host": LOOPBACK,
            "protocol": "tls",
            "nthreads": 1,
            "memory_limit": 0,
            "security": read_keys(Path(keys)),
        }
        workers = [await Worker(address, dashboard_address=f"{LOOPBACK}:0", **options) for _ in range(count)]
        await workers[0].finished()

    dask.config.set(LIGHT_MONITORING | NO_MESSAGE_LOG | {"distributed.admin.system-monitor.interval": "1h"})
    asyncio.run(many())


def measure(cluster, study, out):
    wall, cpu = time.perf_counter(), time.process_time()
    with patch("deploy.open_cluster", lambda **_: cluster):
        count = run_study(study, out, progress=False).simulations
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    print(
        f"{study.method.name}: {count:,} simulations in {wall:.0f} s kept {cluster.cores:,} workers "
        f"{100 * count * SIMULATION / (wall * cluster.cores):.1f} % busy. The driver took "
        f"{1e3 * cpu / count:.3f} ms a simulation, or {100 * cpu / wall:.0f} % of a core.",
        flush=True,
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("methods", nargs="*", default=list(METHODS))
    parser.add_argument(
        "--workers", type=int, default=int(0.8 * psutil.virtual_memory().available / PROCESS_BYTES)
    )
    parser.add_argument("--processes", type=int)
    parser.add_argument("--normals", type=int, default=12_500)
    parser.add_argument("--seconds", type=float, default=120, help="of simulations for each worker")
    options = parser.parse_args()
    cluster = StandIns(options.workers, options.processes or options.workers)
    try:
        wait_for(lambda: cluster.cores == options.workers, 900)
        if not options.processes:
            cluster.client.run(lambda: importlib.import_module("campaign.running.worker") and None)
        with TemporaryDirectory() as scratch:
            path = trivial_study(scratch, options.normals, batch_size=64, seconds=SIMULATION)
            for method in options.methods:
                settings = METHODS[method](int(options.workers * options.seconds / SIMULATION))
                measure(cluster, load_study(path, settings), Path(scratch, method))
    finally:
        LocalCluster.close(cluster)
