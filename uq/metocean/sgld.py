"""The shifted generalised lognormal distribution (SGLD; Low 2013), with zero mean and unit variance.

The variable is linear in exp(s X), where X has a density proportional to exp(-|X|^r / r).
A negative s mirrors it; s = 0 with r = 2 is the normal distribution.
"""

import numpy as np
from scipy import special

from uq.metocean.parts import Floats

MAX_SKEW = 1.0
EXPONENTS = (1.05, 20.0)

_LOG_NODES = np.linspace(-30, 5.5, 4000)


def moments(s: float, r: float) -> tuple[float, float, float, float]:
    """Mean, standard deviation, skewness and kurtosis of (exp(s X) - 1) / s."""
    half = np.exp(_LOG_NODES)
    x = np.concatenate([-half, half])
    weights = special.softmax(np.tile(_LOG_NODES - half**r / r, 2))
    values = x * special.exprel(np.minimum(s * x, 150.0))
    mean = weights @ values
    std = np.sqrt(weights @ (values - mean) ** 2)
    z = (values - mean) / std
    return float(mean), float(std), float(weights @ z**3), float(weights @ z**4)


def log_density(z: Floats, s: float, r: float) -> Floats:
    mean, std, _, _ = moments(s, r)
    value = mean + std * z
    inside = s * value > -1
    x = np.log1p(np.where(inside, s * value, 0.0)) / s if s else value
    log_norm = np.log(2) + np.log(r) / r + special.gammaln(1 + 1 / r)
    return np.where(inside, np.log(std) - np.abs(x) ** r / r - s * x - log_norm, -np.inf)


def solve(skewness: float, kurtosis: float) -> tuple[float, float, bool]:
    """Find s and r, and say whether they match both moments.

    If no SGLD does, they match the skewness and give the nearest kurtosis.
    """
    from scipy.optimize import brentq

    def skew_for(r: float) -> float:
        if moments(MAX_SKEW, r)[2] <= abs(skewness):
            return MAX_SKEW
        if abs(skewness) < 1e-9:
            return 0.0
        return float(brentq(lambda s: moments(s, r)[2] - abs(skewness), 0, MAX_SKEW, xtol=1e-10))

    def excess(r: float) -> float:
        return moments(skew_for(r), r)[3] - kurtosis

    low, high = EXPONENTS
    r = (
        low
        if excess(low) <= 0
        else high
        if excess(high) >= 0
        else float(brentq(excess, low, high, xtol=1e-8))
    )
    s = float(np.copysign(skew_for(r), skewness))
    return s, r, bool(np.allclose(moments(s, r)[2:], (skewness, kurtosis), atol=1e-4))
