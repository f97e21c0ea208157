"""A driver that outlasts its walltime: each of its jobs queues the next before it starts work."""

import os
import shlex
import socket
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from deploy.batch.job_list import DRIVER, QUEUES, JobList
from deploy.batch.queues import Listed, State
from deploy.batch.scripts import job_script
from deploy.errors import ClusterError
from deploy.logs import quote_tail
from deploy.profiles import BatchProfile
from uq.reading import InputError

MOST_FALSE_STARTS = 5
_CAUSE_FILE = "driver-stopped.txt"
_ID = "JOB-ID"


@dataclass(frozen=True)
class JobChain:
    """The jobs of one submitted driver. They run for as long as the folder holds their profile."""

    job_list: JobList

    @classmethod
    def submit(
        cls, profile: BatchProfile, log_directory: Path, module: str, options: Sequence[str]
    ) -> tuple[Self, str]:
        """Queue a job that runs `python -m module --seconds=S --login=HOST *options FILE`, with its id."""
        QUEUES[profile.scheduler].require_commands()
        if profile.host and not profile.host.startswith("127."):
            raise InputError(
                "a submitted driver may start on any node, so its profile cannot fix `host`. "
                "Remove that key, and set `interface` if jobs need a particular network."
            )
        own_job = profile.model_copy(
            update={"nodes": 1} | {key: value for key, value in profile.driver if value is not None}
        )
        chain = cls(JobList.create(own_job, DRIVER, log_directory, None))
        (log_directory / _CAUSE_FILE).unlink(missing_ok=True)
        arguments = [f"--login={socket.gethostname()}", *options, str(chain.job_list.path)]
        script = job_script(own_job, chain.job_list.name, chain.log, module, arguments, chain._first_lines())
        chain.script.write_text(script, encoding="utf-8", errors="surrogateescape")
        chain._profile_path.write_text(profile.model_dump_json(), encoding="utf-8")
        try:
            job = chain.job_list.queue.submit(chain.script)
        except BaseException:
            with suppress(ClusterError):
                chain.cancel()
            raise
        chain.job_list.record({job, *chain.job_list.ids()})
        return chain, job

    @classmethod
    def found_in(cls, log_directory: Path) -> list[Self]:
        return [cls(job_list) for job_list in JobList.found_in(log_directory, DRIVER)]

    @property
    def script(self) -> Path:
        return self.job_list.folder / "driver.sh"

    @property
    def log(self) -> Path:
        return self.script.with_suffix(".log")

    def profile(self) -> BatchProfile | None:
        """None once the chain has been cancelled."""
        try:
            return BatchProfile.model_validate_json(self._profile_path.read_bytes())
        except FileNotFoundError:
            return None

    def jobs(self) -> dict[str, Listed]:
        listing = self.job_list.queue.listing(self.job_list.ids())
        return {job: listed for job, listed in listing.items() if listed.state != State.ENDING}

    def note_start(self) -> None:
        """Called from inside a job, once its set-up has worked."""
        self._false_starts.unlink(missing_ok=True)

    def ensure_successor(self) -> str:
        """Called from inside a job: see that one job is queued to start when this one ends for any reason."""
        own = self._own_job()
        # The script has queued one, unless that failed. A job that the site has requeued has made two.
        others = self._others()
        successor = others.pop() if others else self.job_list.queue.submit(self.script, after=own)
        self.job_list.queue.cancel(others)
        self.job_list.record([own, successor])
        return successor

    def finish(self, cause: str = "") -> None:
        """Called from inside a job: make it the last of the chain. `cause` is the failure, if it was one."""
        if cause:
            with suppress(OSError):
                text = f"{cause}\nThe driver's log is {self.log}"
                self.job_list.path.with_name(_CAUSE_FILE).write_text(text, "utf-8", "replace")
        self._profile_path.unlink(missing_ok=True)
        with suppress(ClusterError):  # A successor that does start finds no profile, and ends.
            self.job_list.queue.cancel(self._others())
            self.job_list.path.unlink(missing_ok=True)

    def cancel(self) -> list[str]:
        self._profile_path.unlink(missing_ok=True)
        return self.job_list.end_jobs()

    @property
    def _profile_path(self) -> Path:
        return self.job_list.folder / "profile.json"

    @property
    def _false_starts(self) -> Path:
        """Has a line for each job in a row that has not got past its set-up."""
        return self.job_list.folder / "false-starts"

    def _first_lines(self) -> list[str]:
        """Shell lines that queue the successor before the set-up or Python has had the chance to fail."""
        queue, count = self.job_list.queue, shlex.quote(str(self._false_starts))
        own = f'"${{{queue.job_variable}:-$SLURM_JOB_ID}}"'
        submit = " ".join(
            shlex.quote(word.removesuffix(_ID)) + own * word.endswith(f"afterany:{_ID}")
            for word in queue.submit_command(self.script, after=_ID)
        )
        return [
            f"[ -e {shlex.quote(str(self._profile_path))} ] || exit 0",
            f"echo >>{count} && tries=$(wc -l <{count}) || tries={MOST_FALSE_STARTS}",
            f"if ((tries < {MOST_FALSE_STARTS})); then",
            f"    cd {shlex.quote(str(self.job_list.folder))}",
            f"    for pause in 0 2 5; do sleep $pause; {submit} >/dev/null && break; done",
            "fi",
            "sleep $((2 * (tries - 1) ** 2))",
        ]

    def _own_job(self) -> str:
        variable = self.job_list.queue.job_variable
        # SLURM's own qsub sets only SLURM's variable.
        if job := os.environ.get(variable) or os.environ.get("SLURM_JOB_ID"):
            return job
        raise ClusterError(f"{variable} is not set, so this is not a batch job.")

    def _others(self) -> list[str]:
        own = self._own_job().partition(".")[0]
        return [job for job in self.jobs() if job.partition(".")[0] != own]


def in_chain(log_directory: Path) -> bool:
    """Whether this process is a job of a driver that was submitted for this folder."""
    names = {os.environ.get("SLURM_JOB_NAME"), os.environ.get("PBS_JOBNAME")}
    return any(chain.job_list.name in names for chain in JobChain.found_in(log_directory))


def cause_of_end(log_directory: Path, since: float) -> str | None:
    """Why a chain that has no job left stopped, if it did so after `since`, in seconds from 1970."""
    with suppress(OSError):
        if (path := log_directory / _CAUSE_FILE).stat().st_mtime >= since:
            return path.read_text("utf-8")
    for chain in JobChain.found_in(log_directory):
        with suppress(OSError, ClusterError):
            if chain.log.stat().st_mtime >= since and not chain.jobs():
                return f"Its last job ended with none to follow it. {quote_tail(chain.log)}".strip()
    return None
