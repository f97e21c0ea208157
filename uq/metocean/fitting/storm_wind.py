"""How wind grows with Hs in storms, which the many rows of ordinary seas would otherwise decide."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from uq.metocean.parts import Floats
from uq.metocean.records.cleaning import hours_of

# Wind goes as the square root of Hs in a fully developed sea, and as Hs where the fetch limits the sea.
EXPONENTS = 0.5, 1.0

_PRIOR_DEVIATION = 0.2
_LEAST_SCATTER = 0.05
_CALM_HOURS = 48.0
_NEAR_PEAK = 0.85


@dataclass(frozen=True, eq=False)
class StormWinds:
    """The mean Hs (m) and wind speed (m/s) about the peak of each storm."""

    hs: Floats
    speed: Floats


def storm_winds(rows: pd.DataFrame, threshold: float) -> StormWinds:
    """A storm ends when Hs has been below `threshold` for two days."""
    rows = rows[rows["hs"] >= threshold]
    storm = np.cumsum(np.diff(hours_of(rows), prepend=-np.inf) > _CALM_HOURS)
    near_peak = (rows["hs"] >= _NEAR_PEAK * rows.groupby(storm)["hs"].transform("max")).to_numpy()
    means = rows[near_peak].groupby(storm[near_peak])[["hs", "wind_speed"]].mean()
    means = means[means["wind_speed"] > 0]
    return StormWinds(means["hs"].to_numpy(), means["wind_speed"].to_numpy())


def fit_exponent(storms: StormWinds, hs: float, speed: float) -> float:
    """The power of Hs by which the mean wind grows from `speed` at `hs`, with each storm counted once.

    Where the storms are few or alike, it is drawn towards the middle of what is physical.
    """
    reach, rise = np.log(storms.hs / hs), np.log(storms.speed / speed)
    middle = sum(EXPONENTS) / 2
    if len(reach) < 3:
        return middle
    scatter = max(float(np.std(rise - reach * (reach @ rise) / max(reach @ reach, 1e-9))), _LEAST_SCATTER)
    prior = (scatter / _PRIOR_DEVIATION) ** 2
    # The mean of the logarithm lies below the logarithm of the mean.
    exponent = (reach @ (rise + scatter**2 / 2) + prior * middle) / (reach @ reach + prior)
    return float(np.clip(exponent, *EXPONENTS))
