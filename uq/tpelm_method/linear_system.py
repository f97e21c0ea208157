"""The equivalent linear system of one threshold, and the crossings that follow from it."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from uq.reading import InputError
from uq.sampling.weighted import Floats


@dataclass(frozen=True, eq=False)
class LinearSystem:
    """The system `response = centre + coefficients @ u` that exceeds a threshold as often as the real one.

    Args:
        threshold: The threshold, in the unit of the response.
        centre: The median of the response.
        beta: The reliability index of the threshold.
        normal: The unit normal of the threshold's hyperplane.
        frequencies: The angular frequency (rad/s) of the harmonic that each variable scales, or 0 for a
            constant.
    """

    threshold: float
    centre: float
    beta: float
    normal: Floats
    frequencies: Floats

    def __post_init__(self) -> None:
        if self.frequencies.shape != self.normal.shape or not (self.frequencies >= 0).all():
            raise InputError(
                f"Give a frequency for each of the {len(self.normal)} normals. A harmonic's cosine and sine "
                "amplitudes both have its frequency, as in numpy.repeat(frequencies, 2)."
            )

    @property
    def deviation(self) -> float:
        """The standard deviation of the linear response; NaN for a threshold at or below the median."""
        return (self.threshold - self.centre) / self.beta if self.beta > 0 else math.nan

    @property
    def coefficients(self) -> Floats:
        """The change in the linear response for a unit change in each standard normal variable."""
        return self.deviation * self.normal

    @property
    def mean_frequency(self) -> float:
        """In rad/s, the root of the ratio of the second and zeroth spectral moments."""
        return float(np.linalg.norm(self.frequencies * self.normal))

    @property
    def crossing_rate(self) -> float:
        """Upcrossings of the threshold per second, by Rice's formula: `omega / (2 pi) exp(-beta^2 / 2)`."""
        return self.mean_frequency / (2 * math.pi) * math.exp(-(self.beta**2) / 2)

    def first_passage(self, duration: float) -> float:
        """The probability of at least one exceedance within a given time.

        Crossings are taken as independent. Real ones come in clusters, so the result errs on the high
        side.

        Args:
            duration: The time (s).

        Returns:
            `1 - (1 - Phi(-beta)) exp(-crossing_rate duration)`.
        """
        if not 0 <= duration < math.inf:
            raise InputError(f"`duration` must be a time in seconds, not {duration}.")
        at_start = float(ndtr(-self.beta))
        return at_start - (1 - at_start) * math.expm1(-self.crossing_rate * duration)

    def variances(self) -> tuple[Floats, Floats]:
        """Each distinct frequency, and the response's variance at it."""
        distinct, which = np.unique(self.frequencies, return_inverse=True)
        return distinct, np.asarray(np.bincount(which, self.coefficients**2), dtype=np.float64)

    def gains(self, amplitudes: ArrayLike) -> Floats:
        """The modulus of the transfer function.

        Args:
            amplitudes: `sqrt(S(omega) d omega)` of the input at each distinct frequency, in rising order.

        Returns:
            The response per unit input at each of those frequencies.
        """
        return np.asarray(np.sqrt(self.variances()[1]) / np.asarray(amplitudes, dtype=float))
