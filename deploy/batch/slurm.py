"""SLURM's commands."""

import os
import re
from collections.abc import Collection
from pathlib import Path

from deploy.batch.queues import Listed, Queue, State, run

_RUNNING = ("RUNNING", "SUSPENDED", "STOPPED", "RESIZING", "SIGNALING")
_ENDING = ("COMPLETING", "STAGE_OUT")
_ENDED = (
    *("BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED"),
    *("NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "TIMEOUT"),
)
# SLURM accepts such jobs, and leaves them pending for ever.
_NEVER_STARTS = re.compile(
    r"PartitionTimeLimit|PartitionConfig|BadConstraints|Invalid(Account|QOS)|(Account|QOS)NotAllowed"
    r"|DependencyNeverSatisfied|launch failed requeued held|(QOS|Assoc)Max(?!Jobs|Submit)\w*PerJob(Limit)?"
)


class Slurm(Queue):
    commands = ("sbatch", "squeue", "scancel")
    job_id = re.compile(r"(?:Submitted batch job )?(\d+)(?:;\S+| on cluster \S+)?")

    def listing(self, ids: Collection[str]) -> dict[str, Listed]:
        # A user's SQUEUE_PARTITION or SQUEUE_STATES would hide jobs, which would then be submitted twice.
        environment = {name: value for name, value in os.environ.items() if not name.startswith("SQUEUE_")}
        user = os.getuid()  # type: ignore[attr-defined, unused-ignore]  # Batch jobs never run on Windows.
        options = ["--all", "--noheader", f"--user={user}", f"--name={self.name}", "--format=%i|%T|%r"]
        rows = re.findall(r"^(\d+)\|(\w+)\|(.*)$", run(["squeue", *options], environment=environment), re.M)
        return {job: _listed(state, reason.strip()) for job, state, reason in rows if state not in _ENDED}

    def _submit_options(self, log: Path, after: str | None) -> list[str]:
        options = ["--parsable", f"--job-name={self.name}", f"--output={_literal(log)}", "--open-mode=append"]
        return options + ([f"--dependency=afterany:{after}"] if after else [])


def _listed(state: str, reason: str) -> Listed:
    if state in _RUNNING:
        return Listed(State.RUNNING)
    if state in _ENDING:
        return Listed(State.ENDING)
    return Listed(State.QUEUED, "" if reason == "None" else reason, bool(_NEVER_STARTS.fullmatch(reason)))


def _literal(path: Path) -> str:
    """SLURM expands % in a log's name, unless the name holds a backslash."""
    text = str(path)
    return text.replace("\\", "\\\\") if "\\" in text else text.replace("%", "%%")
