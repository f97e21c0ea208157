"""One-sided spectra by angular frequency, and linear wave theory."""

import math
from functools import lru_cache

import numpy as np

from solvers.arrays import Floats
from solvers.sea.state import Jonswap


def wave_spectrum(waves: Jonswap, frequencies: Floats) -> Floats:
    """JONSWAP, scaled so that its whole variance is exactly (Hs / 4) ** 2."""
    peak = 2 * math.pi / waves.tp
    return (
        (waves.hs / 4) ** 2
        * _jonswap_shape(frequencies / peak, waves.gamma)
        / (peak * _jonswap_area(waves.gamma))
    )


def _jonswap_shape(ratio: Floats, gamma: float) -> Floats:
    width, inverse = np.where(ratio <= 1, 0.07, 0.09), 1 / np.maximum(ratio, 0.25)
    fourth, distance = np.square(inverse * inverse), np.minimum(np.square((ratio - 1) / width), 200)
    shape: Floats = fourth * inverse * np.exp(math.log(gamma) * np.exp(-0.5 * distance) - 1.25 * fourth)
    return shape


@lru_cache(maxsize=256)
def _jonswap_area(gamma: float) -> float:
    ratio = np.linspace(0.4, 2.0, 801)
    # Without the peak's enhancement the area is 1/5.
    return 0.2 + float(np.trapezoid(_jonswap_shape(ratio, gamma) - _jonswap_shape(ratio, 1.0), ratio))


def mean_wind(speed: float, height: float) -> float:
    """The NPD profile, from the 1-hour mean at 10 m."""
    return speed * (1 + 0.0573 * math.sqrt(1 + 0.15 * speed) * math.log(height / 10))


def wind_spectrum(speed: float, height: float, frequencies: Floats) -> Floats:
    """The NPD spectrum."""
    if speed <= 0:
        return np.zeros_like(frequencies)
    n = 0.468
    x = 172 * frequencies / (2 * math.pi) * (height / 10) ** (2 / 3) * (speed / 10) ** -0.75
    by_hertz: Floats = 320 * (speed / 10) ** 2 * (height / 10) ** 0.45 / (1 + x**n) ** (5 / (3 * n))
    return by_hertz / (2 * math.pi)


def wave_numbers(frequencies: Floats, depth: float, gravity: float) -> Floats:
    deep = frequencies**2 * depth / gravity
    kd = deep / np.sqrt(np.tanh(deep))
    for _ in range(4):
        tanh = np.tanh(kd)
        kd -= (kd * tanh - deep) / (tanh + kd * (1 - tanh**2))
    return kd / depth
