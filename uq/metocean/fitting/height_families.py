"""Fitting one family of distributions to a record of Hs.

All are fitted by weighted least squares on quantiles that reach evenly into the tail. This gives the rare
heights far more weight than a likelihood does, which the many ordinary hours dominate.
"""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

import numpy as np
from scipy import optimize, special

from uq.metocean.fitting.height_sample import HeightSample
from uq.metocean.heights import ExponentiatedWeibull, HeightModel, OchiWhalen, ParetoTail, Weibull
from uq.metocean.parts import Floats, log_complement

ModelT = TypeVar("ModelT", bound=HeightModel)
Search = list[tuple[float, float, float]]
"""The start, the least and the greatest value of each parameter."""

# A few storms say little about the Pareto shape, so it is drawn towards zero, the exponential tail.
_SHAPE_PRIOR_STD = 0.15
_MOST_COUNTED_STORMS = 20  # The highest few set the far quantiles, however many pass the threshold.
_EMPHASIS = 0.3  # A squared error is weighted by its exceedance probability to this power.
_LEVELS = 60


def fit_weibull(sample: HeightSample, bound: float | None) -> Weibull:
    def build(x: Floats) -> Weibull:
        return Weibull.model_construct(upper_bound=bound, scale=np.exp(x[0]), shape=x[1], location=x[2])

    median = float(sample.exceeded(0.5))
    search = [(np.log(median), -9, 4), (1.1, 0.3, 10), (median / 4, 0, median)]
    return _fit_quantiles(sample, build, search)[0]


def fit_exponentiated_weibull(sample: HeightSample, bound: float | None) -> ExponentiatedWeibull:
    return _fit_quantiles(sample, partial(_exponentiated, bound=bound), _exponentiated_search(sample))[0]


def _exponentiated(x: Floats, bound: float | None = None) -> ExponentiatedWeibull:
    """From the logarithms of the median, shape and exponent, which are far less correlated than its own."""
    median, shape, exponent = np.exp(x)
    scale = median / (-np.log(-np.expm1(-np.log(2) / exponent))) ** (1 / shape)
    return ExponentiatedWeibull.model_construct(
        upper_bound=bound, scale=scale, shape=shape, exponent=exponent
    )


def _exponentiated_search(sample: HeightSample) -> Search:
    return [(float(np.log(sample.exceeded(0.5))), -9, 4), (0, -1.4, 2.5), (1, -1.5, 7)]


def fit_ochi_whalen(sample: HeightSample, bound: float | None) -> OchiWhalen:
    """The better of the two ways to keep p k <= 0."""
    median = float(sample.exceeded(0.5))

    def build(x: Floats, sign: int) -> OchiWhalen:
        # Scaled by the median, about which the parameters are least correlated.
        m, p, k = x[1], sign * x[2], -sign * x[3]
        a = np.exp(x[0] + p) / median**m
        return OchiWhalen.model_construct(upper_bound=bound, a=a, m=m, p=p / median**k, k=k)

    search: Search = [(-0.4, -6, 3), (0.9, 0.05, 10), (0.5, 1e-6, 30), (0.8, 0.05, 4)]
    fits = [_fit_quantiles(sample, partial(build, sign=sign), search) for sign in (1, -1)]
    return min(fits, key=lambda fit: fit[1])[0]


def fit_pareto_tail(sample: HeightSample, bound: float | None, probability: float) -> ParetoTail:
    """An exponentiated Weibull below the Hs exceeded with this probability, and a Pareto tail above it."""
    threshold = float(sample.exceeded(probability))
    room = np.inf if bound is None else bound - threshold
    scale, shape = _fit_excesses(sample, probability, room)
    cut = _pareto_exceedance(room / scale, shape)
    return ParetoTail.model_construct(
        upper_bound=bound,
        threshold=threshold,
        probability=probability / (1 - cut + probability * cut),
        scale=scale,
        shape=shape,
        body=_fit_body(sample, threshold, probability),
    )


def _pareto_exceedance(z: float, shape: float) -> float:
    if np.isinf(z) or shape * z <= -1:
        return 0.0
    return float(np.exp(-np.log1p(shape * z) / shape if shape else -z))


def _fit_excesses(sample: HeightSample, probability: float, room: float) -> tuple[float, float]:
    """Scale and shape of the excess over the threshold, which can be no more than `room`."""
    shares = np.geomspace(1, min(0.5 * sample.step / sample.total / probability, 0.1), _LEVELS)
    seen = sample.exceeded(probability * shares)
    threshold, excess = seen[0], seen - seen[0]
    mean = max(float(np.average(excess, weights=shares)), 1e-3)
    storms = np.clip(sample.storms_above(threshold), 1, _MOST_COUNTED_STORMS)
    weights = np.sqrt(storms * shares**_EMPHASIS / np.sum(shares**_EMPHASIS)) / mean

    def errors(x: Floats) -> Floats:
        scale, shape = mean * np.exp(x[0]), x[1]
        cut = _pareto_exceedance(room / scale, shape)
        depth = -np.log(cut + shares * (1 - cut))
        fitted = scale * depth * special.exprel(shape * depth)
        return np.append(weights * (fitted - excess), shape / _SHAPE_PRIOR_STD)

    x = _least_squares(errors, [(0, -3, 2), (0.01, -0.5, 0.5)])[0]
    return mean * float(np.exp(x[0])), float(x[1])


def _fit_body(sample: HeightSample, threshold: float, probability: float) -> ExponentiatedWeibull:
    above = special.ndtr(-np.linspace(-2.3, -special.ndtri(probability), _LEVELS, endpoint=False))
    seen, log_share = sample.exceeded(above), np.log1p(-above) - np.log1p(-probability)

    def errors(x: Floats) -> Floats:
        body = _exponentiated(x)
        below = log_complement(body.log_exceedance(np.array(threshold)))
        return np.asarray(np.log(body.height(log_complement(log_share + below)) / seen))

    return _exponentiated(_least_squares(errors, _exponentiated_search(sample))[0])


def _fit_quantiles(
    sample: HeightSample, build: Callable[[Floats], ModelT], search: Search
) -> tuple[ModelT, float]:
    u = np.linspace(-2.0, -special.ndtri(0.5 * sample.step / sample.total), _LEVELS)
    seen, logs, weights = sample.exceeded(special.ndtr(-u)), special.log_ndtr(-u), np.exp(-(u**2) / 16)
    x, cost = _least_squares(lambda x: weights * (build(x).height(logs) - seen), search)
    return build(x), cost


def _least_squares(errors: Callable[[Floats], Floats], search: Search) -> tuple[Floats, float]:
    start, lower, upper = zip(*search, strict=True)
    with np.errstate(all="ignore"):
        fit = optimize.least_squares(
            lambda x: np.nan_to_num(errors(x), nan=1e3).clip(-1e3, 1e3),
            start,
            bounds=(lower, upper),
            max_nfev=80,
        )
    return fit.x, float(fit.cost)
