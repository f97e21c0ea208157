"""The secant hyperplane of a threshold: a linear support-vector classifier in standard normal space.

Labels alone say too little to orient a plane among hundreds of variables. So a regression of the responses
first turns the previous normal, and the classifier may turn it further by as much as that left uncertain.
"""

import math
import warnings
from dataclasses import dataclass

import numpy as np

from uq.sampling.weighted import Floats

_RIDGES = np.geomspace(1e-6, 1e3, 28)
_MISCLASSIFICATION_COST = 1.0
_MOST_ITERATIONS = 20_000  # Classes that no plane separates can keep the solver going for ever.
# Rounding makes a replay on another processor ask for the same points.
_DECIMALS = 5


@dataclass(frozen=True)
class Plane:
    """The plane normal @ u = distance, with margins at distance +- margin (NaN for inseparable classes)."""

    normal: Floats
    distance: float = math.nan
    margin: float = math.nan


def secant_plane(u: Floats, y: Floats, latest: np.ndarray, threshold: float, before: Floats | None) -> Plane:
    """All runs orient the plane, and those marked `latest`, which lie about the threshold, are classified."""
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.svm import SVC

    finite = np.isfinite(y)
    direction, uncertainty = _regress(u[finite], y[finite], before)
    points, exceeds = u[latest], y[latest] > threshold
    if exceeds.all() or not exceeds.any():
        return Plane(_rounded(direction))
    along = points @ direction
    across = uncertainty * (points - along[:, None] * direction)
    centred = along - along.mean()
    machine = SVC(C=_MISCLASSIFICATION_COST, kernel="precomputed", max_iter=_MOST_ITERATIONS)
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        machine.fit(np.outer(centred, centred) + across @ across.T, exceeds)
    duals, support = machine.dual_coef_[0], machine.support_
    steepness = duals @ centred[support]
    weights = steepness * direction + uncertainty * duals @ across[support]
    if machine.fit_status_ or steepness < 1e-3:
        return Plane(_rounded(direction))
    size = float(np.linalg.norm(weights))
    return Plane(_rounded(weights), float(steepness * along.mean() - machine.intercept_[0]) / size, 1 / size)


def _regress(u: Floats, y: Floats, before: Floats | None) -> tuple[Floats, float]:
    """The unit gradient by ridge regression towards `before`, and the error of each of its components."""
    count, dim = u.shape
    fallback = np.full(dim, dim**-0.5) if before is None else before
    if count < 4 or y.min() == y.max():
        return fallback, dim**-0.5
    u, y = u - u.mean(axis=0), (y - y.mean()) / y.std()
    free, slopes, slope = np.zeros(dim), np.zeros(dim), 0.0
    if before is not None and (along := u @ before).any():
        # The slope along the previous normal is not shrunk, so take that coordinate out first.
        free, slopes, slope = before, along @ u / (along @ along), along @ y / (along @ along)
        u, y = u - np.outer(along, slopes), y - slope * along
    turn, variance = _ridge(u, y)
    gradient = turn + (slope - slopes @ turn) * free
    size = float(np.linalg.norm(gradient))
    if size == 0:
        return fallback, dim**-0.5
    return gradient / size, math.sqrt(min(variance / (count * size**2), 1 / dim))


def _ridge(u: Floats, y: Floats) -> tuple[Floats, float]:
    """Coefficients and the variance of their predictions, at the penalty that cross-validates best."""
    count, wide = len(u), u.shape[1] > len(u)
    values, vectors = np.linalg.eigh(u @ u.T if wide else u.T @ u)
    kept = values > 1e-9 * max(values[-1], 1.0)
    values, vectors = values[kept], vectors[:, kept]
    parts = vectors.T @ y if wide else vectors.T @ (u.T @ y) / np.sqrt(values)
    shrink = values / (values + count * _RIDGES[:, None])
    squares = max(y @ y - parts @ parts, 0) + ((1 - shrink) ** 2) @ parts**2
    scores = count * squares / np.maximum(count - 2 - shrink.sum(axis=1), 1e-9) ** 2
    best = shrink[scores.argmin()] * parts
    coefficients = u.T @ (vectors @ (best / values)) if wide else vectors @ (best / np.sqrt(values))
    return coefficients, float(scores.min())


def _rounded(direction: Floats) -> Floats:
    rounded = np.round(direction / np.linalg.norm(direction), _DECIMALS)
    return np.asarray(rounded / np.linalg.norm(rounded))
