"""What FORM and SORM give."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri

from uq.form_sorm.search import REACH
from uq.sampling.weighted import Estimate, Floats

Status = Literal["converged", "not converged", "no failure domain"]

_DISAGREEMENT = 2.0


@dataclass(frozen=True, repr=False, eq=False)
class FormResult:
    """Unless the search has `converged`, `reason` says why, and all but `sampled` is NaN.

    `design_point` is physical, and `normal_point` is the same in standard normals. `importance` sums to one.
    `slope` is the response's rise for each standard normal there. `sampled` is the sampling check, if made.
    """

    status: Status
    reason: str
    beta: float
    design_point: dict[str, float]
    normal_point: Floats
    importance: dict[str, float]
    slope: float
    curvatures: Floats
    sampled: Estimate | None
    calls: int

    @property
    def converged(self) -> bool:
        return self.status == "converged"

    @property
    def pf(self) -> float:
        """FORM's Phi(-beta)."""
        return float(ndtr(-self.beta))

    @property
    def pf_breitung(self) -> float:
        """SORM's Phi(-beta) / sqrt(product of (1 + beta curvature))."""
        return self._second_order(abs(self.beta))

    @property
    def pf_sorm(self) -> float:
        """Hohenbichler's SORM, with phi(beta) / Phi(-beta) for beta in that product; better at low beta."""
        hazard = math.exp(-(self.beta**2) / 2 - log_ndtr(-abs(self.beta))) / math.sqrt(2 * math.pi)
        return self._second_order(hazard)

    @property
    def beta_sorm(self) -> float:
        return float(-ndtri(self.pf_sorm))

    @property
    def warnings(self) -> tuple[str, ...]:
        if self.status == "no failure domain":
            return (f"FORM has not converged: no failure domain was found within an index of {REACH:g}.",)
        if not self.converged:
            return (f"FORM has not converged: {self.reason}. Use a sampling method.",)
        found = []
        if self.beta < 0:
            found.append("The variables' medians lie in the failure domain, where response > threshold.")
        if math.isnan(self.pf_sorm):
            found.append("SORM has no value: the curvatures are unknown, or too strong for its formula.")
        if self.sampled is not None:
            lower, upper = self.sampled.interval
            if not lower / _DISAGREEMENT <= self.pf <= upper * _DISAGREEMENT:
                found.append(
                    f"Sampling gives {self.sampled.value:.3g} against FORM's {self.pf:.3g}: the limit "
                    "surface is strongly curved, or has several design points. Trust the sampling."
                )
        return tuple(found)

    def _second_order(self, factor: float) -> float:
        terms = 1 + math.copysign(factor, self.beta) * self.curvatures
        if not (terms > 0).all():
            return math.nan
        far_side = float(ndtr(-abs(self.beta)) / np.sqrt(terms.prod()))
        if not far_side <= 1:
            return math.nan
        return far_side if self.beta >= 0 else 1 - far_side

    def __repr__(self) -> str:
        if not self.converged:
            return f"FormResult({self.status}: {self.reason})"
        return f"FormResult(beta={self.beta:.4f}, pf={self.pf:.4g}, pf_sorm={self.pf_sorm:.4g})"
