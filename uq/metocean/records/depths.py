"""Telling the depths of a current profile from one depth that moves with the tide."""

import numpy as np
import pandas as pd

from uq.metocean.records.times import Times

_TIDE = 7.0  # m: the furthest that the tide moves a depth from its median.


def has_profiles(time: Times) -> bool:
    """Whether most times have several rows."""
    return len(np.unique(time)) < 0.75 * len(time)


def steadied(time: pd.Series, depth: pd.Series) -> pd.Series:
    """Depths that move with the tide, each replaced by the median of its bin."""
    if depth.nunique() < 2:
        return depth
    bins = depth.groupby(time).rank(method="dense")
    moves = depth.groupby(bins).diff().abs() > 0
    # Fixed bins are few, and a meter that is laid again at another depth moves only once.
    if depth.nunique() <= 1.5 * bins.max() or moves.sum() <= max(1, 0.02 * len(depth)):
        return depth
    usual = depth.groupby(bins).transform("median")
    return depth.mask((depth - usual).abs() <= _TIDE, usual)
