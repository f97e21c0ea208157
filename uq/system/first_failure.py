"""The circumstances in which a mooring loses its first line: the sea state, and every line's strength.

With strengths S drawn once and N independent sea states, the first failure falls in sea state x with density

    f(S) f(x) [x breaks a line of S] g(S),    g = (1 - (1 - p(S))^N) / p(S),

where p(S) is the chance that one sea state breaks a line, and g the expected number of sea states met
up to that failure. For a single line this is drawn directly. For the mooring, draws from all the lines
are thinned by g(S) over the sum of the broken lines' own g, which is never above 1.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtr, ndtri, stdtrit

from uq.reading import InputError
from uq.sampling.strength import Strength
from uq.sampling.weighted import Z_95, Estimate, Floats, WeightedSamples, probability_band


class FirstFailure(NamedTuple):
    """The index of a weighted sample, and the standard normals of strength: shared, and each line's own."""

    entry: int
    shared: float
    own: Floats


def first_failures(
    samples: WeightedSamples, utilisation: ArrayLike, strength: Strength, exposures: float, seed: int
) -> Iterator[FirstFailure]:
    """Yield independent draws without end. `utilisation` is tension over MBL, by sample and line."""
    limits = _breaking_normals(samples.take(utilisation), strength).T.copy()
    lines = [_Line(limit, samples.weight, exposures) for limit in limits]
    risks = np.array([line.risk for line in lines])
    if not risks.any():
        raise InputError("no stored sea state can break a line, so there is no first failure to follow.")
    random = np.random.default_rng(seed)
    together, apart = math.sqrt(strength.correlation), math.sqrt(1 - strength.correlation)
    while True:
        first = random.choice(len(lines), p=risks / risks.sum())
        entry, normal = lines[first].draw(random)
        shared = together * normal + apart * random.standard_normal()
        own = random.standard_normal(len(lines))
        if apart:
            own[first] = (normal - together * shared) / apart
        normals = together * shared + apart * own
        exceeded = [line.exceeding(z) for line, z in zip(lines, normals, strict=True)]
        breaks = np.zeros(len(samples.weight), dtype=bool)
        for entries in exceeded:
            breaks[entries] = True
        broken = np.flatnonzero(normals < limits[:, entry])
        proposed = sum(_exposures_met(samples.weight[exceeded[i]].sum(), exposures) for i in broken)
        if len(broken) and random.random() * proposed < _exposures_met(samples.weight @ breaks, exposures):
            yield FirstFailure(entry, shared, own)


def share_of_draws(event: ArrayLike, group: ArrayLike, weight: ArrayLike = 1.0) -> Estimate:
    """The probability of an event given a first failure, allowing for correlation within each group.

    `weight` makes the draws stand for another distribution of the sea states.
    """
    happened = np.asarray(event, dtype=np.float64)
    weight = np.broadcast_to(np.asarray(weight, dtype=np.float64), happened.shape)
    if not weight.any():
        return Estimate.between(happened.mean(), 0, 1)
    weight = weight / weight.max()
    share, labels = (weight * happened).sum() / weight.sum(), np.unique(group, return_inverse=True)[1]
    clustered = (np.bincount(labels, weight * (happened - share)) ** 2).sum() / weight.sum() ** 2
    draws, groups = weight.sum() ** 2 / (weight**2).sum(), effective_groups(labels, weight)
    single = share * (1 - share)
    # Few groups estimate the variance poorly, and one not at all, so widen by Student's t distribution.
    widening = groups / (groups - 1) * (stdtrit(groups - 1, 0.975) / Z_95) ** 2 if groups >= 2 else 1e30
    variance = min(single, widening * max(clustered, single / draws))
    resolution = 1 / (draws if share else groups)
    return Estimate.between(*probability_band(share, variance, resolution, int(groups)))


def effective_groups(group: ArrayLike, weight: Floats | None = None) -> float:
    """The effective number of groups, `(sum n)^2 / sum n^2`, where n counts the draws from each."""
    counts = np.bincount(np.unique(group, return_inverse=True)[1], weight)
    return float(counts.sum() ** 2 / (counts**2).sum())


def _breaking_normals(utilisation: Floats, strength: Strength) -> Floats:
    """The standard normal of strength below which each load breaks its line."""
    median, above = strength.factor([0, 1])
    if strength.cov == 0:
        return np.where(utilisation > median, math.inf, -math.inf)
    if strength.distribution == "normal":
        return np.asarray((utilisation - median) / (above - median))
    with np.errstate(divide="ignore"):
        return np.asarray(np.log(np.maximum(utilisation, 0) / median) / np.log(above / median))


def _exposures_met(probability: ArrayLike, exposures: float) -> Floats:
    p = np.clip(probability, 1e-300, 1 - 1e-16)
    return np.asarray(-np.expm1(exposures * np.log1p(-p)) / p)


class _Line:
    """One line's entries, from the most severe. Between two neighbours, the same entries break the line."""

    def __init__(self, limits: Floats, weights: Floats, exposures: float) -> None:
        self._order = np.argsort(-limits, kind="stable")
        self._margins = -limits[self._order]
        self._exceedance = np.cumsum(weights[self._order])
        self._weaker = np.append(ndtr(-self._margins), 0)
        failing = self._exceedance * _exposures_met(self._exceedance, exposures)
        self._risks = np.cumsum(-np.diff(self._weaker) * failing)
        self.risk = float(self._risks[-1])

    def draw(self, random: np.random.Generator) -> tuple[int, float]:
        """Draw an entry, and the standard normal of a strength that its load exceeds."""
        step = np.searchsorted(self._risks, (1 - random.random()) * self.risk)
        normal = ndtri(random.uniform(self._weaker[step + 1], self._weaker[step]))
        rank = np.searchsorted(self._exceedance, (1 - random.random()) * self._exceedance[step])
        return int(self._order[rank]), float(normal)

    def exceeding(self, normal: float) -> NDArray[np.intp]:
        return self._order[: np.searchsorted(self._margins, -normal)]
