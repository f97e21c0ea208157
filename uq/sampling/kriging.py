"""Kriging (Gaussian process regression): the mean and scatter of a response, given a few variables."""

import math

import numpy as np
from scipy.linalg import cholesky, solve_triangular
from scipy.linalg.blas import dtrmm

from uq.sampling.weighted import Floats

_FITTED_POINTS, _KEPT_POINTS = 250, 600
_STEPS = 40
_BANDS, _BAND_POINTS = 6, 24
_QUERIES_AT_ONCE = 1000
_LEAST_NOISE = 1e-4  # of a column's variance


class Kriging:
    """A plane with smooth departures from it, and noise. The columns of `y` share their length scales.

    The latest points are used, since sampling moves towards what matters.
    """

    def __init__(self, x: Floats, y: Floats) -> None:
        x, y = x[-_KEPT_POINTS:], y[-_KEPT_POINTS:]
        self._centre, self._spread = x.mean(axis=0), np.where(np.ptp(x, axis=0) > 0, x.std(axis=0), np.inf)
        self._x = (x - self._centre) / self._spread
        self._mean, self._std = y.mean(axis=0), y.std(axis=0) + 1e-300
        y = (y - self._mean) / self._std
        # Rounded, because the last digits differ between processors and would spoil a replay.
        logs = _likeliest(self._x[-_FITTED_POINTS:], y[-_FITTED_POINTS:]).round(1)
        *self._relevance, self._bend, self._tilt, noise = np.exp(logs)
        self._noise = noise + _LEAST_NOISE
        factor = cholesky(self._covariance(self._x) + self._noise * np.eye(len(y)), lower=True)
        self._whiten = solve_triangular(factor, np.eye(len(y)), lower=True).T
        self._weights = self._whiten @ (self._whiten.T @ y)
        # The scatter is seldom the same in calm seas and in storms. So it is scaled, for each band of the
        # response, by how far the points are from what the others predict.
        precision = (self._whiten**2).sum(axis=1)[:, None]
        predicted, surprise = y - self._weights / precision, self._weights**2 / precision
        bands = np.array_split(np.argsort(predicted, axis=0), min(max(len(y) // _BAND_POINTS, 1), _BANDS))
        self._band_means, squares = (
            np.array([np.take_along_axis(values, band, axis=0).mean(axis=0) for band in bands])
            for values in (predicted, surprise)
        )
        self._band_scales = np.sqrt(squares)

    def predict(self, x: Floats) -> tuple[Floats, Floats]:
        """The mean and the standard deviation about it, by point and column."""
        means, variances = [], []
        for part in np.array_split((x - self._centre) / self._spread, math.ceil(len(x) / _QUERIES_AT_ONCE)):
            covariance = self._covariance(part)
            explained = dtrmm(1.0, self._whiten.T, covariance.T, lower=True).T
            own = 1 + self._bend + self._tilt * (part**2).sum(axis=1)
            means.append(covariance @ self._weights)
            variances.append(np.maximum(own - np.einsum("ij,ij->i", explained, explained), 0.0))
        mean, std = np.concatenate(means), np.sqrt(np.concatenate(variances) + self._noise)
        scales = list(map(np.interp, mean.T, self._band_means.T, self._band_scales.T))
        return self._mean + self._std * mean, self._std * (std * scales).T

    def _covariance(self, x: Floats) -> Floats:
        scale = np.sqrt(self._relevance)
        distance = _distances(x * scale, self._x * scale)
        return np.asarray(1 + self._bend * (1 + distance) * np.exp(-distance) + self._tilt * x @ self._x.T)


def _distances(a: Floats, b: Floats) -> Floats:
    squared = (a**2).sum(axis=1)[:, None] + (b**2).sum(axis=1) - 2 * a @ b.T
    return np.asarray(np.sqrt(np.maximum(squared, 0.0)))


def _likeliest(x: Floats, y: Floats) -> Floats:
    """The logarithms of each variable's relevance, and of the variances of departures, slopes and noise.

    A library's optimiser could change its path from release to release. These steps (Adam) stay as they are.
    """
    count, dim = x.shape
    start = np.log(np.r_[np.full(dim, 0.5 / dim), 1.0, 0.1 / dim, 0.05])
    logs, drift, size = start.copy(), np.zeros(dim + 3), np.zeros(dim + 3)
    products, identity = x @ x.T, np.eye(count)
    for step in range(1, _STEPS + 1):
        *relevance, bend, tilt, noise = np.exp(logs)
        scaled = x * np.sqrt(relevance)
        distance = _distances(scaled, scaled)
        decay = bend * np.exp(-distance)
        smooth = (1 + distance) * decay
        inverse = np.linalg.inv(1 + smooth + tilt * products + (noise + _LEAST_NOISE) * identity)
        weights = inverse @ y
        pull = weights @ weights.T / y.shape[1] - inverse
        near = pull * decay
        by_relevance = (scaled * (near @ scaled)).sum(axis=0) - near.sum(axis=1) @ scaled**2
        by_variance = (pull * smooth).sum(), tilt * (pull * products).sum(), noise * np.trace(pull)
        slope = np.r_[by_relevance, by_variance] / 2 - (logs - start) / 9
        drift, size = 0.7 * drift + 0.3 * slope, 0.9 * size + 0.1 * slope**2
        logs += 0.3 * drift / (1 - 0.7**step) / (np.sqrt(size / (1 - 0.9**step)) + 0.3)
    return np.asarray(logs)
