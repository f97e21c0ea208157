"""Mixtures of normal distributions, as densities to sample from."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import logsumexp

from uq.sampling.weighted import Floats

_ITERATIONS = 25
# A component narrower than this along any direction would give its outliers huge weights.
_LEAST_VARIANCE = 0.12**2


@dataclass(frozen=True)
class Mixture:
    """Components by share, mean and lower Cholesky factor of the covariance."""

    shares: Floats
    means: Floats
    factors: Floats

    @classmethod
    def centred(cls, dim: int, std: float = 1.0) -> "Mixture":
        return cls(np.ones(1), np.zeros((1, dim)), std * np.eye(dim)[None])

    def blended(self, other: "Mixture", share: float) -> "Mixture":
        """This mixture with `share` of its draws given to the other."""
        return Mixture(
            np.r_[(1 - share) * self.shares, share * other.shares],
            np.r_[self.means, other.means],
            np.r_[self.factors, other.factors],
        )

    def widened(self) -> "Mixture":
        """With no direction narrower than the standard normal, which keeps weights in the tails bounded."""
        covariances = self.factors @ self.factors.transpose(0, 2, 1)
        return Mixture(self.shares, self.means, _floored_factors(1.2 * covariances, 1.0))

    def rounded(self) -> "Mixture":
        """Without the last digits of the fit, which differ between processors and would spoil a replay."""
        shares = np.round(self.shares, 3)
        kept = shares > 0
        return Mixture(
            shares[kept] / math.fsum(shares), self.means[kept].round(2), self.factors[kept].round(2)
        )

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        component = rng.choice(len(self.shares), count, p=self.shares)
        x = self.means[component]
        for column, normals in enumerate(rng.standard_normal((x.shape[1], count))):
            x += self.factors[component, :, column] * normals[:, None]
        return x

    def log_ratio(self, x: Floats) -> Floats:
        """The logarithm of this density over the standard normal one."""
        return np.asarray(logsumexp(self.log_terms(x), axis=0) + (x**2).sum(axis=1) / 2)

    def log_terms(self, x: Floats) -> Floats:
        """The logarithm of share times density, by component and point, less (dim / 2) log(2 pi)."""
        standard = (x - self.means[:, None]) @ np.linalg.inv(self.factors).transpose(0, 2, 1)
        scale = np.log(self.shares) - np.log(np.diagonal(self.factors, axis1=1, axis2=2)).sum(axis=1)
        return np.asarray(scale[:, None] - np.einsum("cnd,cnd->cn", standard, standard) / 2)


def fit_mixture(x: Floats, weight: Floats, components: int, rng: np.random.Generator) -> Mixture:
    """Fit weighted points by expectation-maximisation.

    The correlations of a component with few effective points are shrunk towards zero.
    """
    dim = x.shape[1]
    heavy = weight > 1e-3 * weight.mean()
    x, weight = x[heavy], weight[heavy] / weight[heavy].sum()
    effective = 1 / (weight**2).sum()
    means = _spread_points(x, weight, min(components, len(x)), rng)
    mixture = Mixture(np.full(len(means), 1 / len(means)), means, np.tile(np.eye(dim), (len(means), 1, 1)))
    for _ in range(_ITERATIONS):
        terms = mixture.log_terms(x)
        belonging = np.exp(terms - terms.max(axis=0))
        belonging *= weight / belonging.sum(axis=0)
        belonging = belonging[belonging.sum(axis=1) > 1e-3]
        shares = belonging.sum(axis=1)
        belonging /= shares[:, None]
        means = belonging @ x
        centred = x - means[:, None]
        cov = (centred * belonging[:, :, None]).transpose(0, 2, 1) @ centred
        kept = (shares * effective / (shares * effective + dim))[:, None, None]
        factors = _floored_factors(kept * cov + (1 - kept) * cov * np.eye(dim), _LEAST_VARIANCE)
        mixture = Mixture(shares / shares.sum(), means, factors)
    return mixture


def _spread_points(x: Floats, weight: Floats, count: int, rng: np.random.Generator) -> Floats:
    """Starting means that are far apart, so that each separate region gets one."""
    chosen = [rng.choice(len(x), p=weight)]
    distance = np.full(len(x), math.inf)
    while len(chosen) < count:
        distance = np.minimum(distance, ((x - x[chosen[-1]]) ** 2).sum(axis=1))
        chance = weight * distance
        chosen.append(rng.choice(len(x), p=chance / chance.sum()))
    return x[chosen]


def _floored_factors(covariances: Floats, least: float) -> Floats:
    variances, axes = np.linalg.eigh(covariances)
    floored = (axes * np.maximum(variances, least)[:, None, :]) @ axes.transpose(0, 2, 1)
    return np.asarray(np.linalg.cholesky(floored), dtype=np.float64)
