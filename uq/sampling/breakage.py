"""Quick estimates of the failure probability under many variations of one set of weighted samples.

They take the lines to break independently and carry no interval, so they serve as ratios to one another.
"""

import math

import numpy as np
from numpy.polynomial.hermite_e import hermegauss
from scipy.special import ndtr, ndtri

from uq.sampling.clustering import Clustering
from uq.sampling.strength import Strength, at_least_once
from uq.sampling.weighted import Floats, Integers

_CELL = 0.1  # of the strength's standard normal
_NODES = np.arange(-80, 61) * _CELL
_MASSES = np.diff(ndtr(np.r_[-math.inf, _NODES[:-1] + _CELL / 2, math.inf]))
_STRONGEST_CORRELATION = 0.98


class Breakage:
    """Which samples break each line at each of a range of strengths. `utilisation` is by sample and line."""

    def __init__(self, weight: Floats, utilisation: Floats, strength: Strength, exposures: float) -> None:
        self._weight, self._exposures = weight, exposures
        self._broken = np.searchsorted(strength.factor(_NODES), utilisation.T)

    def probability(self, storms: Clustering | None) -> float:
        p = np.minimum(self._total(self._weight), 1.0)
        if storms is not None:
            p *= storms.ratio(p, self._total(self._weight * storms.rarity))
        return float(_any_line(at_least_once(p, self._exposures) @ _MASSES))

    def in_classes(self, classes: Integers, ratios: Floats, storms: Clustering | None) -> Floats:
        """The failure probability for each row of `ratios`, which multiply the weights of each class.

        The rarities of `storms` are by row and class, like `ratios`.
        """
        sums = self._sums(self._weight, classes, ratios.shape[1])
        probability = np.minimum(ratios @ sums, 1.0)
        if storms is not None:
            probability *= storms.ratio(probability, (ratios * storms.rarity) @ sums)
        return _any_line(at_least_once(probability, self._exposures) @ _MASSES)

    def kept_over_redrawn(self, normals: Floats, storms: Clustering | None) -> float:
        """The failure probability if some variables keep their values all year, over that if they do not.

        `normals` holds those variables as independent standard normals, by sample. Among the samples that
        break a line their mean is `m`. A Gaussian copula with the same mean has the correlation
        `|m| p / phi(b)`, where `p = Phi(-b)` is the probability of those samples.
        """
        p = np.clip(self._total(self._weight), 1e-300, 1 - 1e-12)
        means = np.array([self._total(self._weight * column) for column in normals.T]) / p
        noise = len(means) * self._total(self._weight**2) / p / p
        shift = np.maximum((means**2).sum(axis=0) - noise, 0.0)
        redrawn = kept = np.ones_like(p)
        if storms is not None:
            rarity = self._total(self._weight * storms.rarity)
            # What stays the same all year does not spread the exceedances over more storms.
            redrawn, kept = storms.ratio(p, rarity), storms.ratio(p, rarity + p * shift / 2)
        index = -ndtri(p)
        mills = np.exp(np.log(p) + index**2 / 2) * math.sqrt(2 * math.pi)
        rho = np.minimum(np.sqrt(shift) * mills, _STRONGEST_CORRELATION)[..., None]
        y, masses = hermegauss(96)
        given = kept[..., None] * ndtr((rho * y - index[..., None]) / np.sqrt(1 - rho**2))
        once = at_least_once(given, self._exposures) @ (masses / masses.sum())
        anew = at_least_once(p * redrawn, self._exposures)
        return min(float(_any_line(once @ _MASSES) / _any_line(anew @ _MASSES)), 1.0)

    def _total(self, terms: Floats) -> Floats:
        return self._sums(terms, np.zeros(len(terms), np.int64), 1)[:, 0]

    def _sums(self, terms: Floats, classes: Integers, count: int) -> Floats:
        """The sum of the terms of the samples that break a line, by line, class and strength."""
        width = len(_NODES) + 1
        cells = [np.bincount(classes * width + broken, terms, count * width) for broken in self._broken]
        by_strength = np.reshape(cells, (len(cells), count, width))[..., :0:-1]
        return np.asarray(np.cumsum(by_strength, axis=-1)[..., ::-1])


def _any_line(by_line: Floats) -> Floats:
    return np.asarray(-np.expm1(np.log1p(-np.minimum(by_line, 1 - 1e-16)).sum(axis=0)))
