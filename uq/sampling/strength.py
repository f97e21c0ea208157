"""The probability that a line breaks when its strength is drawn once and then meets many sea states."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from uq.reading import InputError
from uq.sampling.clustering import Clustering
from uq.sampling.tail import Tail
from uq.sampling.weighted import Estimate, Floats, WeightedSamples, probability_band, sum_and_variance

# The strength's standard normal is integrated over cells of this width.
_CELL = 0.02
_NODES = np.arange(-500, 401) * _CELL
_MASSES = np.diff(ndtr(np.r_[-math.inf, _NODES[:-1] + _CELL / 2, math.inf]))
_JOINT_POINTS = 256


@dataclass(frozen=True)
class Strength:
    """The distribution of a line's actual strength divided by its minimum breaking load (MBL).

    Args:
        distribution: "lognormal" or "normal".
        bias: The mean strength divided by the MBL.
        cov: The coefficient of variation of the strength (0.05 is 5 %).
        correlation: The correlation between the standard normal variables behind any two lines' strengths,
            from 0 to 1.
    """

    distribution: Literal["lognormal", "normal"] = "lognormal"
    bias: float = 1.0
    cov: float = 0.05
    correlation: float = 0.0

    def __post_init__(self) -> None:
        if self.distribution not in ("lognormal", "normal"):
            raise InputError(f"Strength must be 'lognormal' or 'normal', not {self.distribution!r}.")
        if not (0 < self.bias < math.inf and 0 <= self.cov < math.inf and 0 <= self.correlation <= 1):
            raise InputError(f"{self} needs a positive bias, a CoV of 0 or more and a correlation of 0 to 1.")

    def factor(self, z: ArrayLike) -> Floats:
        """The strength divided by the MBL, at given values of its standard normal variable.

        Args:
            z: Values of the standard normal variable.

        Returns:
            `bias (1 + cov z)` if normal, or `bias exp(s z - s^2 / 2)` with `s^2 = ln(1 + cov^2)` if
            lognormal.
        """
        normal = np.asarray(z, dtype=np.float64)
        if self.distribution == "normal":
            return self.bias * (1 + self.cov * normal)
        spread = math.sqrt(math.log1p(self.cov**2))
        return self.bias * np.exp(spread * normal - spread**2 / 2)


@dataclass(frozen=True)
class FailureProbability:
    """The result of `failure_probability`.

    Args:
        lines: The probability that each line breaks.
        any_line: The probability that at least one line breaks.
        beyond_reach: The part of the upper limits that comes from loads larger than any that was sampled.
    """

    lines: tuple[Estimate, ...]
    any_line: Estimate
    beyond_reach: float


def failure_probability(
    samples: WeightedSamples,
    utilisation: ArrayLike,
    strength: Strength,
    exposures: float,
    driver: ArrayLike | None = None,
    storms: Clustering | None = None,
) -> FailureProbability:
    """The probability that a line breaks, when its strength is drawn once and meets many sea states.

    With `p(S)` the probability that the load in one sea state exceeds the strengths `S`:

        Pf = E[1 - (1 - p(S))^exposures]

    The 95 % limits are the same integral over the limits of `p`, which errs on the wide side.

    Args:
        samples: The weights of the sampled sea states.
        utilisation: The largest tension divided by the minimum breaking load (MBL), by sample and line.
        strength: The distribution of the actual strength divided by the MBL.
        exposures: The number of independent sea states in the period, such as 2922 of three hours in a
            year.
        driver: The response that steered the sampling, by sample and line, as in `Tail`. The default is
            the largest utilisation of any line.
        storms: How sea states come together in storms. With it, `p` counts each storm once, as in `Tail`.

    Returns:
        The probability for each line (`lines`) and for at least one line (`any_line`).

    Raises:
        InputError: If `exposures` is not positive and finite, or a utilisation is NaN.
    """
    loads = np.asarray(utilisation, dtype=np.float64)
    loads = loads.reshape(len(loads), -1)
    if not 0 < exposures < math.inf:
        raise InputError(f"`exposures` must be a positive number of sea states, not {exposures}.")
    driving = loads.max(axis=1, keepdims=True) if driver is None else np.asarray(driver, dtype=np.float64)
    drivers = np.broadcast_to(driving.reshape(len(loads), -1), loads.shape)
    tails = [Tail(samples, load, by, storms) for load, by in zip(loads.T, drivers.T, strict=True)]
    factors = strength.factor(_NODES)
    given_strength = np.stack([at_least_once(tail.band(factors), exposures) for tail in tails], axis=1)
    by_line = given_strength @ _MASSES

    if len(tails) == 1 or strength.cov == 0 or strength.correlation == 1:
        worst = Tail(samples, loads.max(axis=1), drivers.max(axis=1), storms)
        any_line = at_least_once(worst.band(factors), exposures) @ _MASSES
    else:
        series = _Series(samples, samples.take(loads), tails, strength, exposures, storms)
        any_line = np.array([series.integrate(given_strength[limit], limit) for limit in range(3)])
    value = float(np.clip(any_line[0], by_line[0].max(), 1.0))
    upper = float(np.clip(any_line[2], max(by_line[2].max(), value), 1.0))

    top = max((tail.largest for tail in tails if not math.isnan(tail.largest)), default=math.inf)
    unseen = probability_band(0.0, 0.0, min(float(tail.grain(top)) for tail in tails), samples.groups)[2]
    return FailureProbability(
        tuple(Estimate.between(*np.minimum(line, 1.0)) for line in by_line.T),
        Estimate.between(value, min(max(any_line[1], by_line[1].max()), value), upper),
        float(at_least_once(unseen, exposures) * _MASSES[factors >= top].sum()),
    )


def at_least_once(probability: ArrayLike, exposures: float) -> Floats:
    with np.errstate(divide="ignore"):
        return np.asarray(-np.expm1(exposures * np.log1p(-np.asarray(probability))))


class _Series:
    """The probability that any line breaks, when each has its own strength.

    It is the sum over the lines, less what that sum counts twice. Strengths are drawn conditional on some
    line breaking, and the mean of P(any | S) / sum of P(line | S), which lies between 1 / lines and 1, is
    the fraction of the sum that remains. A few points estimate it well however small the probability is.
    """

    def __init__(
        self,
        samples: WeightedSamples,
        loads: Floats,
        tails: list[Tail],
        model: Strength,
        exposures: float,
        storms: Clustering | None,
    ) -> None:
        from scipy.stats import qmc

        self._samples, self._tails, self._model, self._exposures = samples, tails, model, exposures
        self._loads, self._storms = loads, storms
        self._points = qmc.Sobol(len(tails) + 2, seed=0).random(_JOINT_POINTS)

    def integrate(self, given_strength: Floats, limit: int) -> float:
        """`given_strength` holds P(line breaks | node) by line and node, for this limit of the band."""
        cumulative = np.cumsum(given_strength * _MASSES)
        if cumulative[-1] == 0:
            return 0.0
        line, node = np.divmod(np.searchsorted(cumulative, self._points[:, 0] * cumulative[-1]), len(_NODES))
        nodes = self._other_nodes(line, node)
        separately = given_strength[np.arange(len(self._tails)), nodes].sum(axis=1)
        together = at_least_once(self._band(self._model.factor(_NODES[nodes]))[limit], self._exposures)
        return float(cumulative[-1] * np.mean(together / separately))

    def _other_nodes(self, line: np.ndarray, node: np.ndarray) -> np.ndarray:
        shared, own = math.sqrt(self._model.correlation), math.sqrt(1 - self._model.correlation)
        normals = ndtri(self._points[:, 1:])
        common = shared * _NODES[node] + own * normals[:, 0]
        z = shared * common[:, None] + own * normals[:, 1:]
        nodes = np.clip(np.rint((z - _NODES[0]) / _CELL), 0, len(_NODES) - 1).astype(np.int64)
        nodes[np.arange(len(nodes)), line] = node
        return np.asarray(nodes)

    def _band(self, strengths: Floats) -> Floats:
        relevant = (self._loads > strengths.min(axis=0)).any(axis=1)
        loads, weight = np.ascontiguousarray(self._loads[relevant].T), self._samples.weight[relevant]
        group = np.unique(self._samples.group[relevant], return_inverse=True)[1]
        rarity = weight * (self._samples.take(self._storms.rarity)[relevant] if self._storms else 0.0)
        moments = np.empty((len(strengths), 3))
        for row, strength in enumerate(strengths):
            breaks = (loads > strength[:, None]).any(axis=0)
            moments[row, :2] = sum_and_variance(weight[breaks], group[breaks], self._samples.groups)
            moments[row, 2] = rarity[breaks].sum() if self._storms else 0.0
        resolution = np.max([tail.grain(x) for tail, x in zip(self._tails, strengths.T, strict=True)], axis=0)
        band = probability_band(moments[:, 0], moments[:, 1], resolution, self._samples.groups)
        return band * self._storms.ratio(moments[:, 0], moments[:, 2]) if self._storms else band
