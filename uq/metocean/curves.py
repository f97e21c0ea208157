"""A lognormal period or speed that is tabulated against Hs, for all directions or by sector."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from uq.metocean.directions import AnyDirection
from uq.metocean.heights import along_lines
from uq.metocean.parts import Bearing, Floats, Part, Positive
from uq.metocean.periods import PeriodModel


class Curve(Part):
    """The `median` at each of the rising `hs`, and the standard deviation of the logarithm there.

    The median is a power of Hs between them and beyond. The standard deviation keeps its end values.
    `sector` limits the curve to waves from the first bearing clockwise to the second.
    """

    sector: tuple[Bearing, Bearing] | None = None
    hs: Annotated[tuple[Positive, ...], Field(min_length=2, max_length=500)]
    median: tuple[Annotated[Positive, Field(le=1000)], ...]
    log_deviation: tuple[Annotated[Positive, Field(le=2)], ...]

    @model_validator(mode="after")
    def _lists_match(self) -> Self:
        if {len(self.median), len(self.log_deviation)} != {len(self.hs)} or np.any(np.diff(self.hs) <= 0):
            raise ValueError("hs must rise, and median and log_deviation need one value for each hs.")
        return self

    def log_moments(self, hs: Floats) -> tuple[Floats, Floats]:
        log_hs, known = np.log(np.maximum(hs, 1e-9)), np.log(self.hs)
        return along_lines(log_hs, known, np.log(self.median))[0], np.interp(
            log_hs, known, self.log_deviation
        )

    def degrees_outside(self, bearings: Floats) -> Floats:
        start, end = self.sector or (0.0, 360.0)
        past = (bearings - start) % 360
        return np.asarray(np.minimum(past - ((end - start) % 360 or 360.0), 360 - past))


class Curves(Part):
    """One curve for all directions, or one for each sector."""

    curves: Annotated[tuple[Curve, ...], Field(min_length=1, max_length=72)]

    @model_validator(mode="after")
    def _several_have_sectors(self) -> Self:
        if len(self.curves) > 1 and not all(curve.sector for curve in self.curves):
            raise ValueError("where there are several curves, each needs its sector.")
        return self

    def log_moments(self, x: Mapping[str, Floats]) -> tuple[Floats, Floats]:
        if len(self.curves) == 1:
            return self.curves[0].log_moments(x["hs"])
        nearest = np.argmin([curve.degrees_outside(x["waves_from"]) for curve in self.curves], axis=0)
        mean, deviation = np.empty((2, len(nearest)))
        for index, curve in enumerate(self.curves):
            rows = nearest == index
            mean[rows], deviation[rows] = curve.log_moments(x["hs"][rows])
        return mean, deviation


@dataclass(frozen=True, eq=False)
class Lognormal:
    log_mean: Floats
    log_deviation: Floats

    def from_normal(self, u: Floats) -> Floats:
        return np.asarray(np.exp(self.log_mean + self.log_deviation * u))

    def to_normal(self, x: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return np.asarray((np.log(x) - self.log_mean) / self.log_deviation)

    def log_density(self, x: Floats) -> Floats:
        scale = np.sqrt(2 * np.pi) * self.log_deviation * np.maximum(x, 1e-300)
        return np.asarray(-0.5 * self.to_normal(x) ** 2 - np.log(scale))


class TabulatedPeriod(Curves, PeriodModel):
    """The period (s)."""


class TabulatedSpeed(Curves):
    """The speed of the current (m/s)."""

    def given(self, x: Mapping[str, Floats]) -> Lognormal:
        return Lognormal(*self.log_moments(x))


class TabulatedWind(TabulatedSpeed):
    """The 1-hour mean wind at 10 m (m/s). Without `direction` it follows the waves."""

    direction: AnyDirection | None = None
