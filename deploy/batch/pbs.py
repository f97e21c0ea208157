"""The commands of PBS Pro and Torque."""

import getpass
import re
import shutil
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from deploy.batch.queues import Ending, Listed, Queue, State, run
from deploy.errors import ClusterError

_ANSWERED = (0, 35, 153)  # The last two: a job has finished, and a job is unknown.
_STATES = dict.fromkeys("RB", State.RUNNING) | dict.fromkeys("SU", State.SUSPENDED) | {"E": State.ENDING}
_ENDED = ("C", "F", "X")
_OVER_A_LIMIT = range(-29, -23)  # PBS Pro's exit codes for too much time, memory or CPU.
_NOT_SIGNALLED = range(128)


class Pbs(Queue):
    commands = ("qsub", "qstat", "qdel")
    job_id = re.compile(r"(\d+(?:\.[A-Za-z0-9][\w.@-]*)?)")
    job_variable = "PBS_JOBID"

    def listing(self, ids: Collection[str]) -> dict[str, Listed]:
        # By name too, since a qsub that timed out may have queued a job without saying its id.
        known = {_number(job): job for job in (*self._candidates(), *ids)}
        return {
            job: _listed(state, _field(record, "comment"))
            for job, record in self._records(known.values()).items()
            if (state := _field(record, "job_state")) not in _ENDED
        }

    def endings(self, ids: Collection[str]) -> dict[str, Ending]:
        records = self._records(ids)
        with suppress(ClusterError):  # Only PBS Pro has this history, and only if the site keeps it.
            records |= self._records([job for job in ids if job not in records], "-x")
        records = {job: records.get(job, "") for job in ids}
        return {job: _ending(record) for job, record in records.items() if _field(record, "job_state") != "E"}

    def submit_command(self, script: Path, after: str | None) -> list[str]:
        follows = ["-W", f"depend=afterany:{after}"] if after else []
        return ["qsub", "-N", self.name, "-j", "oe", *follows, script.name]

    def _candidates(self) -> list[str]:
        """The ids of the user's jobs that may bear our name."""
        user = getpass.getuser()
        if shutil.which("qselect"):
            lines = run(["qselect", "-N", self.name, "-u", user]).splitlines()
            return [line.strip() for line in lines if self.job_id.fullmatch(line.strip())]
        # This table cuts ids and names short.
        rows = re.findall(r"^(\d+)\S* +\S+ +\S+ +(\S+)", run(["qstat", "-u", user], accept=_ANSWERED), re.M)
        return [number for number, name in rows if self.name.startswith(name.rstrip("*"))]

    def _records(self, ids: Collection[str], *options: str) -> dict[str, str]:
        if not ids:
            return {}
        output = run(["qstat", *options, "-f", *ids], accept=_ANSWERED)
        by_number = {_number(job): job for job in ids}
        return {
            by_number[number]: record
            for number, record in re.findall(r"^Job Id:\s*(\d+)(.*?)(?=^Job Id:|\Z)", output, re.M | re.S)
            if number in by_number and _field(record, "Job_Name") == self.name
        }


def _number(job: str) -> str:
    """qstat may spell the server's name differently from qsub."""
    return job.partition(".")[0]


def _ending(record: str) -> Ending:
    if record and _field(record, "job_state") not in _ENDED:
        return Ending.TAKEN_AWAY  # It is in the queue again.
    if not (code := re.search(r"^\s+[Ee]xit_status = (-?\d+)", record, re.M)):
        return Ending.UNKNOWN
    return Ending.BY_ITSELF if int(code[1]) in (*_NOT_SIGNALLED, *_OVER_A_LIMIT) else Ending.TAKEN_AWAY


def _field(record: str, name: str) -> str:
    """Long values are folded onto lines that begin with a tab."""
    match = re.search(rf"^\s+{name} = (.*(?:\n\t(?![\w.]+ = ).*)*)", record, re.M)
    return match[1].replace("\n\t", "").strip() if match else ""


def _listed(state: str, comment: str) -> Listed:
    if state in _STATES:
        return Listed(_STATES[state])
    return Listed(State.QUEUED, comment, comment.startswith(("Can Never Run", "job held, too many failed")))
