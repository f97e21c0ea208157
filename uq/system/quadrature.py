"""Adaptive integration that evaluates many points at once, since each call of a large diagram is slow."""

import warnings
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_TOLERANCE = 1e-8
_WORTH_A_WARNING = 1e-5
_ROUNDS = 40
_SPLITS_A_ROUND = 16


def integrate(function: Callable[[Floats], Floats], edges: ArrayLike) -> Floats:
    """The integrals from the first of `edges` to the last of a function (n,) -> (k, n), never negative.

    The tolerance is relative to the sum of the k integrals, however small that is.
    """
    edges = np.asarray(edges, dtype=float)
    start, end = edges[:-1], edges[1:]
    values = _panels(function, start, end)
    errors = np.full(len(start), np.inf)
    for _ in range(_ROUNDS):
        allowed = _TOLERANCE * values.sum()
        if errors.sum() <= allowed:
            break
        worst = np.argsort(-errors)[:_SPLITS_A_ROUND]
        worst = worst[errors[worst] > allowed / len(errors)]
        middle = (start[worst] + end[worst]) / 2
        new_start, new_end = np.append(start[worst], middle), np.append(middle, end[worst])
        halves = _panels(function, new_start, new_end)
        change = np.abs(sum(np.hsplit(halves, 2)) - values[:, worst]).sum(axis=0)
        start, end = np.append(np.delete(start, worst), new_start), np.append(np.delete(end, worst), new_end)
        values = np.hstack([np.delete(values, worst, axis=1), halves])
        errors = np.append(np.delete(errors, worst), np.tile(change / 2, 2))
    if not errors.sum() <= _WORTH_A_WARNING * values.sum():
        warnings.warn(f"an integral has a relative error of {errors.sum() / values.sum():.1g}.", stacklevel=2)
    return np.asarray(values.sum(axis=1))


def _panels(function: Callable[[Floats], Floats], start: Floats, end: Floats) -> Floats:
    half = (end - start) / 2
    points = (start + half)[:, None] + half[:, None] * _NODES
    return np.asarray(function(points.ravel()).reshape(-1, *points.shape) @ _WEIGHTS * half)
