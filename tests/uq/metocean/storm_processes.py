"""Three ways to make years of 3-hourly Hs, each with storms of its own kind."""

from functools import cache

import numpy as np
from scipy import signal, special

from uq.metocean.heights import Tabulated

PER_YEAR = 2922


def wandering_normals(random, count, hours=12.0):
    """A smooth Gaussian process: white noise through two first-order filters."""
    memory = np.exp(-3 / hours)
    poles = np.convolve([1, -memory], [1, -memory])
    gain = np.sqrt((1 - memory**2) ** 3 / (1 + memory**2))
    return signal.lfilter([gain], poles, random.standard_normal(count + 200))[200:]


def light_tailed(random, years):
    """Winter storms as in the North Sea: Weibull heights on a Gaussian process."""
    return 2.8 * (-special.log_ndtr(-wandering_normals(random, years * PER_YEAR))) ** (1 / 1.5)


def heavy_tailed(random, years):
    """Heights with a Pareto tail of shape 0.12 on a Gaussian process."""
    depth = -special.log_ndtr(-wandering_normals(random, years * PER_YEAR))
    return 0.4 + 0.45 * np.expm1(0.12 * depth) / 0.12


def hurricanes(random, years):
    """A calm sea, and 0.8 hurricanes a year with exponential peaks, of one form but any length."""
    hs = 1.1 * (-special.log_ndtr(-wandering_normals(random, years * PER_YEAR))) ** (1 / 1.5)
    count = random.poisson(0.8 * years)
    centres, peaks = random.uniform(20, len(hs) - 20, count), 3.5 + random.exponential(2.4, count)
    widths = random.lognormal(np.log(10 / 3), 0.3, count)
    rows = centres.astype(int)[:, None] + np.arange(-19, 20)
    np.maximum.at(hs, rows, peaks[:, None] / (1 + ((rows - centres[:, None]) / widths[:, None]) ** 2))
    return hs


PROCESSES = {"light-tailed": light_tailed, "heavy-tailed": heavy_tailed, "hurricanes": hurricanes}


@cache
def true_heights(name):
    """The exact distribution of a process's Hs."""
    depth = np.geomspace(1e-3, 45, 400)
    if name == "light-tailed":
        heights = 2.8 * depth ** (1 / 1.5)
    elif name == "heavy-tailed":
        heights = 0.4 + 0.45 * np.expm1(0.12 * depth) / 0.12
    else:
        heights = np.geomspace(0.01, 100, 400)
        above = np.arange(0.005, 60, 0.01)
        peaks = np.maximum(heights, 3.5)[:, None] + above
        steps = np.minimum(2 * 10 / 3 * np.exp(0.3**2 / 2) * np.sqrt(peaks / heights[:, None] - 1), 39)
        stormy = 0.8 / PER_YEAR * (steps * np.exp(-(peaks - 3.5) / 2.4) / 2.4).sum(axis=1) * 0.01
        calm = np.exp(-((heights / 1.1) ** 1.5))
        depth = -np.log(calm + stormy * (1 - calm))
    return Tabulated.model_construct(shares=tuple(np.exp(-depth)), heights=tuple(heights))
