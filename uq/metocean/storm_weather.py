"""What a climate says of its storms: the weather that comes with an Hs, and the return values of a speed."""

import numpy as np
from scipy import optimize, special

from uq.metocean.climate import Climate
from uq.metocean.parts import Floats, exceedance_for
from uq.metocean.states import SeaStates

_DRAWS = 1000
_BEARINGS = np.arange(0.0, 360.0, 5.0)
_SHARPNESS = 20.0  # of a von Mises kernel, about 13 degrees wide
_NODES = 8000
_ABOVE_ANY_SPEED = 1000.0


def seas_with_height(climate: Climate, hs: float) -> SeaStates:
    """Random sea states that all have this Hs (m)."""
    u = np.random.default_rng(0).standard_normal((_DRAWS, climate.dim))
    u[:, 0] = np.clip(climate.hs.to_normal(np.array([hs]))[0], -8, 8)
    return climate.sea_states(u)


def commonest_bearing(bearings: Floats) -> float:
    nearness = np.cos(np.radians(_BEARINGS[:, None] - bearings))
    return float(_BEARINGS[np.exp(_SHARPNESS * nearness).sum(axis=1).argmax()])


def return_speed(climate: Climate, name: str, years: float) -> float:
    """The `wind_speed` or `current_speed` (m/s) that one 3-hour sea state exceeds in so many years.

    The chance of exceeding it is known given the earlier variables, and is integrated over them.
    """
    u = np.random.default_rng(0).standard_normal((_NODES, climate.dim))
    u[:, 0], step = np.linspace(-6, 8, _NODES, retstep=True)
    log_weights = -0.5 * u[:, 0] ** 2 + np.log(step / np.sqrt(2 * np.pi))
    seas, column = climate.sea_states(u).as_dict(), climate.variables.index(name)

    def excess(level: float) -> float:
        with np.errstate(all="ignore"):
            normals = climate.normals(seas | {name: np.full(_NODES, level)})[:, column]
        above = special.log_ndtr(-np.minimum(normals, 40.0))
        return float(special.logsumexp(log_weights + above) - np.log(exceedance_for(years)))

    return float(optimize.brentq(excess, 1e-6, _ABOVE_ANY_SPEED, xtol=1e-4))
