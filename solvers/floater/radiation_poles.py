"""Rational approximation of many frequency responses with the same stable poles.

    H(s) = constant + sum over p of (a_p + b_p s) / (s^2 + 2 zeta_p omega_p s + omega_p^2),  sum of b_p = 0

The condition on b makes s (H - constant), the transform of the memory kernel, vanish at infinity. The
coefficients are linear, so only the poles are searched for (variable projection, with Kaufman's Jacobian).
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from solvers.arrays import Complexes, Floats

# Keeps neighbouring poles from cancelling each other with huge coefficients.
_RIDGE = 2e-4
_DAMPING_RATIOS = (0.015, 0.95)


@dataclass(frozen=True, eq=False)
class Basis:
    """The functions that H is made of. `parameters` holds log omega and log zeta of each pole."""

    parameters: Floats

    @property
    def poles(self) -> Complexes:
        omega, zeta = np.exp(self.parameters.T)
        poles: Complexes = omega * (-zeta + 1j * np.sqrt(1 - zeta**2))
        return poles

    def __call__(self, frequencies: Floats) -> Complexes:
        """Values by (frequency, function). The first function is the constant."""
        s = 1j * frequencies[:, None].astype(np.complex128)
        inverse = 1 / self._denominators(s)
        return np.hstack([np.ones_like(s), inverse, s * inverse @ self._zero_sum])

    def kernel_residues(self, coefficients: Floats) -> Complexes:
        """R by (pole, response), with s (H - constant) the transform of Re sum R exp(pole t)."""
        a, b = self._numerators(coefficients)
        poles = self.poles[:, None]
        residues: Complexes = poles * (a + b * poles) / (1j * poles.imag)
        return residues

    def sensitivities(self, frequencies: Floats, coefficients: Floats) -> Complexes:
        """The derivatives of H by (frequency, response, parameter)."""
        s = 1j * frequencies[:, None].astype(np.complex128)
        omega, zeta = np.exp(self.parameters.T)
        a, b = self._numerators(coefficients)
        outer = -(a.T + b.T * s[..., None]) / self._denominators(s)[:, None, :] ** 2
        inner = np.stack([2 * omega * (zeta * s + omega), 2 * zeta * omega * s], axis=-1)
        derivatives: Complexes = (outer[..., None] * inner[:, None]).reshape(len(s), a.shape[1], -1)
        return derivatives

    def _denominators(self, s: Complexes) -> Complexes:
        omega, zeta = np.exp(self.parameters.T)
        denominators: Complexes = s * s + 2 * zeta * omega * s + omega**2
        return denominators

    def _numerators(self, coefficients: Floats) -> tuple[Floats, Floats]:
        count = len(self.parameters)
        return coefficients[1 : 1 + count], self._zero_sum @ coefficients[1 + count :]

    @property
    def _zero_sum(self) -> Floats:
        count = len(self.parameters)
        return np.eye(count, count - 1) - np.eye(count, count - 1, k=-1)


@dataclass(frozen=True, eq=False)
class Samples:
    """Values by (frequency, response), and the weight of each frequency. Frequencies are of order one."""

    frequencies: Floats
    values: Complexes
    weights: Floats

    def stacked(self, values: Complexes, padding: int) -> Floats:
        """Weighted real and imaginary parts as the rows of a least-squares problem, then rows of zeros."""
        weighted = values.reshape(len(values), -1) * self.weights[:, None]
        return np.vstack([weighted.real, weighted.imag, np.zeros((padding, weighted.shape[1]))])

    def project(self, basis: Basis) -> tuple[Floats, Floats, Floats]:
        """The best coefficients (function, response), and the QR factors of the problem that gave them."""
        functions = basis(self.frequencies)
        count = functions.shape[1]
        design = self.stacked(functions, count)
        # Two poles that reach the same bound make a function that is zero everywhere.
        sizes = np.linalg.norm(design, axis=0)
        design[-count:] = np.diag(_RIDGE * np.where(sizes > 0, sizes, 1.0) * (np.arange(count) > 0))
        q, r = np.linalg.qr(design)
        return np.linalg.solve(r, q.T @ self.stacked(self.values, count)), q, r

    def misfit(self, basis: Basis) -> Complexes:
        return basis(self.frequencies) @ self.project(basis)[0] - self.values

    def condensed(self) -> "Samples":
        """Fewer responses with the same best poles: a symmetric hull repeats itself."""
        _, sizes, directions = np.linalg.svd(self.stacked(self.values, 0), full_matrices=False)
        return Samples(self.frequencies, self.values @ directions[sizes > 1e-3 * sizes[0]].T, self.weights)


def add_pole(basis: Basis | None, samples: Samples, span: tuple[float, float]) -> Basis:
    """One more pole where it helps most, and then all of them moved, within `span`, to fit best."""
    samples = samples.condensed()
    known = np.empty((0, 2)) if basis is None else basis.parameters
    trials = [
        Basis(np.vstack([known, np.log([omega, zeta])]))
        for omega in _candidates(basis, samples, span)
        for zeta in (0.06, 0.4)
    ]
    return _refine(min(trials, key=lambda trial: _cost(trial, samples)), samples, span)


def _candidates(basis: Basis | None, samples: Samples, span: tuple[float, float]) -> Floats:
    """Frequencies that divide the misfit into equal parts."""
    misfit = samples.values.imag if basis is None else samples.misfit(basis)
    share = np.cumsum((np.linalg.norm(misfit, axis=1) * samples.weights) ** 2)
    chosen = np.searchsorted(share, share[-1] * np.linspace(0.05, 0.95, 7))
    inside: Floats = np.clip(samples.frequencies[chosen], 1.01 * span[0], 0.99 * span[1])
    return inside


def _residuals(basis: Basis, samples: Samples) -> Floats:
    _, q, _ = samples.project(basis)
    target = samples.stacked(samples.values, q.shape[1])
    residuals: Floats = q @ (q.T @ target) - target
    return residuals.ravel()


def _cost(basis: Basis, samples: Samples) -> float:
    return float(np.linalg.norm(_residuals(basis, samples)))


def _jacobian(basis: Basis, samples: Samples) -> Floats:
    coefficients, q, _ = samples.project(basis)
    change = samples.stacked(basis.sensitivities(samples.frequencies, coefficients), q.shape[1])
    return (change - q @ (q.T @ change)).reshape(-1, basis.parameters.size)


def _refine(basis: Basis, samples: Samples, span: tuple[float, float]) -> Basis:
    lower, upper = np.tile(np.log([span, _DAMPING_RATIOS]).T, len(basis.parameters))
    size = _cost(basis, samples) or 1.0
    solution = least_squares(
        lambda x: _residuals(Basis(x.reshape(-1, 2)), samples) / size,
        basis.parameters.ravel().clip(lower, upper),
        lambda x: _jacobian(Basis(x.reshape(-1, 2)), samples) / size,
        bounds=(lower, upper),
        ftol=5e-3,
        max_nfev=15,
    )
    return Basis(solution.x.reshape(-1, 2))
