"""From samples of a load to a reliability index, by the chain of Moura Paredes and others."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from uq.reading import InputError
from uq.sampling.weighted import Estimate, Floats, probability_band
from uq.variables import from_scipy

GUMBEL_SCALE = math.sqrt(6) / math.pi  # over the deviation
_BINS = 4096


@dataclass(frozen=True)
class LoadReliability:
    """`beta` and `pf` take the load as normal, with `mode` and the `deviation` of its mirrored upper side.

    `direct` integrates the strength's own law over the samples, and assumes no shape for either.
    """

    mode: float
    deviation: float
    beta: float
    pf: float
    direct: Estimate
    loads: Floats = field(repr=False)
    density: Floats = field(repr=False)


def most_probable_maximum(maxima: ArrayLike) -> tuple[Floats, Floats]:
    """The mode and the scale of a Gumbel law, by moments along the last axis. One maximum has scale 0."""
    values = np.asarray(maxima, dtype=float)
    scale = GUMBEL_SCALE * values.std(axis=-1, ddof=min(1, values.shape[-1] - 1))
    return values.mean(axis=-1) - np.euler_gamma * scale, scale


def normal_margin(load: float, load_deviation: float, strength: Any) -> tuple[float, float]:
    """beta = (mean strength - load) / sqrt(sum of both variances), and Pf = Phi(-beta)."""
    law = from_scipy(strength)
    beta = (law.mean - load) / math.hypot(law.deviation, load_deviation)
    return beta, float(ndtr(-beta))


def load_reliability(loads: ArrayLike, strength: Any) -> LoadReliability:
    """The probability that a load, known by independent samples, passes a `strength` distribution."""
    values, law = np.asarray(loads, dtype=float).ravel(), from_scipy(strength)
    if len(values) < 100 or not np.isfinite(values).all():
        raise InputError("A load's density needs 100 or more samples, all finite.")
    grid, density = kernel_density(values)
    mode = float(grid[density.argmax()])
    upper = values[values >= mode] - mode
    deviation = math.sqrt(np.mean(upper**2)) if len(upper) else 0.0
    chances = ndtr(law.to_normal(values))
    value, variance = chances.mean(), chances.var() / len(values)
    band = probability_band(value, variance, max(chances.max(), 1e-300) / len(values), len(values))
    direct = Estimate.between(*band)
    return LoadReliability(mode, deviation, *normal_margin(mode, deviation, law), direct, grid, density)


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
