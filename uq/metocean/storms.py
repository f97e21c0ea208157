"""How storms rise and fall, and how many of their sea states exceed a load together."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field
from scipy import special

from uq.metocean.heights import HeightModel
from uq.metocean.parts import Floats, NonNegative, Part

_PEAK_STEP = 0.05  # in the natural logarithm of the probability of a storm's peak
_MILDEST_PEAK = 0.7  # A peak is above the median Hs.
_LEAST_SCATTER = 0.05


class Storms(Part):
    """The record's highest storms. Each of the `histories` lists one storm's Hs (m) every three hours."""

    histories: tuple[
        Annotated[tuple[Annotated[NonNegative, Field(le=40)], ...], Field(min_length=1, max_length=400)], ...
    ] = Field(min_length=1, max_length=500)


@dataclass(frozen=True, eq=False)
class StormHistories:
    """The storms of a climate, ready to be raised to peaks that the record has not seen.

    The rarity of a sea is -ln of the share of the time that its Hs is exceeded. `repeats` is the number of
    simulations that one 3-hour step stands for.
    """

    hs: HeightModel
    histories: Floats
    repeats: float = 1.0

    @classmethod
    def of(cls, storms: Storms, hs: HeightModel, repeats: float = 1.0) -> "StormHistories":
        padded = np.zeros((len(storms.histories), max(map(len, storms.histories))))
        for row, history in zip(padded, storms.histories, strict=True):
            row[: len(history)] = history
        return cls(hs.with_bound(None), padded, repeats)

    def storms_per_sea_state(self, rarity: float, scatter: float) -> float:
        """The storms that exceed a load, divided by the sea states that do.

        A sea exceeds the load with probability `Phi((its rarity - rarity) / scatter)`, whatever the other
        seas of its storm did.
        """
        scatter = max(scatter, _LEAST_SCATTER)
        lowest = max(rarity - scatter**2 - 4 * scatter - 0.5, _MILDEST_PEAK)
        peaks = np.arange(lowest, max(rarity, lowest) + 6, _PEAK_STEP * max(1.0, 4 * scatter))
        seas = self._raised(peaks)
        # Storms of a given peak are as frequent as they must be to fill the time that Hs spends above it.
        frequency = np.exp(peaks[0] - peaks) / np.exp(seas - peaks[:, None, None]).sum(axis=2).mean(axis=1)
        spared = special.log_ndtr((rarity - seas) / scatter)
        storms = -np.expm1(self.repeats * spared.sum(axis=2)).mean(axis=1)
        sea_states = -self.repeats * np.expm1(spared).sum(axis=2).mean(axis=1)
        total = float(frequency @ sea_states)
        return min(float(frequency @ storms) / total, 1.0) if total > 0 else 1.0

    def _raised(self, peaks: Floats) -> Floats:
        """The rarity of each sea, by peak, storm and time.

        A factor on Hs suits storms of a fixed form, such as hurricanes. A factor on the normal score suits
        seas that wander. The sharper history of the two is taken, since sharp storms count more often.
        """
        recorded = self.histories.max(axis=1, keepdims=True)
        forms = self.histories / np.maximum(recorded, 1e-9)
        by_height = -self.hs.log_exceedance(self.hs.height(-peaks)[:, None, None] * forms)
        scores = np.clip(self.hs.to_normal(self.histories), -5.0, 9.0)
        forms = scores / np.maximum(scores.max(axis=1, keepdims=True), 0.1)
        by_score = -special.log_ndtr(special.ndtri_exp(-peaks)[:, None, None] * forms)
        return np.asarray(np.minimum(np.minimum(by_height, by_score), peaks[:, None, None]))
