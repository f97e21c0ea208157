"""Choosing the next sampling density of guided sampling from the responses so far."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_ndtr, logsumexp

from uq.sampling.mixture import Mixture, fit_mixture
from uq.sampling.regression import LocalRegression
from uq.sampling.weighted import Floats

Region = Callable[[Floats], NDArray[np.bool_]]
"""Which of some points of the long-term variables lie in one regime."""

DEFENSIVE_SHARE = 0.1
_LOG_OUTSIDE = -60.0  # the chance of an exceedance outside the region
_WIDE_SHARE = 0.12
_COMPONENTS = 6
# A target probability ten times larger is easier to resolve, so it counts 0.4 times as much.
_RARITY_POWER = 0.4
_OTHER_COLUMNS = 0.4  # the importance of all further columns together, relative to the first
_TRIALS = (1500, 4000)
_FEWEST_EFFECTIVE_TRIALS = 100
# The largest of many waves has a longer tail than a normal variable of the same standard deviation.
_STD_MARGIN = 1.3
_LARGEST_STD_RATIO = 1.2


@dataclass(frozen=True)
class Targets:
    """What to resolve: a threshold of the first column, and these probabilities in every column."""

    threshold: float | None
    probabilities: Sequence[float]


def exploring(dim: int) -> Mixture:
    """A first density, wide enough to meet rare states in every direction."""
    return Mixture.centred(dim, round(1 + min(1.2, 3 / math.sqrt(dim)), 2))


def with_defensive_share(guide: Mixture, share: float = DEFENSIVE_SHARE) -> Mixture:
    """The density to sample. Its share of plain samples holds every weight under 1 / share."""
    plain = Mixture.centred(guide.means.shape[1])
    return guide.blended(guide.widened(), _WIDE_SHARE).rounded().blended(plain, share)


def refine(
    guide: Mixture,
    x: Floats,
    y: Floats,
    weight: Floats,
    targets: Targets,
    rng: np.random.Generator,
    region: Region | None = None,
) -> Mixture:
    """Move `guide` towards the density that gives the least sum of squared CoVs at the targets.

    That is the standard normal density times sqrt(sum of P(exceed | x) / P(exceed)^2). The conditional
    probabilities come from a regression on the points `x` so far, whose probabilities are `weight`.
    The guide bears on efficiency alone: the estimate is unbiased whatever it is. With a `region`, only
    exceedances within it count.
    """
    dim, finite = x.shape[1], np.isfinite(y).all(axis=1)
    if finite.sum() < 2 * (dim + 2):
        return guide
    x, y, weight = x[finite], y[finite], weight[finite]
    columns, levels, shares = _levels(y, weight, targets)
    positive = y.min(axis=0) > 0
    regression = LocalRegression(x, log_where(y, positive))
    # A level below every response is always exceeded, and is as well placed at the lowest.
    levels = log_where(np.maximum(levels, y.min(axis=0)[columns]), positive[columns])
    least_std = 1e-3 * log_where(y, positive).std(axis=0) + 1e-12

    for trials in _TRIALS:
        trial = guide.blended(guide.widened(), 0.4).blended(exploring(dim), 0.2)
        points = trial.draw(trials, rng)
        log_weight = -trial.log_ratio(points)[:, None]
        mean, std = regression.predict(points)
        # A standard deviation far above the median is misfit of the regression, as at a jump.
        std = np.minimum(std, _LARGEST_STD_RATIO * np.median(std, axis=0))
        std = np.maximum(_STD_MARGIN * std, least_std)
        log_chance = log_ndtr((mean[:, columns] - levels) / std[:, columns])
        if region:
            log_chance[~region(points)] += _LOG_OUTSIDE
        # Each target is scaled by its least possible variance, so that a hard one cannot take every sample.
        log_best = logsumexp(log_weight + log_chance / 2, axis=0)
        log_need = logsumexp(log_chance - 2 * log_best + np.log(shares), axis=1) / 2
        guide = fit_mixture(points, tempered(log_weight[:, 0] + log_need), _COMPONENTS, rng)
    return guide


def _levels(y: Floats, weight: Floats, targets: Targets) -> tuple[np.ndarray, Floats, Floats]:
    """The column, level and importance of each target."""
    found = [] if targets.threshold is None else [(0, targets.threshold, 1.0)]
    rarity = (min(targets.probabilities, default=1.0) / np.array(targets.probabilities)) ** _RARITY_POWER
    for column, values in enumerate(y.T):
        if column and values.min() == values.max():
            continue
        order = np.argsort(-values, kind="stable")
        ranks = np.searchsorted(np.cumsum(weight[order]), targets.probabilities).clip(max=len(values) - 1)
        shares = rarity * (_OTHER_COLUMNS / (y.shape[1] - 1) if column else 1.0)
        found += [(column, level, share) for level, share in zip(values[order[ranks]], shares, strict=True)]
    columns, levels, shares = map(np.array, zip(*found, strict=True))
    return columns, levels, shares


def log_where(values: Floats, positive: np.ndarray) -> Floats:
    """Logarithms where they exist: variability tends to grow in proportion to the response."""
    return np.where(positive, np.log(np.where(positive, values, 1.0)), values)


def tempered(log_weight: Floats) -> Floats:
    """Weights, flattened until enough points carry them to fit a mixture."""
    power = 1.0
    while True:
        weight = np.exp(power * (log_weight - log_weight.max()))
        if weight.sum() ** 2 >= _FEWEST_EFFECTIVE_TRIALS * (weight**2).sum():
            return np.asarray(weight)
        power *= 0.8
