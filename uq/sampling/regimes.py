"""Sampling a response that has two regimes, such as those of an operating and a parked wind turbine.

In subset simulation with one threshold, the regime with the higher responses in common weather takes every
seed. The chains cannot cross the low responses between the regimes, so the other is lost, though it may
govern the rarest events. So each regime has its own threshold, and a response is a row of two: its value,
and 1 in the one regime or anything else in the other.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from uq.sampling.chains import Boundary, boundary_under
from uq.sampling.weighted import Floats, Integers

_TAIL_SAMPLES = 30


@dataclass(frozen=True)
class Boundaries:
    """A level holds the points that lie within the boundary of their own regime."""

    each: tuple[Boundary, ...] = (Boundary(), Boundary())

    @property
    def value(self) -> float:
        """The response above which the level holds every point."""
        return max(boundary.value for boundary in self.each)

    def membership(self, y: Floats) -> Floats:
        return np.select(_regimes(y), [boundary.membership(y[:, 0]) for boundary in self.each])

    def under(self, y: Floats, seeds: Integers) -> "Boundaries":
        """The next level's boundaries. A regime whose entries are all seeds keeps its own."""
        is_seed = np.isin(np.arange(len(y)), seeds)
        return Boundaries(
            tuple(
                old if is_seed[own].all() else boundary_under(y[own, 0], np.flatnonzero(is_seed[own]), old)
                for old, own in zip(self.each, _regimes(y), strict=True)
            )
        )


def highest_of_each(y: Floats, lots: Floats, count: int) -> Integers:
    """The highest entries, half from each regime as far as it has them. The lots break ties."""
    falling = np.lexsort((lots, y[:, 0]))[::-1]
    rank = np.empty(len(y), dtype=np.int64)
    for own in _regimes(y[falling]):
        rank[own] = np.arange(own.sum())
    return np.sort(falling[np.argsort(rank, kind="stable")[:count]])


def resolution_beyond(own: Floats, weight: Floats, y: Floats) -> Floats:
    """The weight of one missed exceedance of each `y` above all of a regime's `own` responses, or else 0.

    It falls as an exponential tail through the regime's highest samples would. It only widens intervals.
    """
    finite = np.flatnonzero(np.isfinite(own))
    highest = finite[np.argsort(own[finite])[-_TAIL_SAMPLES:]]
    values, weight = own[highest], weight[highest]
    if not len(values) or values[0] == values[-1]:
        return np.zeros(len(y))
    scale = np.mean(values[1:] - values[0])
    return np.where(y > values[-1], weight.mean() * np.exp(-np.abs(y - values[-1]) / scale), 0.0)


def values_of(y: Floats) -> Floats:
    """The responses without their regimes, if they have any."""
    return y if y.ndim == 1 else y[:, 0]


def _regimes(y: Floats) -> list[NDArray[np.bool_]]:
    return [y[:, 1] != 1, y[:, 1] == 1]
