"""Responses at one instant for TPELM."""

import numpy as np

import solvers


class Oscillator:
    """A linear oscillator under a sum of harmonics, whose statistics are known in closed form."""

    def __init__(self, harmonics=100):
        self.frequencies = np.linspace(0.2, 2.0, harmonics)
        self.amplitudes = np.exp(-((self.frequencies - 0.8) ** 2))
        self.transfer = 1 / (1 - self.frequencies**2 + 0.2j * self.frequencies)
        response = self.amplitudes * self.transfer * np.exp(37j * self.frequencies)
        self.coefficients = np.column_stack([response.real, response.imag]).ravel()
        self.dim, self.deviation = 2 * harmonics, np.linalg.norm(response)
        self.zero_crossing_rate = np.linalg.norm(self.frequencies * response) / (2 * np.pi * self.deviation)

    def __call__(self, u):
        return u @ self.coefficients


def riser_response(output):
    """That of the example riser-tpelm, and its number of normals."""
    simulator, waves = solvers.RiserSimulator(), solvers.Jonswap(12.0, 14.0)
    column = ("vessel", "riser").index(output)
    return lambda u: simulator.run(waves, u, current=0.5)[:, column], simulator.dim
