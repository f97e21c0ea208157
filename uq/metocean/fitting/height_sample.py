"""A record of Hs as hours at each height in each year, so that leaving out or redrawing years is cheap."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.ndimage import maximum_filter1d

from uq.metocean.parts import HOURS_A_YEAR, Floats

_RESOLUTION = 0.002  # m
_STORM_SEPARATION_HOURS = 48
_REDRAWN_STORMS = 10
_FEWEST_YEARS = 4
_SHORT_RECORD_BLOCKS = 8


@dataclass(frozen=True, eq=False)
class HeightSample:
    """The hours spent at each of the increasing `heights`, and the number of storms that reach each.

    `step` is the median duration of a row of the record, in hours.
    """

    heights: Floats
    hours: Floats
    storms: Floats
    step: float

    @property
    def total(self) -> float:
        return float(self.hours.sum())

    def shares(self) -> Floats:
        """The exceedance of each height, counting half of its own hours."""
        return np.asarray((np.cumsum(self.hours[::-1])[::-1] - self.hours / 2) / self.total)

    def exceeded(self, probability: ArrayLike) -> Floats:
        return np.asarray(np.interp(-np.log(probability), -np.log(self.shares()), self.heights))

    def reached_by(self, storms: int) -> float:
        """The highest Hs that so many storms reach; at least that of the top 5 % of the time."""
        return float(max(self.heights[self.storms >= storms].max(initial=0), self.exceeded(0.05)))

    def with_new_peaks(self, random: np.random.Generator, bound: float | None) -> "HeightSample":
        """The highest storms stretched to fresh peaks, drawn from an exponential fit to theirs.

        Redrawing years alone never gives a storm worse than the record's worst.
        """
        level = self.reached_by(_REDRAWN_STORMS + 1)
        counts = np.rint(-np.diff(self.storms, append=0)).astype(int) * (self.heights > level)
        peaks = np.repeat(self.heights, counts)
        if not len(peaks):
            return self
        scale = np.mean(peaks - level)
        reach = 1.0 if bound is None else -np.expm1((level - bound) / scale)
        fresh = level - scale * np.log1p(-reach * np.sort(random.random(len(peaks))))
        distinct, last = self.heights[counts > 0], np.cumsum(counts[counts > 0]) - 1
        heights = np.interp(self.heights, [0, level, *distinct], [0, level, *fresh[last]])
        return replace(self, heights=heights)

    def storms_above(self, height: float) -> float:
        return float(np.r_[self.storms, 0][np.searchsorted(self.heights, height, side="right")])


@dataclass(frozen=True, eq=False)
class Blocks:
    """One row for each block of the record: a year or, in a short record, a stretch of weeks."""

    heights: Floats
    hours: Floats
    storms: Floats
    step: float
    are_years: bool

    @classmethod
    def of(cls, times: Floats, hs: Floats, durations: Floats) -> "Blocks":
        """`times` are rising hours."""
        block, are_years = _blocks(times, hs, durations)
        heights, column = np.unique(
            np.maximum(np.round(hs / _RESOLUTION), 1) * _RESOLUTION, return_inverse=True
        )
        hours = np.zeros((block.max() + 1, len(heights)))
        np.add.at(hours, (block, column), durations)
        peaks = np.zeros_like(hours)
        tops = _storm_peaks(times, hs)
        np.add.at(peaks, (block[tops], column[tops]), 1.0)
        storms = np.cumsum(peaks[:, ::-1], axis=1)[:, ::-1]
        return cls(heights, hours, storms, float(np.median(durations)), are_years)

    def __len__(self) -> int:
        return len(self.hours)

    def sample(self, counts: Floats | None = None) -> HeightSample:
        """The record with each block taken so many times."""
        counts = np.ones(len(self)) if counts is None else counts
        hours = counts @ self.hours
        seen = hours > 0
        return HeightSample(self.heights[seen], hours[seen], (counts @ self.storms)[seen], self.step)


def _blocks(times: Floats, hs: Floats, durations: Floats) -> tuple[NDArray[np.intp], bool]:
    if durations.sum() < (_FEWEST_YEARS - 0.5) * HOURS_A_YEAR:
        share = (np.cumsum(durations) - durations) / durations.sum()
        return np.unique((share * _SHORT_RECORD_BLOCKS).astype(np.intp), return_inverse=True)[1], False
    # Years begin in the calmest month, so that no stormy season is cut in two.
    month = (times % HOURS_A_YEAR / HOURS_A_YEAR * 12).astype(np.intp)
    seen = np.bincount(month, minlength=12)
    calmest = np.argmin(np.bincount(month, hs**4, minlength=12) / np.maximum(seen, 1))
    return np.unique(np.floor(times / HOURS_A_YEAR - (calmest + 0.5) / 12), return_inverse=True)[1], True


def _storm_peaks(times: Floats, hs: Floats) -> NDArray[np.intp]:
    """The rows that are the highest within two days either way."""
    slot = ((times - times[0]) // 6).astype(np.intp)
    highest = np.zeros(slot[-1] + 1)
    np.maximum.at(highest, slot, hs)
    rows = np.flatnonzero(hs == maximum_filter1d(highest, 2 * _STORM_SEPARATION_HOURS // 6 + 1)[slot])
    return rows[np.r_[True, np.diff(times[rows]) >= _STORM_SEPARATION_HOURS]]
