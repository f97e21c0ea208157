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

Answer = TypeVar("Answer")

_POLL_SECONDS = 0.2


@dataclass(frozen=True)
class Probe:
    host: str
    versions: dict[str, str]
    start_seconds: float
    kernel_seconds: float
    cache: str


def probe(cluster: Cluster, tell: Callable[[str], None]) -> Probe:
    """`tell` is given a line whenever the state changes."""
    begun = time.monotonic()
    cluster.want(1)
    host, versions = _on_worker(cluster, _identity, tell)
    start_seconds = time.monotonic() - begun
    require_same_versions(_identity()[1], versions, host)
    tell(f"Connected to {host}. Compiling the solver there can take a minute.")
    kernel_seconds, cache = _on_worker(cluster, _run_kernel, lambda _: None)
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


def _on_worker(cluster: Cluster, function: Callable[[], Answer], tell: Callable[[str], None]) -> Answer:
    told = None
    try:
        task = cluster.client.submit(function, pure=False)
        while not task.done():
            cluster.check()
            if (state := _state(cluster)) and state != told:
                tell(told := state)
            time.sleep(_POLL_SECONDS)
        answer: Answer = task.result()
    except KilledWorker:
        raise CampaignError("The worker died during the test. Is it short of memory or walltime?") from None
    except ImportError as error:
        raise CampaignError(f"The cluster cannot import moorcast ({error}). Install it there.") from None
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
