"""The distributions of Hs that the evidence cannot tell apart, and the predictive distribution over them."""

from collections.abc import Mapping
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator
from scipy import special

from uq.metocean.heights import HeightModel, Tabulated, along_lines
from uq.metocean.parts import Floats, Part, Positive, exceedance_for

DRAWS = 200
SHARES = (0.5, 0.1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-10)
"""The shares of the time at which fitted draws are stored."""

_GRID = special.ndtr(-np.linspace(-5.0, 9.0, 141))
_LEAST_RISE = 1e-6  # in ln Hs, from one share to the next: a draw whose tail ends must still rise


class Uncertainty(Part):
    """Equally plausible distributions of Hs, each given as factors on the best fit.

    A row of `factors` is one draw. It multiplies the Hs that is exceeded for each of the `shares` of the
    time.
    """

    basis: str = ""
    shares: tuple[Annotated[Positive, Field(lt=1)], ...] = Field(min_length=1, max_length=50)
    factors: tuple[tuple[Annotated[Positive, Field(le=100)], ...], ...] = Field(
        min_length=20, max_length=10_000
    )

    @model_validator(mode="after")
    def _rows_match_the_shares(self) -> Self:
        if any(b >= a for a, b in pairwise(self.shares)):
            raise ValueError("the shares must fall from each one to the next.")
        for number, row in enumerate(self.factors, start=1):
            if len(row) != len(self.shares):
                raise ValueError(f"row {number} of factors needs one value for each of the shares.")
        return self

    @classmethod
    def of(cls, factors: Floats, basis: str, shares: tuple[float, ...] = SHARES) -> Self:
        rows = tuple(tuple(float(f"{factor:.4g}") for factor in row) for row in factors)
        return cls(basis=basis, shares=shares, factors=rows)

    @classmethod
    def stated(cls, covs: Mapping[float, float], basis: str) -> Self:
        """Lognormal errors that move together, from the CoV of Hs at each return period in years.

        The median Hs is taken as known. Beyond the longest period the CoV stays as it is there.
        """
        years = sorted(covs)
        spread = np.sqrt(np.log1p(np.square([0.0, *(covs[period] for period in years)])))
        normals = special.ndtri((np.arange(DRAWS) + 0.5) / DRAWS)
        return cls.of(np.exp(np.outer(normals, spread)), basis, (0.5, *exceedance_for(years).tolist()))


class PlausibleHeights:
    """The draws of an `Uncertainty` about one best fit, as distributions. All keep the best fit's bound."""

    def __init__(self, best: HeightModel, uncertainty: Uncertainty) -> None:
        self._bound, free = best.upper_bound, best.with_bound(None)
        knots = np.r_[0.0, _rising(free.exceeded(uncertainty.shares))]
        drawn = _rising(knots[1:] * np.array(uncertainty.factors))
        heights = free.exceeded(_GRID)
        self._heights = _rising(np.array([along_lines(heights, knots, np.r_[0.0, row])[0] for row in drawn]))

    @cached_property
    def draws(self) -> tuple[Tabulated, ...]:
        return tuple(map(self._distribution, self._heights))

    @cached_property
    def limits(self) -> tuple[Tabulated, Tabulated]:
        """A mild and a severe distribution, with 95 % of the draws between them at every return period."""
        mild, severe = np.percentile(self._heights, [2.5, 97.5], axis=0, method="hazen")
        return self._distribution(mild), self._distribution(severe)

    @cached_property
    def predictive(self) -> Tabulated:
        """The mean of the draws' probabilities, which is the distribution of a sea state yet to come."""
        heights = np.geomspace(self._heights[:, 0].min(), self._heights[:, -1].max(), 3000)
        logs = [draw.with_bound(None).log_exceedance(heights) for draw in self.draws]
        depth = -np.log(np.mean(np.exp(logs), axis=0))
        return self._distribution(_rising(np.interp(-np.log(_GRID), depth, heights)))

    def _distribution(self, heights: Floats) -> Tabulated:
        shares, values = tuple(_GRID.tolist()), tuple(heights.tolist())
        return Tabulated.model_construct(upper_bound=self._bound, shares=shares, heights=values)


plausible_heights = lru_cache(maxsize=8)(PlausibleHeights)


def _rising(heights: Floats) -> Floats:
    """The heights, raised where needed so that each is above the one before it."""
    ramp = _LEAST_RISE * np.arange(heights.shape[-1])
    return np.asarray(np.exp(np.maximum.accumulate(np.log(heights) - ramp, axis=-1) + ramp))
