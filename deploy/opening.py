"""Choosing the kind of cluster."""

from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING

from deploy.cluster import Cluster
from uq.reading import InputError

if TYPE_CHECKING:
    from distributed import Client

    from deploy.profiles import Profile

MOST_LOCAL_WORKERS = 1024


def open_cluster(
    *,
    workers: int | None = None,
    profile: "Profile | str | Path | None" = None,
    client: "Client | None" = None,
    log_directory: Path | None = None,
) -> Cluster:
    """Local `workers` (by default one a core), the cluster that a `profile` describes, or a user's `client`.

    Returns without waiting for workers. Logs, and a batch system's scripts and keys, go to `log_directory`.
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


def _open_profile(source: "Profile | str | Path", log_directory: Path | None) -> Cluster:
    from deploy.profiles import SchedulerProfile, load_profile

    profile = load_profile(source)
    if isinstance(profile, SchedulerProfile):
        from deploy.existing import ExistingCluster

        return ExistingCluster.connect(profile)
    from deploy.batch.cluster import BatchCluster

    return BatchCluster(profile, log_directory or Path("moorcast-logs"))
