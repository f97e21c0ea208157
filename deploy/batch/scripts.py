"""Job scripts. dask-jobqueue writes the directives; every value below them is quoted."""

import shlex
import shutil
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
from deploy.workers.limits import users_threads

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


def job_script(
    profile: BatchProfile,
    name: str,
    log: Path,
    module: str,
    arguments: Sequence[str],
    first: Sequence[str] = (),
) -> str:
    """Runs `first`, the set-up lines, and on each node a Python module, which is told its `--seconds`."""
    # PBS delivers its own log only after the job has ended.
    logging = [] if profile.scheduler == "slurm" else [f"exec >>{shlex.quote(str(log))} 2>&1"]
    # The driver needs the batch system's commands, and PBS gives a job a bare PATH.
    on_path = _commands_on_path(profile) if first or profile.nodes > 1 else []
    setup = [
        *_threads(profile),
        f"cd {shlex.quote(str(Path.cwd()))} 2>/dev/null",
        *([_STOP_ON_ERROR, *profile.setup, *on_path] if profile.setup else []),
    ]
    # -P: a folder of the user's that is named like one of our packages must not be imported instead.
    command = shlex.join([profile.python or sys.executable, "-P", "-u", "-m", module])
    # Bash counts SECONDS from the job's start, as the walltime does, however slow the set-up.
    command += f" --seconds=$(({usable_seconds(profile)} - SECONDS)) {shlex.join(arguments)}"
    if profile.nodes == 1:
        work = [*setup, f"exec {command}"]
    elif profile.scheduler == "slurm":
        shape = f"--nodes={profile.nodes} --ntasks={profile.nodes} --cpus-per-task={profile.cores}"
        # One node's failure must not end the others.
        work = [*setup, f"exec srun {shape} --export=ALL --kill-on-bad-exit=0 --wait=0 {command}"]
    else:
        # pbsdsh passes on no environment, so each node sets itself up.
        on_node = shlex.quote("\n".join(["SECONDS=$1", *logging, *setup, f"exec {command}"]))
        each_node = "--" if profile.scheduler == "pbs" else "-u"
        work = [f'exec pbsdsh {each_node} /bin/bash -c {on_node} moorcast "$SECONDS"']
    lines = ["#!/usr/bin/env bash", _directives(profile, name), "", *logging, *on_path, *first, *work]
    return "\n".join(lines) + "\n"


def _commands_on_path(profile: BatchProfile) -> list[str]:
    found = shutil.which("sbatch" if profile.scheduler == "slurm" else "qsub")
    return [f'export PATH="$PATH":{shlex.quote(str(Path(found).absolute().parent))}'] if found else []


def _threads(profile: BatchProfile) -> list[str]:
    """PBS passes on none of the user's variables, and sets OMP_NUM_THREADS to the cores of the whole job."""
    if profile.scheduler == "slurm":
        return []
    chosen = users_threads()
    return ["unset OMP_NUM_THREADS", *(f"export {name}={shlex.quote(chosen[name])}" for name in chosen)]


def _directives(profile: BatchProfile, name: str) -> str:
    minutes, rest = divmod(seconds(profile.walltime), 60)
    amount, nodes = megabytes(profile.memory), profile.nodes
    several = [d for d in _several_nodes(profile) if not any(skip in d for skip in profile.skip_directives)]
    settings = {
        "job_name": name,
        "queue": profile.queue,
        "account": profile.account,
        "cores": profile.cores,
        "processes": profile.cores,
        "memory": f"{amount}MiB",
        "walltime": f"{minutes // 60:02}:{minutes % 60:02}:{rest:02}",
        "job_extra_directives": [*several, *profile.directives],
        "job_directives_skip": [*profile.skip_directives, *(["#SBATCH -n 1"] if nodes > 1 else [])],
    }
    if profile.scheduler == "slurm":
        job = _jobqueue().slurm.SLURMJob(job_cpu=profile.cores, job_mem=_memory(amount), **settings)
    elif profile.scheduler == "pbs":
        request = f"select={nodes}:ncpus={profile.cores}:mem={_memory(amount)}B"
        job = _jobqueue().pbs.PBSJob(resource_spec=request, **settings)
    else:
        request = f"nodes={nodes}:ppn={profile.cores},mem={_memory(nodes * amount)}B"  # Of all the nodes.
        job = _jobqueue().pbs.PBSJob(resource_spec=request, **settings)
    return str(job.job_header)


def _several_nodes(profile: BatchProfile) -> list[str]:
    if profile.nodes > 1 and profile.scheduler == "slurm":
        return [f"--nodes={profile.nodes}", "--ntasks-per-node=1"]
    placed = any("place=" in directive for directive in profile.directives)
    return ["-l place=scatter"] if profile.nodes > 1 and profile.scheduler == "pbs" and not placed else []


def _memory(amount: int) -> str:
    return f"{amount}M" if amount % 1024 else f"{amount // 1024}G"


@cache
def _jobqueue() -> Any:
    # On import it sets a handler that makes Ctrl-C exit with code 0, and that fails off the main thread.
    with patch.object(signal, "signal"):
        return import_module("dask_jobqueue")
