"""Choosing the kind of cluster. Each kind is imported only when chosen, since Dask is slow to load."""

from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING

from deploy.cluster import Cluster
from deploy.profiles import Profile, SchedulerProfile, load_profile
from uq.reading import InputError

if TYPE_CHECKING:
    from distributed import Client

MOST_LOCAL_WORKERS = 1024


def open_cluster(
    *,
    workers: int | None = None,
    profile: Profile | str | Path | None = None,
    client: "Client | None" = None,
    log_directory: Path | None = None,
) -> Cluster:
    """Start or connect to a Dask cluster. Give at most one of `workers`, `profile` and `client`.

    Args:
        workers: The number of worker processes on this machine, from 1 to 1024. By default one per core.
        profile: A cluster profile, its path, or the address of a running scheduler; see `load_profile`.
        client: Your own Dask client, which is left open when the cluster is closed.
        log_directory: The folder for logs, and for a batch system's scripts and keys. By default a
            temporary folder for local workers, and `moorcast-logs` for a batch system.

    Returns:
        The cluster, at once: its workers may not have connected yet.

    Raises:
        InputError: If the arguments conflict, or the profile is wrong.
        ClusterError: If the scheduler cannot be started or reached, or the batch system is not available.
    """
    if sum(choice is not None for choice in (workers, profile, client)) > 1:
        raise InputError("give only one of a number of local workers, a cluster profile and a Dask client.")
    if client is not None:
        from deploy.existing import ExistingCluster

        return ExistingCluster(client)
    if profile is not None:
        return _open_profile(profile, log_directory)
    if workers is None:
        from dask.system import CPU_COUNT

        workers = CPU_COUNT
    if not isinstance(workers, Integral) or not 1 <= workers <= MOST_LOCAL_WORKERS:
        raise InputError(f"workers must be a whole number from 1 to {MOST_LOCAL_WORKERS}, not {workers!r}.")
    from deploy.local import LocalCluster

    return LocalCluster(int(workers), log_directory)


def _open_profile(source: Profile | str | Path, log_directory: Path | None) -> Cluster:
    profile = load_profile(source)
    if isinstance(profile, SchedulerProfile):
        from deploy.existing import ExistingCluster

        return ExistingCluster.connect(profile)
    from deploy.batch.cluster import BatchCluster

    return BatchCluster(profile, log_directory or Path("moorcast-logs"))
