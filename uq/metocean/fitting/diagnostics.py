"""Warnings about a record of Hs, and about the tail fitted to it."""

import numpy as np
import pandas as pd

from uq.metocean.climate import Climate
from uq.metocean.fitting.height_sample import HeightSample
from uq.metocean.fitting.tails import Candidate
from uq.metocean.parts import HOURS_A_YEAR
from uq.metocean.wind import Wind

_SHORT_YEARS = 10
_HIGHEST_CREDIBLE_HS = 25.0
_HIGHEST_CREDIBLE_WIND = 70.0
_STEEPEST_GROWTH = 1.75  # From the 10-year to the 1,000-year Hs; an exponential tail gives about 1.45.
_WIDEST_SPREAD = 1.25
_LARGEST_MISFIT = 0.15


def about_record(waves: pd.DataFrame) -> list[str]:
    warnings = []
    years = waves["hours"].sum() / HOURS_A_YEAR
    if years < _SHORT_YEARS:
        length = f"{years:.1f} years" if years >= 1 else f"{years * 365.25:.0f} days"
        warnings.append(
            f"The record is short: {length} of Hs. A 100-year value needs {_SHORT_YEARS} years or more."
        )
    by_month = np.bincount(waves["time"].dt.month - 1, waves["hours"], 12)
    if by_month.min() < 0.5 * by_month.mean():
        warnings.append(
            "The record covers the seasons unevenly, so the fit is biased towards its best-covered months."
        )
    return warnings


def about_extrapolation(climate: Climate, sample: HeightSample, candidates: list[Candidate]) -> list[str]:
    warnings = []
    ten, hundred, thousand = climate.hs.return_level([10, 100, 1000])
    if thousand > _HIGHEST_CREDIBLE_HS or (
        thousand > _STEEPEST_GROWTH * ten and climate.hs.upper_bound is None
    ):
        warnings.append(
            f"The extrapolation is implausible: Hs grows from {ten:.1f} m in 10 years to {thousand:.1f} m in "
            "1,000. State what the site's fetch and depth allow with --upper-bound."
        )
    if hundred < sample.heights[-1] and sample.total < 50 * HOURS_A_YEAR:
        warnings.append(
            f"The extrapolation is implausible: the 100-year Hs, {hundred:.1f} m, is below the record's "
            f"highest, {sample.heights[-1]:.1f} m."
        )
    levels = np.geomspace(0.5, min(0.5, 5 * sample.step / sample.total), 12)
    misfit = np.abs(climate.hs.exceeded(levels) / sample.exceeded(levels) - 1).max()
    if misfit > _LARGEST_MISFIT:
        warnings.append(f"The fitted Hs is up to {misfit:.0%} away from the record's own quantiles.")
    rivals = [float(one.model.return_level(100)) for one in candidates if one.contender]
    if max(rivals) > _WIDEST_SPREAD * min(rivals):
        warnings.append(
            f"Distributions that fit the record equally well give a 100-year Hs "
            f"from {min(rivals):.1f} to {max(rivals):.1f} m."
        )
    if (
        isinstance(climate.wind, Wind)
        and (wind := climate.wind.scale_and_shape(thousand)[0]) > _HIGHEST_CREDIBLE_WIND
    ):
        warnings.append(
            f"The extrapolation is implausible: the 1,000-year Hs comes with winds of {wind:.0f} m/s."
        )
    return warnings
