"""Splitting the samples that a method asks for into batches, and finding any sample that kills workers."""

import math
from collections import deque
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

LANES = 8
_TASK_SECONDS = 5.0  # Long enough to fill the solver's vector lanes, yet cheap to repeat if it is lost.
_SHORTEST_TASK = 0.02  # Less would cost more to schedule than an uneven finish does.
_TASK_BYTES = 8_000_000
_DEATHS_TO_SPLIT = 2
_DEATHS_TO_FAIL = 3


@dataclass
class Sizer:
    """Large batches while there is plenty to do, then smaller ones, so that all workers end together."""

    largest: int
    row_bytes: int
    row_seconds: float | None = None

    def observe(self, rows: int, seconds: float) -> None:
        latest = max(seconds / rows, 1e-9)
        self.row_seconds = latest if self.row_seconds is None else 0.7 * self.row_seconds + 0.3 * latest

    @property
    def unit(self) -> int:
        return 1 if self.largest % LANES else LANES

    def size(self, remaining: int, cores: int) -> int:
        if self.row_seconds is None:
            return self.unit
        limit = min(self.largest, _TASK_SECONDS / self.row_seconds, _TASK_BYTES / max(self.row_bytes, 1))
        share = max(remaining / (3 * cores), _SHORTEST_TASK / self.row_seconds)
        return self.unit * max(1, math.floor(min(limit, share) / self.unit))


@dataclass(frozen=True, eq=False)
class Batch:
    """Some rows. `deaths` counts workers that died holding it. An `alone` batch has its worker to itself."""

    rows: NDArray[np.intp]
    deaths: int = 0
    alone: bool = False


@dataclass
class Backlog:
    """The rows of one call that are not in flight.

    A worker's death counts against every batch that it held, though the cause may lie elsewhere.
    So a lost batch is sent again, and then row by row. A row that is still lost becomes a suspect, and it
    is recorded as crashed only if workers die while they hold nothing else.
    """

    fresh: NDArray[np.intp]
    sizer: Sizer
    again: deque[Batch] = field(default_factory=deque)
    suspects: deque[Batch] = field(default_factory=deque)

    def __bool__(self) -> bool:
        return bool(self.fresh.size or self.again or self.suspects)

    def take(self, cores: int, *, idle: bool) -> Batch | None:
        """The next batch to send, if any. `idle` says that its worker holds no other."""
        if self.again:
            return self.again.popleft()
        if self.fresh.size:
            rows, self.fresh = np.split(self.fresh, [self.sizer.size(self.fresh.size, cores)])
            return Batch(rows)
        return self.suspects.popleft() if idle and self.suspects else None

    def lose(self, batch: Batch, deaths: int) -> bool:
        """Take back a lost batch, to which so many deaths are put down. True if its one row has crashed."""
        if not deaths:
            (self.suspects if batch.alone else self.again).append(batch)
            return False
        deaths += batch.deaths
        if batch.alone:
            if deaths >= _DEATHS_TO_FAIL:
                return True
            self.suspects.appendleft(Batch(batch.rows, deaths, alone=True))
        elif deaths < _DEATHS_TO_SPLIT:
            self.again.append(Batch(batch.rows, deaths))
        elif batch.rows.size > 1:
            self.again.extend(Batch(row, deaths) for row in batch.rows[:, None])
        else:
            self.suspects.append(Batch(batch.rows, alone=True))
        return False
