"""From a record of Hs to its distribution, the uncertainty of that, and its storms."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d

from uq.metocean.fitting import tails
from uq.metocean.fitting.height_sample import Blocks
from uq.metocean.fitting.posterior import FEWEST_STORMS, MOST_STORMS_A_YEAR, Knowledge, posterior
from uq.metocean.fitting.settings import FitSettings
from uq.metocean.fitting.storm_peaks import RecordedStorms
from uq.metocean.heights import HeightModel
from uq.metocean.parts import HOURS_A_YEAR, SEA_STATE_HOURS, Floats
from uq.metocean.storms import Storms
from uq.metocean.uncertainty import DRAWS, SHARES, Uncertainty

_POSTERIOR_DRAWS = 6000
_MOST_YEARS = 200
_STORM_SMOOTHING_HOURS = 12.0  # gives about ten hours above the 1-year Hs, as at open-ocean buoys
_LONGEST_STEP_FOR_HISTORIES = 3.0  # hours. Between rows further apart a storm would look too smooth.


@dataclass(frozen=True, eq=False)
class HeightFit:
    blocks: Blocks
    candidates: list[tails.Candidate]
    chosen: tails.Candidate
    uncertainty: Uncertainty | None
    storms: Storms | None
    warnings: list[str]


def fit_heights(times: Floats, hs: Floats, durations: Floats, settings: FitSettings) -> HeightFit:
    """`times` are rising hours, and `durations` the hours that each row stands for."""
    blocks, years, knowledge = (
        Blocks.of(times, hs, durations),
        durations.sum() / HOURS_A_YEAR,
        settings.knowledge,
    )
    storms, found, warnings = _storms(times, hs, durations), None, []
    # Every block may be left out in turn, and enough storms must remain.
    if len(storms.rows) - np.bincount(blocks.of_row[storms.rows]).max() > FEWEST_STORMS:
        found = posterior(blocks, storms, knowledge, max(_POSTERIOR_DRAWS, settings.resamples), settings.seed)
    else:
        warnings.append(
            "The record holds too few storms to say how uncertain its tail is, so the intervals of a "
            "campaign will leave the climate out."
        )
    candidates = tails.compare(blocks, storms, knowledge, found and found.best_fit())
    chosen = tails.choose(candidates, None if settings.tail == "auto" else settings.tail)
    uncertainty = None
    if found and settings.resamples:
        best = chosen.model.with_bound(None).exceeded(SHARES)
        uncertainty = found.uncertainty(best, settings.resamples, _basis(years, knowledge))
    histories = storms.highest(years) if found and blocks.step <= _LONGEST_STEP_FOR_HISTORIES else None
    return HeightFit(blocks, candidates, chosen, uncertainty, histories, warnings)


def _storms(times: Floats, hs: Floats, durations: Floats) -> RecordedStorms:
    most = MOST_STORMS_A_YEAR * durations.sum() / HOURS_A_YEAR + 5 * FEWEST_STORMS
    return RecordedStorms.of(times, hs, durations, round(most))


def _basis(years: float, knowledge: Knowledge) -> str:
    stated = "".join(
        f", a {period:g}-year Hs of {hs:g} m with a CoV of {cov:g}"
        for period, (hs, cov) in knowledge.return_values.items()
    )
    mean, std = knowledge.shape
    return (
        f"the storm peaks of {years:.1f} years of records{stated}, and a prior for the Pareto shape with "
        f"mean {mean:g} and standard deviation {std:g}"
    )


def uncertainty_of_record(hs: HeightModel, years: float) -> Uncertainty:
    """The uncertainty that a record of this length typically leaves, for data that have lost their storms.

    A record is made up whose Hs has exactly this distribution, in storms of a usual length, and is fitted.
    """
    count = round(min(years, _MOST_YEARS) * HOURS_A_YEAR / SEA_STATE_HOURS)
    noise = np.random.default_rng(0).standard_normal(count)
    ranks = np.argsort(np.argsort(-gaussian_filter1d(noise, _STORM_SMOOTHING_HOURS / SEA_STATE_HOURS)))
    heights = hs.exceeded((ranks + 0.5) / count)
    record = SEA_STATE_HOURS * np.arange(count), heights, np.full(count, SEA_STATE_HOURS)
    knowledge = Knowledge(upper_bound=hs.upper_bound)
    found = posterior(Blocks.of(*record), _storms(*record), knowledge, _POSTERIOR_DRAWS, seed=0)
    basis = f"what a record of {years:g} years typically leaves unknown, with storms of an assumed length"
    return found.uncertainty(found.best_fit().with_bound(None).exceeded(SHARES), DRAWS, basis)
