"""A driver that outlasts its walltime: each of its jobs queues the next before it starts work."""

import os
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
from deploy.profiles import BatchProfile
from uq.reading import InputError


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
        chain = cls(JobList.create(profile.scheduler, DRIVER, log_directory, None))
        own_job = profile.model_copy(
            update={key: value for key, value in profile.driver if value is not None}
        )
        arguments = [f"--login={socket.gethostname()}", *options, str(chain.job_list.path)]
        script = job_script(own_job, chain.job_list.name, chain.log, module, arguments)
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

    def queue_successor(self) -> str:
        """Called from inside a job: queue the next one, which starts when this one ends for any reason."""
        own = self._own_job()
        self._cancel_others()  # A job that the site has requeued made a successor the first time.
        successor = self.job_list.queue.submit(self.script, after=own)
        self.job_list.record([own, successor])
        return successor

    def finish(self) -> None:
        """Called from inside a job: make it the last of the chain."""
        self._profile_path.unlink(missing_ok=True)
        with suppress(ClusterError):  # A successor that does start finds no profile, and ends.
            self._cancel_others()
            self.job_list.path.unlink(missing_ok=True)

    def cancel(self) -> list[str]:
        self._profile_path.unlink(missing_ok=True)
        return self.job_list.end_jobs()

    @property
    def _profile_path(self) -> Path:
        return self.job_list.folder / "profile.json"

    def _own_job(self) -> str:
        variable = "SLURM_JOB_ID" if self.job_list.scheduler == "slurm" else "PBS_JOBID"
        # SLURM's own qsub sets only SLURM's variable.
        if job := os.environ.get(variable) or os.environ.get("SLURM_JOB_ID"):
            return job
        raise ClusterError(f"{variable} is not set, so this is not a batch job.")

    def _cancel_others(self) -> None:
        own = self._own_job().partition(".")[0]
        self.job_list.queue.cancel([job for job in self.jobs() if job.partition(".")[0] != own])
