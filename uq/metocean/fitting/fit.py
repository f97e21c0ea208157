"""From records to a climate."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from uq.metocean.climate import Climate
from uq.metocean.directions import WaveDirection
from uq.metocean.fitting import bearings, conditionals, diagnostics, tails
from uq.metocean.fitting.conditionals import Moments, weighted_moments
from uq.metocean.fitting.currents import CurrentFit, fit_current
from uq.metocean.fitting.height_sample import Blocks
from uq.metocean.fitting.settings import FitSettings
from uq.metocean.heights import HeightModel
from uq.metocean.parts import Floats, exceedance_for
from uq.metocean.periods import Period, steepness, tz_over_tp
from uq.metocean.records.cleaning import hours_of
from uq.metocean.records.collection import Records, RecordSummary
from uq.metocean.wind import Wind, wind_at_ten_metres
from uq.reading import InputError, validated

_FEWEST_ROWS = 100
_FEWEST_RESAMPLES = 20
_STORMS_FOR_VARIANCE = 10  # Fewer understate the variance, because the hours of one storm are alike.
_DIGITS = 6


@dataclass(frozen=True, eq=False)
class ClimateFit:
    """A fitted climate and the evidence for it, as `fit_climate` returns them.

    Args:
        climate: The fitted climate.
        warnings: What to know about the records and the fit before relying on it.
        candidates: Every distribution of Hs that was tried, with its scores.
        chosen: The candidate that the climate uses.
        resampled: The bootstrap refits of Hs, from which the intervals come.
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
        """Compute the 95 % confidence interval of the Hs that has a given exceedance probability.

        The limits are `Hs exp(-w)` and `Hs exp(w)`, with `w = t sqrt(n / (n - 1)) s`. Here s is the root mean
        square error of ln Hs over the bootstrap refits, n the number of blocks, and t the 97.5 % quantile of
        Student's distribution with n - 1 degrees of freedom. No limit exceeds the upper bound of Hs.

        Args:
            probability: The fraction of the time that the Hs is exceeded; one value or an array.

        Returns:
            The lower and upper limits (m), along the first axis. They are NaN if `resamples` was 0.
        """
        if not self.resampled:
            return np.full((2, *np.shape(probability)), np.nan)
        # Symmetric in ln Hs: the resamples' own percentiles fall short on the high side, the unsafe one.
        hs = self.climate.hs.exceeded(probability)
        errors = np.log([model.exceeded(probability) / hs for model in self.resampled])
        spread = np.sqrt(np.mean(errors**2, axis=0))
        count = len(self.blocks)
        factor = np.exp(special.stdtrit(count - 1, 0.975) * np.sqrt(count / (count - 1)) * spread)
        return np.array([hs / factor, np.minimum(hs * factor, self.climate.hs.upper_bound or np.inf)])

    def return_interval(self, years: ArrayLike) -> Floats:
        """Compute the 95 % confidence interval of the Hs that has a given return period.

        Args:
            years: The return period (years) of a 3-hour sea state; one value or an array.

        Returns:
            The lower and upper limits (m), along the first axis. They are NaN if `resamples` was 0.
        """
        return self.hs_interval(exceedance_for(years))


def fit_climate(records: Records, **options: Any) -> ClimateFit:
    """Fit a climate to records: Hs and period always, and wind, directions and current where recorded.

    Several distributions of Hs are fitted and compared by cross-validation on whole years. The uncertainty of
    Hs comes from a bootstrap of whole years.

    Args:
        records: The site's records, from `read_records` or `Records.from_arrays`.
        **options: Any of these keywords.

            - `name`: The name of the climate.
            - `tail`: "auto" (the default), "pareto-tail", "exponentiated-weibull", "weibull" or
              "ochi-whalen".
            - `upper_bound`: The highest possible Hs (m). By default there is none.
            - `anemometer_height`: The height (m) at which wind was measured, by default 10; or a mapping
              from dates to the height from then on, whose first height also holds before its date.
            - `linear_wind`: Whether the Weibull scale of wind speed is linear in Hs; by default False.
            - `depth`: The water depth (m), for the current profile.
            - `gamma`: The JONSWAP peak enhancement factor; by default 3.3.
            - `max_steepness`: The limit on `2 pi Hs / (g Tz^2)`; by default 0.1.
            - `resamples`: The number of bootstrap refits; by default 200, and 0 for no intervals.
            - `seed`: The seed of the bootstrap, by default 0. The climate does not depend on it.

    Returns:
        The climate, with its warnings and the evidence for it.

    Raises:
        InputError: If an option is invalid, or too few rows have Hs and a wave period.
    """
    settings = validated(FitSettings, options, "The fit's options")
    summary = records.summary()
    warnings = list(summary.warnings)
    _check(records.cleaned.waves, settings, summary)
    waves = _with_periods(_at_ten_metres(records.cleaned.waves, settings), settings.gamma, summary, warnings)
    winds = _at_ten_metres(records.cleaned.winds, settings)

    blocks = _blocks(waves)
    candidates = tails.compare(blocks, settings.upper_bound)
    chosen = tails.choose(candidates, None if settings.tail == "auto" else settings.tail)
    period, period_moments = _fit_period(waves, settings, warnings)
    wind, wind_moments = _fit_wind(waves, winds, settings, warnings)
    current = fit_current(records.cleaned.currents, settings.depth, warnings)
    parts = {
        "hs": chosen.model,
        "tz": period,
        "wind": wind,
        "wave_direction": _fit_wave_direction(waves, wind),
        "current": current and current.current,
    }
    document = {key: _rounded(part.model_dump(exclude_none=True)) for key, part in parts.items() if part}
    notes = [f"The tail of Hs is: {chosen.label}.", *([settings.wind_note()] if wind else [])]
    words = {"name": settings.name, "source": _source(summary), "notes": notes}
    climate = validated(Climate, document | words, "The records give no usable climate")

    warnings += diagnostics.about_record(waves)
    warnings += diagnostics.about_extrapolation(climate, blocks.sample(), candidates)
    climate = climate.model_copy(update={"notes": tuple(dict.fromkeys(notes + warnings))})
    eligible = [one for one in candidates if one is chosen or (one.contender and settings.tail == "auto")]
    resampled = tails.resample(eligible, blocks, settings.resamples, settings.seed)
    evidence = blocks, summary, waves, winds, period_moments, wind_moments, current
    return ClimateFit(climate, tuple(warnings), tuple(candidates), chosen, tuple(resampled), *evidence)


def _check(waves: pd.DataFrame, settings: FitSettings, summary: RecordSummary) -> None:
    if len(waves) < _FEWEST_ROWS or waves["hs"].round(2).nunique() < 10:
        raise InputError(
            f"{_names(summary)}: {len(waves):,} usable rows of Hs, with {waves['hs'].nunique()} distinct "
            f"values, are too few. A fit needs {_FEWEST_ROWS} rows and 10 values, and should have ten years."
        )
    if settings.upper_bound is not None and settings.upper_bound <= waves["hs"].max() + 0.01:
        raise InputError(f"The upper bound must be above the record's highest Hs, {waves['hs'].max():g} m.")
    if 0 < settings.resamples < _FEWEST_RESAMPLES:
        raise InputError(f"An interval needs at least {_FEWEST_RESAMPLES} resamples; 0 turns them off.")


def _at_ten_metres(rows: pd.DataFrame, settings: FitSettings) -> pd.DataFrame:
    heights = settings.anemometer_heights(rows["time"])
    return rows.assign(wind_speed=wind_at_ten_metres(rows["wind_speed"].to_numpy(), heights))


def _with_periods(
    waves: pd.DataFrame, gamma: float, summary: RecordSummary, warnings: list[str]
) -> pd.DataFrame:
    if waves["tz"].count() < 0.5 * waves["tp"].count():
        waves = waves.assign(tz=waves["tz"].fillna(waves["tp"] * tz_over_tp(gamma)))
        warnings.append(
            f"The records give Tp, not Tz. Tz is taken as {tz_over_tp(gamma):.3f} Tp, as in a JONSWAP "
            f"spectrum with gamma {gamma:g}, so that simulations get the recorded Tp back."
        )
    if waves["tz"].count() < _FEWEST_ROWS:
        unused = ", ".join(summary.files[0].unused[:20]) or "none"
        raise InputError(
            f"{_names(summary)}: too few rows have a wave period. Name its column with --column tz=NAME "
            f"for a zero-crossing period or --column tp=NAME for a peak period. Unused columns: {unused}."
        )
    return waves


def _blocks(rows: pd.DataFrame) -> Blocks:
    return Blocks.of(hours_of(rows), rows["hs"].to_numpy(), rows["hours"].to_numpy())


def _having(rows: pd.DataFrame, *keys: str) -> tuple[list[Floats], float]:
    """Hs, these columns and the hours, where all are known; and the highest Hs that enough storms reach."""
    rows = rows.dropna(subset=list(keys))
    sample = _blocks(rows).sample()
    return [rows[key].to_numpy() for key in ("hs", *keys, "hours")], sample.reached_by(_STORMS_FOR_VARIANCE)


def _fit_period(waves: pd.DataFrame, settings: FitSettings, warnings: list[str]) -> tuple[Period, Moments]:
    (hs, tz, hours), storm_hs = _having(waves, "tz")
    moments = weighted_moments(hs, np.log(tz), hours)
    mean, std, exponent = conditionals.fit_log_period(moments, storm_hs)
    if steeper := int(np.sum(steepness(hs, tz) > settings.max_steepness)):
        warnings.append(
            f"{steeper:,} recorded sea states are steeper than the limit of {settings.max_steepness:g}."
        )
    given = {"log_mean": mean, "log_deviation": std, "storm_hs": storm_hs, "storm_exponent": exponent}
    given |= {"max_steepness": settings.max_steepness, "gamma": settings.gamma}
    return validated(Period, given, "The recorded periods"), moments


def _fit_wind(
    waves: pd.DataFrame, winds: pd.DataFrame, settings: FitSettings, warnings: list[str]
) -> tuple[Wind | None, Moments | None]:
    if (waves["wind_speed"] > 0).sum() < _FEWEST_ROWS:
        warnings.append(
            "Too few rows have both Hs and wind speed: the climate has NO WIND until you add [wind]."
        )
        return None, None
    if settings.anemometer_height is None:
        warnings.append(settings.wind_note())
    (hs, speed, hours), storm_hs = _having(waves, "wind_speed")
    moments = weighted_moments(hs, speed, hours)
    shape, scale = conditionals.fit_wind_speed(moments, storm_hs, settings.linear_wind)
    direction, known = None, winds.dropna()
    if (known["wind_speed"] > 0).sum() >= _FEWEST_ROWS:
        speed, wind_from, hours = known[["wind_speed", "wind_from", "hours"]].to_numpy().T
        direction = bearings.fit_components(speed, wind_from, hours, skewed=False)[0]
    else:
        warnings.append("The records have no wind direction: the wind follows the waves.")
    return Wind(shape=shape, scale=scale, shape_held_above=storm_hs, direction=direction), moments


def _fit_wave_direction(waves: pd.DataFrame, wind: Wind | None) -> WaveDirection | None:
    keys = ["waves_from", "wind_from"] if wind and wind.direction else ["waves_from"]
    if len(waves.dropna(subset=keys)) < _FEWEST_ROWS:
        return None
    (hs, waves_from, *wind_from, hours), storm_hs = _having(waves, *keys)
    return bearings.fit_wave_direction(hs, waves_from, next(iter(wind_from), None), hours, storm_hs)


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
