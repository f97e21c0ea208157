"""When a part fails, and three ways from an annual failure probability to a failure rate."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from uq.reading import InputError
from uq.system.quadrature import Floats


@dataclass(frozen=True)
class Lifetime:
    """The distribution of a part's time to failure, with reliability `R(t) = exp(-rate t^shape)`.

    Args:
        rate: The coefficient of `t^shape`, with t in years. For a shape of 1 it is the failure rate (1/year).
        shape: The Weibull shape. 1 gives a constant failure rate, and more than 1 gives wear-out.
        linear: Whether the reliability is `R(t) = 1 - rate t^shape` instead, until that reaches zero.
        repair_time: The mean time to repair (years), which affects only availability. By default the part is
            never repaired.

    Raises:
        InputError: If the rate is negative or not finite, or the shape or repair time is not above zero.
    """

    rate: float
    shape: float = 1.0
    linear: bool = False
    repair_time: float = math.inf

    def __post_init__(self) -> None:
        if not 0 <= self.rate < math.inf:
            raise InputError(f"a failure rate must be finite and not negative, not {self.rate}.")
        if not 0 < self.shape < math.inf or not self.repair_time > 0:
            raise InputError("a lifetime's shape and repair time must be above zero.")

    @property
    def mttf(self) -> float:
        """The mean time to failure (years)."""
        if self.rate == 0:
            return math.inf
        log_mean = -math.log1p(1 / self.shape) if self.linear else math.lgamma(1 + 1 / self.shape)
        log_mean -= math.log(self.rate) / self.shape
        return math.exp(log_mean) if log_mean < 700 else math.inf

    @classmethod
    def constant(cls, annual: float, years: float) -> "Lifetime":
        """Convert an annual failure probability into a constant failure rate.

        The rate is `-ln(1 - annual years) / years`, so the part fails within `years` with probability `annual
        years`.

        Args:
            annual: The mean failure probability per year.
            years: The service life (years).

        Returns:
            The exponential lifetime with that rate.

        Raises:
            InputError: If `annual years` is not below 1.

        References:
            Schoefs et al. (2023), equation 6. The full citation is in `uq.system`.
        """
        require_probability(annual)
        if not 0 <= annual * years < 1 or years <= 0:
            raise InputError(
                f"an annual probability of {annual:g} for {years:g} years adds up to {annual * years:g}, "
                "which no constant rate gives. Use the linear or the wear-out conversion."
            )
        return cls(-math.log1p(-annual * years) / years)

    @classmethod
    def linear_growth(cls, annual: float) -> "Lifetime":
        """Convert an annual failure probability into a lifetime whose failure probability is `annual t`.

        The failure rate is `annual / (1 - annual t)`, and failure is certain by `t = 1 / annual`.

        Args:
            annual: The failure probability per year.

        Returns:
            The lifetime.

        References:
            Schoefs et al. (2023), equations 7 and 8. The full citation is in `uq.system`.
        """
        require_probability(annual)
        return cls(annual, linear=True)

    @classmethod
    def wear_out(cls, annual: float, years: float, probability: float) -> "Lifetime":
        """Find the Weibull lifetime that has given failure probabilities at one year and at a later age.

        It has `rate = -ln(1 - annual)` and `shape = ln(-ln(1 - probability) / rate) / ln(years)`.

        Args:
            annual: The probability of failure within the first year.
            years: The later age (years), above 1.
            probability: The probability of failure by that age.

        Returns:
            The lifetime.

        Raises:
            InputError: Unless `0 < annual < probability < 1` and `years > 1`.

        References:
            Schoefs et al. (2023), equations 12 and 13. The full citation is in `uq.system`.
        """
        require_probability(annual)
        require_probability(probability)
        if not (0 < annual < probability < 1 and years > 1):
            raise InputError(
                f"wear-out needs 0 < annual probability ({annual:g}) < final probability ({probability:g}) "
                f"< 1, reached after more than one year ({years:g})."
            )
        rate = -math.log1p(-annual)
        return cls(rate, math.log(-math.log1p(-probability) / rate) / math.log(years))


def require_probability(value: float) -> None:
    if not 0 <= value <= 1:
        raise InputError(f"a probability must lie between 0 and 1, not {value:g}.")


class Chances(NamedTuple):
    """The probabilities of working (`up`) and of having failed (`down`).

    Both are kept, because 1 - up loses all its digits near 1e-16.
    """

    up: Floats
    down: Floats


class Population:
    """The lifetimes of many parts, evaluated together. Results have shape (part, time), for t > 0."""

    def __init__(self, lifetimes: Sequence[Lifetime]) -> None:
        table = np.array([(life.rate, life.shape, 1 / life.repair_time) for life in lifetimes])
        self._rate, self._shape, self._repair_rate = table.T[:, :, None]
        self._linear = np.array([life.linear for life in lifetimes])

    def unrepaired(self, time: Floats) -> Chances:
        cumulative = self._hazards(time)[0]
        return Chances(np.exp(-cumulative), -np.expm1(-cumulative))

    def density(self, time: Floats) -> Floats:
        cumulative, hazard = self._hazards(time)
        return np.asarray(hazard * np.exp(-cumulative))

    def repaired(self, time: Floats) -> Chances:
        """Allow for repair, which leaves a part's age as it is. Exact for a constant rate or no repair."""
        cumulative, hazard = self._hazards(time)
        total_rate = np.maximum(hazard + self._repair_rate, np.finfo(float).tiny)
        repaired = np.where(np.isinf(cumulative), 0, self._repair_rate / total_rate)
        failed = np.where((repaired == 0), 1, hazard / total_rate)
        settling = cumulative + self._repair_rate * time
        return Chances(repaired + failed * np.exp(-settling), -failed * np.expm1(-settling))

    def _hazards(self, time: Floats) -> tuple[Floats, Floats]:
        """The cumulative failure rate, and the rate itself, which stays finite where failure is certain."""
        with np.errstate(divide="ignore", over="ignore"):
            cumulative = np.exp(np.minimum(np.log(self._rate) + self._shape * np.log(time), 300))
            hazard = self._shape * cumulative / time
            left = 1 - cumulative[self._linear]
            hazard[self._linear] /= np.where(left > 0, left, 1)
            cumulative[self._linear] = -np.log1p(-np.minimum(cumulative[self._linear], 1))
        return cumulative, hazard
