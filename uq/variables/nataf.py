"""The correlation of the underlying normals that gives variables the correlation asked for."""

import math
from collections.abc import Mapping
from functools import cache

import numpy as np
from numpy.polynomial import hermite_e, polynomial
from numpy.typing import ArrayLike

from uq.reading import InputError
from uq.sampling.weighted import Floats
from uq.variables.distributions import Distribution

_NODES = 64


def checked_matrix(correlation: ArrayLike, names: tuple[str, ...]) -> Floats:
    count = len(names)
    try:
        matrix = np.array(correlation, dtype=float)
    except (TypeError, ValueError):
        matrix = np.empty(0)
    if matrix.shape != (count, count):
        raise InputError(f"The correlation of {count} variables is a {count} x {count} matrix of numbers.")
    for i, j in np.argwhere(~(np.abs(matrix) < 1) & ~np.eye(count, dtype=bool)):
        raise InputError(
            f"A correlation of {matrix[i, j]:g} between {names[i]} and {names[j]} is impossible: it must lie "
            "strictly between -1 and 1. Model fully correlated quantities as a single variable."
        )
    if not (np.allclose(matrix, matrix.T, atol=1e-9) and np.allclose(np.diag(matrix), 1, atol=1e-9)):
        raise InputError("A correlation matrix is symmetric, with ones on its diagonal.")
    _factor(matrix, names, "")
    return matrix


def normal_factor(marginals: Mapping[str, Distribution], correlation: Floats) -> Floats:
    """The lower Cholesky factor of the normals' correlation.

    By Mehler's formula, normals of correlation r give the variables sum(a_k b_k r^k), where a and b are
    their unit vectors of Hermite coefficients.
    """
    from scipy.optimize import brentq

    names = tuple(marginals)
    coefficients = cache(lambda i: _hermite_coefficients(names[i], marginals[names[i]]))
    normal = np.eye(len(names))
    for i, j in np.argwhere(np.triu(correlation, 1)):
        series, wanted = coefficients(i) * coefficients(j), correlation[i, j]
        least, most = polynomial.polyval([-1.0, 1.0], series)
        if not least < wanted < most:
            raise InputError(
                f"A correlation of {wanted:g} between {names[i]} and {names[j]} is impossible: their "
                f"distributions allow only {least:.3f} to {most:.3f}."
            )
        series[0] = -wanted
        normal[i, j] = normal[j, i] = brentq(polynomial.polyval, -1, 1, args=(series,), xtol=1e-15)
    return _factor(normal, names, " with these distributions")


def _hermite_coefficients(name: str, marginal: Distribution) -> Floats:
    if not math.isfinite(marginal.deviation):
        raise InputError(f"{name} has no finite standard deviation, so it cannot be correlated.")
    nodes, weights = hermite_e.hermegauss(_NODES)
    values = marginal.from_normal(nodes) - marginal.mean
    norms = np.sqrt([float(math.factorial(k)) for k in range(_NODES)])
    coefficients: Floats = (weights * values) @ hermite_e.hermevander(nodes, _NODES - 1) / norms
    coefficients[0] = 0
    return coefficients / float(np.linalg.norm(coefficients))


def _factor(matrix: Floats, names: tuple[str, ...], condition: str) -> Floats:
    values, vectors = np.linalg.eigh(matrix)
    if values[0] < 1e-10:
        involved = [name for name, part in zip(names, vectors[:, 0], strict=True) if abs(part) > 1e-3]
        raise InputError(
            f"The correlations between {', '.join(involved)} are impossible together{condition}: the matrix "
            "is not positive definite. Weaken them, or give the pairs that were left at zero."
        )
    return np.asarray(np.linalg.cholesky(matrix), dtype=np.float64)
