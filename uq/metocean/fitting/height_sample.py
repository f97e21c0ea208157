"""A record of Hs as hours at each height in each year, so that leaving out or redrawing years is cheap."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from uq.metocean.fitting.storm_peaks import peak_rows
from uq.metocean.parts import HOURS_A_YEAR, Floats

_RESOLUTION = 0.002  # m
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

    def storms_above(self, height: float) -> float:
        return float(np.r_[self.storms, 0][np.searchsorted(self.heights, height, side="right")])


@dataclass(frozen=True, eq=False)
class Blocks:
    """One row for each block of the record: a year or, in a short record, a stretch of weeks.

    `of_row` is the block that each row of the record belongs to.
    """

    heights: Floats
    hours: Floats
    storms: Floats
    step: float
    are_years: bool
    of_row: NDArray[np.intp]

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
        tops = peak_rows(times, hs)
        np.add.at(peaks, (block[tops], column[tops]), 1.0)
        storms = np.cumsum(peaks[:, ::-1], axis=1)[:, ::-1]
        return cls(heights, hours, storms, float(np.median(durations)), are_years, block)

    def __len__(self) -> int:
        return len(self.hours)

    def without(self, left_out: NDArray[np.bool_]) -> "Blocks":
        return replace(self, hours=self.hours[~left_out], storms=self.storms[~left_out])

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
