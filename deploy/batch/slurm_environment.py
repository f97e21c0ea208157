"""The environment of SLURM's commands, whose variables take precedence over a script's directives."""

import os
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from deploy.profiles import BatchProfile
from deploy.profiles.values import slurm_option
from uq.reading import InputError

# These would hide jobs, which would then be submitted twice or never cancelled.
_FILTERS = ("SQUEUE_", "SCANCEL_", "SACCT_")
_NEVER_PASSED = ("ARRAY_INX", "CLUSTERS", "ERROR", "INPUT", "JOB_NAME", "OPEN_MODE", "OUTPUT", "WAIT")
_MEMORY = ("--mem", "--mem-per-cpu", "--mem-per-gpu")
_REQUEUE = ("--requeue", "--no-requeue")
# SBATCH_SOME_NAME stands for --some-name. These stand for other spellings too.
_OPTIONS = {
    "ACCOUNT": ("-A",),
    "CONSTRAINT": ("-C",),
    "CORE_SPEC": ("-S",),
    "DISTRIBUTION": ("-m",),
    "GPUS": ("-G",),
    "MEM_PER_CPU": _MEMORY,
    "MEM_PER_GPU": _MEMORY,
    "MEM_PER_NODE": _MEMORY,
    "NO_KILL": ("-k",),
    "NO_REQUEUE": _REQUEUE,
    "OVERCOMMIT": ("-O",),
    "PARTITION": ("-p",),
    "QOS": ("-q",),
    "REQUEUE": _REQUEUE,
    "REQ_SWITCH": ("--switches",),
    "TIMELIMIT": ("-t", "--time"),
}
# What a job inherits from the driver's own job would mislead its srun.
_OF_THE_DRIVERS_JOB = re.compile(r"SLURM_(MEM_|CPU|NTASKS|NPROCS|TRES_|GPUS|DISTRIBUTION|STEP)|SRUN_CPUS_")


def command_environment() -> dict[str, str]:
    return {name: value for name, value in os.environ.items() if not name.startswith(_FILTERS)}


def submission_environment(script: Path) -> dict[str, str]:
    """A variable such as SBATCH_ACCOUNT stays in force only where the script does not say otherwise."""
    stated: set[str] = set()
    with suppress(OSError):  # sbatch will name a script that it cannot read.
        for line in re.findall(r"^#SBATCH(.*)", script.read_text("utf-8", "replace"), re.M):
            stated.update(re.findall(r"(?<=\s)(--[\w-]+|-\w)", line))
    in_job = "SLURM_JOB_ID" in os.environ
    return {
        name: value
        for name, value in os.environ.items()
        if not (_overrides(name, stated) or (in_job and _OF_THE_DRIVERS_JOB.match(name)))
    }


def cluster_of(profile: BatchProfile) -> str | None:
    """The cluster that the jobs go to, where a site has several. Every command must then name it."""
    if profile.scheduler != "slurm":
        return None
    if named := slurm_option(profile.directives, "--clusters?", "-M"):
        return named[-1]
    for variable in ("SBATCH_CLUSTERS", "SLURM_CLUSTERS"):
        if cluster := os.environ.get(variable):
            if "," in cluster or cluster == "all":
                raise InputError(
                    f"{variable} names several clusters, and a campaign's jobs must all go to one. "
                    'Choose it in the profile: directives = ["--clusters=NAME"].'
                )
            return cluster
    return None


def _overrides(variable: str, stated: Iterable[str]) -> bool:
    if not variable.startswith("SBATCH_"):
        return False
    name = variable.removeprefix("SBATCH_")
    options = {"--" + name.lower().replace("_", "-"), *_OPTIONS.get(name, ())}
    return name in _NEVER_PASSED or not options.isdisjoint(stated)
