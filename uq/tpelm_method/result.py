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
    """The secant hyperplane of one threshold.

    Args:
        threshold: The threshold, in the unit of the response.
        pf: The probability that the response exceeds it at one instant.
        log_error: The standard error of the natural logarithm of `pf`.
        distance: The distance of the classifier's plane from the origin, before the plane is moved to
            `beta`.
        margin: The distance from the classifier's plane to each of its margins.
        held: The fraction of the response's tail that lies beyond the plane; near 1 if one linear system
            describes the tail.
        normal: The unit normal of the plane in standard normal space.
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
        """The reliability index, `-Phi^-1(pf)`."""
        return float(-ndtri(self.pf))

    @property
    def interval(self) -> tuple[float, float]:
        """The 95 % interval of `pf`."""
        factor = math.exp(Z_95 * self.log_error)
        return self.pf / factor, min(self.pf * factor, 1.0)

    @property
    def classifier_pf(self) -> float:
        """The probability beyond the classifier's own plane, `Phi(-distance)`."""
        return float(ndtr(-self.distance))

    @property
    def bounds(self) -> tuple[float, float]:
        """Alibrandi's credible bounds: the probabilities beyond the classifier's two margins."""
        return float(ndtr(-self.distance - self.margin)), float(ndtr(-self.distance + self.margin))


@dataclass(frozen=True, repr=False)
class TpelmResult:
    """The result of `tpelm`. `pf`, `interval` and `bounds` are those of the last threshold.

    Args:
        secants: The hyperplane of each threshold, in rising order.
        median: The median of the response.
        mean: The mean of the response.
        deviation: The standard deviation of the response.
        calls: The number of points at which the response was evaluated.
        failed: The number of failed evaluations (responses of +inf).
        finished: False in the partial results that `progress` receives.
        stalled: Why the run stopped before its target, or empty. If it did, the results for the last
            threshold are NaN.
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
        """The hyperplane of the last threshold, filled with NaN if the run stalled."""
        if self.stalled or not self.secants:
            return Secant(math.nan, math.nan, math.nan, math.nan, math.nan, math.nan, np.empty(0))
        return self.secants[-1]

    @property
    def threshold(self) -> float:
        """The last threshold, in the unit of the response."""
        return self.last.threshold

    @property
    def pf(self) -> float:
        """The probability that the response exceeds `threshold` at one instant."""
        return self.last.pf

    @property
    def interval(self) -> tuple[float, float]:
        """The 95 % interval of `pf`."""
        return self.last.interval

    @property
    def bounds(self) -> tuple[float, float]:
        """The probabilities beyond the classifier's two margins. They are not a confidence interval."""
        return self.last.bounds

    def exceedance(self, thresholds: ArrayLike) -> Floats:
        """Interpolate the tail probability between the run's thresholds, linearly in `beta`.

        Args:
            thresholds: Values of the response.

        Returns:
            The probability of exceeding each, or NaN outside the range of the run's thresholds.
        """
        known = [(secant.threshold, secant.beta) for secant in self.secants] or [(math.nan, math.nan)]
        levels, betas = np.transpose(known)
        return np.asarray(ndtr(-np.interp(np.asarray(thresholds, float), levels, betas, math.nan, math.nan)))

    def linear_system(self, frequencies: ArrayLike, index: int = -1) -> LinearSystem:
        """The equivalent linear system of one threshold, which gives crossing rates.

        Args:
            frequencies: The angular frequency (rad/s) of the harmonic that each standard normal variable
                scales, or 0 for a constant.
            index: The position of the threshold in `secants`.

        Returns:
            The linear system that has the same tail probability at that threshold.

        Raises:
            InputError: Unless there is one frequency, zero or positive, for each variable.
        """
        secant = self.last if index == -1 else self.secants[index]
        omega = np.asarray(frequencies, dtype=float)
        normal = secant.normal if len(secant.normal) else np.full(omega.shape, math.nan)
        return LinearSystem(secant.threshold, self.median, secant.beta, normal, omega)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Reasons not to take the result at face value, as sentences."""
        found = []
        if self.stalled:
            found.append(f"TPELM stopped before reaching its target: {self.stalled}.")
        if self.failed:
            found.append(f"{self.failed:,} failed runs count as exceeding every threshold.")
        if self.last.held < _LEAST_HELD:
            found.append(
                f"The last plane holds only {100 * self.last.held:.0f} % of the tail, which has several "
                "directions or too many variables for these samples. The probability allows for that, but "
                "the classifier's bounds, the linear system and its crossing rates are approximate."
            )
        return tuple(found)

    def __repr__(self) -> str:
        lower, upper = self.interval
        return (
            f"TpelmResult(threshold={self.threshold:.6g}, pf={self.pf:.4g}, "
            f"interval=({lower:.4g}, {upper:.4g}), calls={self.calls})"
        )
