"""The turbulence of IEC 61400-1, averaged over a rotor's disc."""

import math

import numpy as np

from solvers.arrays import Floats

TURBULENCE_CLASSES = {"A+": 0.18, "A": 0.16, "B": 0.14, "C": 0.12}

_DECAYS = np.geomspace(1e-3, 1e4, 240)


def disc_spectrum(
    speed: float, reference: float, height: float, diameter: float, frequencies: Floats
) -> Floats:
    """The one-sided spectrum, by angular frequency, of the wind's mean over the disc.

    At a point it is Kaimal's with the variance of the normal turbulence model. Between two points the wind
    has the standard's exponential coherence.
    """
    length, hertz = 8.1 * 0.7 * min(height, 60.0), frequencies / (2 * math.pi)
    variance = (reference * (0.75 * speed + 5.6)) ** 2
    at_a_point = 4 * variance * (length / speed) / (1 + 6 * hertz * length / speed) ** (5 / 3)
    decay = 12 * diameter * np.hypot(hertz / speed, 0.12 / length)
    spectrum: Floats = at_a_point * np.interp(np.log(decay), np.log(_DECAYS), _MEAN_COHERENCE) / (2 * math.pi)
    return spectrum


def _mean_coherence() -> Floats:
    """The mean of exp(-decay * distance) between two random points of a disc of unit diameter."""
    nodes, weights = np.polynomial.legendre.leggauss(96)
    distance = (nodes + 1) / 2
    density = 16 / math.pi * distance * (np.arccos(distance) - distance * np.sqrt(1 - distance**2))
    mean: Floats = np.exp(-np.outer(_DECAYS, distance)) @ (density * weights / 2)
    return mean


_MEAN_COHERENCE = _mean_coherence()
