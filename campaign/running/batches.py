"""Splitting the samples that a method asks for into batches, and finding any sample that kills workers."""

import math
from collections import deque
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

LANES = 16
# Simulations differ in length, and a lane that ends early stays busy only if its task has more.
_REFILLS, _FEW_TASKS_A_CORE = 6, 3
# The shortest task grows with the cores, or else the driver could not keep up with them all.
_SHORTEST_TASK, _SECONDS_A_CORE = 0.05, 0.01
_LONGEST_TASKS = (5.0, 30.0)  # With few cores and with many. A task that is lost has to be repeated.
_MOST_SIMULATIONS = 4096
_MOST_BYTES = 8_000_000
_DEATHS_TO_SPLIT = 2
_DEATHS_TO_FAIL = 3


def batch_unit(batch_size: int) -> int:
    """The rows that a model simulates side by side."""
    if batch_size % LANES == 0 and batch_size >= _REFILLS * LANES:
        return LANES
    return 1 if batch_size % (LANES // 2) else LANES // 2


def rows_at_once(batch_size: int, dim: int) -> int:
    """The most rows to give a model in one call."""
    unit = batch_unit(batch_size)
    return min(batch_size, unit * max(1, 2 * _MOST_BYTES // (8 * dim * unit)))


@dataclass
class Pace:
    """How long a simulation has lately taken, in s."""

    seconds: float | None = None

    def observe(self, simulations: float, seconds: float) -> None:
        latest = max(seconds / simulations, 1e-9)
        self.seconds = latest if self.seconds is None else 0.7 * self.seconds + 0.3 * latest


@dataclass(frozen=True)
class Sizer:
    """Large batches while there is plenty to do, then smaller ones, so that all workers end together.

    `rows` is the size of the whole call, and `unit` the rows that are simulated side by side.
    """

    pace: Pace
    rows: int
    unit: int
    simulations_a_row: float = 1.0
    row_bytes: int = 0

    def observe(self, rows: int, seconds: float) -> None:
        self.pace.observe(rows * self.simulations_a_row, seconds)

    @property
    def row_seconds(self) -> float | None:
        return None if self.pace.seconds is None else self.pace.seconds * self.simulations_a_row

    def size(self, remaining: int, cores: int) -> int:
        if (seconds := self.row_seconds) is None:
            return self.unit
        shortest = max(_SHORTEST_TASK, _SECONDS_A_CORE * cores)
        longest = min(max(3 * shortest, _LONGEST_TASKS[0]), _LONGEST_TASKS[1])
        limit = min(
            longest / seconds,
            _MOST_SIMULATIONS / self.simulations_a_row,
            _MOST_BYTES / max(self.row_bytes, 1),
        )
        even_share = self.unit * math.ceil(self.rows / (cores * self.unit))
        share = max(remaining / (3 * cores), min(shortest / seconds, even_share))
        if self.unit == LANES:
            tasks = math.ceil(even_share / min(max(limit, LANES), _REFILLS * LANES))
            equal = LANES * math.ceil(even_share / (tasks * LANES))
            share = max(share, equal if tasks <= _FEW_TASKS_A_CORE else 2 * LANES)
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

    def give_back(self, rows: NDArray[np.intp]) -> None:
        """Take back rows that a task had no time for."""
        if rows.size:
            self.fresh = np.concatenate([rows, self.fresh])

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
