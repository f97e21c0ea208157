"""Directions, in compass degrees: of a vector given its speed, and of waves given the wind."""

from functools import lru_cache
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from uq.metocean import sgld
from uq.metocean.circle import CENTRES, MAX_CONCENTRATION, Circle, von_mises
from uq.metocean.parts import Bearing, Floats, NonNegative, Number, Part, Positive

Concentration = Annotated[NonNegative, Field(le=MAX_CONCENTRATION)]


class Component(Part):
    """One component of a velocity (m/s): normal, or an SGLD with shape parameters `s` and `r`."""

    mean: Number
    deviation: Positive
    s: Annotated[Number, Field(ge=-sgld.MAX_SKEW, le=sgld.MAX_SKEW)] = 0.0
    r: Annotated[Number, Field(ge=sgld.EXPONENTS[0], le=sgld.EXPONENTS[1])] = 2.0

    def log_density(self, x: Floats) -> Floats:
        standard = sgld.log_density((x - self.mean) / self.deviation, self.s, self.r)
        return standard - float(np.log(self.deviation))


class Components(Part):
    """The density of two independent components, taken along the circle of the given speed.

    `along` lies on the bearing `axis`, and `across` 90 degrees clockwise from it. Above the speed
    `held_above` it stays as it is there: extrapolated, it would send every storm from one direction.
    """

    distribution: Literal["components"] = "components"
    axis: Bearing
    along: Component
    across: Component
    held_above: Positive

    def log_density(self, speeds: Floats, bearings: Floats) -> Floats:
        """Of the vector, at each speed (rows) and bearing (columns)."""
        turn = np.radians(bearings - self.axis)
        along, across = np.outer(speeds, np.cos(turn)), np.outer(speeds, np.sin(turn))
        return self.along.log_density(along) + self.across.log_density(across)

    def circle(self) -> Circle:
        return _tabulate(self)


@lru_cache(maxsize=16)
def _tabulate(model: Components) -> Circle:
    speeds = np.linspace(0, model.held_above, 129)
    log_density = model.log_density(speeds, CENTRES)
    # A Markov chain cannot cross the cut, so it lies where the highest speeds are rarest.
    return Circle.tabulate(speeds, log_density, int(np.argmin(np.round(log_density[-1], 6))))


class VonMises(Part):
    """A stated direction about `mean`, measured from north or from the waves' direction of travel."""

    distribution: Literal["von-mises"] = "von-mises"
    mean: Bearing = 0.0
    concentration: Concentration
    relative_to: Literal["north", "waves"] = "north"


class Uniform(Part):
    distribution: Literal["uniform"] = "uniform"


AnyDirection = Annotated[Components | VonMises | Uniform, Field(discriminator="distribution")]


class WaveDirection(Part):
    """A von Mises distribution of wave direction, centred on the sum of two vectors.

    One, of length `wind_pull`, points to the wind's direction plus `veer`. The other, of length `site_pull`,
    points to `site_from`. The length of their sum is the concentration. Each list has a value at each of
    `hs`, and keeps its end value beyond them.
    """

    hs: Annotated[tuple[NonNegative, ...], Field(min_length=1)]
    wind_pull: tuple[Concentration, ...]
    veer: tuple[Bearing, ...]
    site_pull: tuple[Concentration, ...]
    site_from: tuple[Bearing, ...]

    @model_validator(mode="after")
    def _lists_match(self) -> Self:
        if {len(self.wind_pull), len(self.veer), len(self.site_pull), len(self.site_from)} != {len(self.hs)}:
            raise ValueError("every list needs one value for each value of hs.")
        if np.any(np.diff(self.hs) <= 0):
            raise ValueError("the values of hs must increase.")
        return self

    def centre_and_concentration(self, hs: Floats, wind_from: Floats) -> tuple[Floats, Floats]:
        wind_north, wind_east = self._pull(hs, self.wind_pull, self.veer)
        north, east = self._pull(hs, self.site_pull, self.site_from)
        cos, sin = np.cos(np.radians(wind_from)), np.sin(np.radians(wind_from))
        north, east = north + wind_north * cos - wind_east * sin, east + wind_north * sin + wind_east * cos
        return np.degrees(np.arctan2(east, north)), np.hypot(east, north)

    def _pull(
        self, hs: Floats, sizes: tuple[float, ...], bearings: tuple[float, ...]
    ) -> tuple[Floats, Floats]:
        turn = np.radians(bearings)
        return np.interp(hs, self.hs, sizes * np.cos(turn)), np.interp(hs, self.hs, sizes * np.sin(turn))


class Angle:
    """A direction's distribution in each of many sea states: a table, what it is given, and an offset."""

    def __init__(self, circle: Circle, given: Floats, centre: Floats | float = 0.0) -> None:
        self._circle, self._given, self._centre = circle, given, centre

    @classmethod
    def of(cls, model: Components | VonMises | Uniform, speed: Floats, waves_from: Floats | None) -> "Angle":
        if isinstance(model, Components):
            return cls(model.circle(), speed)
        if isinstance(model, Uniform):
            return cls(von_mises(), np.zeros_like(speed), 180.0)
        origin = waves_from + 180 if model.relative_to == "waves" and waves_from is not None else 0.0
        return cls(von_mises(), np.full_like(speed, model.concentration), origin + model.mean)

    def from_normal(self, u: Floats) -> Floats:
        # Twice, because the remainder of a tiny negative angle rounds to 360.
        return (self._circle.from_normal(u, self._given) + self._centre) % 360 % 360

    def to_normal(self, angle: Floats) -> Floats:
        return self._circle.to_normal(angle - self._centre, self._given)

    def log_density(self, angle: Floats) -> Floats:
        return self._circle.log_density(angle - self._centre, self._given)
