"""What batch systems share: submitting, listing and cancelling the jobs that bear one name."""

import re
import shutil
import subprocess
import sys
import time
from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from pathlib import Path
from typing import ClassVar

from deploy.errors import ClusterError

_COMMAND_SECONDS = 45
_CANCEL_PAUSE = 0.3
_REFUSALS = re.compile(
    r"invalid (partition|account|qos|node|feature|generic|option|--)|limit is invalid|unrecognized option"
    r"|illegal (attribute|-)|unknown (queue|resource)|not permitted to use|access to queue is denied"
    r"|node configuration is not available|can ?not be satisfied|violates queue|more processors requested",
    re.IGNORECASE,
)


class State(Enum):
    QUEUED = "queued"
    RUNNING = "running"
    SUSPENDED = "suspended"
    ENDING = "ending"


class Ending(Enum):
    """Why a job ended. Running out of memory or of time is the job's own doing."""

    BY_ITSELF = "by itself"
    TAKEN_AWAY = "taken away"
    UNKNOWN = "unknown"


class RefusedError(ClusterError):
    """The batch system finds fault with the job itself, so trying again later will not help."""


@dataclass(frozen=True)
class Listed:
    """A job as the queue shows it. `never_starts` marks one that was accepted but can never run."""

    state: State
    reason: str = ""
    never_starts: bool = False


class Queue(ABC):
    """The jobs named `name`. Jobs are matched by it, so a stale id never touches another job."""

    commands: ClassVar[tuple[str, str, str]]
    """The commands that submit, list and cancel jobs."""
    job_id: ClassVar[re.Pattern[str]]
    job_variable: ClassVar[str]
    """The environment variable that holds a job's own id."""

    def __init__(self, name: str, cluster: str | None = None) -> None:
        self.name, self.cluster = name, cluster

    @abstractmethod
    def listing(self, ids: Collection[str]) -> dict[str, Listed]:
        """The live jobs, each under its id in `ids` if it is there. Raises if the queue gives no answer."""

    @abstractmethod
    def endings(self, ids: Collection[str]) -> dict[str, Ending]:
        """Why these jobs ended. One that is still ending is left out."""

    @abstractmethod
    def submit_command(self, script: Path, after: str | None) -> list[str]:
        """To be run in the script's folder."""

    def _submission_environment(self, script: Path) -> dict[str, str] | None:
        return None

    def _cancel(self, ids: Collection[str]) -> None:
        run([self.commands[2], *ids], accept=range(256))

    @classmethod
    def require_commands(cls) -> None:
        if sys.platform == "win32":
            raise ClusterError(
                "batch jobs cannot be submitted from Windows. Run this command on the cluster's login node, "
                "or use local workers or a running Dask scheduler."
            )
        for command in cls.commands:
            if shutil.which(command) is None:
                raise ClusterError(
                    f"{command} was not found on the PATH. Run this on a machine that can submit jobs, such "
                    "as a login node, or correct `scheduler` in the profile."
                )

    def submit(self, script: Path, after: str | None = None) -> str:
        """Submit a script that logs beside itself, to start once the job `after` has ended."""
        command, environment = self.submit_command(script, after), self._submission_environment(script)
        try:
            output = run(command, folder=script.parent, environment=environment)
        except ClusterError as error:
            if _REFUSALS.search(str(error)):
                raise RefusedError(str(error)) from None
            raise
        # Whole lines only: a site's banner has digits too.
        found = [match[1] for line in output.splitlines() if (match := self.job_id.fullmatch(line.strip()))]
        if not found:
            raise ClusterError(f"{self.commands[0]} gave no job id. It said: {output.strip() or 'nothing'}")
        return found[-1]

    def cancel(self, ids: Collection[str]) -> None:
        if ids:
            # A job that has just ended is an error to these commands. The next listing shows the outcome.
            self._cancel(ids)

    def cancel_all(self, ids: Collection[str], seconds: float) -> list[str]:
        """Cancel every job and wait until none is listed. Returns the ids of those that were live."""
        deadline, pause, cancelled = time.monotonic() + seconds, _CANCEL_PAUSE, set[str]()
        while listed := self.listing(ids):
            live = [job for job, entry in listed.items() if entry.state != State.ENDING]
            if time.monotonic() > deadline and cancelled.issuperset(live):
                if live:
                    raise ClusterError(f"{self.commands[2]} did not end the jobs {', '.join(live)}.")
                break
            self.cancel(live)
            cancelled.update(live)
            time.sleep(pause)
            pause *= 1.5
        return sorted(cancelled)


def run(
    command: Sequence[str],
    folder: Path | None = None,
    accept: Collection[int] = (0,),
    environment: Mapping[str, str] | None = None,
) -> str:
    """A command's output, or a ClusterError that quotes it. No shell is involved."""
    try:
        done = subprocess.run(
            command,
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=_COMMAND_SECONDS,
            # Ctrl-C must not cut a submission off before its id is known.
            start_new_session=True,
        )
    except subprocess.TimeoutExpired:
        raise ClusterError(f"{command[0]} gave no answer in {_COMMAND_SECONDS} s.") from None
    except OSError as error:
        raise ClusterError(f"{command[0]} could not be run: {error}") from None
    if done.returncode not in accept:
        said = f"{done.stderr.strip()}\n{done.stdout.strip()}".strip()
        raise ClusterError(f"{command[0]} failed: {said or f'exit code {done.returncode}'}")
    return done.stdout
