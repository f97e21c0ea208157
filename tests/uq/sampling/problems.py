"""Problems whose answers are known in closed form or by quadrature."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr


def linear(u):
    """A standard normal variable, to which every column contributes alike."""
    return u.sum(axis=1) / np.sqrt(u.shape[1])


@dataclass(frozen=True)
class Storms:
    """Six long-term variables, one of them a direction with two bad sectors, and the largest of many waves.

    The response is severity x direction factor x largest Rayleigh amplitude. `severity` is the std of
    the severity's logarithm; that of the largest wave's is about 0.1.
    """

    severity: float = 0.37
    waves: int = 500

    @property
    def dim(self):
        return 6 + 2 * self.waves

    def __call__(self, u):
        weights = np.array([0.93, 0.25, 0.2, 0.0, 0.15, 0.1])
        log_severity = self.severity * (u[:, :6] @ weights) / np.linalg.norm(weights)
        largest = np.sqrt((u[:, 6::2] ** 2 + u[:, 7::2] ** 2).max(axis=1))
        return np.exp(log_severity + self.log_direction_factor(ndtr(u[:, 3]))) * largest

    def log_direction_factor(self, turn):
        return self.severity * np.cos(4 * np.pi * (turn - 0.22))

    def conditional(self, threshold):
        """P(exceed) at each point of a grid of long-term states, and the points' probabilities."""
        log_scale, mass = self._grid
        return -np.expm1(
            self.waves * np.log1p(-np.exp(-((threshold / np.exp(log_scale)) ** 2) / 2 - 1e-15))
        ), mass

    def exceedance(self, threshold):
        chance, mass = self.conditional(threshold)
        return (chance * mass).sum()

    def threshold(self, probability):
        return brentq(lambda x: np.log(self.exceedance(x) / probability + 1e-300), 1.0, 500.0)

    @cached_property
    def _grid(self):
        z, turn = np.linspace(-8, 9, 851), (np.arange(64) + 0.5) / 64
        mass = np.exp(-(z**2) / 2)[:, None] * np.ones(len(turn))
        return self.severity * z[:, None] + self.log_direction_factor(turn), mass / mass.sum()


def scatter(results, truth):
    """The bias of the mean, the real CoV, and the share of intervals that hold the truth."""
    values = np.array([result.pf for result in results])
    held = [result.interval[0] <= truth <= result.interval[1] for result in results]
    return values.mean() / truth - 1, values.std(ddof=1) / truth, np.mean(held)
