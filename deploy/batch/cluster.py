"""A scheduler in the driver, and a thread that supervises its jobs."""

import math
import re
import socket
import threading
import time
import warnings
from contextlib import ExitStack, suppress
from pathlib import Path

import psutil

from deploy.batch.job_chain import in_chain
from deploy.batch.job_list import QUEUES, WORKERS, JobList
from deploy.batch.scripts import drain_seconds, job_script, usable_seconds
from deploy.batch.supervisor import Supervisor
from deploy.batch.watchdog import running_watchdog
from deploy.cluster import ConnectedWorker, Jobs
from deploy.errors import ClusterError
from deploy.keys import KEY_FILE, write_keys
from deploy.profiles import BatchProfile
from deploy.profiles.values import slurm_option
from deploy.scheduler import HostedCluster
from uq.reading import InputError

_TITLES = {"slurm": "SLURM", "pbs": "PBS", "torque": "Torque"}
_POLL_SECONDS = 0.2
_SUPERVISOR_SECONDS = 50  # Enough for a submission that is under way to give its id.
_QUICKEST_POLL, _SLOWEST_POLL = 1.0, 30.0


class BatchCluster(HostedCluster):
    def __init__(self, profile: BatchProfile, log_directory: Path) -> None:
        self._profile = profile
        self._wanted = 0
        self._failure: Exception | None = None
        self._closing = threading.Event()
        self._bad_nodes: set[tuple[str, str]] = set()
        self._missed: dict[str, float] = {}
        self.nodes_per_job, self._job_cores = profile.nodes, profile.nodes * profile.cores
        self._most_jobs = max(1, self._allowed(profile.jobs * self._job_cores) // self._job_cores)
        nodes = f"{profile.nodes} nodes of " * (profile.nodes > 1)
        self.description = (
            f"{_TITLES[profile.scheduler]}, up to {self._most_jobs} job{'s' * (self._most_jobs > 1)} "
            f"of {nodes}{profile.cores} core{'s' * (profile.cores > 1)}"
        )
        QUEUES[profile.scheduler].require_commands()
        host = _driver_address(profile)
        for earlier in JobList.found_in(log_directory, WORKERS):
            with suppress(ClusterError):
                earlier.end_jobs()
        with ExitStack() as stack:
            self._job_list = JobList.create(profile, WORKERS, log_directory, profile.shared_directory)
            self._supervisor = Supervisor(
                self._job_list,
                self._write_script,
                lifetime=usable_seconds(profile) - drain_seconds(profile),
                unattended=in_chain(log_directory),
            )
            stack.enter_context(running_watchdog(self._job_list))
            stack.callback(self._end_jobs)
            self._host(stack, write_keys(self._job_list.folder), log_directory, host, profile.port or 0)
            self.tunnel = self._tunnel_command()
            self.script()  # Imports dask-jobqueue here, not on the supervisor's thread.
            thread = threading.Thread(target=self._supervise, name="moorcast supervisor", daemon=True)
            thread.start()
            stack.callback(thread.join, _SUPERVISOR_SECONDS)
            stack.callback(self._closing.set)
            self._resources = stack.pop_all()

    @property
    def capacity(self) -> int:
        return self._most_jobs * self._job_cores

    @property
    def jobs(self) -> Jobs:
        return self._supervisor.jobs

    def want(self, cores: int) -> None:
        self._wanted = min(math.ceil(cores / self._job_cores), self._most_jobs)

    def died_by_itself(self, worker: ConnectedWorker) -> bool | None:
        missed = self._missed.setdefault(worker.name, time.monotonic())
        if (verdict := self._supervisor.endings.died_by_itself(worker.job, missed)) is not None:
            del self._missed[worker.name]
        return verdict

    def replace_node(self, worker: ConnectedWorker) -> bool:
        if re.fullmatch(r"[\w.-]+", worker.host):  # The name goes into a job script.
            self._supervisor.excluded.add(worker.host)
        self._bad_nodes.add((worker.job, worker.host))
        return True

    def check(self) -> None:
        if self._failure is not None:
            raise self._failure
        super().check()

    def script(self, label: str = "job-1") -> str:
        profile, folder = self._profile, self._job_list.folder
        if profile.scheduler == "slurm" and (excluded := sorted(self._supervisor.excluded.copy())):
            # The last --exclude is the one that counts, so it repeats the user's.
            nodes = ",".join([*slurm_option(profile.directives, "--exclude", "-x")[-1:], *excluded])
            profile = profile.model_copy(update={"directives": (*profile.directives, f"--exclude={nodes}")})
        arguments = [
            f"--drain={drain_seconds(profile)}",
            f"--cores={profile.cores}",
            f"--name={label}",
            f"--keys={folder / KEY_FILE}",
            *([f"--interface={profile.interface}"] if profile.interface else []),
            self._scheduler.address,
        ]
        return job_script(
            profile, self._job_list.name, folder / f"{label}.log", "deploy.workers.pool", arguments
        )

    def _write_script(self, label: str) -> Path:
        if self._closing.is_set():
            raise ClusterError("the cluster is closing.")
        path = self._job_list.folder / f"{label}.sh"
        path.write_text(self.script(label), encoding="utf-8", errors="surrogateescape")
        return path

    def _supervise(self) -> None:
        """Ask the queue often just after a change, and seldom while nothing happens."""
        seen: set[str] = set()
        state, changed, polled = None, 0.0, -math.inf
        supervisor = self._supervisor
        try:
            while not self._closing.wait(_POLL_SECONDS):
                labels, unwanted = {worker.job for worker in self.connected_workers()}, self._bad_jobs()
                seen |= labels
                jobs = supervisor.ids, supervisor.near_their_end, unwanted
                now, latest = time.monotonic(), (labels, self._wanted, jobs, list(self._missed))
                if latest != state:
                    state, changed = latest, now
                if now - polled >= min(max((now - changed) / 5, _QUICKEST_POLL), _SLOWEST_POLL):
                    supervisor.step(self._wanted, seen, unwanted)
                    seen, polled = set(), time.monotonic()
        except Exception as error:
            self._failure = error

    def _bad_jobs(self) -> set[str]:
        """A job of several nodes is kept while any of them works."""
        bad = self._bad_nodes.copy()
        working = {w.job for w in self.connected_workers() if (w.job, w.host) not in bad} if bad else set()
        return {job for job, _ in bad} - working

    def _end_jobs(self) -> None:
        try:
            self._job_list.end_jobs(self._supervisor.ids)
        except ClusterError as error:
            warnings.warn(
                f"Jobs named {self._job_list.name} may be left; any that starts will end at once. {error}",
                stacklevel=1,
            )


def _driver_address(profile: BatchProfile) -> str:
    """Where jobs reach the driver. It is never found by routing towards an outside address."""
    if profile.interface and not profile.host:
        addresses = {
            name: address.address
            for name, listed in psutil.net_if_addrs().items()
            for address in listed
            if address.family == socket.AF_INET
        }
        if profile.interface not in addresses:
            raise InputError(
                f"the profile's interface {profile.interface!r} has no IPv4 address on this machine. Choose "
                f"from {', '.join(addresses)}; or, if only the nodes have it, set host as well."
            )
        return str(addresses[profile.interface])
    name = profile.host or socket.gethostname()
    try:
        return socket.gethostbyname(name)
    except (OSError, UnicodeError):
        raise InputError(f"the name {name!r} has no address. Set interface or host in the profile.") from None
