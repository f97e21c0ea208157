"""Named variables with a joint law."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from uq.reading import InputError
from uq.sampling.weighted import Floats
from uq.variables.families import from_scipy
from uq.variables.nataf import checked_matrix, normal_factor


class Variables:
    """Distributions by name, ours or SciPy's, joined by Nataf's model.

    `correlation` is the matrix of ordinary (Pearson) coefficients between the variables themselves. Arrays
    have the variables along their last axis, in the order given.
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
        return len(self.names)

    @property
    def means(self) -> Floats:
        return np.array([marginal.mean for marginal in self.marginals])

    @property
    def deviations(self) -> Floats:
        return np.array([marginal.deviation for marginal in self.marginals])

    def from_normal(self, u: ArrayLike) -> Floats:
        """Physical values from independent standard normals."""
        z = self._points(u)
        if not self.independent:
            # Summed column by column, so that a row's last digits do not depend on the size of its batch.
            z = sum((z[..., [k]] * self.factor[:, k] for k in range(self.dim)), np.zeros_like(z))
        return np.stack([each.from_normal(z[..., k]) for k, each in enumerate(self.marginals)], axis=-1)

    def to_normal(self, x: ArrayLike) -> Floats:
        """The independent standard normals that give these physical values."""
        x = self._points(x)
        u = np.stack([each.to_normal(x[..., k]) for k, each in enumerate(self.marginals)], axis=-1)
        for *row, k in np.argwhere(~np.isfinite(u))[:1]:
            raise InputError(
                f"{self.names[k]} = {x[(*row, k)]:g} lies outside the range of its distribution."
            )
        return self.decorrelated(u)

    def decorrelated(self, z: Floats) -> Floats:
        """Independent normals from each variable's own."""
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
