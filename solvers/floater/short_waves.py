"""Where the water line is, by a hull's coefficients: short waves act on the hull just below it."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from solvers.floater.hydrodynamics import Radiation

_FEWEST = 4
_SHORT = 3.0  # radius times wave number
_REACH = 6.0  # over the wave number: no wave load of any size acts deeper


def height_of_origin(radiation: Radiation, radius: float, gravity: float) -> float:
    """The height (m) above the water line of the point that the moments are about.

    It is 0 unless the damping shows otherwise. The waves' vertical force, on a raked end or a shallow bottom
    up to `radius` (m) from the origin, has a moment too, so a small height cannot be told from 0.
    """
    heights = [_height(radiation, axis, radius, gravity) for axis in (0, 1)]
    return float(np.mean(heights)) if heights[0] * heights[1] > 0 else max(heights, key=abs)


def _height(radiation: Radiation, axis: int, radius: float, gravity: float) -> float:
    mode, sign = ((4, 1), (3, -1))[axis]
    numbers, horizontal = radiation.frequencies**2 / gravity, radiation.damping[:, axis, axis]
    short = np.flatnonzero((numbers * radius > _SHORT) & (horizontal > 0.02 * np.abs(horizontal).max()))
    if len(short) < _FEWEST:
        return 0.0
    # The vertical force dies away with frequency until the mesh's noise takes over, so find the quietest run.
    runs = sliding_window_view(short, max(len(short) // 3, _FEWEST))
    vertical = np.sqrt(np.quantile(np.abs(radiation.damping[runs, 2, 2]) / horizontal[runs], 0.6, axis=1))
    short, slack = runs[vertical.argmin()], radius * (0.005 + vertical.min())
    damping, decay = radiation.damping[short] / horizontal[short, None, None], 1 / numbers[short]
    arms = sign * damping[:, mode, axis]
    if np.mean(arms > slack - decay / 2) > 0.8 or np.mean(arms < -slack - _REACH * decay) > 0.8:
        return -float(np.median(arms + decay))
    return 0.0
