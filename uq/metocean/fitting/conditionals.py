"""Tz and wind speed given Hs, fitted to moments that a Gaussian kernel in Hs smooths."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from uq.metocean import weibull
from uq.metocean.fitting.storm_wind import StormWinds
from uq.metocean.parts import Floats

Curve = tuple[float, float, float]

_NODES = 40
_RELATIVE_BANDWIDTH, _LEAST_BANDWIDTH = 0.1, 0.06
_FEWEST_ROWS, _ENOUGH_ROWS = 6, 300
_EXPONENT_PRIOR = 0.2
_GREAT_HS, _WIDEST_IN_STORMS = 15.0, 0.16  # The standard deviation of ln Tz in such seas.


@dataclass(frozen=True, eq=False)
class Moments:
    """The conditional mean and standard deviation at increasing `hs`, and the weight of each in a fit."""

    hs: Floats
    mean: Floats
    deviation: Floats
    weight: Floats
    storms: StormWinds | None = None

    def up_to(self, hs: float) -> "Moments":
        count = max(5, int(np.searchsorted(self.hs, hs)))
        return Moments(self.hs[:count], self.mean[:count], self.deviation[:count], self.weight[:count])


def weighted_moments(hs: Floats, values: Floats, hours: Floats) -> Moments:
    """The standard deviation is taken about the local trend, which would otherwise inflate it."""
    heights, group = np.unique(np.round(hs, 2), return_inverse=True)
    time, first, second = (np.bincount(group, hours * values**power) for power in range(3))
    nodes = np.linspace(np.sqrt(np.quantile(hs, 0.02)), np.sqrt(hs.max()), _NODES)[:, None] ** 2
    kernel = np.exp(
        -0.5 * ((heights - nodes) / np.maximum(_RELATIVE_BANDWIDTH * nodes, _LEAST_BANDWIDTH)) ** 2
    )
    rows = kernel @ np.bincount(group)
    keep = rows >= min(_FEWEST_ROWS, rows.max() / 4)
    kernel, rows = kernel[keep] / (kernel[keep] @ time)[:, None], rows[keep]
    centre, mean = kernel @ (time * heights), kernel @ first
    spread = np.maximum(kernel @ (time * heights**2) - centre**2, 1e-4)
    trend = (kernel @ (first * heights) - centre * mean) ** 2 / spread
    variance = np.maximum(kernel @ second - mean**2 - trend, 1e-6) * rows / np.maximum(rows - 1, rows / 2)
    return Moments(centre, mean, np.sqrt(variance), np.sqrt(np.minimum(rows, _ENOUGH_ROWS)))


def fit_log_period(moments: Moments, storm_hs: float) -> tuple[Curve, Curve, float]:
    """Fit the mean and standard deviation of ln Tz up to `storm_hs`, and the exponent of Tz above it."""
    seen = moments.up_to(storm_hs)
    weight = seen.weight / seen.deviation
    a0, a1, a2 = _fit_curve(seen.hs, seen.mean, weight, np.power, (0.05, 1.5), (-np.inf, 0))
    # The floor keeps the standard deviation from vanishing above the highest recorded Hs.
    floor = 0.7 * seen.deviation.min()
    std = _fit_curve(seen.hs, seen.deviation, weight, _decay, (0.02, 3), (floor, -0.9 * floor))
    if std[0] + std[1] * np.exp(-std[2] * _GREAT_HS) > _WIDEST_IN_STORMS:
        # Swell and wind sea mix in the record, but a great storm has one peak period.
        limit = min(floor, _WIDEST_IN_STORMS - 0.04)
        std = _fit_curve(
            seen.hs, seen.deviation, weight, _decay, (0.1, 3), (limit, 0), _WIDEST_IN_STORMS - 0.03
        )
    # Where storms are few, the exponent is drawn towards one half, which is constant steepness.
    # It is never more: seas do not get flatter as storms grow.
    reach = np.log(np.maximum(moments.hs / storm_hs, 1.0))
    rise = moments.mean - (a0 + a1 * storm_hs**a2)
    exponent = (reach @ rise + 0.5 * _EXPONENT_PRIOR) / (reach @ reach + _EXPONENT_PRIOR)
    return (a0, a1, a2), (*std[:2], -std[2]), float(np.clip(exponent, 0.3, 0.5))


def _decay(hs: Floats, rate: float) -> Floats:
    return np.exp(-rate * hs)


def fit_wind_speed(moments: Moments, storm_hs: float, linear: bool) -> tuple[Curve, Curve]:
    return fit_wind_shape(moments.up_to(storm_hs)), fit_wind_scale(moments, linear)


def fit_wind_shape(moments: Moments) -> Curve:
    """The curve of the Weibull shape that gives these moments."""
    shape = weibull.from_moments(np.maximum(moments.mean, 1e-3), moments.deviation)[1]
    return _fit_curve(moments.hs, shape, moments.weight / shape, np.power, (0.2, 2.5), (0.8, 0))


def fit_wind_scale(moments: Moments, linear: bool) -> Curve:
    """The curve of the Weibull scale that gives these moments."""
    scale = weibull.from_moments(np.maximum(moments.mean, 1e-3), moments.deviation)[0]
    # A power above 1 would run away, were it not for the storm exponent that takes over from it.
    exponents = (1.0, 1.0) if linear else (0.2, 1.0)
    return _fit_curve(moments.hs, scale, moments.weight / np.sqrt(scale), np.power, exponents, (0.1, 0))


def _fit_curve(
    hs: Floats,
    target: Floats,
    weight: Floats,
    term: Callable[[Floats, float], Floats],
    limits: tuple[float, float],
    least: tuple[float, float],
    most: float = np.inf,
) -> Curve:
    """a + b term(hs, c) by least squares, with c within `limits`, (a, b) >= `least` and a <= `most`."""

    def linear_part(c: float) -> optimize.OptimizeResult:
        design = np.column_stack([weight, weight * term(hs, c)])
        return optimize.lsq_linear(design, weight * target, bounds=(least, (most, np.inf)), method="bvls")

    c = limits[0]
    if limits[1] > c:
        c = float(optimize.minimize_scalar(lambda c: linear_part(c).cost, bounds=limits, method="bounded").x)
    a, b = linear_part(c).x
    return float(a), float(b), c
