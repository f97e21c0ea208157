"""Polynomials that are orthonormal under one variable's distribution, and their Gauss rules."""

import warnings
from dataclasses import dataclass

import numpy as np

from uq.reading import InputError
from uq.sampling.weighted import Floats
from uq.variables.distributions import Distribution, Lognormal, SciPyDistribution

_WIENER_ASKEY = {
    "Hermite": ("normal", "norm"),
    "Legendre": ("uniform",),
    "Laguerre": ("exponential", "expon", "gamma"),
    "Jacobi": ("beta",),
}
_REACH, _SPACING = 25.0, 0.02


@dataclass(frozen=True)
class Polynomials:
    """The recurrence b[k] p[k+1] = (s - a[k]) p[k] - b[k-1] p[k-1].

    s is the variable less its mean, over its standard deviation; or, if `of_normal`, its standard normal.
    """

    family: str
    a: Floats
    b: Floats
    of_normal: bool = False

    def values(self, s: Floats) -> Floats:
        """By degree, then by point."""
        table = np.ones((len(self.a), len(s)))
        for k in range(len(self.b)):
            before = self.b[k - 1] * table[k - 1] if k else 0.0
            table[k + 1] = ((s - self.a[k]) * table[k] - before) / self.b[k]
        return table

    def gauss_rule(self) -> tuple[Floats, Floats]:
        """Nodes and weights, one more than the degree (Golub and Welsch)."""
        nodes = np.asarray(np.linalg.eigvalsh(np.diag(self.a) + np.diag(self.b, -1)), dtype=np.float64)
        return nodes, 1 / (self.values(nodes) ** 2).sum(axis=0)


def hermite(degree: int) -> Polynomials:
    return Polynomials("Hermite", np.zeros(degree + 1), np.sqrt(np.arange(1.0, degree + 1)), of_normal=True)


def polynomials_for(marginal: Distribution, degree: int) -> Polynomials:
    """The variable's own polynomials, or Hermite's in its normal where those do not exist or converge."""
    name = type(marginal).__name__.lower()
    if isinstance(marginal, SciPyDistribution):
        name = getattr(getattr(marginal.frozen, "dist", None), "name", "")
    family = next((key for key, names in _WIENER_ASKEY.items() if name in names), "Stieltjes")
    if family == "Hermite" or isinstance(marginal, Lognormal) or name == "lognorm":
        return hermite(degree)
    recurrence = _stieltjes(marginal, degree)
    return Polynomials(family, *recurrence) if recurrence else hermite(degree)


def _stieltjes(marginal: Distribution, degree: int) -> tuple[Floats, Floats] | None:
    """The recurrence by integration over the normal; None if the moments do not converge on the grid."""
    z = np.arange(-_REACH, _REACH, _SPACING)
    with warnings.catch_warnings(action="ignore"):
        try:
            s = (marginal.from_normal(z) - marginal.mean) / marginal.deviation
        except (InputError, OverflowError):
            return None
        before, current = np.zeros_like(z), np.exp(-(z**2) / 4)
        current /= np.linalg.norm(current)
        a, b = np.zeros(degree + 1), np.zeros(degree + 1)
        for k in range(degree + 1):
            a[k] = (s * current**2).sum()
            following = (s - a[k]) * current - b[k - 1] * before
            b[k] = np.sqrt((following**2).sum())
            before, current = current, following / b[k]
    settled = np.isfinite(current).all() and np.abs(current[[0, -1]]).max() < 1e-6
    return (a, b[:-1]) if settled else None
