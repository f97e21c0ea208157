"""A fitted expansion, and what its coefficients tell."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from uq.chaos.basis import Basis
from uq.reading import InputError
from uq.sampling.response import generator, whole_number
from uq.sampling.weighted import Floats

_POOR_FIT = 0.1
_CELLS_AT_ONCE = 500_000


@dataclass(frozen=True, repr=False, eq=False)
class Expansion:
    """Call it with rows of physical values.

    Errors are root mean squares as a share of the deviation. `fit_error` is what the truncation leaves at the
    Gauss nodes, or a regression's leave-one-out error. `validation_error` is at random points that the fit
    never saw, and NaN without any. `lower` and `upper` are the corners of the box that the fit's points span.
    """

    basis: Basis
    coefficients: Floats
    fit_error: float
    validation_error: float
    lower: Floats
    upper: Floats
    calls: int

    def __call__(self, x: ArrayLike) -> Floats:
        points, dim = np.atleast_2d(np.asarray(x, dtype=float)), self.basis.variables.dim
        if points.ndim != 2 or points.shape[1] != dim:
            raise InputError(f"Expected rows of {dim} values, not shape {points.shape}.")
        parts = np.array_split(points, 1 + len(points) * len(self.basis) // _CELLS_AT_ONCE)
        return np.concatenate([self.basis.matrix(part) @ self.coefficients for part in parts])

    def sample(self, samples: int = 1_000_000, seed: int = 0) -> Floats:
        """The surrogate at random values of the variables."""
        variables, count, rng = self.basis.variables, whole_number("samples", samples, 1), generator(seed)
        rows = max(1, _CELLS_AT_ONCE // variables.dim)
        draws = (rng.standard_normal((min(rows, left), variables.dim)) for left in range(count, 0, -rows))
        return np.concatenate([self(variables.from_normal(u)) for u in draws])

    @property
    def mean(self) -> float:
        return float(self.coefficients[0])

    @property
    def deviation(self) -> float:
        return float(np.linalg.norm(self.coefficients[1:]))

    @property
    def error(self) -> float:
        """The larger of the two errors, in the units of the response."""
        return float(np.fmax(self.fit_error, self.validation_error)) * self.deviation

    @property
    def sobol_first(self) -> dict[str, float]:
        """The share of the variance that each variable causes alone."""
        present = self.basis.powers > 0
        return self._shares(present & (present.sum(axis=1, keepdims=True) == 1))

    @property
    def sobol_total(self) -> dict[str, float]:
        """The share of the variance in which each variable has a part."""
        return self._shares(self.basis.powers > 0)

    @property
    def decay(self) -> Floats:
        """The root sum of squares of the coefficients of each total degree, from 0."""
        return np.sqrt(np.bincount(self.basis.powers.sum(axis=1), self.coefficients**2))

    @property
    def warnings(self) -> tuple[str, ...]:
        found = []
        if (worst := np.fmax(self.fit_error, self.validation_error)) > _POOR_FIT:
            found.append(
                f"The expansion misses the response by {100 * worst:.0f} % of its deviation, so its tails "
                "are not to be trusted. Change the degree, or sample if the response is not smooth."
            )
        if math.isnan(self.validation_error):
            found.append("The expansion was not checked at any point beyond its own. Set `validation`.")
        if not self.basis.variables.independent:
            found.append(
                "The variables are correlated, so the Sobol indices depend on their order: each variable is "
                "credited with what it shares with those after it."
            )
        return tuple(found)

    def _shares(self, terms: np.ndarray) -> dict[str, float]:
        shares = self.coefficients**2 @ terms / (self.deviation**2 or math.nan)
        return dict(zip(self.basis.variables.names, shares.tolist(), strict=True))

    def __repr__(self) -> str:
        return (
            f"Expansion(mean={self.mean:.6g}, deviation={self.deviation:.6g}, terms={len(self.basis)}, "
            f"validation_error={self.validation_error:.2g}, calls={self.calls})"
        )
