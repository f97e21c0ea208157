"""Distributions as maps from a standard normal. They work in logarithms, which keeps both tails exact."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaln, log_ndtr, ndtr, ndtri, ndtri_exp

from uq.reading import InputError
from uq.sampling.weighted import Floats

ROUNDING_REACH = 8.0
"""Just beyond this standard normal, 1 - p rounds to 1."""


@dataclass(frozen=True)
class Distribution(ABC):
    """A continuous random variable. Make one with `distribution`.

    Args:
        mean: The mean, in the unit of the variable.
        deviation: The standard deviation, in the same unit.
    """

    mean: float
    deviation: float

    def from_normal(self, z: ArrayLike) -> Floats:
        """Transform standard normal values to physical ones, by `x = F^-1(Phi(z))`.

        Args:
            z: Standard normal values.

        Returns:
            The values of the variable that have the same probabilities of exceedance.
        """
        with np.errstate(divide="ignore", over="ignore"):
            return np.asarray(self._from_normal(np.asarray(z, dtype=float)))

    def to_normal(self, x: ArrayLike) -> Floats:
        """Transform physical values to standard normal ones, by `z = Phi^-1(F(x))`.

        Args:
            x: Values of the variable.

        Returns:
            Standard normal values, which are -inf or +inf outside the range of the variable.
        """
        with np.errstate(divide="ignore", over="ignore"):
            return np.asarray(self._to_normal(np.asarray(x, dtype=float)))

    @abstractmethod
    def _from_normal(self, z: Floats) -> ArrayLike: ...

    @abstractmethod
    def _to_normal(self, x: Floats) -> Any: ...


class Normal(Distribution):
    def _from_normal(self, z: Floats) -> Any:
        return self.mean + self.deviation * z

    def _to_normal(self, x: Floats) -> Any:
        return (x - self.mean) / self.deviation


class Lognormal(Distribution):
    @property
    def _log_std(self) -> float:
        return math.sqrt(math.log1p((self.deviation / self.mean) ** 2))

    def _from_normal(self, z: Floats) -> Any:
        return self.mean * np.exp(self._log_std * (z - self._log_std / 2))

    def _to_normal(self, x: Floats) -> Any:
        return np.log(np.maximum(x, 0) / self.mean) / self._log_std + self._log_std / 2


class Gumbel(Distribution):
    """The Gumbel distribution of largest values."""

    @property
    def _scale(self) -> float:
        return self.deviation * math.sqrt(6) / math.pi

    def _from_normal(self, z: Floats) -> Any:
        return self.mean - self._scale * (np.euler_gamma + np.log(-log_ndtr(z)))

    def _to_normal(self, x: Floats) -> Any:
        return ndtri_exp(-np.exp((self.mean - x) / self._scale - np.euler_gamma))


class Weibull(Distribution):
    """The two-parameter Weibull distribution, whose lower bound is zero."""

    @cached_property
    def _shape(self) -> float:
        from scipy.optimize import brentq

        wanted = math.log1p((self.deviation / self.mean) ** 2)
        if wanted < 1e-12:  # The log-gammas cancel here, and their limit is exact enough.
            return math.pi / math.sqrt(6 * wanted)
        return 1 / float(
            brentq(lambda r: gammaln(1 + 2 * r) - 2 * gammaln(1 + r) - wanted, 0, 1e3, xtol=1e-18)
        )

    @property
    def _scale(self) -> float:
        return self.mean * math.exp(-math.lgamma(1 + 1 / self._shape))

    def _from_normal(self, z: Floats) -> Any:
        return self._scale * (-log_ndtr(-z)) ** (1 / self._shape)

    def _to_normal(self, x: Floats) -> Any:
        return -ndtri_exp(-((np.maximum(x, 0) / self._scale) ** self._shape))


class Exponential(Distribution):
    """The exponential distribution, whose lower bound is one standard deviation below its mean."""

    def _from_normal(self, z: Floats) -> Any:
        return (self.mean - self.deviation) - self.deviation * log_ndtr(-z)

    def _to_normal(self, x: Floats) -> Any:
        return -ndtri_exp(np.minimum((self.mean - self.deviation) - x, 0) / self.deviation)


@dataclass(frozen=True)
class Uniform(Distribution):
    lower: float
    upper: float

    def _from_normal(self, z: Floats) -> Any:
        inset = (self.upper - self.lower) * ndtr(-np.abs(z))
        return np.where(z < 0, self.lower + inset, self.upper - inset)

    def _to_normal(self, x: Floats) -> Any:
        inset = np.maximum(np.minimum(x - self.lower, self.upper - x), 0)
        return np.copysign(ndtri(inset / (self.upper - self.lower)), x - self.mean)


@dataclass(frozen=True)
class SciPyDistribution(Distribution):
    frozen: Any = field(repr=False)

    def _from_normal(self, z: Floats) -> Any:
        x = self._quantiles(z)
        # Some of SciPy's inverses fail in the far tail. There the variable keeps its value at the limit.
        lost = np.isfinite(z) & ~np.isfinite(x)
        x[lost] = self._quantiles(np.clip(z[lost], -ROUNDING_REACH, ROUNDING_REACH))
        if not np.isfinite(x[lost]).all():
            raise InputError("SciPy cannot give this distribution's tail. Choose another family.")
        return x

    def _quantiles(self, z: Floats) -> Floats:
        x, upper = np.empty_like(z), z > 0
        x[upper] = self.frozen.isf(ndtr(-z[upper]))
        x[~upper] = self.frozen.ppf(ndtr(z[~upper]))
        return x

    def _to_normal(self, x: Floats) -> Any:
        below, above = self.frozen.cdf(x), self.frozen.sf(x)
        return np.where(below < above, ndtri(below), -ndtri(above))
