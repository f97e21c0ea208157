"""A campaign's weighted samples, under the best-fit climate or any other distribution of Hs."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from campaign.study import Study
from uq.metocean import Climate
from uq.metocean.heights import HeightModel
from uq.metocean.storms import StormHistories, storm_histories
from uq.sampling import WeightedSamples
from uq.sampling.clustering import Clustering
from uq.sampling.weighted import Floats

CLIMATE_DURATION = 10_800.0

_RAREST = 45.0  # At an upper bound the rarity is infinite.
_LEAST_RATIO = 1e-30  # Smaller weights would underflow when they are squared for a variance.


@dataclass(frozen=True)
class Seas:
    """The Hs of each sample, which is NaN if it was lost, and the weights under `climate.predictive()`."""

    climate: Climate
    hs: Floats
    predictive: WeightedSamples

    def weights(self, heights: HeightModel) -> WeightedSamples:
        if heights is (drawn := self.climate.predictive().hs):
            return self.predictive
        return self.predictive.reweighted(density_ratio(heights, drawn, self.hs))


@dataclass(frozen=True)
class Sampling:
    """How the samples were drawn. `advice` tells the user how to make this method reach further.

    `covers_all_lines` says that the sampling explored the high tensions of every line. With a climate, the
    weights stand for the distribution `heights`, and `histories` is given if storms are counted.
    """

    samples: WeightedSamples
    threshold: float | None
    advice: str
    covers_all_lines: bool = False
    seas: Seas | None = None
    heights: HeightModel | None = None
    histories: StormHistories | None = None

    def in_climate(self, climate: Climate, hs: Floats, study: Study) -> "Sampling":
        """From the weights under the climate's predictive distribution to those under its best fit."""
        drawn = replace(self, seas=Seas(climate, hs, self.samples)).with_heights(climate.hs)
        return drawn if study.settings.reliability.count == "sea-states" else drawn.by_storms(study)

    def with_heights(self, heights: HeightModel) -> "Sampling":
        assert self.seas is not None
        return replace(self, samples=self.seas.weights(heights), heights=heights)

    def by_storms(self, study: Study) -> "Sampling":
        """Count each storm once, if the climate describes its storms."""
        if self.seas is None or (storms := self.seas.climate.storms) is None:
            return self
        repeats = CLIMATE_DURATION / study.settings.simulation.duration
        return replace(self, histories=storm_histories(storms, self.seas.climate.hs, max(repeats, 1.0)))

    def by_sea_states(self) -> "Sampling":
        return replace(self, histories=None)

    @cached_property
    def storms(self) -> Clustering | None:
        if self.seas is None or self.heights is None or self.histories is None:
            return None
        return Clustering(rarity(self.heights, self.seas.hs), self.histories.storms_per_sea_state)

    @cached_property
    def limits(self) -> tuple["Sampling", ...]:
        """The samples in a mild and in a severe climate. There are none if the climate has no uncertainty."""
        plausible = self.seas and self.seas.climate.plausible_heights
        return tuple(map(self.with_heights, plausible.limits)) if plausible else ()


def density_ratio(heights: HeightModel, drawn: HeightModel, hs: Floats) -> Floats:
    """The factor on each sample's weight. A sample whose Hs was lost gets the largest, since it failed."""
    with np.errstate(invalid="ignore"):
        ratio = np.exp(heights.log_density(hs) - drawn.log_density(hs))
    ratio[ratio < _LEAST_RATIO] = 0.0
    known = np.isfinite(ratio)
    return np.where(known, ratio, ratio[known].max(initial=1.0))


def rarity(heights: HeightModel, hs: Floats) -> Floats:
    """-ln of the share of the time that each Hs is exceeded. A lost one counts as a storm of its own."""
    return np.minimum(-heights.log_exceedance(np.nan_to_num(hs)), _RAREST)
