"""Three ways to make years of 3-hourly Hs, each with storms of its own kind."""

import numpy as np
from scipy import signal, special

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
