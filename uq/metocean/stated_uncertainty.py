"""The uncertainty of a climate that has no record behind it, from the CoV of one return value."""

from collections.abc import Mapping
from typing import Annotated

import numpy as np
from pydantic import Field

from uq.metocean.parts import Part, Positive
from uq.metocean.uncertainty import Uncertainty

MOST_COV = 0.3

# The CoV of Hs at each return period, over that at 100 years: as 30 years of storms leave it.
_GROWTH = {1.0: 0.35, 10.0: 0.6, 100.0: 1.0, 1e3: 1.45, 1e4: 1.9, 1e6: 2.7}


def grown_covs(known: Mapping[float, float]) -> dict[float, float]:
    """The CoV of Hs by return period in years: those that are known, and the usual growth on either side."""

    def scaled_from(years: float) -> dict[float, float]:
        there = float(np.interp(np.log(years), np.log(list(_GROWTH)), list(_GROWTH.values())))
        return {period: known[years] * growth / there for period, growth in _GROWTH.items()}

    first, last = min(known), max(known)
    below = {years: cov for years, cov in scaled_from(first).items() if years < first / 2}
    above = {years: cov for years, cov in scaled_from(last).items() if years > 2 * last}
    return below | dict(sorted(known.items())) | above


class StatedCov(Part):
    """The short form of `[uncertainty]`: the coefficient of variation of the 100-year Hs."""

    cov: Annotated[Positive, Field(le=MOST_COV)]

    def uncertainty(self) -> Uncertainty:
        basis = f"a stated CoV of {self.cov:g} in the 100-year Hs"
        return Uncertainty.stated(grown_covs({100.0: self.cov}), basis)
