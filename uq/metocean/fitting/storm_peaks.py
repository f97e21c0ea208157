"""The storms of a record: their peaks, and how they rise and fall."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter1d

from uq.metocean.parts import SEA_STATE_HOURS, Floats
from uq.metocean.storms import Storms

SEPARATION_HOURS = 48
FRACTIONS = np.linspace(1.0, 0.3, 29)
"""The fractions of a storm's peak at which the hours that it spends are counted."""

_KEPT_HISTORIES = 30
_LEAST_COVERAGE = 0.8  # of the day before and after the peak


def peak_rows(times: Floats, hs: Floats) -> NDArray[np.intp]:
    """The rows that are the highest within two days either way. `times` are rising hours."""
    slot = ((times - times[0]) // 6).astype(np.intp)
    highest = np.zeros(slot[-1] + 1)
    np.maximum.at(highest, slot, hs)
    rows = np.flatnonzero(hs == maximum_filter1d(highest, 2 * SEPARATION_HOURS // 6 + 1)[slot])
    return rows[np.r_[True, np.diff(times[rows]) >= SEPARATION_HOURS]]


@dataclass(frozen=True, eq=False)
class RecordedStorms:
    """One row for each storm, from the highest down.

    `hours` holds the time spent at each of `FRACTIONS` of the peak, and `histories` the Hs every three hours,
    with 0 in gaps. `whole` says that the record has no long gap near the peak.
    """

    rows: NDArray[np.intp]
    peaks: Floats
    hours: Floats
    histories: Floats
    whole: NDArray[np.bool_]

    @classmethod
    def of(cls, times: Floats, hs: Floats, durations: Floats, most: int) -> "RecordedStorms":
        rows = peak_rows(times, hs)
        rows = rows[np.argsort(-hs[rows], kind="stable")[:most]]
        steps = np.arange(-SEPARATION_HOURS, SEPARATION_HOURS + 1, SEA_STATE_HOURS)
        hours, histories, whole = [], [], []
        for row in rows:
            near = slice(*np.searchsorted(times, times[row] + SEPARATION_HOURS * np.array([-1.0, 1.001])))
            after, seas, spent = times[near] - times[row], hs[near], durations[near]
            place = np.rint((1 - seas / hs[row]) / (FRACTIONS[0] - FRACTIONS[1])).clip(0).astype(np.intp)
            hours.append(np.bincount(place, spent, len(FRACTIONS))[: len(FRACTIONS)])
            recorded = (np.abs(steps[:, None] - after) <= np.maximum(spent, SEA_STATE_HOURS) / 2).any(axis=1)
            histories.append(np.where(recorded, np.interp(steps, after, seas), 0.0))
            whole.append(recorded[np.abs(steps) <= 24].mean() >= _LEAST_COVERAGE)
        return cls(rows, hs[rows], np.array(hours), np.array(histories), np.array(whole))

    def taken(self, chosen: NDArray[np.bool_]) -> "RecordedStorms":
        return RecordedStorms(*(values[chosen] for values in vars(self).values()))

    def highest(self, years: float) -> Storms | None:
        """Enough for a steady mean, and no more: lesser storms are often of another kind."""
        count = int(np.clip(3 * years, _KEPT_HISTORIES / 3, _KEPT_HISTORIES))
        kept = self.histories[self.whole][:count].round(2)
        return Storms(histories=tuple(map(tuple, kept.tolist()))) if len(kept) else None
