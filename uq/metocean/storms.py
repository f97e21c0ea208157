"""How storms rise and fall, and how many of their sea states exceed a load together."""

from functools import lru_cache
from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field
from scipy import special

from uq.metocean.heights import HeightModel
from uq.metocean.parts import Floats, NonNegative, Part

# The ratio is tabulated over -ln of the probability of exceeding a load, and over the load's scatter.
_DEPTHS = np.array([2.0, 4.0, 6.0, 8.0, 11.0, 14.0, 18.0, 24.0])
_SCATTERS = np.array([0.1, 0.3, 0.6, 1.0, 1.5, 2.2, 3.2, 4.5])
_PEAKS = np.arange(0.7, 42.0, 0.1)  # A storm's peak is above the median Hs, whose rarity is 0.7.
_MARGIN = 0.2  # A few storms may happen to be long ones. This is about two thirds of one storm's CoV.


class Storms(Part):
    """The record's highest storms. Each of the `histories` lists one storm's Hs (m) every three hours."""

    histories: tuple[
        Annotated[tuple[Annotated[NonNegative, Field(le=40)], ...], Field(min_length=1, max_length=400)], ...
    ] = Field(min_length=1, max_length=500)


class StormHistories:
    """The storms of a climate, raised to peaks that the record has not seen.

    The rarity of a sea is -ln of the share of the time that its Hs is exceeded. A sea is taken to exceed a
    load with probability `Phi((its rarity - r) / scatter)`, whatever the other seas of its storm did.
    `repeats` is the number of simulations that one 3-hour step stands for.
    """

    def __init__(self, storms: Storms, hs: HeightModel, repeats: float = 1.0) -> None:
        from scipy.interpolate import RegularGridInterpolator

        histories = np.zeros((len(storms.histories), max(map(len, storms.histories))))
        for row, history in zip(histories, storms.histories, strict=True):
            row[: len(history)] = history
        seas = _raised(histories, hs)
        table = [[_ratio(seas, depth, scatter, repeats) for scatter in _SCATTERS] for depth in _DEPTHS]
        margin = 1 + _MARGIN / np.sqrt(len(histories))
        self._table = RegularGridInterpolator((_DEPTHS, _SCATTERS), np.minimum(margin * np.array(table), 1.0))

    def storms_per_sea_state(self, probability: ArrayLike, mean_rarity: ArrayLike) -> Floats:
        """The storms that exceed a load, divided by the sea states that do.

        It follows from the `probability` that one sea state exceeds the load, and from the `mean_rarity` of
        the seas that do: `scatter^2 / 2 = 1 - ln(probability) - mean_rarity`.
        """
        probability = np.clip(probability, 1e-300, 1.0)
        depth = -np.log(probability)
        scatter = np.sqrt(2 * np.maximum(depth + 1 - np.asarray(mean_rarity), 0.0))
        inside = (np.clip(depth, *_DEPTHS[[0, -1]]), np.clip(scatter, *_SCATTERS[[0, -1]]))
        # A load that nearly every sea exceeds is exceeded for certain, however it is counted.
        return np.asarray(np.maximum(self._table(inside), probability))


storm_histories = lru_cache(maxsize=8)(StormHistories)


def _ratio(seas: Floats, depth: float, scatter: float, repeats: float) -> float:
    rarity = depth + scatter**2 / 2
    lowest = rarity - scatter**2 - 4 * scatter - 0.5
    rows = np.flatnonzero((lowest < _PEAKS) & (rarity + 6 > _PEAKS))[:: max(1, round(4 * scatter))]
    peaks, seas = _PEAKS[rows], seas[rows]
    # Storms of a given peak are as frequent as they must be to fill the time that Hs spends above it.
    frequency = np.exp(peaks[0] - peaks) / np.exp(seas - peaks[:, None, None]).sum(axis=2).mean(axis=1)
    chance = np.minimum(special.ndtr((seas - rarity) / scatter), 1 - 1e-16)
    storms = -np.expm1(repeats * np.log1p(-chance).sum(axis=2)).mean(axis=1)
    return float(frequency @ storms / (repeats * frequency @ chance.sum(axis=2).mean(axis=1)))


def _raised(histories: Floats, hs: HeightModel) -> Floats:
    """The rarity of each sea, by peak, storm and time.

    A factor on Hs suits storms of a fixed form, such as hurricanes. A factor on the normal score suits seas
    that wander. The sharper history of the two is taken, since sharp storms count more often.
    """
    peaks = _PEAKS[:, None, None]
    forms = histories / np.maximum(histories.max(axis=1, keepdims=True), 1e-9)
    by_height = -hs.log_exceedance(hs.height(-peaks) * forms)
    scores = np.clip(hs.to_normal(histories), -5.0, 9.0)
    forms = scores / np.maximum(scores.max(axis=1, keepdims=True), 0.1)
    by_score = -special.log_ndtr(special.ndtri_exp(-peaks) * forms)
    # Every storm reaches its peak, whatever rounding does near the end of the distribution.
    seas = np.minimum(np.minimum(by_height, by_score), peaks)
    seas[:, np.arange(len(histories)), histories.argmax(axis=1)] = _PEAKS[:, None]
    return np.asarray(seas)
