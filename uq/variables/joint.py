"""Named variables with a joint distribution."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from uq.reading import InputError
from uq.sampling.weighted import Floats
from uq.variables.families import from_scipy
from uq.variables.nataf import checked_matrix, normal_factor


class Variables:
    """Named random variables, joined by the Nataf model (a Gaussian copula).

    Arrays have the variables along their last axis, in the order given.

    Args:
        marginals: A distribution for each name, from `distribution` or from `scipy.stats`.
        correlation: The matrix of Pearson correlation coefficients between the physical variables. By
            default they are independent.

    Raises:
        InputError: If the correlations are impossible for these distributions.
    """

    def __init__(self, marginals: Mapping[str, Any], correlation: ArrayLike | None = None) -> None:
        if not isinstance(marginals, Mapping) or not marginals:
            raise InputError('Give at least one variable by name: {"depth": distribution("normal", 30, 2)}.')
        self.names = tuple(marginals)
        self.marginals = tuple(from_scipy(marginal) for marginal in marginals.values())
        self.correlation = (
            np.eye(self.dim) if correlation is None else checked_matrix(correlation, self.names)
        )
        self.independent = not np.triu(self.correlation, 1).any()
        self.factor = self.correlation
        if not self.independent:
            self.factor = normal_factor(dict(zip(self.names, self.marginals, strict=True)), self.correlation)

    @property
    def dim(self) -> int:
        """The number of variables."""
        return len(self.names)

    @property
    def means(self) -> Floats:
        """The mean of each variable."""
        return np.array([marginal.mean for marginal in self.marginals])

    @property
    def deviations(self) -> Floats:
        """The standard deviation of each variable."""
        return np.array([marginal.deviation for marginal in self.marginals])

    def from_normal(self, u: ArrayLike) -> Floats:
        """Transform independent standard normal values to physical ones.

        Args:
            u: Standard normal values, with a column for each variable.

        Returns:
            Physical values of the same shape.
        """
        z = self._points(u)
        if not self.independent:
            # Summed column by column, so that a row's last digits do not depend on the size of its batch.
            z = sum((z[..., [k]] * self.factor[:, k] for k in range(self.dim)), np.zeros_like(z))
        return np.stack([each.from_normal(z[..., k]) for k, each in enumerate(self.marginals)], axis=-1)

    def to_normal(self, x: ArrayLike) -> Floats:
        """Transform physical values to independent standard normal ones.

        Args:
            x: Physical values, with a column for each variable.

        Returns:
            Standard normal values of the same shape.

        Raises:
            InputError: If a value lies outside the range of its distribution.
        """
        x = self._points(x)
        u = np.stack([each.to_normal(x[..., k]) for k, each in enumerate(self.marginals)], axis=-1)
        for *row, k in np.argwhere(~np.isfinite(u))[:1]:
            raise InputError(
                f"{self.names[k]} = {x[(*row, k)]:g} lies outside the range of its distribution."
            )
        return self.decorrelated(u)

    def decorrelated(self, z: Floats) -> Floats:
        """Remove the correlation from the variables' own standard normal values.

        Args:
            z: Correlated standard normal values, with a column for each variable.

        Returns:
            The independent values `u` for which `z = L u`, where `L` is the Cholesky factor of their
            correlation.
        """
        u = z.copy()
        if not self.independent:
            for k in range(self.dim):
                u[..., k] = (u[..., k] - (u[..., :k] * self.factor[k, :k]).sum(axis=-1)) / self.factor[k, k]
        return u

    def _points(self, values: ArrayLike) -> Floats:
        points = np.asarray(values, dtype=float)
        if points.shape[-1:] != (self.dim,):
            raise InputError(f"Expected a column for each of {self.dim} variables, not shape {points.shape}.")
        return points

    def __repr__(self) -> str:
        return f"Variables({dict(zip(self.names, self.marginals, strict=True))})"
