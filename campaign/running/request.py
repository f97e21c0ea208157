"""The rows that a method has asked for in one call, and how far each has come."""

from collections import deque
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from campaign.running.batches import Backlog, Batch, Sizer
from campaign.running.health import Member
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

    def __init__(self, u: NDArray[np.float64], rows: NDArray[np.intp], label: str, sizer: Sizer) -> None:
        self.u, self.label = u, label
        self.backlog = Backlog(rows, sizer)
        self.failures: deque[Failure] = deque()
        self.errors: deque[Failure] = deque()
        self.missing = rows.size
        self._is_missing = np.zeros(len(u), bool)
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
