"""What a campaign sees of any kind of cluster."""

from abc import ABC, abstractmethod
from contextlib import ExitStack
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, Self

if TYPE_CHECKING:
    from distributed import Client


@dataclass(frozen=True)
class Jobs:
    """The state of a campaign's batch jobs.

    Args:
        queued: The number of jobs that are waiting in the queue.
        running: The number of jobs that are running.
        replaced: The number of jobs that have ended or failed so far, and were replaced if still needed.
        reason: The batch system's explanation of why some jobs are not running, or an empty string.
    """

    queued: int = 0
    running: int = 0
    replaced: int = 0
    reason: str = ""


class ConnectedWorker(NamedTuple):
    """A worker as its scheduler sees it. `job` is the label of its pool, if moorcast started it."""

    address: str
    name: str
    host: str
    job: str = ""
    threads: int = 1
    leaving: bool = False

    def __str__(self) -> str:
        return self.name if self.job else f"{self.name} on {self.host}"


class Cluster(ABC):
    """A Dask client and the workers behind it. Get one from `open_cluster`, and use it in a `with` block.

    Attributes:
        client: The Dask client through which tasks are submitted.
        description: A phrase that says what the cluster is, such as "4 local workers".
        dashboard: The address of the Dask dashboard, if there is one.
        tunnel: The ssh command that brings the dashboard to the user's own machine, where one is needed.
        outlives_campaign: Whether the scheduler and its workers go on running after `close`.
    """

    client: "Client"
    description: str
    dashboard: str | None = None
    tunnel: str | None = None
    outlives_campaign: bool = True

    def __init__(self) -> None:
        self._resources = ExitStack()

    @property
    @abstractmethod
    def cores(self) -> int:
        """The number of worker threads that are connected at present."""

    @property
    @abstractmethod
    def capacity(self) -> int:
        """The largest number of worker threads that the cluster can have."""

    @property
    def jobs(self) -> Jobs | None:
        """The state of the batch jobs, or None if the cluster does not use a batch system."""
        return None

    def want(self, cores: int) -> None:  # noqa: B027
        """Say how many cores the work can keep busy. No batch job is submitted until this is called.

        Args:
            cores: The number of cores. A batch cluster rounds it up to whole jobs, within its `capacity`.
        """

    def connected_workers(self) -> list[ConnectedWorker]:
        """List the workers that are connected at present.

        Returns:
            The address, name, host, job and number of threads of each, and whether it takes no more tasks.
        """
        # Not `scheduler_info`, which lists only the first few workers in some versions of Dask.
        scheduler: Any = self.client.scheduler
        workers = self.client.sync(scheduler.identity)["workers"]
        return [
            ConnectedWorker(address, str(w["name"]), w["host"], "", w["nthreads"], w["status"] != "running")
            for address, w in workers.items()
            if w["status"] != "init"
        ]

    def died_by_itself(self, worker: ConnectedWorker) -> bool | None:
        """Say whether a worker that has gone may have been killed by what it was simulating.

        Args:
            worker: The worker, as `connected_workers` last listed it.

        Returns:
            False if the batch system took its job away, and None while that is not yet known.
        """
        return True

    def replace_node(self, worker: ConnectedWorker) -> bool:
        """Give up the node on which a worker runs, because simulations fail there, and ask for another.

        Args:
            worker: Any of the node's workers, as `connected_workers` lists it.

        Returns:
            False if this kind of cluster cannot get other nodes.
        """
        return False

    @abstractmethod
    def check(self) -> None:
        """Check that the cluster has workers or can still get them.

        Raises:
            ClusterError: If the scheduler has stopped, or workers or their jobs cannot start.
        """

    def close(self) -> None:
        """End every process and job that this cluster started."""
        self._resources.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
