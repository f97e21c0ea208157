"""From records to a climate."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from uq.metocean.climate import Climate
from uq.metocean.fitting import diagnostics, tails
from uq.metocean.fitting.conditionals import Moments
from uq.metocean.fitting.currents import CurrentFit
from uq.metocean.fitting.given_hs import fit_given_hs
from uq.metocean.fitting.height_fit import fit_heights
from uq.metocean.fitting.height_sample import Blocks
from uq.metocean.fitting.posterior import SHAPE_PRIOR
from uq.metocean.fitting.rows import sea_state_rows
from uq.metocean.fitting.settings import FitSettings
from uq.metocean.heights import HeightModel
from uq.metocean.parts import Floats, exceedance_for
from uq.metocean.records.cleaning import hours_of
from uq.metocean.records.collection import Records, RecordSummary
from uq.reading import InputError, validated

_FEWEST_ROWS = 100
_FEWEST_RESAMPLES = 20
_DIGITS = 6


@dataclass(frozen=True, eq=False)
class ClimateFit:
    """A fitted climate and the evidence for it, as `fit_climate` returns them.

    Args:
        climate: The fitted climate.
        warnings: What to know about the records and the fit before relying on it.
        candidates: Every distribution of Hs that was tried, with its scores.
        chosen: The candidate that the climate uses.
        resampled: The equally plausible distributions of Hs, from which the intervals come.
        blocks: The record of Hs, split into years or, if it is short, into eight stretches.
        summary: What the records hold.
        waves: The rows with Hs that were used, with wind speed corrected to 10 m.
        winds: The rows with wind that were used, with wind speed corrected to 10 m.
        period_moments: The record's mean and standard deviation of ln Tz (Tz in s), given Hs.
        wind_moments: The same for wind speed (m/s), or None if no wind was fitted.
        current: The fitted current and its records, or None if no current was fitted.
    """

    climate: Climate
    warnings: tuple[str, ...]
    candidates: tuple[tails.Candidate, ...]
    chosen: tails.Candidate
    resampled: tuple[HeightModel, ...]
    blocks: Blocks
    summary: RecordSummary
    waves: pd.DataFrame
    winds: pd.DataFrame
    period_moments: Moments
    wind_moments: Moments | None
    current: CurrentFit | None

    def hs_interval(self, probability: ArrayLike) -> Floats:
        """Compute the 95 % interval of the Hs that has a given exceedance probability.

        The limits are the 2.5 and 97.5 % points of the draws in the climate's `uncertainty`. They are widened
        if the chosen family lies outside them. No limit exceeds the upper bound of Hs.

        Args:
            probability: The fraction of the time that the Hs is exceeded; one value or an array.

        Returns:
            The lower and upper limits (m), along the first axis. They are NaN if `resamples` was 0.
        """
        if (plausible := self.climate.plausible_heights) is None:
            return np.full((2, *np.shape(probability)), np.nan)
        levels = [hs.exceeded(probability) for hs in (self.climate.hs, *plausible.limits)]
        return np.array([np.min(levels, axis=0), np.max(levels, axis=0)])

    def return_interval(self, years: ArrayLike) -> Floats:
        """Compute the 95 % interval of the Hs that has a given return period.

        Args:
            years: The return period (years) of a 3-hour sea state; one value or an array.

        Returns:
            The lower and upper limits (m), along the first axis. They are NaN if `resamples` was 0.
        """
        return self.hs_interval(exceedance_for(years))


def fit_climate(records: Records, **options: Any) -> ClimateFit:
    """Fit a climate to records: Hs and period always, and wind, directions and current where recorded.

    The tail of Hs is fitted to storm peaks, and the climate keeps draws from its posterior distribution.
    Other distributions of Hs are fitted too, and all are scored on years that they have not seen.

    Args:
        records: The site's records, from `read_records` or `Records.from_arrays`.
        **options: Any of these keywords.

            - `name`: The name of the climate.
            - `tail`: "auto" (the default: storm peaks), "pareto-tail", "exponentiated-weibull", "weibull" or
              "ochi-whalen".
            - `upper_bound`: The highest possible Hs (m). By default there is none.
            - `shape`: The mean and standard deviation of the Pareto shape of storm peaks in the region; by
              default 0 and 0.15.
            - `return_values`: What another source says, as a mapping from a return period (years) to its Hs
              (m) and the CoV of that.
            - `anemometer_height`: The height (m) at which wind was measured, by default 10; or a mapping
              from dates to the height from then on, whose first height also holds before its date.
            - `linear_wind`: Whether the Weibull scale of wind speed is linear in Hs; by default False.
            - `depth`: The water depth (m), for the current profile.
            - `gamma`: The JONSWAP peak enhancement factor; by default 3.3.
            - `max_steepness`: The limit on `2 pi Hs / (g Tz^2)`; by default 0.1.
            - `resamples`: The number of draws of the tail that are kept; by default 200, and 0 for none.
            - `seed`: The seed of those draws, by default 0.

    Returns:
        The climate, with its warnings and the evidence for it.

    Raises:
        InputError: If an option is invalid, or too few rows have Hs and a wave period.
    """
    settings = validated(FitSettings, options, "The fit's options")
    summary = records.summary()
    warnings = list(summary.warnings)
    _check(records.cleaned.waves, settings, summary)
    rows = sea_state_rows(records, summary, settings, warnings)
    waves, winds = rows.waves, rows.winds

    heights = fit_heights(hours_of(waves), waves["hs"].to_numpy(), waves["hours"].to_numpy(), settings)
    blocks, candidates, chosen = heights.blocks, heights.candidates, heights.chosen
    warnings += heights.warnings
    given = fit_given_hs(waves, winds, records.cleaned.currents, settings, warnings)
    parts = {
        "hs": chosen.model,
        **given.parts,
        "storms": heights.storms,
        "uncertainty": heights.uncertainty,
    }
    document = {key: _rounded(part.model_dump(exclude_none=True)) for key, part in parts.items() if part}
    notes = [f"The tail of Hs is: {chosen.label}.", *rows.notes]
    words = {"name": settings.name, "source": _source(summary), "notes": notes}
    climate = validated(Climate, document | words, "The records give no usable climate")

    warnings += diagnostics.about_record(waves)
    warnings += diagnostics.about_extrapolation(climate, blocks.sample(), candidates)
    climate = climate.model_copy(update={"notes": tuple(dict.fromkeys(notes + warnings))})
    resampled = climate.plausible_heights.draws if climate.plausible_heights else ()
    evidence = blocks, summary, waves, winds, given.period_moments, given.wind_moments, given.current
    return ClimateFit(climate, tuple(warnings), tuple(candidates), chosen, tuple(resampled), *evidence)


def _check(waves: pd.DataFrame, settings: FitSettings, summary: RecordSummary) -> None:
    if len(waves) < _FEWEST_ROWS or waves["hs"].round(2).nunique() < 10:
        raise InputError(
            f"{_names(summary)}: {len(waves):,} usable rows of Hs, with {waves['hs'].nunique()} distinct "
            f"values, are too few. A fit needs {_FEWEST_ROWS} rows and 10 values, and should have ten years."
        )
    if settings.upper_bound is not None and settings.upper_bound <= waves["hs"].max() + 0.01:
        raise InputError(f"The upper bound must be above the record's highest Hs, {waves['hs'].max():g} m.")
    if settings.tail != "auto" and (settings.return_values or settings.shape != SHAPE_PRIOR):
        raise InputError("--shape and --return-value inform the fit to storm peaks. Leave out --tail.")
    if 0 < settings.resamples < _FEWEST_RESAMPLES:
        raise InputError(f"An interval needs at least {_FEWEST_RESAMPLES} resamples; 0 turns them off.")


def _names(summary: RecordSummary) -> str:
    first, count = Path(summary.files[0].source).name, len(summary.files)
    return first if count == 1 else f"{first} and {count - 1} more"


def _source(summary: RecordSummary) -> str:
    span = f"{summary.earliest[:10]} to {summary.latest[:10]}"
    return f"Fitted to {_names(summary)}: {span}, {summary.years_of_hs:.1f} years of Hs."


def _rounded(value: Any) -> Any:
    """Round every number to as many digits as a person can read."""
    if isinstance(value, dict):
        return {key: _rounded(item) for key, item in value.items()}
    if isinstance(value, tuple):
        return tuple(map(_rounded, value))
    return float(f"{value:.{_DIGITS}g}") if isinstance(value, float) else value
