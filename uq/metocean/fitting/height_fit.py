"""From a record of Hs to its distribution, the uncertainty of that, and its storms."""

from dataclasses import dataclass

import numpy as np

from uq.metocean.fitting import tails
from uq.metocean.fitting.height_sample import Blocks
from uq.metocean.fitting.posterior import FEWEST_STORMS, MOST_STORMS_A_YEAR, SHAPE_PRIOR, Knowledge, posterior
from uq.metocean.fitting.settings import FitSettings
from uq.metocean.fitting.storm_peaks import RecordedStorms
from uq.metocean.parts import HOURS_A_YEAR, Floats
from uq.metocean.storms import Storms
from uq.metocean.uncertainty import SHARES, Uncertainty
from uq.reading import InputError

_POSTERIOR_DRAWS = 6000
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
    elif knowledge.return_values or knowledge.shape != SHAPE_PRIOR:
        raise InputError(
            "The record holds too few storms to be joined with --shape or --return-value. Make the climate "
            "from the return values alone, with `moorcast metocean from-returns`."
        )
    else:
        warnings.append(
            "The record holds too few storms to say how uncertain its tail is, so the intervals of a "
            "campaign will leave the climate out."
        )
    to_choose = found is None or settings.tail != "auto"
    candidates = tails.compare(blocks, storms, knowledge, found.best_fit() if found else None, to_choose)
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
