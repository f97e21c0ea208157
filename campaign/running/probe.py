"""Testing a cluster: that a worker connects, has the driver's versions, and can run the solver."""

import math
import socket
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from distributed import KilledWorker

from campaign.errors import CampaignError
from campaign.running.versions import package_versions, solver_version
from deploy import Cluster
from deploy.batch.cluster import BatchCluster
from deploy.channel import Channel
from deploy.cluster import ConnectedWorker

Answer = TypeVar("Answer")

_POLL_SECONDS = 0.2
_OTHER_NODES_SECONDS = 180


@dataclass(frozen=True)
class Probe:
    host: str
    versions: dict[str, str]
    start_seconds: float
    kernel_seconds: float
    cache: str


def probe(cluster: Cluster, tell: Callable[[str], None]) -> Probe:
    """`tell` is given a line whenever the state changes. Tasks take the same route as a campaign's."""
    begun, channel = time.monotonic(), Channel(cluster.client)
    cluster.want(1)
    try:
        first, *others = _one_worker_a_node(cluster, channel, tell)
        start_seconds = time.monotonic() - begun
        for worker in (*others, first):
            host, versions = _on_worker(cluster, channel, worker, _identity)
            require_same_versions(_identity()[1], versions, host)
        tell(f"Connected to {host}. Compiling the solver there can take a minute.")
        kernel_seconds, cache = _on_worker(cluster, channel, first, _run_kernel)
    finally:
        channel.close(tidy=cluster.outlives_campaign)
    return Probe(host, versions, start_seconds, kernel_seconds, cache)


def require_same_versions(ours: dict[str, str], theirs: dict[str, str], host: str) -> None:
    def release(name: str, version: str | None) -> str | None:
        return version.rpartition(".")[0] if version and name == "python" else version

    differing = [
        f"{name} {theirs.get(name)} there, {version} here"
        for name, version in ours.items()
        if release(name, version) != release(name, theirs.get(name))
    ]
    if differing:
        raise CampaignError(
            f"The worker on {host} has other versions than this machine: {'; '.join(differing)}. "
            "Use one environment for both: see `python` and `setup` in the profile."
        )


def _one_worker_a_node(
    cluster: Cluster, channel: Channel, tell: Callable[[str], None]
) -> list[ConnectedWorker]:
    """Wait until every node of one job has connected."""
    nodes = cluster.nodes_per_job if isinstance(cluster, BatchCluster) else 1
    told, deadline = None, math.inf
    while len(found := {w.host: w for w in cluster.connected_workers() if not w.leaving}) < nodes:
        cluster.check()
        channel.ask_for_workers()
        if (state := _state(cluster)) and state != told:
            tell(told := state)
        deadline = min(deadline, time.monotonic() + _OTHER_NODES_SECONDS) if found else math.inf
        if time.monotonic() > deadline:
            raise CampaignError(
                f"Only {len(found)} of the job's {nodes} nodes connected ({', '.join(found)}). "
                "See the job's log, in the folder moorcast-check-*."
            )
        time.sleep(_POLL_SECONDS)
    return list(found.values())[:nodes]


def _on_worker(
    cluster: Cluster, channel: Channel, worker: ConnectedWorker, function: Callable[[], Answer]
) -> Answer:
    channel.send(worker.address, "cluster check", function)
    while not (results := channel.receive(_POLL_SECONDS)):
        cluster.check()
        error = next((error for _, error in channel.errors()), None)
        if isinstance(error, ImportError):
            raise CampaignError(f"The cluster cannot import moorcast ({error}). Install it there.")
        gone = worker.address not in (other.address for other in cluster.connected_workers())
        if gone or isinstance(error, KilledWorker):
            raise CampaignError("The worker died during the test. Is it short of memory or walltime?")
        if error:
            raise error
    answer: Answer = results[0][1]
    return answer


def _state(cluster: Cluster) -> str | None:
    jobs = cluster.jobs
    if jobs is None:
        return None if cluster.cores else "Waiting for a worker."
    if jobs.queued:
        return f"Waiting in the queue{f' ({jobs.reason})' if jobs.reason else ''}. Ctrl-C cancels the job."
    return "The job is starting." if jobs.running else None


def _identity() -> tuple[str, dict[str, str]]:
    return socket.gethostname(), package_versions() | {"moorcast": solver_version(True)}


def _run_kernel() -> tuple[float, str]:
    """Simulate one minute of the demo's median sea state."""
    import numpy as np

    from campaign.models import build_model
    from campaign.study import load_study
    from solvers.kernel.compiling import cache_folder

    begun = time.monotonic()
    model = build_model(load_study("demo", {"simulation.duration": 60}))
    rows = model.evaluate(np.zeros((1, model.dim)))
    if not math.isfinite(rows["response"][0]):
        raise CampaignError(f"The solver failed on {socket.gethostname()} in a calm sea.")
    return time.monotonic() - begun, str(cache_folder())
