"""Local linear regression: the mean and standard deviation of a response, given a few of its variables."""

import numpy as np

from uq.sampling.weighted import Floats

_PROBES = 300
_PASSES = 3
_NEIGHBOURS = 50
_RIDGE = 1e-3
# In the distance between points, every direction keeps at least this fraction of the largest weight.
_LEAST_RELEVANCE = 0.001
_QUERIES_AT_ONCE = 500


class LocalRegression:
    """A plane through the nearest points, for each column of `y`.

    Nearness is measured along the directions in which the response is found to bend.
    """

    def __init__(self, x: Floats, y: Floats) -> None:
        self._x, self._y = x, y
        self._neighbours = min(len(x), max(_NEIGHBOURS, 5 * (x.shape[1] + 1)))
        self._metric = np.eye(x.shape[1])
        probes = x[-_PROBES:]
        for _ in range(_PASSES):
            slopes = self._fit(probes)[0][:, 1:]
            slopes -= slopes.mean(axis=0)
            slopes /= np.sqrt((slopes**2).sum(axis=(0, 1))) + 1e-300
            relevance, axes = np.linalg.eigh(np.einsum("qim,qjm->ij", slopes, slopes))
            self._metric = axes * np.sqrt(np.maximum(relevance / (relevance[-1] or 1.0), _LEAST_RELEVANCE))

    def predict(self, x: Floats) -> tuple[Floats, Floats]:
        """The mean and the standard deviation about it, by point and column."""
        fits = [
            self._fit(x[start : start + _QUERIES_AT_ONCE]) for start in range(0, len(x), _QUERIES_AT_ONCE)
        ]
        return np.concatenate([plane[:, 0] for plane, _ in fits]), np.concatenate([fit[1] for fit in fits])

    def _fit(self, x: Floats) -> tuple[Floats, Floats]:
        known, asked = self._x @ self._metric, x @ self._metric
        squared = (known**2).sum(axis=1) - 2 * asked @ known.T
        near = np.argpartition(squared, self._neighbours - 1, axis=1)[:, : self._neighbours]
        squared = np.take_along_axis(squared, near, axis=1) + (asked**2).sum(axis=1)[:, None]
        weight = 1.1 - squared / (squared.max(axis=1, keepdims=True) + 1e-300)
        weight /= weight.sum(axis=1, keepdims=True)

        design = np.concatenate([np.ones((*near.shape, 1)), self._x[near] - x[:, None]], axis=2)
        weighted = (design * weight[:, :, None]).transpose(0, 2, 1)
        ridge = np.diag(np.r_[0.0, np.full(x.shape[1], _RIDGE)])
        plane = np.linalg.solve(weighted @ design + ridge, weighted @ self._y[near])
        residual = self._y[near] - design @ plane
        dof_share = np.maximum(1 - design.shape[2] * (weight**2).sum(axis=1, keepdims=True), 0.2)
        return plane, np.sqrt(np.einsum("qk,qkm->qm", weight, residual**2) / dof_share)
