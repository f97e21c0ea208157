"""A file that names a set of jobs, so that another process can end them."""

import json
import secrets
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Self

from deploy.batch.pbs import Pbs
from deploy.batch.queues import Queue
from deploy.batch.slurm import Slurm
from deploy.batch.slurm_environment import cluster_of
from deploy.keys import KEY_FILE
from deploy.profiles import BatchProfile

WORKERS, DRIVER = "workers", "driver"
QUEUES: dict[str, type[Queue]] = {"slurm": Slurm, "pbs": Pbs, "torque": Pbs}
_SUFFIX = ".jobs.json"
_CANCEL_SECONDS = 20


@dataclass(frozen=True)
class JobList:
    """`folder` holds the jobs' scripts, logs and keys. The file is deleted once the jobs are gone."""

    path: Path
    scheduler: str
    name: str
    folder: Path
    cluster: str | None = None

    @classmethod
    def create(
        cls, profile: BatchProfile, role: str, log_directory: Path, shared_directory: str | None
    ) -> Self:
        cluster = cluster_of(profile)
        name = f"moorcast-{secrets.token_hex(3)}"  # 15 characters, the most that older PBS allows
        log_directory = log_directory.absolute()
        log_directory.mkdir(parents=True, exist_ok=True)
        folder = Path(shared_directory or log_directory, name)
        folder.mkdir(mode=0o700, parents=True)
        job_list = cls(log_directory / f"{role}-{name}{_SUFFIX}", profile.scheduler, name, folder, cluster)
        job_list.record(())
        return job_list

    @classmethod
    def read(cls, path: Path) -> Self | None:
        try:
            found = json.loads(path.read_bytes())
            return cls(path, found["scheduler"], found["name"], Path(found["folder"]), found.get("cluster"))
        except (OSError, ValueError, KeyError):
            return None

    @classmethod
    def found_in(cls, log_directory: Path, role: str) -> list[Self]:
        paths = sorted(log_directory.glob(f"{role}-*{_SUFFIX}"))
        return [job_list for path in paths if (job_list := cls.read(path))]

    @property
    def queue(self) -> Queue:
        return QUEUES[self.scheduler](self.name, self.cluster)

    def ids(self) -> list[str]:
        try:
            return [job for job in json.loads(self.path.read_bytes())["ids"] if job[:1].isdigit()]
        except (OSError, ValueError, KeyError):
            return []

    def record(self, ids: Iterable[str]) -> None:
        partial = self.path.with_suffix(".partial")
        partial.write_text(json.dumps(asdict(self) | {"ids": list(ids)}, default=str), encoding="utf-8")
        partial.replace(self.path)

    def end_jobs(self, also: Iterable[str] = ()) -> list[str]:
        """Remove the keys, cancel the jobs, and return the ids of those that were live."""
        (self.folder / KEY_FILE).unlink(missing_ok=True)
        cancelled = self.queue.cancel_all({*self.ids(), *also}, _CANCEL_SECONDS)
        self.path.unlink(missing_ok=True)
        return cancelled
