"""The rows that a method has asked for in one call, and how far each has come."""

from collections import deque
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from campaign.running.batches import Backlog, Batch, Pace, Sizer
from campaign.running.health import Member
from campaign.running.work import Work
from campaign.running.worker import Simulated

Arrivals = list[tuple[NDArray[np.intp], Simulated]]
"""Results as they come, each with its rows of the call. Empty when nothing came for a moment."""


@dataclass(frozen=True, eq=False)
class Failure:
    """Rows that failed on the workers `tried`, to be repeated. With no `result`, the whole task raised."""

    rows: NDArray[np.intp]
    tried: tuple[Member, ...]
    result: Simulated | None = None


class Request:
    """A row may be sent more than once. Its first accepted result is the one that counts."""

    def __init__(self, work: Work, rows: NDArray[np.intp], label: str, pace: Pace, unit: int) -> None:
        self.work, self.label = work, label
        self.backlog = Backlog(rows, Sizer(pace, rows.size, unit, work.simulations_a_row, work.row_bytes))
        self.failures: deque[Failure] = deque()
        self.errors: deque[Failure] = deque()
        self.missing = rows.size
        self._is_missing = np.zeros(len(work), bool)
        self._is_missing[rows] = True
        self._arrivals: Arrivals = []

    def still_missing(self, rows: NDArray[np.intp]) -> NDArray[np.intp]:
        return rows[self._is_missing[rows]]

    def take(self, cores: int, *, suspects: bool) -> Batch | None:
        """The next batch that has rows still missing. `suspects` allows one that must run by itself."""
        while batch := self.backlog.take(cores, idle=suspects):
            if (rows := self.still_missing(batch.rows)).size:
                return replace(batch, rows=rows)
        return None

    def accept(self, rows: NDArray[np.intp], result: Simulated) -> None:
        new = self._is_missing[rows]
        if new.any():
            self._arrivals.append((rows[new], result.only(new)))
            self._is_missing[rows] = False
            self.missing -= int(new.sum())

    def arrivals(self) -> Arrivals:
        """What has been accepted since the last time that this was asked."""
        arrivals, self._arrivals = self._arrivals, []
        return arrivals
