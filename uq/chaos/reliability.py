"""From samples of a load to a reliability index, by the procedure of Moura Paredes and others."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from uq.reading import InputError
from uq.sampling.weighted import Estimate, Floats, probability_band
from uq.variables import from_scipy

GUMBEL_SCALE = math.sqrt(6) / math.pi  # the scale divided by the standard deviation
_BINS = 4096


@dataclass(frozen=True)
class LoadReliability:
    """The result of `load_reliability`.

    Args:
        mode: The most probable load.
        deviation: The standard deviation of the loads above the mode, mirrored about it.
        beta: The reliability index, taking both load and strength as normal.
        pf: The probability of failure `Phi(-beta)`.
        direct: The probability of failure from the strength's own distribution, averaged over the loads.
            It assumes no shape for either.
        loads: The loads at which `density` is given.
        density: The kernel estimate of the load's probability density.
    """

    mode: float
    deviation: float
    beta: float
    pf: float
    direct: Estimate
    loads: Floats = field(repr=False)
    density: Floats = field(repr=False)


def most_probable_maximum(maxima: ArrayLike) -> tuple[Floats, Floats]:
    """The mode and scale of a Gumbel distribution, fitted by moments along the last axis.

    A single maximum gives a scale of zero.
    """
    values = np.asarray(maxima, dtype=float)
    scale = GUMBEL_SCALE * values.std(axis=-1, ddof=min(1, values.shape[-1] - 1))
    return values.mean(axis=-1) - np.euler_gamma * scale, scale


def normal_margin(load: float, load_deviation: float, strength: Any) -> tuple[float, float]:
    """beta = (mean strength - load) / sqrt(sum of both variances), and Pf = Phi(-beta)."""
    capacity = from_scipy(strength)
    beta = (capacity.mean - load) / math.hypot(capacity.deviation, load_deviation)
    return beta, float(ndtr(-beta))


def load_reliability(loads: ArrayLike, strength: Any) -> LoadReliability:
    """The probability that a load, known by independent samples, exceeds a random strength.

    The load is replaced by a normal variable centred on its mode, with the standard deviation of its upper
    side:

        beta = (mean strength - mode) / sqrt(std_strength^2 + std_load^2),   pf = Phi(-beta)

    The result's `direct` is `mean(F_strength(load))`, which needs no such assumption.

    Args:
        loads: At least 100 independent samples of the load, such as those of `Expansion.sample`.
        strength: The distribution of the strength, in the unit of the loads, from `distribution` or
            `scipy.stats`.

    Returns:
        The reliability index and both probabilities of failure.

    Raises:
        InputError: If there are fewer than 100 loads, or one is not finite.

    References:
        Moura Paredes, Thomsen, Ferri and Eskilsson, "Mooring system reliability of an ORE device using
        general Polynomial Chaos".

    Examples:
        >>> import moorcast
        >>> import numpy as np
        >>> loads = np.random.default_rng(1).normal(5.0, 0.3, 100_000)
        >>> result = moorcast.uq.load_reliability(loads, moorcast.uq.distribution("normal", 7.0, 0.4))
        >>> round(result.beta)  # exactly (7 - 5) / sqrt(0.3^2 + 0.4^2)
        4
    """
    values, capacity = np.asarray(loads, dtype=float).ravel(), from_scipy(strength)
    if len(values) < 100 or not np.isfinite(values).all():
        raise InputError("A load's density needs 100 or more samples, all finite.")
    grid, density = kernel_density(values)
    mode = float(grid[density.argmax()])
    upper = values[values >= mode] - mode
    deviation = math.sqrt(np.mean(upper**2)) if len(upper) else 0.0
    chances = ndtr(capacity.to_normal(values))
    value, variance = chances.mean(), chances.var() / len(values)
    band = probability_band(value, variance, max(chances.max(), 1e-300) / len(values), len(values))
    direct = Estimate.between(*band)
    return LoadReliability(mode, deviation, *normal_margin(mode, deviation, capacity), direct, grid, density)


def kernel_density(values: Floats) -> tuple[Floats, Floats]:
    """A grid and the Gaussian kernel density on it, binned so that a million samples take milliseconds."""
    from scipy.ndimage import gaussian_filter1d

    least, lower, upper, most = np.quantile(values, [1e-4, 0.25, 0.75, 1 - 1e-4])
    spread = min(values.std(), (upper - lower) / 1.349) or values.std()
    if spread <= 1e-12 * abs(most):
        return np.array([most]), np.array([math.inf])
    # This is the width for the density's slope, which is what places the mode.
    width = 0.9 * spread * len(values) ** (-1 / 7)
    counts, edges = np.histogram(values, _BINS, (least - 4 * width, most + 4 * width))
    step = edges[1] - edges[0]
    density = gaussian_filter1d(counts / (len(values) * step), width / step, mode="constant")
    return edges[:-1] + step / 2, density
