"""Writing a load history into a lane."""

from functools import lru_cache

import numpy as np

from solvers.arrays import Floats
from solvers.floater.load_history import LoadHistory
from solvers.sea.synthesis import Grid
from solvers.simulation.lane import Lane
from uq.reading import InputError

_FINER = 8
_MARGIN = 24  # knots, over which the filters forget their ends


def write_history(lane: Lane, history: LoadHistory) -> None:
    """It takes the last block of the series."""
    plan, span = lane.plan, history.time[-1] - history.time[0]
    if span < plan.duration * (1 - 1e-9):
        raise InputError(
            f"the load history covers {span:g} s. Shorten the {plan.duration:g} s simulation to that."
        )
    steady = history.mean if plan.grid.start < 0 else np.asarray(history.loads[0])
    lane.set("history", point=history.point, steady=steady.reshape(2, 3))
    lane.memory.series[lane.index, -1, :, :6] = _knots(history, plan.grid) - steady


@lru_cache(maxsize=4)
def _knots(history: LoadHistory, grid: Grid) -> Floats:
    """Mirrored at its ends to fill the transient, and without what is too rapid for the grid."""
    from scipy.integrate import cumulative_trapezoid
    from scipy.ndimage import spline_filter1d
    from scipy.signal import resample_poly

    time, step, mean = np.subtract(history.time, history.time[0]), grid.spacing / _FINER, history.mean
    span, count = time[-1], _FINER * (grid.count + 2 * _MARGIN)
    fine = grid.times[0] - _MARGIN * grid.spacing + step * np.arange(count)
    mirrored = span - abs(fine % (2 * span) - span)
    if np.median(np.diff(time)) < step:
        # Means over each fine step, so that rapid vibration does not fold into slow loads.
        integral = cumulative_trapezoid(history.loads - mean, time, axis=0, initial=0)
        start, end = ((mirrored + side * step / 2).clip(0, span) for side in (-1, 1))
        values = [(np.interp(end, time, c) - np.interp(start, time, c)) / (end - start) for c in integral.T]
    else:
        values = [np.interp(mirrored, time, column) for column in (history.loads - mean).T]
    coarse = resample_poly(np.transpose(values), 1, _FINER, axis=0)
    knots: Floats = mean + spline_filter1d(coarse, axis=0)[_MARGIN:-_MARGIN]
    return knots
