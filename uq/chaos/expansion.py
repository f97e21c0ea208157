"""A fitted expansion, and what its coefficients tell."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from uq.chaos.basis import Basis
from uq.sampling.response import generator, whole_number
from uq.sampling.weighted import Floats
from uq.variables.calling import as_rows

_POOR_FIT = 0.1
_CELLS_AT_ONCE = 500_000


@dataclass(frozen=True, repr=False, eq=False)
class Expansion:
    """A polynomial chaos expansion. Call it with rows of physical values to evaluate it.

    Both errors are root mean squares, as a fraction of the standard deviation of the response.

    Args:
        basis: The orthonormal polynomials.
        coefficients: The coefficient of each term, the constant first, in the unit of the response.
        fit_error: The truncation error at the Gauss nodes, or the leave-one-out error of a regression.
        validation_error: The error at random points that were not fitted, or NaN if there were none.
        lower: The smallest value of each variable among the fitted points.
        upper: The largest value of each variable among the fitted points.
        calls: The number of points at which the function was evaluated.
    """

    basis: Basis
    coefficients: Floats
    fit_error: float
    validation_error: float
    lower: Floats
    upper: Floats
    calls: int

    def __call__(self, x: ArrayLike) -> Floats:
        points = as_rows(x, self.basis.variables.dim)
        parts = np.array_split(points, 1 + len(points) * len(self.basis) // _CELLS_AT_ONCE)
        return np.concatenate([self.basis.matrix(part) @ self.coefficients for part in parts])

    def sample(self, samples: int = 1_000_000, seed: int = 0) -> Floats:
        """Evaluate the expansion at random values of the variables.

        Args:
            samples: The number of points.
            seed: The seed of the random numbers. The same seed gives the same points.

        Returns:
            One response for each point.
        """
        variables, count, rng = self.basis.variables, whole_number("samples", samples, 1), generator(seed)
        rows = max(1, _CELLS_AT_ONCE // variables.dim)
        draws = (rng.standard_normal((min(rows, left), variables.dim)) for left in range(count, 0, -rows))
        return np.concatenate([self(variables.from_normal(u)) for u in draws])

    @property
    def mean(self) -> float:
        """The mean of the response."""
        return float(self.coefficients[0])

    @property
    def deviation(self) -> float:
        """The standard deviation of the response."""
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
        """Reasons not to take the expansion at face value, as sentences."""
        found = []
        if (worst := np.fmax(self.fit_error, self.validation_error)) > _POOR_FIT:
            found.append(
                f"The expansion misses the response by {100 * worst:.0f} % of its standard deviation, so "
                "its tails are unreliable. Change the degree, or sample if the response is not smooth."
            )
        if math.isnan(self.validation_error):
            found.append("The expansion was checked only at the points it was fitted to. Set `validation`.")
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
