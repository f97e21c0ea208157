"""A Dask scheduler on a thread of the driver, so that it cannot outlive the driver."""

import gc
import getpass
import os
import shlex
import socket
import warnings
from contextlib import ExitStack, suppress
from pathlib import Path

import dask
from distributed import Client, Scheduler, Security
from distributed.core import Status
from distributed.utils import LoopRunner

from deploy.channel import disconnect
from deploy.cluster import Cluster, ConnectedWorker
from deploy.errors import ClusterError
from deploy.keys import read_keys
from deploy.logs import dask_logs_to
from deploy.workers.limits import make_room_for
from deploy.workers.settings import LIGHT_MONITORING, LOOPBACK, NO_MESSAGE_LOG

_DASHBOARD_PORT = 8787
_CONNECT_SECONDS = 120
_CLOSE_SECONDS = 10


class HostedCluster(Cluster):
    """A cluster whose scheduler runs in this process, under TLS, with its dashboard on loopback."""

    outlives_campaign = False
    _scheduler: Scheduler

    @staticmethod
    def _allowed(workers: int) -> int:
        """How many of these workers this process can keep connections to."""
        if (allowed := make_room_for(workers)) < workers:
            warnings.warn(
                f"The limit on open files (`ulimit -Hn`) allows only {allowed:,} of the {workers:,} workers. "
                "Ask the administrator to raise it.",
                stacklevel=1,
            )
        return allowed

    def _host(self, stack: ExitStack, keys: Path, logs: Path, host: str = LOOPBACK, port: int = 0) -> None:
        stack.enter_context(dask_logs_to(logs / "scheduler.log"))
        # Each new connection reads this setting, so it must hold for as long as the cluster does.
        stack.enter_context(dask.config.set(NO_MESSAGE_LOG))
        security = read_keys(keys)
        # An old Client, if collected on the new loop's thread, would wait for a lock that start() holds.
        gc.collect()
        runner = LoopRunner()
        runner.start()
        stack.callback(runner.stop)
        try:
            self._scheduler = runner.run_sync(_start, security, host, port)
        except (OSError, RuntimeError) as error:
            raise ClusterError(f"cannot listen on {host}, port {port}: {error.__cause__ or error}") from error
        stack.callback(_stop, runner, self._scheduler)
        self._dashboard_port = self._scheduler.service_ports["dashboard"]
        self.dashboard = f"http://{LOOPBACK}:{self._dashboard_port}"
        self.client = Client(
            self._scheduler.address,
            security=security,
            loop=runner.loop,
            set_as_default=False,
            timeout=_CONNECT_SECONDS,
        )
        stack.callback(disconnect, self.client)

    def connected_workers(self) -> list[ConnectedWorker]:
        found = []
        # list() copies in one step, so the scheduler's thread cannot change the table meanwhile.
        for worker in list(self._scheduler.workers.values()):
            if worker.status != Status.init:
                name, leaving = str(worker.name), worker.status != Status.running
                job, host = name.split("/")[:2] if name.count("/") == 2 else ("", worker.host)
                found.append(ConnectedWorker(worker.address, name, host, job, worker.nthreads, leaving))
        return found

    def _tunnel_command(self) -> str:
        port, user = self._dashboard_port, getpass.getuser()
        command = ["ssh", "-N", "-L", f"{port}:{LOOPBACK}:{port}"]
        login = os.environ.get("SLURM_SUBMIT_HOST") or os.environ.get("PBS_O_HOST")
        if login and login != socket.gethostname():
            command += ["-J", f"{user}@{login}"]
        return shlex.join([*command, f"{user}@{socket.gethostname()}"])

    @property
    def cores(self) -> int:
        return self._scheduler.total_nthreads

    def check(self) -> None:
        if self._scheduler.status != Status.running:
            raise ClusterError("the Dask scheduler has stopped. Run the same command again to resume.")


async def _start(security: Security, host: str, port: int) -> Scheduler:
    # A user's Dask settings must not end a campaign that is waiting in the queue.
    patient = {"distributed.scheduler.idle-timeout": None, "distributed.scheduler.no-workers-timeout": None}
    placed_by_driver = {"distributed.scheduler.work-stealing": False}
    with dask.config.set(LIGHT_MONITORING | patient | placed_by_driver), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Port .* is already in use")
        scheduler = Scheduler(
            # Given no host, Dask would find one by routing towards a public address.
            host=host,
            port=port,
            protocol="tls",
            security=security,
            dashboard_address=f"{LOOPBACK}:{_DASHBOARD_PORT}",
            # The driver counts deaths and resubmits; Dask's own count includes tasks that only waited.
            allowed_failures=0,
        )
        return await scheduler.start()  # type: ignore[no-any-return]


def _stop(runner: LoopRunner, scheduler: Scheduler) -> None:
    with suppress(OSError):
        runner.run_sync(scheduler.close, callback_timeout=_CLOSE_SECONDS)
