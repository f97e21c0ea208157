"""Job scripts. dask-jobqueue writes the directives; every value below them is quoted."""

import shlex
import signal
import sys
from collections.abc import Sequence
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any
from unittest.mock import patch

from deploy.profiles import BatchProfile
from deploy.profiles.values import megabytes, seconds

# At the top level only: files that sites tell users to source often hold commands that fail harmlessly.
_STOP_ON_ERROR = (
    "trap '[ ${#BASH_SOURCE[@]} -gt 1 ] || "
    '{ echo "moorcast: this set-up line failed: $BASH_COMMAND" >&2; exit 1; }\' ERR'
)


def usable_seconds(profile: BatchProfile) -> int:
    """The walltime less a margin in which to leave."""
    walltime = seconds(profile.walltime)
    return walltime - min(max(walltime // 50, 10), 120)


def drain_seconds(profile: BatchProfile) -> int:
    """How long before leaving a worker stops taking tasks. It leaves as soon as it has none."""
    return min(max(seconds(profile.walltime) // 50, 10), 300)


def job_script(profile: BatchProfile, name: str, log: Path, module: str, arguments: Sequence[str]) -> str:
    """A script that runs the set-up lines and then a Python module, which is told its `--seconds`."""
    # -P: a folder of the user's that is named like one of our packages must not be imported instead.
    command = shlex.join([profile.python or sys.executable, "-P", "-u", "-m", module])
    # Bash counts SECONDS from the job's start, as the walltime does, however slow the set-up.
    time_left = f"--seconds=$(({usable_seconds(profile)} - SECONDS))"
    lines = [
        "#!/usr/bin/env bash",
        _directives(profile, name),
        "",
        # PBS delivers its own log only after the job has ended.
        *([f"exec >>{shlex.quote(str(log))} 2>&1"] if profile.scheduler != "slurm" else []),
        f"cd {shlex.quote(str(Path.cwd()))} 2>/dev/null",
        *([_STOP_ON_ERROR, *profile.setup] if profile.setup else []),
        f"exec {command} {time_left} {shlex.join(arguments)}",
    ]
    return "\n".join(lines) + "\n"


def _directives(profile: BatchProfile, name: str) -> str:
    minutes, rest = divmod(seconds(profile.walltime), 60)
    amount = megabytes(profile.memory)
    memory = f"{amount}M" if amount % 1024 else f"{amount // 1024}G"
    settings = {
        "job_name": name,
        "queue": profile.queue,
        "account": profile.account,
        "cores": profile.cores,
        "processes": profile.cores,
        "memory": f"{amount}MiB",
        "walltime": f"{minutes // 60:02}:{minutes % 60:02}:{rest:02}",
        "job_extra_directives": list(profile.directives),
        "job_directives_skip": list(profile.skip_directives),
    }
    if profile.scheduler == "slurm":
        job = _jobqueue().slurm.SLURMJob(job_cpu=profile.cores, job_mem=memory, **settings)
    else:
        form = "select=1:ncpus={}:mem={}B" if profile.scheduler == "pbs" else "nodes=1:ppn={},mem={}B"
        job = _jobqueue().pbs.PBSJob(resource_spec=form.format(profile.cores, memory), **settings)
    return str(job.job_header)


@cache
def _jobqueue() -> Any:
    # On import it sets a handler that makes Ctrl-C exit with code 0, and that fails off the main thread.
    with patch.object(signal, "signal"):
        return import_module("dask_jobqueue")
