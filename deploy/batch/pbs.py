"""The commands of PBS Pro and Torque."""

import re
from collections.abc import Collection
from pathlib import Path

from deploy.batch.queues import Listed, Queue, State, run

_JOB_HAS_FINISHED, _UNKNOWN_JOB = 35, 153
_STATES = dict.fromkeys("RSUB", State.RUNNING) | {"E": State.ENDING}
_ENDED = ("C", "F", "X")


class Pbs(Queue):
    commands = ("qsub", "qstat", "qdel")
    job_id = re.compile(r"(\d+(?:\.[A-Za-z0-9][\w.@-]*)?)")

    def listing(self, ids: Collection[str]) -> dict[str, Listed]:
        if not ids:
            return {}
        output = run(["qstat", "-f", *ids], accept=(0, _JOB_HAS_FINISHED, _UNKNOWN_JOB))
        # qstat may spell the server's name differently from qsub.
        by_number = {job.partition(".")[0]: job for job in ids}
        jobs = {}
        for number, record in re.findall(r"^Job Id:\s*(\d+)(.*?)(?=^Job Id:|\Z)", output, re.M | re.S):
            state = _field(record, "job_state")
            if number in by_number and _field(record, "Job_Name") == self.name and state not in _ENDED:
                jobs[by_number[number]] = _listed(state, _field(record, "comment"))
        return jobs

    def _submit_options(self, log: Path, after: str | None) -> list[str]:
        return ["-N", self.name, "-j", "oe", *(["-W", f"depend=afterany:{after}"] if after else [])]


def _field(record: str, name: str) -> str:
    """Long values are folded onto lines that begin with a tab."""
    match = re.search(rf"^\s+{name} = (.*(?:\n\t(?![\w.]+ = ).*)*)", record, re.M)
    return match[1].replace("\n\t", "").strip() if match else ""


def _listed(state: str, comment: str) -> Listed:
    if state in _STATES:
        return Listed(_STATES[state])
    return Listed(State.QUEUED, comment, comment.startswith(("Can Never Run", "job held, too many failed")))
