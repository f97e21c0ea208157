"""What a campaign sees of any kind of cluster."""

from abc import ABC, abstractmethod
from contextlib import ExitStack
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

if TYPE_CHECKING:
    from distributed import Client


@dataclass(frozen=True)
class Jobs:
    """A campaign's batch jobs. `reason` is the batch system's word for why some are not running."""

    queued: int = 0
    running: int = 0
    replaced: int = 0
    reason: str = ""


class Cluster(ABC):
    """A Dask client and the workers behind it. Use it in a `with` block."""

    client: "Client"
    description: str
    dashboard: str | None = None
    tunnel: str | None = None
    """The ssh command that brings the dashboard to the user's own machine, where one is needed."""

    def __init__(self) -> None:
        self._resources = ExitStack()

    @property
    @abstractmethod
    def cores(self) -> int:
        """The worker threads connected now."""

    @property
    @abstractmethod
    def capacity(self) -> int:
        """The most worker threads that there can be."""

    @property
    def jobs(self) -> Jobs | None:
        """None where there is no queue."""
        return None

    def want(self, cores: int) -> None:  # noqa: B027
        """Say how many cores the work can keep busy. A queue is asked for nothing until this is called."""

    @abstractmethod
    def check(self) -> None:
        """Raise ClusterError if waiting for workers is hopeless."""

    def close(self) -> None:
        """End every process and job that this cluster started."""
        self._resources.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
