"""A check of a run against the one answer known beforehand: how often its storms occur."""

import numpy as np

from uq.metocean import Climate
from uq.sampling import Tail, WeightedSamples
from uq.sampling.weighted import Floats

_MILDEST_SHARE = 0.1
_TOLERATED_FACTOR = 1.5


def storm_warnings(samples: WeightedSamples, hs: Floats, extreme: np.ndarray, climate: Climate) -> list[str]:
    """Compare the samples' probability of the waves behind the `extreme` ones with the climate's own.

    This detects Markov chains that were slow to reach the governing storms, which an interval cannot show.
    """
    hs = np.nan_to_num(hs)
    weight = samples.per_sample(len(hs))[extreme]
    if not weight.any():
        return []
    height = float(np.quantile(hs[extreme], _MILDEST_SHARE, weights=weight, method="inverted_cdf"))
    found, exact = Tail(samples, hs).exceedance(height), float(climate.hs.exceedance(height))
    within = found.interval[0] <= exact <= found.interval[1]
    if within or 1 / _TOLERATED_FACTOR < found.value / exact < _TOLERATED_FACTOR:
        return []
    return [
        f"The samples give Hs above {height:.1f} m a probability of {found.value:.2g}, but the climate "
        f"gives {exact:.2g}. These storms cause the extremes, so the estimates of rare events are probably "
        f"too {'LOW' if found.value < exact else 'high'}, by more than their intervals show. Run with more "
        "samples, or by another method."
    ]
