"""The limits that a process inherits: on open files, and on the threads of numerical libraries."""

import os
import sys
from collections.abc import Mapping
from contextlib import suppress
from importlib import import_module

_FILES_PER_WORKER = 3  # Two connections to the scheduler, and one more at times.
_OTHER_FILES = 200
# Dask caps only some of these, and only for workers that a nanny starts.
_OPENMP = "OMP_NUM_THREADS"
_LIBRARIES = (
    *("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "BLIS_NUM_THREADS"),
    *("VECLIB_MAXIMUM_THREADS", "NUMEXPR_NUM_THREADS"),
)
_THREAD_VARIABLES = (_OPENMP, *_LIBRARIES, "NUMBA_NUM_THREADS")


def make_room_for(workers: int) -> int:
    """Raise this process's limit on open files for so many workers, and return how many it then allows."""
    if sys.platform == "win32":
        return workers
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    needed = _OTHER_FILES + 2 * _FILES_PER_WORKER * workers  # A job and its replacement overlap.
    if soft == resource.RLIM_INFINITY or soft >= needed:
        return workers
    with suppress(ValueError, OSError):  # macOS has a lower ceiling than it reports.
        higher = needed if hard == resource.RLIM_INFINITY else min(needed, hard)
        resource.setrlimit(resource.RLIMIT_NOFILE, (higher, hard))
        soft = higher
    return max(1, min(workers, (soft - _OTHER_FILES) // _FILES_PER_WORKER))


def users_threads() -> dict[str, str]:
    """The user's choices of numbers of threads."""
    chosen = {name: os.environ[name] for name in _THREAD_VARIABLES if os.environ.get(name)}
    in_users_job = not os.environ.get("PBS_JOBNAME", "moorcast-").startswith("moorcast-")
    if in_users_job and chosen.get(_OPENMP) == os.environ.get("NCPUS"):
        chosen.pop(_OPENMP, None)  # PBS chose that, for a single program with the whole job to itself.
    return chosen


def use_one_thread() -> None:
    """Ask every library that is loaded from here on for one thread."""
    os.environ.update(dict.fromkeys(_THREAD_VARIABLES, "1"))


def restore_threads(chosen: Mapping[str, str]) -> None:
    """Give the user's choice back to an outside solver. NumPy and SciPy, loaded first, keep one thread."""
    if set(chosen.values()) <= {"1"}:
        return
    import_module("scipy.linalg")
    if _OPENMP in chosen:  # Left unset, the libraries follow it.
        for name in _LIBRARIES:
            del os.environ[name]
    os.environ.update(chosen)
