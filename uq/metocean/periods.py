"""Zero-crossing period given wave height."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from uq.metocean.parts import GRAVITY, HEIGHTS_CHECKED, Floats, Number, Part, Positive, require_positive

_BAND = 0.02  # In ln Tz: how near the steepness limit the lognormal is left as it is.


def tz_over_tp(gamma: float) -> float:
    """The ratio of Tz to Tp in a JONSWAP spectrum."""
    return 0.6673 + 0.05037 * gamma - 0.006230 * gamma**2 + 0.0003341 * gamma**3


def steepness(hs: Floats, tz: Floats) -> Floats:
    return 2 * np.pi * hs / (GRAVITY * tz**2)


@dataclass(frozen=True, eq=False)
class LimitedLognormal:
    """Tz in each of many sea states: lognormal, with periods below `shortest` moved just above it."""

    log_mean: Floats
    log_deviation: Floats
    shortest: Floats

    def from_normal(self, u: Floats) -> Floats:
        free = self.log_mean + self.log_deviation * u - np.log(self.shortest)
        margin = np.where(free >= _BAND, free, _BAND**2 / (2 * _BAND - np.minimum(free, _BAND)))
        return np.asarray(self.shortest * np.exp(margin))

    def to_normal(self, tz: Floats) -> Floats:
        margin = np.log(tz / self.shortest)
        with np.errstate(divide="ignore"):
            free = np.where(margin >= _BAND, margin, 2 * _BAND - _BAND**2 / np.maximum(margin, 0.0))
        return np.asarray((free + np.log(self.shortest) - self.log_mean) / self.log_deviation)

    def log_density(self, tz: Floats) -> Floats:
        margin = np.log(tz / self.shortest)
        squeeze = 2 * np.log(_BAND / np.clip(margin, 1e-300, _BAND))
        normal = -0.5 * self.to_normal(tz) ** 2 - 0.5 * np.log(2 * np.pi)
        return np.asarray(normal + squeeze - np.log(self.log_deviation * tz))


class PeriodModel(Part):
    """A lognormal distribution of Tz, given the variables before it."""

    max_steepness: Annotated[Number, Field(ge=0.02, le=0.15)] = 0.1
    gamma: Annotated[Number, Field(ge=1, le=7)] = 3.3

    @abstractmethod
    def log_moments(self, x: Mapping[str, Floats]) -> tuple[Floats, Floats]:
        """The mean and the standard deviation of ln Tz."""

    def shortest(self, hs: Floats) -> Floats:
        return np.sqrt(2 * np.pi * hs / (GRAVITY * self.max_steepness))

    def given(self, x: Mapping[str, Floats]) -> LimitedLognormal:
        return LimitedLognormal(*self.log_moments(x), self.shortest(x["hs"]))


class Period(PeriodModel):
    """ln Tz is normal with mean a0 + a1 Hs^a2 and standard deviation b0 + b1 exp(b2 Hs).

    Above the Hs `storm_hs`, Tz grows as Hs^storm_exponent instead, because the first curve would give storms
    too long a period. Seas that would be steeper than `max_steepness` keep their probability and move just
    inside that limit.
    """

    log_mean: tuple[Number, Number, Positive]
    log_deviation: tuple[Number, Number, Number]
    storm_hs: Positive | None = None
    storm_exponent: Annotated[Number, Field(ge=0, le=1)] = 0.5

    @model_validator(mode="after")
    def _curves_are_usable(self) -> Self:
        with np.errstate(all="ignore"):
            require_positive(self.deviation(HEIGHTS_CHECKED), "log_deviation")
            if not 1 < np.exp(self.mean(np.array(2.0))) < 30:
                raise ValueError("log_mean gives a period outside 1 to 30 s at Hs = 2 m. It describes ln Tz.")
        return self

    def mean(self, hs: Floats) -> Floats:
        a0, a1, a2 = self.log_mean
        knee = self.storm_hs or np.inf
        beyond = self.storm_exponent * np.log(np.maximum(hs / knee, 1.0))
        return np.asarray(a0 + a1 * np.minimum(hs, knee) ** a2 + beyond)

    def deviation(self, hs: Floats) -> Floats:
        b0, b1, b2 = self.log_deviation
        return b0 + b1 * np.exp(b2 * hs)

    def log_moments(self, x: Mapping[str, Floats]) -> tuple[Floats, Floats]:
        return self.mean(x["hs"]), self.deviation(x["hs"])

    def from_normal(self, u: Floats, hs: Floats) -> Floats:
        return self.given({"hs": hs}).from_normal(u)

    def to_normal(self, tz: Floats, hs: Floats) -> Floats:
        return self.given({"hs": hs}).to_normal(tz)

    def log_density(self, tz: Floats, hs: Floats) -> Floats:
        return self.given({"hs": hs}).log_density(tz)
