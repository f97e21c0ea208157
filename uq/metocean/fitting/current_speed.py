"""Fitting the speed of a current, and its growth with Hs where the record shows one."""

import numpy as np
import pandas as pd
from scipy import optimize, special

from uq.metocean.current import CurrentSpeed
from uq.metocean.parts import Floats
from uq.metocean.records.cleaning import hours_of

_FEWEST_ROWS = 100
_STRETCH_HOURS = 120.0  # Rows within one such stretch are not independent.
_FEWEST_STRETCHES = 5
_CHANCE = 0.002
_LEAST_RISE = 0.1
_STARTS = (0.25, 0.5, 0.75, 0.9, 0.97)  # Quantiles of Hs at which growth may begin.
_GAIN_FOR_A_START = 3.0  # In the logarithm of the likelihood.
_FASTEST_GROWTH = 0.15  # m/s for each metre of Hs: a drift of some 5 % of a hurricane's wind.
_MOST_ROWS = 20_000


def fit_speed(rows: pd.DataFrame) -> CurrentSpeed:
    """Weibull, by maximum likelihood. `rows` hold `current_speed`, `hours`, and `hs` where it is known."""
    # A reading of zero stands for a quarter of the smallest other one.
    speed = rows["current_speed"]
    rows = rows.assign(current_speed=speed.clip(lower=speed[speed > 0].min() / 4))
    paired = rows.dropna(subset="hs")
    if len(paired) >= _FEWEST_ROWS and _grows_with_hs(paired):
        return _fit_growth(paired)
    scale, shape = _weibull(rows["current_speed"].to_numpy(), rows["hours"].to_numpy())
    return CurrentSpeed(scale=scale, shape=shape)


def _weibull(speed: Floats, hours: Floats) -> tuple[float, float]:
    logs = np.log(speed / speed.max())
    mean_log = np.average(logs, weights=hours)

    def score(shape: float) -> float:
        return float(np.average(logs, weights=hours * np.exp(shape * logs)) - 1 / shape - mean_log)

    shape = 100.0 if score(100) < 0 else 0.2 if score(0.2) > 0 else float(optimize.brentq(score, 0.2, 100))
    scale = speed.max() * np.average(np.exp(shape * logs), weights=hours) ** (1 / shape)
    return float(min(scale, 5)), shape


def _grows_with_hs(rows: pd.DataFrame) -> bool:
    """Whether speed rises with Hs, in all seas or in the highest tenth, by more than chance would explain."""
    stretch = np.unique(hours_of(rows) // _STRETCH_HOURS, return_inverse=True)[1]
    count = stretch.max() + 1
    if count < _FEWEST_STRETCHES:
        return False
    hs, speed = rows["hs"].to_numpy(), rows["current_speed"].to_numpy()
    for start in np.quantile(hs, [0, 0.9]):
        x = np.maximum(hs - start, 0)
        x = x - x.mean()
        slope = x @ speed / max(x @ x, 1e-12)
        scores = np.bincount(stretch, x * (speed - speed.mean() - slope * x))
        error = np.sqrt(scores @ scores * count / (count - 1)) / max(x @ x, 1e-12)
        # A few storms hold all the evidence, and then its standard error is itself uncertain.
        weights = np.bincount(stretch, x**2)
        freedom = max(weights.sum() ** 2 / max(weights @ weights, 1e-24) - 1, 2)
        is_sure = slope > special.stdtrit(freedom, 1 - _CHANCE) * error
        if is_sure and slope * x.max() > _LEAST_RISE * speed.mean():
            return True
    return False


def _fit_growth(rows: pd.DataFrame) -> CurrentSpeed:
    top = float(rows["hs"].max())
    hs, speed, hours = _thinned(rows)
    first = np.r_[np.log(_weibull(speed, hours)), 0.1, 0.2]

    def cost(x: Floats, start: float) -> float:
        growth = 1 + x[2] * np.maximum(hs - start, 0)
        scale, shape = np.exp(x[0]) * growth, np.exp(x[1]) * growth ** x[3]
        power = shape * np.log(speed / scale)
        return float(np.average(np.exp(np.minimum(power, 50)) - power - np.log(shape), weights=hours))

    limits = [(-7, np.log(5)), (np.log(0.5), np.log(100)), (0, 20), (0, 1)]
    starts = [0.0, *np.quantile(rows["hs"], _STARTS).tolist()]
    fits = [optimize.minimize(cost, first, (start,), bounds=limits) for start in starts]
    # About one row a day is independent of the others.
    gains = [(fits[0].fun - fit.fun) * hours.sum() / 24 for fit in fits]
    best = int(np.argmax(gains)) if max(gains) > _GAIN_FOR_A_START else 0
    log_scale, log_shape, growth, shape_exponent = map(float, fits[best].x)
    scale = float(np.exp(log_scale))
    return CurrentSpeed(
        scale=scale,
        shape=float(np.exp(log_shape)),
        growth_with_hs=growth,
        growth_above_hs=starts[best] or None,
        shape_exponent=shape_exponent if shape_exponent > 0.01 else None,
        storm_hs=top,
        storm_growth=min(growth, _FASTEST_GROWTH / scale),
    )


def _thinned(rows: pd.DataFrame) -> tuple[Floats, Floats, Floats]:
    """Hs, speed and hours. Of a long record's ordinary seas, one row stands for several."""
    step = len(rows) // _MOST_ROWS + 1
    is_high = rows["hs"] > rows["hs"].quantile(1 - 0.1 / step)
    usual = rows[~is_high].sample(frac=1 / step, random_state=0)
    kept = pd.concat([usual.assign(hours=usual["hours"] * step), rows[is_high]])
    hs, speed, hours = kept[["hs", "current_speed", "hours"]].to_numpy().T
    return hs, speed, hours
