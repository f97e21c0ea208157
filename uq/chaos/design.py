"""Where to evaluate a function, and the expansion that its values there give."""

import math
from dataclasses import replace
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from uq.chaos.basis import Basis
from uq.chaos.expansion import Expansion
from uq.reading import InputError
from uq.sampling.response import Response, generator, whole_number
from uq.sampling.result import announce
from uq.sampling.weighted import Floats
from uq.variables.calling import VariablesLike, as_variables, finite_values

Fit = Literal["auto", "quadrature", "regression"]

MAX_POINTS = 20_000
_MOST_FOR_QUADRATURE = 4
_POINTS_PER_TERM = 3
_ROUNDING = 1e-12


class ChaosDesign:
    """The points at which to evaluate a function. The arguments are those of `polynomial_chaos`.

    `points` holds physical values: first the `nodes` points that are fitted, then those kept for
    validation.
    """

    def __init__(
        self,
        variables: VariablesLike,
        degree: int,
        *,
        q_norm: float = 1.0,
        fit: Fit = "auto",
        samples: int | None = None,
        validation: int = 10,
        seed: int = 0,
    ) -> None:
        self.variables = as_variables(variables)
        self.validation, self._seed = whole_number("validation", validation, 0, MAX_POINTS), seed
        if fit not in ("auto", "quadrature", "regression"):
            raise InputError(f"`fit` is 'auto', 'quadrature' or 'regression', not {fit!r}.")
        few = self.variables.dim <= _MOST_FOR_QUADRATURE and samples is None
        self.by_quadrature = fit == "quadrature" or (fit == "auto" and few)
        if self.by_quadrature:
            self.nodes = _grid_size(whole_number("degree", degree, 1), self.variables.dim, samples)
        self.basis = Basis(self.variables, degree, q_norm)
        if not self.by_quadrature:
            wanted = _POINTS_PER_TERM * len(self.basis) if samples is None else samples
            self.nodes = whole_number("samples", wanted, len(self.basis) + 2, MAX_POINTS)

    @cached_property
    def points(self) -> Floats:
        checks = generator(self._seed).standard_normal((self.validation, self.variables.dim))
        nodes = self._grid[0] if self.by_quadrature else self.variables.from_normal(self._spread_normals())
        return np.concatenate([nodes, self.variables.from_normal(checks)])

    def expansion(self, values: ArrayLike) -> Expansion:
        """From the function's value at each of `points`."""
        y, unseen = np.split(finite_values(values, self.points, self.variables.names), [self.nodes])
        nodes, checks = np.split(self.points, [self.nodes])
        coefficients = self._projector @ y
        # Rounding must not pass for variance, or a constant would have Sobol indices.
        coefficients[np.abs(coefficients) < _ROUNDING * abs(coefficients[0])] = 0
        residuals = y - self._matrix @ coefficients
        if self.by_quadrature:
            squared = self._grid[1] @ residuals**2
        else:
            leverage = np.einsum("ij,ji->i", self._matrix, self._projector)
            squared = np.mean((residuals / (1 - leverage)) ** 2)
        box = nodes.min(axis=0), nodes.max(axis=0)
        found = Expansion(self.basis, coefficients, math.nan, math.nan, *box, len(self.points))
        scale = max(found.deviation, 1e3 * _ROUNDING * abs(found.mean), 1e-300)
        missed = math.sqrt(np.mean((found(checks) - unseen) ** 2)) if len(unseen) else math.nan
        return replace(found, fit_error=math.sqrt(squared) / scale, validation_error=missed / scale)

    @cached_property
    def _grid(self) -> tuple[Floats, Floats]:
        return self.basis.gauss_grid()

    @cached_property
    def _matrix(self) -> Floats:
        return self.basis.matrix(self.points[: self.nodes])

    @cached_property
    def _projector(self) -> Floats:
        if self.by_quadrature:
            return self._matrix.T * self._grid[1]
        return np.asarray(np.linalg.pinv(self._matrix), dtype=np.float64)

    def _spread_normals(self) -> Floats:
        """A Latin hypercube."""
        rng = generator(self._seed + 1)
        strata = rng.permuted(np.tile(np.arange(self.nodes), (self.variables.dim, 1)), axis=1).T
        return np.asarray(ndtri((strata + rng.uniform(1e-9, 1, strata.shape)) / self.nodes))


def _grid_size(degree: int, dim: int, samples: int | None) -> int:
    if samples is not None:
        raise InputError("`samples` is for regression. A quadrature grid's size follows from the degree.")
    if dim * math.log(degree + 1) > math.log(MAX_POINTS):
        size = f"{(degree + 1) ** dim:,}" if dim * math.log10(degree + 1) < 15 else f"{degree + 1}^{dim}"
        raise InputError(
            f"A quadrature grid of degree {degree} in {dim} variables has {size} points, and the limit is "
            f'{MAX_POINTS:,}. Use fit = "regression", or lower the degree.'
        )
    return int((degree + 1) ** dim)


def polynomial_chaos(
    function: Response,
    variables: VariablesLike,
    *,
    degree: int,
    q_norm: float = 1.0,
    fit: Fit = "auto",
    samples: int | None = None,
    validation: int = 10,
    seed: int = 0,
) -> Expansion:
    """Fit a polynomial chaos expansion, a polynomial surrogate of a function of random variables.

    The polynomials `Psi_k` are orthonormal under the distribution of the variables, so that:

        function(x) ~ sum of c_k Psi_k(x),   mean = c_0,   variance = sum of c_k^2 over k > 0

    Args:
        function: A function that takes an array of shape (n, variables) of physical values and returns n
            values.
        variables: A `Variables`, a mapping from names to independent distributions, or a number of
            standard normal variables.
        degree: The highest degree of the polynomials, from 1 to 20.
        q_norm: A term is kept if `(sum of its powers^q)^(1/q) <= degree`. Values below 1 drop interactions
            of high order.
        fit: "quadrature" projects on a Gauss grid of `degree + 1` nodes for each variable. "regression" is
            least squares on a Latin hypercube. "auto" uses quadrature for up to four variables, unless
            `samples` is given.
        samples: The number of points of a regression. The default is three for each term.
        validation: The number of further random points at which the error is measured.
        seed: The seed of the random numbers. The same seed gives the same points.

    Returns:
        The expansion, with its moments, Sobol indices and errors. `function` is called only once.

    Raises:
        InputError: If an argument is out of range, the design is too large, or a value is not finite.

    References:
        Moura Paredes, Thomsen, Ferri and Eskilsson, "Mooring system reliability of an ORE device using
        general Polynomial Chaos".

    Examples:
        >>> import moorcast
        >>> fit = moorcast.uq.polynomial_chaos(lambda x: x[:, 0] ** 2 + x[:, 1], 2, degree=2)
        >>> round(fit.mean, 6), round(fit.deviation**2, 6)  # exactly 1 and 2 + 1
        (1.0, 3.0)
        >>> round(fit.sobol_first["u1"], 3)
        0.667
    """
    design = ChaosDesign(
        variables, degree, q_norm=q_norm, fit=fit, samples=samples, validation=validation, seed=seed
    )
    expansion = design.expansion(function(design.points.copy()))
    announce(expansion.warnings)
    return expansion
