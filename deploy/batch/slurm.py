"""SLURM's commands."""

import os
import re
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from deploy.batch.queues import Ending, Listed, Queue, State, run
from deploy.batch.slurm_environment import command_environment, submission_environment
from deploy.errors import ClusterError

_STATES = {
    **dict.fromkeys(("RUNNING", "RESIZING", "SIGNALING"), State.RUNNING),
    **dict.fromkeys(("SUSPENDED", "STOPPED"), State.SUSPENDED),
    **dict.fromkeys(("COMPLETING", "STAGE_OUT"), State.ENDING),
}
_BY_ITSELF = ("COMPLETED", "FAILED", "OUT_OF_MEMORY", "TIMEOUT")
_ENDED = (*_BY_ITSELF, "BOOT_FAIL", "CANCELLED", "DEADLINE", "NODE_FAIL", "PREEMPTED", "REVOKED")
# SLURM accepts such jobs, and leaves them pending for ever: https://slurm.schedmd.com/job_reason_codes.html
# A limit on a user, an account or a group is not among them, since it lifts when other jobs end.
_NEVER_STARTS = re.compile(
    r"Partition(TimeLimit|NodeLimit|Config|MinNodes|MaxNodes)|BadConstraints|MaxMemPerLimit|DeadLine"
    r"|Invalid(Account|QOS)|(Account|QOS)NotAllowed|.*permitted.to.use.this.partition.*"
    r"|(QOS|Assoc)Max(?!Jobs|Submit)\w*Per(Job|Node)(Limit)?|QOSMin\w+"
    r"|DependencyNeverSatisfied|ReservationDeleted|JobHoldMaxRequeue|.*requeued.held"
)
_ROW = re.compile(r"^(\d+)\|(\w+)[^|\n]*\|(.*)$", re.M)


class Slurm(Queue):
    commands = ("sbatch", "squeue", "scancel")
    job_id = re.compile(r"(?:Submitted batch job )?(\d+)(?:;\S+| on cluster \S+)?")
    job_variable = "SLURM_JOB_ID"

    def listing(self, ids: Collection[str]) -> dict[str, Listed]:
        return {
            job: _listed(state, reason.strip())
            for job, state, reason in self._squeue()
            if state not in _ENDED
        }

    def endings(self, ids: Collection[str]) -> dict[str, Ending]:
        states = {job: state for job, state, _ in self._squeue("--states=all")}
        if forgotten := [job for job in ids if job not in states]:
            options = ["--noheader", "--parsable2", "--allocations", "--format=JobIDRaw,State,ExitCode"]
            with suppress(ClusterError):  # Not every site keeps accounts.
                output = self._run("sacct", *options, f"--jobs={','.join(forgotten)}")
                states |= {job: state for job, state, _ in _ROW.findall(output)}
        return {
            job: _ending(states.get(job)) for job in ids if _STATES.get(states.get(job, "")) != State.ENDING
        }

    def submit_command(self, script: Path, after: str | None) -> list[str]:
        log = _literal(script.with_suffix(".log"))
        options = ["--parsable", f"--job-name={self.name}", f"--output={log}", "--open-mode=append"]
        options += [f"--dependency=afterany:{after}"] if after else []
        return ["sbatch", *self._where, *options, script.name]

    def _submission_environment(self, script: Path) -> dict[str, str]:
        return submission_environment(script)

    def _cancel(self, ids: Collection[str]) -> None:
        run(["scancel", *self._where, *ids], accept=range(256), environment=command_environment())

    @property
    def _where(self) -> list[str]:
        return [f"--clusters={self.cluster}"] if self.cluster else []

    def _squeue(self, *more: str) -> list[tuple[str, str, str]]:
        user = os.getuid()  # type: ignore[attr-defined, unused-ignore]  # Batch jobs never run on Windows.
        options = ["--all", "--noheader", f"--user={user}", f"--name={self.name}", "--format=%i|%T|%r"]
        return _ROW.findall(self._run("squeue", *options, *more))

    def _run(self, command: str, *options: str) -> str:
        return run([command, *self._where, *options], environment=command_environment())


def _listed(state: str, reason: str) -> Listed:
    if state in _STATES:
        return Listed(_STATES[state])
    return Listed(State.QUEUED, "" if reason == "None" else reason, bool(_NEVER_STARTS.fullmatch(reason)))


def _ending(state: str | None) -> Ending:
    if state is None:
        return Ending.UNKNOWN
    return Ending.BY_ITSELF if state in _BY_ITSELF else Ending.TAKEN_AWAY


def _literal(path: Path) -> str:
    """SLURM expands % in a log's name, unless the name holds a backslash."""
    text = str(path)
    return text.replace("\\", "\\\\") if "\\" in text else text.replace("%", "%%")
