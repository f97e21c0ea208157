"""The probability that one limit state is exceeded, from surrogates of its load."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri, stdtrit

from campaign.estimates.surrogates.limits import Limit
from solvers.arrays import Floats
from uq.chaos import Expansion, most_probable_maximum
from uq.chaos.reliability import GUMBEL_SCALE
from uq.form_sorm import FormResult, Surface
from uq.form_sorm.analysis import analyse
from uq.form_sorm.surface import outside_box
from uq.sampling import Estimate
from uq.sampling.weighted import Z_95
from uq.variables import Variables, distribution

STRENGTH, MAXIMUM = "strength", "scatter of maxima"

_SAMPLES = 20_000
_STANDARD_GUMBEL = distribution("gumbel", np.euler_gamma, 1 / GUMBEL_SCALE)

Surrogate = Expansion | Surface


@dataclass(frozen=True)
class Load:
    """A Gumbel maximum: surrogates of its mode and, from several `realisations`, of its scale."""

    mode: Surrogate
    scale: Surrogate | None
    realisations: int

    @classmethod
    def fitted(cls, fit: Callable[[Floats], Surrogate], maxima: Floats) -> "Load":
        mode, scale = most_probable_maximum(maxima)
        return cls(fit(mode), fit(scale) if scale.any() else None, maxima.shape[-1])

    def at(self, x: Floats, variate: Floats | float) -> Floats:
        return self.mode(x) + (np.maximum(self.scale(x), 0) * variate if self.scale else 0.0)

    def margin_of_error(self, x: Floats, variate: float) -> float:
        """Half the 95 % interval of the load at one point, from the fit and from the few realisations."""
        if self.scale is None:
            return _fit_margin(self.mode, x)
        # The variance of a Gumbel quantile that is estimated by moments.
        factor, std = (variate - np.euler_gamma) * GUMBEL_SCALE, self.scale(x)[0] / GUMBEL_SCALE
        error = std * math.sqrt((1 + 1.1396 * factor + 1.1 * factor**2) / self.realisations)
        few = stdtrit(self.realisations - 1, 0.975) * error
        return math.hypot(_fit_margin(self.mode, x), variate * _fit_margin(self.scale, x), few)


@dataclass(frozen=True)
class Assessment:
    """`probability` is sampled on the surrogates, and its interval includes their error."""

    limit: Limit
    load: Load
    form: FormResult
    probability: Estimate
    outside: list[str]

    @property
    def beta(self) -> float:
        return float(-ndtri(self.probability.value))

    @property
    def note(self) -> str:
        if self.form.status == "no failure domain":
            return "not converged: no failure domain"
        return "extrapolated" * bool(self.outside) if self.form.converged else "not converged"


def assess(limit: Limit, load: Load, variables: Variables, seed: int) -> Assessment:
    """The random variables are the study's parameters, the strength and the variability of the maxima."""
    extra = {STRENGTH: limit.strength_factor, MAXIMUM: _STANDARD_GUMBEL if load.scale else None}
    marginals = dict(zip(variables.names, variables.marginals, strict=True))
    marginals |= {name: marginal for name, marginal in extra.items() if marginal}
    correlation, count = np.eye(len(marginals)), variables.dim
    correlation[:count, :count] = variables.correlation

    def excess(x: Floats) -> Floats:
        assert limit.capacity is not None
        own = x[:, :count]
        return load.at(own, x[:, -1]) - limit.capacity(own) * (x[:, count] if limit.strength_factor else 1.0)

    form = analyse(excess, Variables(marginals, correlation), 0.0, _SAMPLES, seed)
    assert form.sampled is not None
    if not form.converged:
        return Assessment(limit, load, form, form.sampled, [])
    point = np.array([[form.design_point[name] for name in variables.names]])
    shift = load.margin_of_error(point, form.design_point.get(MAXIMUM, 0.0)) / form.slope
    outside = outside_box(variables.names, form.design_point, load.mode.lower, load.mode.upper)
    return Assessment(limit, load, form, _widened(form.sampled, shift), outside)


def _fit_margin(surrogate: Surrogate, x: Floats) -> float:
    if isinstance(surrogate, Expansion):
        return Z_95 * surrogate.error
    return float(stdtrit(surrogate.freedoms, 0.975) * surrogate.error(x)[0]) if surrogate.freedoms else 0.0


def _widened(sampled: Estimate, shift: float) -> Estimate:
    """The estimate, with its interval widened for an error of `shift` in the reliability index."""
    if not 0 < sampled.value < 1:
        return sampled
    middle, lower, upper = ndtri([sampled.value, *sampled.interval])
    ends = middle - math.hypot(middle - lower, shift), middle + math.hypot(upper - middle, shift)
    return Estimate.between(sampled.value, *ndtr(ends))
