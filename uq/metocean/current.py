"""Current: its speed at a reference depth, the direction it flows towards, and its profile."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, StrictBool, model_validator
from scipy import special

from uq.metocean import weibull
from uq.metocean.curves import TabulatedSpeed
from uq.metocean.directions import AnyDirection, Uniform
from uq.metocean.parts import Floats, NonNegative, Part, Positive, by_keys


class CurrentSpeed(Part):
    """The distribution of current speed (m/s), which is multiplied by `1 + growth_with_hs Hs`.

    It is given by its `mean` and standard deviation (`deviation`) or, for a Weibull, by `scale` and `shape`.
    With `growth_above_hs`, only the part of Hs above that height counts. Above the Hs `storm_hs`, the factor
    grows by `storm_growth` a metre instead. Up to there, a Weibull's shape is multiplied by the factor to the
    power `shape_exponent`, so that the speed scatters less in storms.
    """

    distribution: Literal["weibull", "lognormal"] = "weibull"
    scale: Annotated[Positive, Field(le=5)] | None = None
    shape: Annotated[Positive, Field(ge=0.2)] | None = None
    mean: Annotated[Positive, Field(le=5)] | None = None
    deviation: Annotated[Positive, Field(le=5)] | None = None
    growth_with_hs: NonNegative = 0.0
    growth_above_hs: NonNegative | None = None
    shape_exponent: Annotated[NonNegative, Field(le=1)] | None = None
    storm_hs: Positive | None = None
    storm_growth: NonNegative | None = None

    @model_validator(mode="after")
    def _has_one_pair(self) -> Self:
        given = {key for key in ("scale", "shape", "mean", "deviation") if getattr(self, key) is not None}
        if given != {"mean", "deviation"} and (given != {"scale", "shape"} or self.distribution != "weibull"):
            raise ValueError("give mean and deviation or, for a Weibull, scale and shape.")
        if (self.storm_hs is None) != (self.storm_growth is None):
            raise ValueError("give both storm_hs and storm_growth, or neither.")
        if self.shape_exponent and self.shape is None:
            raise ValueError("shape_exponent needs a Weibull's scale and shape.")
        return self

    def from_normal(self, u: Floats, hs: Floats) -> Floats:
        scale, shape = self._scale_and_shape(hs)
        if self.distribution == "weibull":
            return weibull.from_normal(u, scale, shape)
        return scale * np.exp(shape * u)

    def to_normal(self, speed: Floats, hs: Floats) -> Floats:
        scale, shape = self._scale_and_shape(hs)
        if self.distribution == "weibull":
            return weibull.to_normal(speed, scale, shape)
        return np.asarray(np.log(speed / scale) / shape)

    def log_density(self, speed: Floats, hs: Floats) -> Floats:
        scale, shape = self._scale_and_shape(hs)
        if self.distribution == "weibull":
            return weibull.log_density(speed, scale, shape)
        return np.asarray(-0.5 * self.to_normal(speed, hs) ** 2 - np.log(np.sqrt(2 * np.pi) * shape * speed))

    def _scale_and_shape(self, hs: Floats) -> tuple[Floats, Floats | float]:
        """For a lognormal: the median, and the standard deviation of the logarithm."""
        within = np.minimum(hs, self.storm_hs or np.inf)
        seen = 1 + self.growth_with_hs * np.maximum(within - (self.growth_above_hs or 0.0), 0.0)
        growth = seen + (self.storm_growth or 0.0) * (hs - within)
        if self.scale is not None and self.shape is not None:
            return (
                self.scale * growth,
                self.shape * seen**self.shape_exponent if self.shape_exponent else self.shape,
            )
        assert self.mean is not None and self.deviation is not None
        if self.distribution == "weibull":
            scale, shape = weibull.from_moments(self.mean, self.deviation)
            return scale * growth, float(shape)
        variance = float(special.log1p((self.deviation / self.mean) ** 2))
        return self.mean * np.exp(-variance / 2) * growth, variance**0.5


class PowerLaw(Part):
    """Share of the speed at depth z: seabed + (surface - seabed) (1 - z / depth)^(1 / exponent).

    Without `depth`, the site's water depth is used. Below a given `depth` the share stays at `seabed`.
    """

    shape: Literal["power-law"] = "power-law"
    surface: NonNegative = 1.0
    seabed: NonNegative = 0.0
    exponent: Positive = 7.0
    depth: Positive | None = None

    def at(self, depths: Floats, water_depth: float) -> Floats:
        height = np.maximum(1 - depths / (self.depth or water_depth), 0.0)
        return np.asarray(self.seabed + (self.surface - self.seabed) * height ** (1 / self.exponent))

    def points(self, water_depth: float) -> Floats:
        # Crowded at both ends: a high exponent bends at the seabed, a low one at the surface.
        shares: Floats = np.sin(np.linspace(0, np.pi / 2, 25)) ** 2
        return min(self.depth or water_depth, water_depth) * shares


class ProfileTable(Part):
    """Shares of the speed at rising depths (m), joined by straight lines and held beyond the ends."""

    shape: Literal["table"] = "table"
    depths: Annotated[tuple[NonNegative, ...], Field(min_length=1)] = (0.0,)
    shares: tuple[NonNegative, ...] = (1.0,)

    @model_validator(mode="after")
    def _lists_match(self) -> Self:
        if len(self.depths) != len(self.shares) or np.any(np.diff(self.depths) <= 0):
            raise ValueError("depths must increase, and shares needs one value for each depth.")
        return self

    def at(self, depths: Floats, water_depth: float) -> Floats:
        return np.interp(depths, self.depths, self.shares)

    def points(self, water_depth: float) -> Floats:
        return np.unique(np.minimum(self.depths, water_depth))


class Current(Part):
    """The current at a site: the table `[current]` of a climate file.

    Args:
        assumed: True if the current is stated rather than fitted to records. The climate then warns of it.
        speed: The Weibull or lognormal distribution of the speed (m/s) where the profile equals 1.
        direction: The distribution of the direction it flows towards (compass degrees); by default uniform.
        profile: The speed at each depth as a fraction of `speed`: a power law or a table. By default the
            speed is the same at all depths.
    """

    assumed: StrictBool = True
    speed: Annotated[
        CurrentSpeed | TabulatedSpeed,
        by_keys(lambda table: TabulatedSpeed if "curves" in table else CurrentSpeed),
    ]
    direction: AnyDirection = Uniform()
    profile: Annotated[PowerLaw | ProfileTable, Field(discriminator="shape")] = ProfileTable()
