"""Keeping the wanted number of jobs in the queue, and knowing when to give up."""

import itertools
import time
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from deploy.batch.ledger import Ledger
from deploy.batch.queues import Listed, State
from deploy.cluster import Jobs
from deploy.errors import ClusterError
from deploy.logs import quote_tail

SETBACKS_ALLOWED = 3
PATIENCE = 12 * 3600.0
"""Once a job has worked the profile is known to be good, so failures are the site's and may pass."""
SILENCE_ALLOWED = 900.0
_LONGEST_PAUSE = 300.0
_SUBMISSIONS_A_STEP = 10


@dataclass
class _Job:
    script: Path
    setbacks_before: int
    listed: Listed
    last_heard: float | None = None
    """When it started running, or later when one of its workers was seen."""
    connected: bool = False


class Supervisor:
    """Each `step` looks at the queue once. `write_script` is given a label that its workers must carry."""

    def __init__(
        self,
        ledger: Ledger,
        write_script: Callable[[str], Path],
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self._ledger, self._queue = ledger, ledger.queue
        self._write_script, self._clock = write_script, clock
        self._labels = (f"job-{number}" for number in itertools.count(1))
        self._jobs: dict[str, _Job] = {}
        self._replaced = 0
        self._proven = False
        self._answered = True
        self._setbacks = 0
        self._trouble = ""
        self._last_hope = self._next_submission = clock()
        self.jobs = Jobs()

    @property
    def ids(self) -> list[str]:
        return list(self._jobs)

    def step(self, wanted: int, connected: Collection[str]) -> None:
        """`connected` holds the labels of the jobs whose workers have been seen since the last step."""
        self._note_connections(connected)
        try:
            listing = self._queue.listing(self.ids)
        except ClusterError as error:
            # No answer is not an empty queue: submitting now could double the jobs.
            self._suffer(str(error), counts=not self._jobs)
            self._answered = False
        else:
            if not self._answered:
                self._answered, self._trouble = True, ""
            self._review(listing)
            self._scale(wanted)
        self._count()
        self._give_up_if_hopeless()

    def _note_connections(self, connected: Collection[str]) -> None:
        for job in self._jobs.values():
            if job.script.stem in connected:
                if not job.connected:
                    self._setbacks, self._trouble, self._next_submission = 0, "", self._clock()
                job.connected = self._proven = True
                job.last_heard = self._last_hope = self._clock()

    def _review(self, listing: dict[str, Listed]) -> None:
        live = {number: entry for number, entry in listing.items() if entry.state != State.ENDING}
        for number, job in list(self._jobs.items()):
            fault = self._fault(job, live.get(number))
            if number not in live or fault:
                del self._jobs[number]
                self._replaced += 1
            if fault:
                # Jobs that were submitted together fail together, and count once.
                self._suffer(f"job {number} {fault}", counts=job.setbacks_before >= self._setbacks)
        # Also those that we never knew: a submission that timed out may have gone through.
        self._cancel([number for number in live if number not in self._jobs])

    def _fault(self, job: _Job, listed: Listed | None) -> str | None:
        log = job.script.with_suffix(".log")
        if listed is None:
            silent = f"It left no log: can jobs write to {log.parent}? If not, set shared_directory."
            return None if job.connected else f"ended before a worker connected. {quote_tail(log) or silent}"
        job.listed = listed
        if listed.hopeless:
            return f"can never start. The queue says: {listed.reason}. Its script is {job.script}."
        if listed.state == State.QUEUED:
            job.last_heard = None
            self._last_hope = self._last_hope if self._setbacks else self._clock()
        elif job.last_heard is None:
            job.last_heard = self._clock()
        elif self._clock() - job.last_heard > SILENCE_ALLOWED:
            return f"ran for {SILENCE_ALLOWED / 60:.0f} minutes with no worker connected. {quote_tail(log)}"
        return None

    def _scale(self, wanted: int) -> None:
        most_useful_first = sorted(
            self._jobs, key=lambda n: (not self._jobs[n].connected, self._jobs[n].last_heard is None)
        )
        self._cancel(most_useful_first[wanted:])
        for _ in range(min(wanted - len(self._jobs), _SUBMISSIONS_A_STEP)):
            if self._clock() >= self._next_submission:
                self._submit()

    def _submit(self) -> None:
        try:
            script = self._write_script(next(self._labels))
            number = self._queue.submit(script)
        except (ClusterError, OSError) as error:
            self._suffer(str(error))
            return
        self._jobs[number] = _Job(script, self._setbacks, Listed(State.QUEUED))
        with suppress(OSError):  # On a full disk the driver still knows its jobs.
            self._ledger.record(self._jobs)

    def _cancel(self, numbers: list[str]) -> None:
        with suppress(ClusterError):  # Any that survive are strangers to the next listing, and go then.
            self._queue.cancel(numbers)
        for number in numbers:
            self._jobs.pop(number, None)

    def _suffer(self, trouble: str, counts: bool = True) -> None:
        self._trouble = trouble.strip()
        if counts:
            self._next_submission = self._clock() + min(2.0 ** min(self._setbacks, 10), _LONGEST_PAUSE)
            self._setbacks += 1

    def _count(self) -> None:
        queued = [job.listed for job in self._jobs.values() if job.listed.state == State.QUEUED]
        reason = next((entry.reason for entry in queued if entry.reason), self._trouble.partition("\n")[0])
        self.jobs = Jobs(len(queued), len(self._jobs) - len(queued), self._replaced, reason)

    def _give_up_if_hopeless(self) -> None:
        # While any job is left there is hope: the trouble may be one bad node, or a limit on jobs.
        stuck = not self._jobs and self._setbacks >= SETBACKS_ALLOWED
        overdue = self._clock() - self._last_hope > PATIENCE
        if (stuck and not self._proven) or (overdue and (stuck or not self._answered)):
            raise ClusterError(f"jobs cannot start: {self._trouble}")
