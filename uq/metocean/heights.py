"""Distributions of significant wave height. They work in ln(exceedance), which keeps both tails accurate."""

from abc import abstractmethod
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator
from scipy import special

from uq.metocean import weibull
from uq.metocean.parts import Floats, NonNegative, Number, Part, Positive, exceedance_for, log_complement


class HeightModel(Part):
    """A family of distributions, cut off at `upper_bound` (m) and scaled to total one."""

    family: str
    upper_bound: Positive | None = None

    @abstractmethod
    def _log_exceedance(self, h: Floats) -> Floats: ...

    @abstractmethod
    def _log_density(self, h: Floats) -> Floats: ...

    @abstractmethod
    def _height(self, log_exceedance: Floats) -> Floats: ...

    def exceedance(self, hs: ArrayLike) -> Floats:
        """The share of the time that Hs is above `hs`."""
        return np.exp(self.log_exceedance(np.asarray(hs, dtype=float)))

    def exceeded(self, probability: ArrayLike) -> Floats:
        """The Hs that is exceeded for this share of the time."""
        return self.height(np.log(np.asarray(probability, dtype=float)))

    def return_level(self, years: ArrayLike) -> Floats:
        """The Hs that one 3-hour sea state exceeds in so many years, on average."""
        return self.exceeded(exceedance_for(years))

    @property
    def end_point(self) -> float:
        """The Hs at which the family's own tail ends, whatever `upper_bound` says. It may be infinite."""
        return np.inf

    def with_bound(self, upper_bound: float | None) -> Self:
        return self.model_copy(update={"upper_bound": upper_bound})

    def from_normal(self, u: Floats) -> Floats:
        return self.height(special.log_ndtr(-u))

    def to_normal(self, hs: Floats) -> Floats:
        return np.asarray(-special.ndtri_exp(self.log_exceedance(hs)))

    def height(self, log_exceedance: Floats) -> Floats:
        cut = self._log_cut()
        with np.errstate(all="ignore"):
            if self.upper_bound is None:
                return self._height(log_exceedance)
            low = np.log1p(np.expm1(log_exceedance) * -np.expm1(cut))
            high = np.logaddexp(cut, log_exceedance + np.log1p(-np.exp(cut)))
            return np.minimum(self._height(np.where(log_exceedance > -0.693, low, high)), self.upper_bound)

    def log_exceedance(self, hs: Floats) -> Floats:
        cut = self._log_cut()
        with np.errstate(all="ignore"):
            free = self._log_exceedance(np.maximum(hs, 0.0))
            if np.isinf(cut):
                return free
            low = np.log1p(np.expm1(free) / -np.expm1(cut))
            high = free + log_complement(np.minimum(cut - free, 0.0)) - np.log1p(-np.exp(cut))
            return np.where(free <= cut, -np.inf, np.where(low > -0.693, low, high))

    def log_density(self, hs: Floats) -> Floats:
        with np.errstate(all="ignore"):
            value = self._log_density(hs) - np.log1p(-np.exp(self._log_cut()))
        outside = (hs <= 0) | (hs > (self.upper_bound or np.inf)) | np.isnan(value)
        return np.where(outside & ~np.isnan(hs), -np.inf, value)

    def _log_cut(self) -> float:
        if self.upper_bound is None:
            return -np.inf
        with np.errstate(all="ignore"):
            return float(self._log_exceedance(np.array(self.upper_bound)))

    @model_validator(mode="after")
    def _bound_is_in_the_tail(self) -> Self:
        if self._log_cut() > np.log(0.5):
            raise ValueError("upper_bound cuts off more than half of all sea states. It is in metres.")
        return self


class Weibull(HeightModel):
    """Exceedance exp(-((h - location) / scale)^shape)."""

    family: Literal["weibull"] = "weibull"
    scale: Positive
    shape: Positive
    location: NonNegative = 0.0

    def _log_exceedance(self, h: Floats) -> Floats:
        return -((np.maximum(h - self.location, 0.0) / self.scale) ** self.shape)

    def _log_density(self, h: Floats) -> Floats:
        return weibull.log_density(h - self.location, self.scale, self.shape)

    def _height(self, log_exceedance: Floats) -> Floats:
        return self.location + self.scale * (-log_exceedance) ** (1 / self.shape)


class ExponentiatedWeibull(HeightModel):
    """Distribution function (1 - exp(-(h / scale)^shape))^exponent."""

    family: Literal["exponentiated-weibull"] = "exponentiated-weibull"
    scale: Positive
    shape: Positive
    exponent: Positive

    def _log_exceedance(self, h: Floats) -> Floats:
        return log_complement(self.exponent * log_complement(-((h / self.scale) ** self.shape)))

    def _log_density(self, h: Floats) -> Floats:
        inner = (self.exponent - 1) * log_complement(-((h / self.scale) ** self.shape))
        return np.asarray(np.log(self.exponent) + inner + weibull.log_density(h, self.scale, self.shape))

    def _height(self, log_exceedance: Floats) -> Floats:
        inner = log_complement(log_complement(log_exceedance) / self.exponent)
        return self.scale * (-inner) ** (1 / self.shape)


class OchiWhalen(HeightModel):
    """Exceedance exp(-a h^m exp(-p h^k)), which is a distribution only if p k <= 0."""

    family: Literal["ochi-whalen"] = "ochi-whalen"
    a: Positive
    m: Positive
    p: Number
    k: Number

    @model_validator(mode="after")
    def _is_a_distribution(self) -> Self:
        if self.p * self.k > 0:
            raise ValueError(
                "p and k must not have the same sign, or the exceedance rises again at large Hs."
            )
        return self

    def _log_exceedance(self, h: Floats) -> Floats:
        return np.where(h == 0, 0.0, -self.a * h**self.m * np.exp(-self.p * h**self.k))

    def _log_density(self, h: Floats) -> Floats:
        hazard = -self._log_exceedance(h)
        return np.asarray(np.log(hazard * (self.m - self.p * self.k * h**self.k) / h) - hazard)

    def _height(self, log_exceedance: Floats) -> Floats:
        # m x - p exp(k x) = c, with x = ln h, is Wright's equation y + ln y = z for y = -p k h^k / m.
        c = np.log(-log_exceedance / self.a)
        if self.p * self.k == 0:
            return np.asarray(np.exp((c + self.p) / self.m))
        log_ratio = np.log(-self.p * self.k / self.m)
        y = special.wrightomega(self.k * c / self.m + log_ratio)
        return np.asarray(np.exp(np.where(y > 1, (np.log(y) - log_ratio) / self.k, c / self.m - y / self.k)))


class ParetoTail(HeightModel):
    """The distribution `body` below `threshold`, and a generalised Pareto tail above it.

    At x metres above the threshold, the exceedance is `probability (1 + shape x / scale)^(-1/shape)`.
    """

    family: Literal["pareto-tail"] = "pareto-tail"
    threshold: Positive
    probability: Annotated[Positive, Field(lt=1)]
    scale: Positive
    shape: Annotated[Number, Field(gt=-1, lt=1)]
    body: Annotated[ExponentiatedWeibull | Weibull | OchiWhalen, Field(discriminator="family")]

    @model_validator(mode="after")
    def _body_reaches_the_threshold(self) -> Self:
        if self.body.upper_bound is not None:
            raise ValueError("upper_bound belongs to [hs], not to its body.")
        if not self.body.exceedance(self.threshold) < 1:
            raise ValueError("the body has no probability below the threshold.")
        return self

    @property
    def end_point(self) -> float:
        return self.threshold - self.scale / self.shape if self.shape < 0 else np.inf

    def _log_body_factor(self) -> Floats:
        below = log_complement(self.body._log_exceedance(np.array(self.threshold)))
        return np.asarray(np.log1p(-self.probability) - below)

    def _log_tail(self, h: Floats) -> Floats:
        excess = np.maximum(h - self.threshold, 0.0) / self.scale
        return -excess if self.shape == 0 else -np.log1p(np.maximum(self.shape * excess, -1.0)) / self.shape

    def _log_exceedance(self, h: Floats) -> Floats:
        body = log_complement(log_complement(self.body._log_exceedance(h)) + self._log_body_factor())
        return np.where(h < self.threshold, body, np.log(self.probability) + self._log_tail(h))

    def _log_density(self, h: Floats) -> Floats:
        tail = np.log(self.probability / self.scale) + (1 + self.shape) * self._log_tail(h)
        return np.where(h < self.threshold, self.body._log_density(h) + self._log_body_factor(), tail)

    def _height(self, log_exceedance: Floats) -> Floats:
        depth = np.log(self.probability) - log_exceedance
        tail = self.threshold + self.scale * depth * special.exprel(self.shape * depth)
        body = self.body._height(log_complement(log_complement(log_exceedance) - self._log_body_factor()))
        return np.where(depth < 0, body, tail)


class Tabulated(HeightModel):
    """The `heights` that are exceeded for each of the falling `shares` of the time.

    Between them the distribution is a straight line on Weibull paper, and the outermost lines run on.
    """

    family: Literal["tabulated"] = "tabulated"
    shares: tuple[Annotated[Positive, Field(lt=1)], ...] = Field(min_length=2, max_length=2000)
    heights: tuple[Positive, ...] = Field(min_length=2, max_length=2000)

    @model_validator(mode="before")
    @classmethod
    def _lists_match(cls, given: Any) -> Any:
        try:
            shares, heights = ([float(x) for x in given[key]] for key in ("shares", "heights"))
        except (KeyError, TypeError, ValueError):
            return given  # The fields' own checks name these faults.
        if len(shares) != len(heights):
            raise ValueError(f"give one of the heights for each of the {len(shares)} shares.")
        if any(b >= a for a, b in pairwise(shares)) or any(b <= a for a, b in pairwise(heights)):
            raise ValueError("the shares must fall and the heights must rise, from each one to the next.")
        return given

    def _paper(self) -> tuple[Floats, Floats]:
        return np.log(self.heights), np.log(-np.log(self.shares))

    def _log_exceedance(self, h: Floats) -> Floats:
        return -np.exp(along_lines(np.log(h), *self._paper())[0])

    def _log_density(self, h: Floats) -> Floats:
        log_depth, shape = along_lines(np.log(h), *self._paper())
        return np.asarray(np.log(shape / h) + log_depth - np.exp(log_depth))

    def _height(self, log_exceedance: Floats) -> Floats:
        return np.exp(along_lines(np.log(-log_exceedance), *self._paper()[::-1])[0])


def along_lines(x: Floats, known_x: Floats, known_y: Floats) -> tuple[Floats, Floats]:
    """The value and the slope of the straight lines between points. The outermost lines run on."""
    piece = np.clip(np.searchsorted(known_x, x, side="right") - 1, 0, len(known_x) - 2)
    slope = (np.diff(known_y) / np.diff(known_x))[piece]
    return known_y[piece] + slope * (x - known_x[piece]), slope
