"""The LoNoWe distribution of Hs: lognormal in ordinary seas, and Weibull in high ones."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator
from scipy import special

from uq.metocean import weibull
from uq.metocean.heights import HeightModel
from uq.metocean.parts import Floats, Number, Positive

_MOST_MISMATCH = 0.05  # in probability


class LoNoWe(HeightModel):
    """ln Hs is normal up to the height `shift`. Above it the exceedance is exp(-(h / scale)^shape).

    Printed parameters are rounded, so the two parts do not quite meet. The lognormal's density is rescaled
    in a narrow band below `shift` so that they do. Everywhere else both are as printed.
    """

    family: Literal["lonowe"] = "lonowe"
    log_mean: Annotated[Number, Field(ge=-3, le=3)]
    log_deviation: Positive | None = None
    log_variance: Positive | None = None
    shift: Annotated[Positive, Field(le=30)]
    scale: Positive
    shape: Annotated[Positive, Field(le=20)]

    @model_validator(mode="after")
    def _parts_meet(self) -> Self:
        lognormal, tail = self.below_shift()
        if abs(tail - lognormal) > min(_MOST_MISMATCH, tail / 5, lognormal / 5, 1 - tail, 1 - lognormal):
            raise ValueError(
                f"the two parts do not meet: at the shift, the lognormal is exceeded {1 - lognormal:.1%} of "
                f"the time and the Weibull {1 - tail:.1%}. Check that scale and shape are not swapped, and "
                "whether the source prints a standard deviation or a variance."
            )
        return self

    @property
    def deviation(self) -> float:
        if (self.log_deviation is None) == (self.log_variance is None):
            raise ValueError("give one of log_deviation and log_variance.")
        return self.log_deviation or float(np.sqrt(self.log_variance or 0.0))

    def below_shift(self) -> tuple[float, float]:
        """The probability of an Hs below `shift`, by the lognormal and by the Weibull."""
        lognormal = special.ndtr((np.log(self.shift) - self.log_mean) / self.deviation)
        return float(lognormal), float(-np.expm1(-((self.shift / self.scale) ** self.shape)))

    def _band(self) -> tuple[float, float]:
        """The probability at which the band begins, and the factor on the density within it."""
        lognormal, tail = self.below_shift()
        width = max(4 * abs(tail - lognormal), 0.02 * lognormal)
        return lognormal - width, 1 + (tail - lognormal) / width

    def _log_exceedance(self, h: Floats) -> Floats:
        start, factor = self._band()
        below = special.ndtr((np.log(h) - self.log_mean) / self.deviation)
        below = np.where(below > start, start + factor * (below - start), below)
        return np.where(h < self.shift, np.log1p(-below), -((h / self.scale) ** self.shape))

    def _log_density(self, h: Floats) -> Floats:
        start, factor = self._band()
        z = (np.log(h) - self.log_mean) / self.deviation
        body = -0.5 * z**2 - np.log(np.sqrt(2 * np.pi) * self.deviation * h)
        body = body + np.log(factor) * (special.ndtr(z) > start)
        return np.where(h < self.shift, body, weibull.log_density(h, self.scale, self.shape))

    def _height(self, log_exceedance: Floats) -> Floats:
        start, factor = self._band()
        below, tail = -np.expm1(log_exceedance), self.scale * (-log_exceedance) ** (1 / self.shape)
        below = np.where(below > start, start + (below - start) / factor, below)
        return np.where(
            tail < self.shift, np.exp(self.log_mean + self.deviation * special.ndtri(below)), tail
        )
