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
    """The result of `form`. If the search did not converge, all estimates but `sampled` are NaN.

    Args:
        status: "converged", "not converged" or "no failure domain".
        reason: Why the search did not converge; empty if it did.
        beta: The reliability index, negative if the medians of the variables lie in the failure domain.
        design_point: The most probable point of failure, as physical values by name.
        normal_point: The same point in standard normal space.
        importance: The importance factor of each variable. They sum to one.
        slope: The length of the response's gradient in standard normal space at the design point, in the
            unit of the response.
        curvatures: The principal curvatures of the limit state surface, positive where it bends into the
            failure domain. They are NaN with more than 100 variables.
        sampled: The probability from the importance sampling check, or None if none was made.
        calls: The number of points at which the function was evaluated.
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
        """Whether the search found a design point."""
        return self.status == "converged"

    @property
    def pf(self) -> float:
        """The probability of failure by FORM, `Phi(-beta)`."""
        return float(ndtr(-self.beta))

    @property
    def pf_breitung(self) -> float:
        """The probability by Breitung's SORM, `Phi(-beta) / sqrt(product of (1 + beta curvature))`."""
        return self._second_order(abs(self.beta))

    @property
    def pf_sorm(self) -> float:
        """The probability by Hohenbichler's SORM, which is more accurate than Breitung's at low `beta`.

        It is `Phi(-beta) / sqrt(product of (1 + curvature phi(beta) / Phi(-beta)))`.
        """
        hazard = math.exp(-(self.beta**2) / 2 - log_ndtr(-abs(self.beta))) / math.sqrt(2 * math.pi)
        return self._second_order(hazard)

    @property
    def beta_sorm(self) -> float:
        """The generalised reliability index, `-Phi^-1(pf_sorm)`."""
        return float(-ndtri(self.pf_sorm))

    @property
    def warnings(self) -> tuple[str, ...]:
        """Reasons not to take the result at face value, as sentences."""
        if self.status == "no failure domain":
            return (f"FORM has not converged: no failure was found up to a reliability index of {REACH:g}.",)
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
                    "surface is strongly curved, or has several design points. Use the sampled value."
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
