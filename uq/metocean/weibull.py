"""The two-parameter Weibull distribution, which wave height, wind and current all use."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from uq.metocean.parts import Floats


def from_normal(u: Floats, scale: Floats | float, shape: Floats | float) -> Floats:
    return np.asarray(scale * (-special.log_ndtr(-u)) ** (1 / shape))


def to_normal(x: Floats, scale: Floats | float, shape: Floats | float) -> Floats:
    return np.asarray(-special.ndtri_exp(-((x / scale) ** shape)))


def log_density(x: Floats, scale: Floats | float, shape: Floats | float) -> Floats:
    with np.errstate(all="ignore"):
        z = x / scale
        return np.where(x <= 0, -np.inf, np.log(shape / scale) + (shape - 1) * np.log(z) - z**shape)


def from_moments(mean: ArrayLike, std: ArrayLike) -> tuple[Floats, Floats]:
    """Scale and shape, for shapes from 0.2 to 500."""
    shapes = np.geomspace(500, 0.2, 4000)
    ratios = np.sqrt(np.expm1(special.gammaln(1 + 2 / shapes) - 2 * special.gammaln(1 + 1 / shapes)))
    shape = np.exp(np.interp(np.log(np.divide(std, mean)), np.log(ratios), np.log(shapes)))
    return np.asarray(mean / special.gamma(1 + 1 / shape)), shape
