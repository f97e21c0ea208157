"""The wave period given Hs, from the rows of a scatter table."""

import numpy as np

from uq.metocean.curves import Curve
from uq.metocean.parts import Floats
from uq.metocean.tables.result import rounded
from uq.metocean.tables.scatter import Scatter
from uq.metocean.tables.scatter_tail import is_rounded, storms_in

_STORMS_FOR_A_CLASS = 5.0
_DIGITS_FOR_A_CLASS = 20
_LEAST_DEVIATION = 0.04
_EXPONENT_PRIOR = 0.2  # The weight of constant steepness, in squared units of ln Hs.


def over_peak_period(period: str, gamma: float) -> float:
    """The energy period or the mean period of a JONSWAP spectrum, over its peak period. Otherwise 1."""
    return {
        "te": (4.2 + gamma) / (5 + gamma),
        "tm01": 0.7303 + 0.04936 * gamma - 0.006556 * gamma**2 + 0.0003610 * gamma**3,
    }.get(period, 1.0)


def period_curve(table: Scatter, years: float, hs: Floats, gamma: float) -> Curve:
    """The moments of ln T in each class that holds enough storms, and a power of Hs above those classes.

    `hs` is the median Hs within each class.
    """
    filled = table.shares.sum(axis=1) > 0
    time, hs = table.shares[filled].sum(axis=1), hs[filled]
    mean, deviation = _log_moments(table, table.shares[filled] / time[:, None])
    storms = storms_in(time, years)
    sound = (storms >= _STORMS_FOR_A_CLASS) & (
        time >= _DIGITS_FOR_A_CLASS * table.step * is_rounded(table, years)
    )
    sound[np.argmax(time)] = True
    top = int(np.flatnonzero(sound)[-1])
    # Where storms are few, the exponent is drawn towards one half, which is constant steepness.
    reach = np.log(hs / hs[top])
    weighted = reach * (reach > -0.5) * np.minimum(storms / _STORMS_FOR_A_CLASS, 1.0)
    exponent = (weighted @ (mean - mean[top]) + 0.5 * _EXPONENT_PRIOR) / (weighted @ reach + _EXPONENT_PRIOR)
    medians = np.exp(np.r_[mean[sound][0], mean[sound], mean[top] + np.clip(exponent, 0.3, 0.7) * np.log(2)])
    return Curve(
        hs=rounded(np.r_[hs[sound][0] / 2, hs[sound], 2 * hs[top]]),
        median=rounded(medians / over_peak_period(table.period, gamma)),
        log_deviation=rounded(np.pad(deviation[sound], 1, mode="edge")),
    )


def _log_moments(table: Scatter, chances: Floats) -> tuple[Floats, Floats]:
    """With Sheppard's corrections, since grouping periods into classes spreads them."""
    middles = table.periods.middles()
    grouping = chances @ ((2 * (middles - table.periods.edges[:-1]) / middles) ** 2 / 12)
    mean = chances @ np.log(middles)
    variance = chances @ np.log(middles) ** 2 - mean**2 - grouping
    return mean + grouping / 2, np.sqrt(np.maximum(variance, _LEAST_DEVIATION**2))
