"""The exceedance curve of one quantity over weighted samples, with its band and its quantiles."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from uq.reading import InputError
from uq.sampling.clustering import Clustering
from uq.sampling.weighted import Estimate, Floats, Integers, WeightedSamples, probability_band, running_sums

_KNOTS_PER_LOGIT = 40


class Tail:
    """The exceedance curve `P(value > x)` of one quantity over weighted samples.

    A run resolves the tail of the response that steered it. For any other quantity give `driver`, so that
    the upper limit allows for exceedances in regions that the run sampled sparsely.

    Args:
        samples: The weights of the samples.
        values: The quantity by sample number, in any unit. A value of +inf exceeds every `x`.
        driver: The response that steered the run, by sample number, scaled so that it is never below the
            quantity; or +inf if it says nothing about the quantity. The default is `values`.
        storms: How sea states come together in storms. With it, every probability is that of a sea state
            being the first of its storm to exceed `x`, so that a storm counts once.
    """

    def __init__(
        self,
        samples: WeightedSamples,
        values: ArrayLike,
        driver: ArrayLike | None = None,
        storms: Clustering | None = None,
    ) -> None:
        self._groups, self._negated = samples.groups, -samples.take(values)
        # Ten million samples of Monte Carlo must fit in memory, so their tails share all that they can.
        alike = samples._running_sums_if_alike
        order = slice(None) if alike and storms is None else np.argsort(self._negated, kind="stable")
        self._negated.sort()
        self._probability, self._variance = alike or running_sums(
            samples.weight[order], samples.group[order], samples.groups
        )
        self._counted, self._ratio = self._probability, np.broadcast_to(1.0, self._probability.shape)
        if storms is not None:
            rarity_sum = np.r_[0.0, np.cumsum((samples.weight * samples.take(storms.rarity))[order])]
            self._ratio = storms.running_ratio(self._probability, rarity_sum)
            self._counted = np.maximum.accumulate(self._probability * self._ratio)

        self._negated_driver = self._negated
        if driver is not None and not alike:
            driving = -samples.take(driver)
            order = np.argsort(driving, kind="stable")
            self._negated_driver = driving[order]
        self._resolution = samples.grain if alike else np.maximum.accumulate(samples.grain[order])

    @property
    def largest(self) -> float:
        """The largest finite value, or NaN if there is none."""
        finite = np.isfinite(self._negated)
        return -float(self._negated[finite.argmax()]) if finite.any() else math.nan

    @property
    def reach(self) -> float:
        """The probability of the largest value. The samples say nothing about rarer values."""
        return float(self._counted[np.searchsorted(self._negated, self._negated[0], side="right")])

    def grain(self, x: ArrayLike) -> Floats:
        """The resolution at `x`: the weight that one missed exceedance would have had.

        Args:
            x: Values of the quantity.

        Returns:
            A probability for each `x`.
        """
        return np.asarray(self._resolution[np.maximum(_above(self._negated_driver, x) - 1, 0)])

    def band(self, x: ArrayLike) -> Floats:
        """The probability of exceeding each `x`, with its 95 % limits.

        Args:
            x: Values of the quantity.

        Returns:
            The probabilities, lower limits and upper limits, stacked along the first axis.
        """
        count = _above(self._negated, x)
        band = probability_band(self._probability[count], self._variance[count], self.grain(x), self._groups)
        return np.asarray(band * self._ratio[count])

    def exceedance(self, x: float) -> Estimate:
        """The probability of exceeding one value.

        Args:
            x: A value of the quantity.

        Returns:
            The probability, with its standard error and 95 % interval.
        """
        value, lower, upper = map(float, self.band(x))
        count = _above(self._negated, x)
        return Estimate(value, math.sqrt(self._variance[count]) * float(self._ratio[count]), (lower, upper))

    def level(self, probability: float) -> float:
        """The value that is exceeded with a given probability. It is never extrapolated.

        Args:
            probability: A probability of exceedance, between 0 and 1.

        Returns:
            The value, or NaN if the probability is smaller than `reach`.
        """
        if not 0 < probability < 1:
            raise InputError(f"The probability must be between 0 and 1, not {probability}.")
        count = int(np.searchsorted(self._counted, probability * (1 + 1e-9), side="right")) - 1
        if self._counted[count] == 0 and np.isfinite(self._negated[0]):
            return math.nan
        return -float(self._negated[min(count, len(self._negated) - 1)])

    def quantile(self, probability: float) -> Estimate:
        """The value that `level` gives, with its 95 % interval.

        Args:
            probability: A probability of exceedance, between 0 and 1.

        Returns:
            The value, and the range of values whose `band` contains the probability. A limit that the
            samples cannot resolve is infinite.
        """
        value = self.level(probability)
        x, (_, lower, upper) = self._knots
        surely_below = np.flatnonzero(lower > probability)
        possibly_below = np.flatnonzero(upper >= probability)
        ends = np.r_[x, math.inf]
        low = x[surely_below[-1]] if len(surely_below) else -math.inf
        high = ends[possibly_below[-1] + 1] if len(possibly_below) else x[0] if len(x) else math.inf
        return Estimate.between(value, np.fmin(low, value), np.fmax(high, value))

    def curve(self, points: int = 200) -> tuple[Floats, Floats]:
        """Points of the exceedance curve, evenly spread on a logarithmic probability axis.

        Args:
            points: The largest number of points.

        Returns:
            Values in rising order, and their `band`.
        """
        x, band = self._knots
        seen = np.flatnonzero(band[0] > 0)
        if len(seen) > points:
            depth = -np.log(band[0, seen])
            seen = seen[np.unique(np.searchsorted(depth, np.linspace(depth[0], depth[-1], points)))]
        return x[seen], band[:, seen]

    @cached_property
    def _knots(self) -> tuple[Floats, Floats]:
        """The finite values, thinned where neighbours differ little in probability, and their band."""
        share = np.clip(self._probability[:-1] / self._probability[-1], 1e-300, 1 - 1e-12)
        cell = np.log(np.divide(share, 1 - share, out=share), out=share)
        np.floor(np.multiply(cell, _KNOTS_PER_LOGIT, out=cell), out=cell)
        x = np.unique(np.r_[-self._negated[np.r_[True, cell[1:] != cell[:-1]]], self.largest])
        x = x[np.isfinite(x)]
        return x, self.band(x)


def _above(negated: Floats, x: ArrayLike) -> Integers:
    return np.asarray(np.searchsorted(negated, -np.asarray(x, dtype=np.float64), side="left"))
