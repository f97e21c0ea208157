"""Where campaigns run: local, SLURM and PBS clusters."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from deploy.cluster import Cluster, Jobs
    from deploy.errors import ClusterError, InputError
    from deploy.opening import open_cluster
    from deploy.profiles import Profile, load_profile

__all__ = ["Cluster", "ClusterError", "InputError", "Jobs", "Profile", "load_profile", "open_cluster"]

# Loaded on first use, since the small processes that run from this package need none of them.
_MODULES = {
    "Cluster": "cluster",
    "ClusterError": "errors",
    "InputError": "errors",
    "Jobs": "cluster",
    "Profile": "profiles",
    "load_profile": "profiles",
    "open_cluster": "opening",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"deploy.{_MODULES[name]}"), name)
