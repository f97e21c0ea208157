"""Weighted samples: what every sampling method gives, and from which any probability or mean follows."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import betaincinv

from uq.reading import InputError

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

Z_95 = 1.959963984540054


@dataclass(frozen=True)
class Estimate:
    """A value with its standard error and its 95 % interval.

    Args:
        value: The estimate.
        error: Its standard error, in the same unit.
        interval: The lower and upper limits of its 95 % confidence interval.
    """

    value: float
    error: float
    interval: tuple[float, float]

    @property
    def cov(self) -> float:
        """The coefficient of variation; infinite when nothing was observed."""
        return self.error / abs(self.value) if self.value else math.inf

    @classmethod
    def between(cls, value: float, lower: float, upper: float) -> "Estimate":
        """Make an estimate from its 95 % interval.

        Args:
            value: The estimate.
            lower: The lower limit.
            upper: The upper limit.

        Returns:
            An estimate with the standard error of a normal variable, `(upper - lower) / (2 * 1.96)`.
        """
        value, lower, upper = float(value), float(lower), float(upper)
        return cls(value, (upper - lower) / (2 * Z_95), (lower, upper))


@dataclass(frozen=True)
class WeightedSamples:
    """Entries whose weighted sum estimates a mean: `E[f] = sum(weight * f[index])`.

    Entries of different groups are independent, so the variance of the sum follows from the totals of the
    groups.

    Args:
        index: The sample number of each entry, in the order of evaluation. A Markov chain repeats some
            numbers.
        weight: The probability that each entry stands for.
        group: The group of each entry.
        groups: The number of groups, including those without entries.
        grain: The resolution at each entry: the weight that one missed exceedance would have had there.
    """

    index: Integers
    weight: Floats
    group: Integers
    groups: int
    grain: Floats

    @classmethod
    def equal(cls, count: int) -> "WeightedSamples":
        """Make the weights of plain Monte Carlo sampling.

        Args:
            count: The number of samples.

        Returns:
            Independent entries, each of weight `1 / count`.
        """
        index, weight = np.arange(count), np.full(count, 1 / count)
        return cls(index, weight, index, count, weight)

    @cached_property
    def _running_sums_if_alike(self) -> tuple[Floats, Floats] | None:
        """`running_sums` in any order, if the entries are independent and of equal weight, or else None."""
        first = self.weight[:1]
        if not (
            (self.weight == first).all() and (self.grain == first).all() and (np.diff(self.group) > 0).all()
        ):
            return None
        total = np.r_[0.0, np.cumsum(self.weight)]
        return total, np.maximum(total * (first - total / self.groups), 0.0)

    def take(self, values: ArrayLike) -> Floats:
        """Look up the value of each entry.

        Args:
            values: Values by sample number.

        Returns:
            Values by entry.

        Raises:
            InputError: If the value of an entry is NaN.
        """
        taken = np.asarray(values, dtype=np.float64)[self.index]
        if np.isnan(taken).any():
            raise InputError("A sample's value is NaN. Give a failed sample +inf, so that it counts.")
        return taken

    def per_sample(self, count: int) -> Floats:
        """Add up the weights of the entries of each sample.

        Args:
            count: The number of samples that were evaluated.

        Returns:
            The total weight by sample number.
        """
        return np.bincount(self.index, self.weight, count).astype(np.float64)

    def mean(self, values: ArrayLike) -> Estimate:
        """Estimate the mean of a quantity.

        Args:
            values: The quantity by sample number.

        Returns:
            The mean in the unit of `values`, with its standard error and 95 % interval.
        """
        value, variance = sum_and_variance(self.weight * self.take(values), self.group, self.groups)
        error = math.sqrt(variance * self.groups / (self.groups - 1)) if self.groups > 1 else math.inf
        return Estimate(value, error, (value - Z_95 * error, value + Z_95 * error))

    def probability(self, event: ArrayLike) -> Estimate:
        """Estimate the probability of any event.

        Args:
            event: Whether the event happened, by sample number.

        Returns:
            The probability with its 95 % interval. If the event was never seen, the upper limit follows
            from the coarsest resolution of any entry.
        """
        inside = self.take(event) > 0
        value, variance = sum_and_variance(self.weight[inside], self.group[inside], self.groups)
        resolution = self.grain[inside] if inside.any() else self.grain
        value, lower, upper = probability_band(value, variance, resolution.max(), self.groups)
        return Estimate(float(value), math.sqrt(variance), (float(lower), float(upper)))

    def effective_count(self, event: ArrayLike) -> float:
        """Kish's effective number of samples in an event.

        Args:
            event: Whether the event happened, by sample number.

        Returns:
            `(sum of weights)^2 / (sum of squared weights)` over the samples in the event.
        """
        inside = self.take(event) > 0
        weight = np.bincount(self.index[inside], self.weight[inside])
        return float(weight.sum() ** 2 / (weight**2).sum()) if weight.any() else 0.0

    def reweighted(self, ratio: ArrayLike) -> "WeightedSamples":
        """Weight the same samples for another distribution of the inputs.

        Args:
            ratio: The other probability density divided by the present one, by sample number.

        Returns:
            The samples with their new weights.
        """
        factor = self.take(ratio)
        # Where the other density is lower, keep the original resolution rather than claim a finer one.
        return replace(self, weight=self.weight * factor, grain=self.grain * np.maximum(factor, 1.0))


def sum_and_variance(terms: Floats, group: Integers, groups: int) -> tuple[float, float]:
    """The sum of `terms`, and the sum over all groups of (group's total - mean total)^2."""
    totals = np.bincount(group, terms)
    total = float(totals.sum())
    mean = total / groups
    return total, float(((totals - mean) ** 2).sum() + (groups - len(totals)) * mean**2)


def running_sums(weight: Floats, group: Integers, groups: int) -> tuple[Floats, Floats]:
    """`sum_and_variance` of the first 0, 1, 2, ... weights."""
    total = np.r_[0.0, np.cumsum(weight)]
    squares = np.r_[0.0, np.cumsum(weight * (2 * _running_totals(weight, group) - weight))]
    return total, np.maximum(squares - total**2 / groups, 0.0)


def _running_totals(weight: Floats, group: Integers) -> Floats:
    """Cumulative sums within each group. Differences of one long sum would lose the smallest weights."""
    order = np.argsort(group, kind="stable")
    total, label = weight[order], group[order]
    span = 1
    while (same := label[span:] == label[:-span]).any():
        total[span:] += np.where(same, total[:-span], 0.0)
        span *= 2
    result = np.empty_like(total)
    result[order] = total
    return result


def probability_band(value: ArrayLike, variance: ArrayLike, resolution: ArrayLike, groups: int) -> Floats:
    """Probabilities and their 95 % limits, stacked as value, lower, upper.

    This is Clopper and Pearson's interval for the number of equal samples, p (1 - p) / variance, that would
    be as accurate, so it is exact for Monte Carlo. The upper limit allows for one more event, whose weight
    is at least `resolution`; it stays above zero when nothing was seen.
    """
    p = np.minimum(np.asarray(value, dtype=np.float64), 1.0)
    p = np.where(p > 1 - 1e-9, 1.0, p)
    with np.errstate(divide="ignore", invalid="ignore"):
        unit = np.where(p < 1, variance / (p * (1 - p)), np.maximum(np.sqrt(variance), 1 / groups))
        unit = np.where(p > 0, np.maximum(unit, 1e-12 * p), resolution)
        lower = np.where(p > 0, betaincinv(p / unit, (1 - p) / unit + 1, 0.025), 0.0)
        extra = np.maximum(unit, resolution)
        unit = unit * (p / (p + extra)) + extra * (extra / (p + extra))
        upper = np.where(p < 1, betaincinv((p + extra) / unit, (1 - p) / unit, 0.975), 1.0)
    return np.stack([p, np.minimum(lower, p), np.maximum(upper, p)])
