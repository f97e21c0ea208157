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
    """Reliability exp(-rate t^shape), or 1 - rate t^shape if `linear`. A shape of 1 is a constant rate.

    `repair_time` is the mean time to repair, in years like all times. It matters only to availability.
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
        if self.rate == 0:
            return math.inf
        log_mean = -math.log1p(1 / self.shape) if self.linear else math.lgamma(1 + 1 / self.shape)
        log_mean -= math.log(self.rate) / self.shape
        return math.exp(log_mean) if log_mean < 700 else math.inf

    @classmethod
    def constant(cls, annual: float, years: float) -> "Lifetime":
        """The constant rate -ln(1 - annual years) / years, which fails `annual` a year on average."""
        require_probability(annual)
        if not 0 <= annual * years < 1 or years <= 0:
            raise InputError(
                f"an annual probability of {annual:g} for {years:g} years adds up to {annual * years:g}, "
                "which no constant rate gives. Use the linear or the wear-out conversion."
            )
        return cls(-math.log1p(-annual * years) / years)

    @classmethod
    def linear_growth(cls, annual: float) -> "Lifetime":
        """A failure probability of annual t, and so the rate annual / (1 - annual t)."""
        require_probability(annual)
        return cls(annual, linear=True)

    @classmethod
    def wear_out(cls, annual: float, years: float, probability: float) -> "Lifetime":
        """The Weibull law with failure probabilities `annual` at one year and `probability` at `years`."""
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
    """Of working and of having failed. Both are kept, since 1 - up has no digits left near 1e-16."""

    up: Floats
    down: Floats


class Population:
    """Many lifetimes at once. Results are (part, time), for times above zero."""

    def __init__(self, lifetimes: Sequence[Lifetime]) -> None:
        table = np.array([(life.rate, life.shape, 1 / life.repair_time) for life in lifetimes])
        self._rate, self._shape, self._repair_rate = table.T[:, :, None]
        self._linear = np.array([life.linear for life in lifetimes])

    def unrepaired(self, time: Floats) -> Chances:
        exposure = self._hazards(time)[0]
        return Chances(np.exp(-exposure), -np.expm1(-exposure))

    def density(self, time: Floats) -> Floats:
        exposure, hazard = self._hazards(time)
        return np.asarray(hazard * np.exp(-exposure))

    def repaired(self, time: Floats) -> Chances:
        """Exact for a constant rate and for a part never repaired. A repair leaves the age as it is."""
        exposure, hazard = self._hazards(time)
        turnover = np.maximum(hazard + self._repair_rate, np.finfo(float).tiny)
        repaired = np.where(np.isinf(exposure), 0, self._repair_rate / turnover)
        failed = np.where((repaired == 0), 1, hazard / turnover)
        settling = exposure + self._repair_rate * time
        return Chances(repaired + failed * np.exp(-settling), -failed * np.expm1(-settling))

    def _hazards(self, time: Floats) -> tuple[Floats, Floats]:
        """The integral of the failure rate, and the rate, which is left finite where failure is certain."""
        with np.errstate(divide="ignore", over="ignore"):
            exposure = np.exp(np.minimum(np.log(self._rate) + self._shape * np.log(time), 300))
            hazard = self._shape * exposure / time
            left = 1 - exposure[self._linear]
            hazard[self._linear] /= np.where(left > 0, left, 1)
            exposure[self._linear] = -np.log1p(-np.minimum(exposure[self._linear], 1))
        return exposure, hazard
