"""What a campaign sees of any kind of cluster."""

from abc import ABC, abstractmethod
from contextlib import ExitStack
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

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


class Cluster(ABC):
    """A Dask client and the workers behind it. Get one from `open_cluster`, and use it in a `with` block.

    Attributes:
        client: The Dask client through which tasks are submitted.
        description: A phrase that says what the cluster is, such as "4 local workers".
        dashboard: The address of the Dask dashboard, if there is one.
        tunnel: The ssh command that brings the dashboard to the user's own machine, where one is needed.
    """

    client: "Client"
    description: str
    dashboard: str | None = None
    tunnel: str | None = None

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
