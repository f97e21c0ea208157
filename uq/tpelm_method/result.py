"""What TPELM gives: a plane for each threshold."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from uq.sampling.weighted import Z_95, Floats
from uq.tpelm_method.linear_system import LinearSystem

_LEAST_HELD = 0.2


@dataclass(frozen=True)
class Secant:
    """One threshold's plane.

    `pf` is the tail probability and `log_error` the standard error of its logarithm. `distance` and `margin`
    are the classifier's own, before the plane is moved to `beta`. `held` is the share of the response's tail
    that lies beyond the plane: near 1 if one linear system describes it.
    """

    threshold: float
    pf: float
    log_error: float
    distance: float
    margin: float
    held: float
    normal: Floats = field(repr=False, compare=False)

    @property
    def beta(self) -> float:
        return float(-ndtri(self.pf))

    @property
    def interval(self) -> tuple[float, float]:
        """The 95 % interval of `pf`."""
        factor = math.exp(Z_95 * self.log_error)
        return self.pf / factor, min(self.pf * factor, 1.0)

    @property
    def classifier_pf(self) -> float:
        return float(ndtr(-self.distance))

    @property
    def bounds(self) -> tuple[float, float]:
        """Alibrandi's credible bounds: the probabilities beyond the classifier's two margins."""
        return float(ndtr(-self.distance - self.margin)), float(ndtr(-self.distance + self.margin))


@dataclass(frozen=True, repr=False)
class TpelmResult:
    """`pf`, `interval` and `bounds` are those of the last threshold, and NaN if the run `stalled` short.

    `median` and `deviation` are the response's. `failed` counts responses of +inf.
    """

    secants: tuple[Secant, ...]
    median: float
    mean: float
    deviation: float
    calls: int
    failed: int
    finished: bool
    stalled: str = ""

    @property
    def last(self) -> Secant:
        if self.stalled or not self.secants:
            return Secant(math.nan, math.nan, math.nan, math.nan, math.nan, math.nan, np.empty(0))
        return self.secants[-1]

    @property
    def threshold(self) -> float:
        return self.last.threshold

    @property
    def pf(self) -> float:
        return self.last.pf

    @property
    def interval(self) -> tuple[float, float]:
        return self.last.interval

    @property
    def bounds(self) -> tuple[float, float]:
        return self.last.bounds

    def exceedance(self, thresholds: ArrayLike) -> Floats:
        """Tail probabilities between the thresholds, linear in beta. NaN outside them."""
        known = [(secant.threshold, secant.beta) for secant in self.secants] or [(math.nan, math.nan)]
        levels, betas = np.transpose(known)
        return np.asarray(ndtr(-np.interp(np.asarray(thresholds, float), levels, betas, math.nan, math.nan)))

    def linear_system(self, frequencies: ArrayLike, index: int = -1) -> LinearSystem:
        """The equivalent system of one of `secants`, given the angular frequency of each normal."""
        secant = self.last if index == -1 else self.secants[index]
        omega = np.asarray(frequencies, dtype=float)
        normal = secant.normal if len(secant.normal) else np.full(omega.shape, math.nan)
        return LinearSystem(secant.threshold, self.median, secant.beta, normal, omega)

    @property
    def warnings(self) -> tuple[str, ...]:
        found = []
        if self.stalled:
            found.append(f"TPELM stopped short of its aim: {self.stalled}.")
        if self.failed:
            found.append(f"{self.failed:,} failed runs count as exceeding every threshold.")
        if self.last.held < _LEAST_HELD:
            found.append(
                f"The last plane holds only {100 * self.last.held:.0f} % of the tail, which has several "
                "directions or too many variables for these samples. The probability allows for that, but "
                "the margins' bounds, the linear system and its crossing rates are rough."
            )
        return tuple(found)

    def __repr__(self) -> str:
        lower, upper = self.interval
        return (
            f"TpelmResult(threshold={self.threshold:.6g}, pf={self.pf:.4g}, "
            f"interval=({lower:.4g}, {upper:.4g}), calls={self.calls})"
        )
