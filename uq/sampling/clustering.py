"""Counting a storm once, however many of its sea states exceed a load."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from uq.sampling.weighted import Floats

_MOST_KNOTS = 2000


@dataclass(frozen=True)
class Clustering:
    """How the sampled sea states come together in storms.

    Args:
        rarity: For each sample, -ln of the share of the time that its Hs is exceeded.
        storms_per_sea_state: The storms that exceed a load divided by the sea states that do, as a function
            of the probability of those sea states and of their mean rarity.
    """

    rarity: Floats
    storms_per_sea_state: Callable[[ArrayLike, ArrayLike], Floats]

    def ratio(self, probability: Floats, rarity_sum: Floats) -> Floats:
        """The storms for each sea state, over sets of sea states. It is 1 for an empty set.

        Args:
            probability: The sum of the weights in each set.
            rarity_sum: The sum of weight times rarity in each set.

        Returns:
            A number up to 1 for each set.
        """
        seen = probability > 0
        mean = np.divide(rarity_sum, probability, out=np.zeros_like(probability), where=seen)
        return np.where(seen, self.storms_per_sea_state(probability, mean), 1.0)

    def running_ratio(self, probability: Floats, rarity_sum: Floats) -> Floats:
        """`ratio` over sets that grow one entry at a time, so that the count of storms never falls.

        Args:
            probability: The running sum of the weights, from zero.
            rarity_sum: The running sum of weight times rarity.

        Returns:
            A number up to 1 for each set.
        """
        counts = np.arange(len(probability))
        knots = np.unique(np.geomspace(1, len(counts), _MOST_KNOTS).round().astype(int)) - 1
        ratio = np.interp(counts, knots, self.ratio(probability[knots], rarity_sum[knots]))
        storms = np.maximum.accumulate(ratio * probability)
        return np.divide(storms, probability, out=np.ones_like(storms), where=probability > 0)
