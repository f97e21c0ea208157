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
from uq.metocean.fitting import bearings, conditionals, doubts, tails
from uq.metocean.fitting.conditionals import Moments, weighted_moments
from uq.metocean.fitting.currents import CurrentFit, fit_current
from uq.metocean.fitting.height_sample import Blocks, HeightSample
from uq.metocean.fitting.settings import FitSettings
from uq.metocean.heights import HeightModel
from uq.metocean.parts import HOURS_A_YEAR, SEA_STATE_HOURS, Floats, validated
from uq.metocean.periods import Period, steepness, tz_over_tp
from uq.metocean.records.cleaning import hours_of
from uq.metocean.records.collection import Records, RecordSummary
from uq.metocean.wind import Wind, wind_at_ten_metres
from uq.reading import InputError

_FEWEST_ROWS = 100
_FEWEST_RESAMPLES = 20
_STORMS_FOR_SCATTER = 10  # With fewer, scatter looks smaller than it is: the hours of one storm are alike.
_DIGITS = 6


@dataclass(frozen=True, eq=False)
class ClimateFit:
    """A climate and the evidence for it. `waves` and `winds` are the rows used, with wind at 10 m."""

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
        """The low and high ends of the 95 % interval of the Hs exceeded so often; NaN without resampling."""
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
        return self.hs_interval(SEA_STATE_HOURS / HOURS_A_YEAR / np.asarray(years, dtype=float))


def fit_climate(records: Records, **options: Any) -> ClimateFit:
    """Fit every part that the records allow. The options are the fields of FitSettings."""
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

    warnings += doubts.about_record(waves) + doubts.about_extrapolation(climate, blocks.sample(), candidates)
    climate = climate.model_copy(update={"notes": tuple(dict.fromkeys(notes + warnings))})
    rivals = [one for one in candidates if one is chosen or (one.contender and settings.tail == "auto")]
    resampled = tails.resample(rivals, blocks, settings.resamples, settings.seed)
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
    """Hs, these columns and the hours, where all are known; and the Hs up to which they show scatter."""
    rows = rows.dropna(subset=list(keys))
    sample: HeightSample = _blocks(rows).sample()
    return [rows[key].to_numpy() for key in ("hs", *keys, "hours")], sample.reached_by(_STORMS_FOR_SCATTER)


def _fit_period(waves: pd.DataFrame, settings: FitSettings, warnings: list[str]) -> tuple[Period, Moments]:
    (hs, tz, hours), well_seen = _having(waves, "tz")
    moments = weighted_moments(hs, np.log(tz), hours)
    mean, deviation, exponent = conditionals.fit_log_period(moments, well_seen)
    if steeper := int(np.sum(steepness(hs, tz) > settings.max_steepness)):
        warnings.append(
            f"{steeper:,} recorded sea states are steeper than the limit of {settings.max_steepness:g}."
        )
    given = {"log_mean": mean, "log_deviation": deviation, "storm_hs": well_seen, "storm_exponent": exponent}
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
    (hs, speed, hours), well_seen = _having(waves, "wind_speed")
    moments = weighted_moments(hs, speed, hours)
    shape, scale = conditionals.fit_wind_speed(moments, well_seen, settings.linear_wind)
    direction, known = None, winds.dropna()
    if (known["wind_speed"] > 0).sum() >= _FEWEST_ROWS:
        speed, wind_from, hours = known[["wind_speed", "wind_from", "hours"]].to_numpy().T
        direction = bearings.fit_components(speed, wind_from, hours, skewed=False)[0]
    else:
        warnings.append("The records have no wind direction: the wind follows the waves.")
    return Wind(shape=shape, scale=scale, shape_held_above=well_seen, direction=direction), moments


def _fit_wave_direction(waves: pd.DataFrame, wind: Wind | None) -> WaveDirection | None:
    keys = ["waves_from", "wind_from"] if wind and wind.direction else ["waves_from"]
    if len(waves.dropna(subset=keys)) < _FEWEST_ROWS:
        return None
    (hs, waves_from, *wind_from, hours), well_seen = _having(waves, *keys)
    return bearings.fit_wave_direction(hs, waves_from, next(iter(wind_from), None), hours, well_seen)


def _names(summary: RecordSummary) -> str:
    first, count = Path(summary.files[0].source).name, len(summary.files)
    return first if count == 1 else f"{first} and {count - 1} more"


def _source(summary: RecordSummary) -> str:
    span = f"{summary.earliest[:10]} to {summary.latest[:10]}"
    return f"Fitted to {_names(summary)}: {span}, {summary.years_of_hs:.1f} years of Hs."


def _rounded(value: Any) -> Any:
    """To digits that a person can read."""
    if isinstance(value, dict):
        return {key: _rounded(item) for key, item in value.items()}
    if isinstance(value, tuple):
        return tuple(map(_rounded, value))
    return float(f"{value:.{_DIGITS}g}") if isinstance(value, float) else value
