"""Whether a lost worker died by itself, as a sample may make it, or the batch system took its job away."""

import math
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from deploy.batch.queues import Ending, Queue
from deploy.errors import ClusterError
from deploy.logs import quote_tail
from deploy.workers.settings import TASK_OUTLASTED_JOB

_SETTLING_SECONDS = 2.0  # A job that is being ended may be listed as running for a moment.
_PATIENCE = 60.0


class Endings:
    """What has become of each job, by its label. The supervisor writes, and the driver's thread reads."""

    def __init__(self, queue: Queue, clock: Callable[[], float]) -> None:
        self._queue, self._clock = queue, clock
        self._working: dict[str, float] = {}
        self._held_back: dict[str, float] = {}
        self._by_itself: dict[str, bool] = {}
        self._unexplained: dict[str, tuple[Path, float]] = {}

    def note_working(self, label: str) -> None:
        self._working[label] = self._clock()

    def note_held_back(self, label: str) -> None:
        """The job is suspended, or is in the queue again."""
        self._held_back[label] = self._clock()

    def note_cancelled(self, label: str) -> None:
        self._by_itself[label] = False

    def note_ended(self, job: str, log: Path) -> None:
        self._unexplained[job] = log, self._clock()

    def ask_queue(self) -> None:
        endings: dict[str, Ending] = {}
        if self._unexplained:
            with suppress(ClusterError):
                endings = self._queue.endings(list(self._unexplained))
        for job, (log, ended) in list(self._unexplained.items()):
            ending = endings.get(job, Ending.UNKNOWN if self._clock() - ended > _PATIENCE / 2 else None)
            if ending is not None:
                outlasted = ending == Ending.UNKNOWN and TASK_OUTLASTED_JOB in quote_tail(log)
                self._by_itself[log.stem] = ending == Ending.BY_ITSELF or outlasted
                del self._unexplained[job]

    def died_by_itself(self, label: str, lost_at: float) -> bool | None:
        """About a worker of this job that was missed at `lost_at`. None while it is too early to say."""
        if self._held_back.get(label, -math.inf) >= lost_at:
            return False
        if label in self._by_itself:
            return self._by_itself[label]
        outlived = self._working.get(label, -math.inf) > lost_at + _SETTLING_SECONDS
        return True if outlived or self._clock() > lost_at + _PATIENCE else None
