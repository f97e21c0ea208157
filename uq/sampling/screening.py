"""How much a sea state is worth simulating, judged by a regression on those simulated so far."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, logsumexp

from uq.reading import InputError
from uq.sampling.guide import Region, Targets, exploring, log_where, tempered
from uq.sampling.kriging import Kriging
from uq.sampling.mixture import Mixture, fit_mixture
from uq.sampling.weighted import Floats, Integers

_LOG_OUTSIDE = -60.0  # the worth of a point of another regime
_COMPONENTS = 6
_TRIALS = (2000, 3000)
# The largest of many waves has a longer tail than a normal variable of the same standard deviation.
_STD_MARGIN = 1.2
_RARITY_POWER = 0.3
_OTHER_COLUMNS = 0.3
_CAPACITY = 8.0  # the importance of failure, relative to the rarest target probability
_RAREST_FAILURE = 1e-3  # of the rarest target probability: failure is not followed further


@dataclass(frozen=True)
class Hints:
    """What is known of a response beforehand. It bears on efficiency alone.

    `features` makes, from points, the quantities of which the response is a smooth function. `capacity` is
    the response at which something fails, and the standard deviation of that.
    """

    features: Callable[[Floats], Floats] = np.asarray
    rises_with_first: bool = False
    capacity: tuple[float, float] | None = None
    regime: Region | None = None

    def features_of(self, x: Floats) -> Floats:
        found = np.asarray(self.features(x.copy()), dtype=np.float64)
        if found.ndim not in (1, 2) or len(found) != len(x) or not found.size or not np.isfinite(found).all():
            raise InputError(
                f"`features` must return a row of finite numbers for each of the {len(x):,} points that it "
                "is given, also for points far out in the tails."
            )
        return found.reshape(len(x), -1)


class Screen:
    """A point's worth is the factor on the standard normal density that gives the best one to sample.

    That density makes the sum of the targets' squared CoVs least, so the worth is the root of a weighted sum
    of their probabilities given the point. With a `region`, only exceedances within it count.
    """

    def __init__(self, x: Floats, y: Floats, targets: Targets, hints: Hints, region: Region | None) -> None:
        # A failed simulation counts as an exceedance, so its sea state is as worth sampling as the worst.
        finite = y[np.isfinite(y).all(axis=1)]
        worst = finite.max(axis=0)
        if targets.threshold is not None:
            worst[0] = max(worst[0], targets.threshold + finite[:, 0].std())
        y = y.clip(finite.min(axis=0), worst)
        y = y[:, [column for column, values in enumerate(y.T) if not column or np.ptp(values) > 0]]
        self._positive, self._lowest = y.min(axis=0) > 0, y[:, 0].min()
        self._regression = Kriging(hints.features_of(x), log_where(y, self._positive))
        self._targets, self._hints, self._region = targets, hints, region

    def followed(self, guide: Mixture, rng: np.random.Generator) -> Mixture:
        """Set the targets' levels, and move `guide` towards the best density."""
        for trials in _TRIALS:
            trial = guide.blended(guide.widened(), 0.4).blended(exploring(guide.means.shape[1]), 0.25)
            trial = trial.blended(Mixture.centred(guide.means.shape[1]), 0.05)
            points = trial.draw(trials, rng)
            log_weight = -trial.log_ratio(points) - math.log(trials) + self._outside(points)
            mean, scale = self._predict(points)
            self._set_levels(mean + scale * rng.standard_normal((trials, 1)), np.exp(log_weight))
            log_chance = self._log_chance(mean, scale)
            # Each target is scaled by its least possible variance, lest a hard one take every sample.
            self._log_shares -= 2 * logsumexp(log_weight[:, None] + log_chance / 2, axis=0)
            log_worth = logsumexp(log_chance + self._log_shares, axis=1) / 2
            self._log_shares -= 2 * logsumexp(log_weight + log_worth)
            guide = fit_mixture(points, tempered(log_weight + log_worth), _COMPONENTS, rng)
        return guide

    def judge(self, points: Floats) -> tuple[Floats, Floats]:
        """The logarithm of each point's worth, whose mean is about 1, and a measure of its response."""
        mean, scale = self._predict(points)
        log_worth = logsumexp(self._log_chance(mean, scale) + self._log_shares, axis=1) / 2
        return log_worth + self._outside(points), mean[:, 0]

    def _outside(self, points: Floats) -> Floats:
        return np.where(self._region(points), 0.0, _LOG_OUTSIDE) if self._region else np.zeros(len(points))

    def _predict(self, points: Floats) -> tuple[Floats, Floats]:
        mean, std = self._regression.predict(self._hints.features_of(points))
        return mean, _STD_MARGIN * std + 1e-12

    def _log_chance(self, mean: Floats, scale: Floats) -> Floats:
        scale = np.hypot(scale[:, self._columns], self._stds)
        return np.asarray(log_ndtr((mean[:, self._columns] - self._levels) / scale))

    def _set_levels(self, y: Floats, weight: Floats) -> None:
        """From a weighted draw of the regression's responses."""
        probabilities = np.array(self._targets.probabilities)
        rarest = probabilities.min(initial=1.0)
        found = []
        if (threshold := self._targets.threshold) is not None:
            found.append((0, self._scaled(threshold), 0.0, 1.0))
        if self._hints.capacity is not None:
            capacity, std = self._hints.capacity
            (furthest,) = _quantiles(y[:, 0], weight, np.array([_RAREST_FAILURE * rarest]))
            std /= capacity if self._positive[0] else 1.0
            found.append((0, min(self._scaled(capacity), furthest), std, _CAPACITY))
        for column, values in enumerate(y.T):
            shares = (rarest / probabilities) ** _RARITY_POWER * (
                _OTHER_COLUMNS / (len(y.T) - 1) if column else 1
            )
            levels = _quantiles(values, weight, probabilities)
            found += [(column, level, 0.0, share) for level, share in zip(levels, shares, strict=True)]
        self._columns, self._levels, self._stds, shares = map(np.array, zip(*found, strict=True))
        self._log_shares = np.log(shares)

    def _scaled(self, level: float) -> float:
        # A level below every response is always exceeded, and is as well placed at the lowest.
        return float(log_where(np.array(max(level, self._lowest)), self._positive[0]))


def _quantiles(values: Floats, weight: Floats, probabilities: Floats) -> Floats:
    order = np.argsort(-values, kind="stable")
    ranks = np.searchsorted(np.cumsum(weight[order]), probabilities).clip(max=len(values) - 1)
    return np.asarray(values[order[ranks]])


def choose(size: Floats, key: Floats, count: int, rng: np.random.Generator) -> tuple[Integers, Floats]:
    """`count` candidates in random order, and their chances, which are in proportion to `size` up to 1.

    They are evenly spaced among the candidates in the order of `key` (systematic sampling).
    """
    chance = np.zeros(len(size))
    while (free := chance < 1).any():
        chance[free] = np.minimum(size[free] / size[free].sum() * (count - (~free).sum()), 1.0)
        if (chance[free] < 1).all():
            break
    order = np.argsort(key, kind="stable")
    places = np.searchsorted(np.cumsum(chance[order]), rng.random() + np.arange(count))
    chosen = rng.permutation(order[places.clip(max=len(size) - 1)])
    return chosen, chance[chosen]
