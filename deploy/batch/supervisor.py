"""Keeping the wanted number of jobs in the queue, and knowing when to give up."""

import itertools
import math
import time
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from deploy.batch.endings import Endings
from deploy.batch.job_list import JobList
from deploy.batch.queues import Listed, RefusedError, State
from deploy.cluster import Jobs
from deploy.errors import ClusterError
from deploy.logs import quote_tail

FAILURES_ALLOWED = 3
OUTAGE_ALLOWED = 12 * 3600.0
"""Seconds to keep trying once a job has connected: the profile is then good, and the site may recover."""
HICCUP_ALLOWED = 45.0
"""Seconds to keep trying before then, if the batch system fails without finding fault with the job."""
UNATTENDED_ALLOWED = 1800.0
"""The same, also for jobs that end without connecting, where nobody is there to run the command again."""
SILENCE_ALLOWED = 900.0
_LONGEST_PAUSE = 300.0
_SUBMISSIONS_PER_STEP = 10
_YEAR = 366 * 86400.0
_LEAD_MARGIN = 0.02  # Of a job's lifetime.


@dataclass
class _Job:
    script: Path
    failures_before: int
    listed: Listed
    submitted: float
    started: float | None = None
    last_heard: float | None = None
    """When it started running, or later when one of its workers was seen."""
    connected: bool = False
    near_its_end: bool = False
    """Once set it stays so, even if the replacement then starts sooner than was expected."""

    @property
    def label(self) -> str:
        return self.script.stem


class Supervisor:
    """Each `step` looks at the queue once. `write_script` is given a label that its workers must carry.

    A job takes work for `lifetime` seconds. Its replacement is submitted as long before the end of that as
    the latest job took from its submission to its first worker.

    Attributes:
        excluded: The nodes that new jobs should avoid. It is emptied if jobs cannot be had without them.
    """

    def __init__(
        self,
        job_list: JobList,
        write_script: Callable[[str], Path],
        clock: Callable[[], float] = time.monotonic,
        *,
        lifetime: float = _YEAR,
        unattended: bool = False,
    ) -> None:
        self.endings = Endings(job_list.queue, clock)
        self.excluded: set[str] = set()
        self._lifetime, self._unattended = lifetime, unattended
        self._lead = self._patience = 0.0
        self._failing_since = math.inf
        self._job_list, self._queue = job_list, job_list.queue
        self._write_script, self._clock = write_script, clock
        self._labels = (f"job-{number}" for number in itertools.count(1))
        self._jobs: dict[str, _Job] = {}
        self._replaced = 0
        self._has_connected = False
        self._answered = True
        self._failures = 0
        self._last_error = ""
        self._last_progress = self._next_submission = clock()
        self.jobs = Jobs()

    @property
    def ids(self) -> list[str]:
        return list(self._jobs)

    @property
    def near_their_end(self) -> list[str]:
        """The jobs whose replacements are due."""
        age = self._lifetime - min(self._lead + _LEAD_MARGIN * self._lifetime, self._lifetime / 2)
        for job in self._jobs.values():
            job.near_its_end |= (
                job.connected and job.started is not None and self._clock() - job.started > age
            )
        return [number for number, job in self._jobs.items() if job.near_its_end]

    def step(self, wanted: int, connected: Collection[str], unwanted: Collection[str] = ()) -> None:
        """Look at the queue, and submit or cancel jobs.

        Args:
            wanted: The number of jobs to have.
            connected: The labels of the jobs whose workers have been seen since the last step.
            unwanted: The labels of jobs to replace.
        """
        self._note_connections(connected)
        try:
            listing = self._queue.listing(self.ids)
        except ClusterError as error:
            # A queue that does not answer may not be empty: submitting now could double the jobs.
            self._note_failure(str(error), counts=not self._jobs, patience=HICCUP_ALLOWED)
            self._answered = False
        else:
            if not self._answered:
                self._answered, self._last_error = True, ""
            self._review(listing, connected, unwanted)
            self.endings.ask_queue()
            self._scale(wanted)
        self._count()
        self._stop_if_jobs_cannot_start()

    def _note_connections(self, connected: Collection[str]) -> None:
        for job in self._jobs.values():
            if job.label in connected:
                if not job.connected:
                    self._failures, self._last_error, self._next_submission = 0, "", self._clock()
                    self._lead = self._clock() - job.submitted
                job.connected = self._has_connected = True
                job.last_heard = self._last_progress = self._clock()

    def _review(
        self, listing: dict[str, Listed], connected: Collection[str], unwanted: Collection[str]
    ) -> None:
        live = {number: entry for number, entry in listing.items() if entry.state != State.ENDING}
        for number, job in list(self._jobs.items()):
            fault = self._fault(job, live.get(number))
            self._note_fate(number, job, live.get(number), connected=job.label in connected)
            if number not in live or fault or job.label in unwanted:
                if number in live:
                    self.endings.note_cancelled(job.label)
                del self._jobs[number]
                self._replaced += 1
            if fault:
                # Jobs that were submitted together fail together, and count once.
                counts = job.failures_before >= self._failures
                patience = None if job.listed.never_starts else 0
                self._note_failure(f"job {number} {fault}", counts=counts, patience=patience)
        # Cancel unknown jobs too: a submission that timed out may have gone through.
        self._cancel([number for number in live if number not in self._jobs])

    def _note_fate(self, number: str, job: _Job, listed: Listed | None, *, connected: bool) -> None:
        if listed is None:
            self.endings.note_ended(number, job.script.with_suffix(".log"))
        elif listed.state != State.RUNNING:
            self.endings.note_held_back(job.label)
        elif connected:
            self.endings.note_working(job.label)

    def _fault(self, job: _Job, listed: Listed | None) -> str | None:
        log = job.script.with_suffix(".log")
        if listed is None:
            silent = f"It left no log: can jobs write to {log.parent}? If not, set shared_directory."
            return None if job.connected else f"ended before a worker connected. {quote_tail(log) or silent}"
        job.listed = listed
        if listed.never_starts:
            return f"can never start. The queue says: {listed.reason}. Its script is {job.script}."
        if listed.state == State.QUEUED:
            job.last_heard, job.started, job.near_its_end = None, None, False
            self._last_progress = self._last_progress if self._failures else self._clock()
        elif job.last_heard is None or job.started is None:
            job.last_heard = job.started = self._clock()
        elif self._clock() - job.last_heard > SILENCE_ALLOWED:
            return f"ran for {SILENCE_ALLOWED / 60:.0f} minutes with no worker connected. {quote_tail(log)}"
        return None

    def _scale(self, wanted: int) -> None:
        ending = self.near_their_end[:wanted]  # The oldest. Each of the others waits for its turn.
        most_useful_first = sorted(
            (number for number in self._jobs if number not in ending),
            key=lambda n: (not self._jobs[n].connected, self._jobs[n].last_heard is None),
        )
        self._cancel(most_useful_first[wanted:])
        for _ in range(min(wanted - len(most_useful_first), _SUBMISSIONS_PER_STEP)):
            if self._clock() >= self._next_submission:
                self._submit()

    def _submit(self) -> None:
        try:
            script = self._write_script(next(self._labels))
            number = self._queue.submit(script)
        except (ClusterError, OSError) as error:
            self._note_failure(
                str(error), patience=None if isinstance(error, RefusedError) else HICCUP_ALLOWED
            )
            return
        self._jobs[number] = _Job(script, self._failures, Listed(State.QUEUED), self._clock())
        with suppress(OSError):  # On a full disk the driver still knows its jobs.
            self._job_list.record(self._jobs)

    def _cancel(self, numbers: list[str]) -> None:
        with suppress(ClusterError):  # Any that survive appear as unknown jobs in the next listing.
            self._queue.cancel(numbers)
        for number in numbers:
            if job := self._jobs.pop(number, None):
                self.endings.note_cancelled(job.label)

    def _note_failure(self, message: str, *, counts: bool = True, patience: float | None) -> None:
        """`patience` is how long to go on if no job has worked yet, or None if the job itself was refused."""
        self._last_error = message.strip()
        if patience is None:
            self.excluded.clear()
        self._patience = 0.0 if patience is None else UNATTENDED_ALLOWED if self._unattended else patience
        if counts:
            self._failing_since = self._failing_since if self._failures else self._clock()
            self._next_submission = self._clock() + min(2.0 ** min(self._failures, 10), _LONGEST_PAUSE)
            self._failures += 1

    def _count(self) -> None:
        queued = [job.listed for job in self._jobs.values() if job.listed.state == State.QUEUED]
        reason = next((entry.reason for entry in queued if entry.reason), self._last_error.partition("\n")[0])
        if suspended := sum(job.listed.state == State.SUSPENDED for job in self._jobs.values()):
            reason = reason or f"{suspended} suspended"
        self.jobs = Jobs(len(queued), len(self._jobs) - len(queued), self._replaced, reason)

    def _stop_if_jobs_cannot_start(self) -> None:
        # Go on while any job is left: the cause may be one bad node, or a limit on jobs.
        stuck = not self._jobs and self._failures >= FAILURES_ALLOWED
        overdue = self._clock() - self._last_progress > OUTAGE_ALLOWED
        never_worked = not self._has_connected and self._clock() - self._failing_since >= self._patience
        if (stuck and never_worked) or (overdue and (stuck or not self._answered)):
            raise ClusterError(f"jobs cannot start: {self._last_error}")
