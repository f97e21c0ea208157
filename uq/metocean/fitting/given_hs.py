"""Everything in a climate that is conditional on Hs: period, wind, directions and current."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import special

from uq.metocean.directions import WaveDirection
from uq.metocean.fitting import bearings, conditionals, storm_wind
from uq.metocean.fitting.conditionals import Moments, weighted_moments
from uq.metocean.fitting.currents import CurrentFit, fit_current
from uq.metocean.fitting.height_sample import Blocks
from uq.metocean.fitting.settings import FitSettings
from uq.metocean.parts import Floats, Part
from uq.metocean.periods import Period, steepness
from uq.metocean.records.cleaning import hours_of
from uq.metocean.wind import Wind
from uq.reading import validated

_FEWEST_ROWS = 100
_STORMS_FOR_VARIANCE = 10  # Fewer understate the variance, because the hours of one storm are alike.
_STORMS_FOR_GROWTH = 25


@dataclass(frozen=True, eq=False)
class GivenHs:
    """The fitted tables of the climate file by name, and the evidence for them."""

    parts: dict[str, Part]
    period_moments: Moments
    wind_moments: Moments | None
    current: CurrentFit | None


def fit_given_hs(
    waves: pd.DataFrame,
    winds: pd.DataFrame,
    currents: pd.DataFrame,
    settings: FitSettings,
    warnings: list[str],
) -> GivenHs:
    period, period_moments = _fit_period(waves, settings, warnings)
    wind, wind_moments = _fit_wind(waves, winds, settings, warnings)
    current = fit_current(currents, settings.depth, warnings, waves)
    parts = {
        "tz": period,
        "wind": wind,
        "wave_direction": _fit_wave_direction(waves, wind),
        "current": current.current if current else None,
    }
    return GivenHs({key: part for key, part in parts.items() if part}, period_moments, wind_moments, current)


def _having(rows: pd.DataFrame, *keys: str) -> tuple[list[Floats], float]:
    """Hs, these columns and the hours, where all are known; and the highest Hs that enough storms reach."""
    rows = rows.dropna(subset=list(keys))
    return [rows[key].to_numpy() for key in ("hs", *keys, "hours")], _reached_by(rows, _STORMS_FOR_VARIANCE)


def _reached_by(rows: pd.DataFrame, storms: int) -> float:
    return (
        Blocks.of(hours_of(rows), rows["hs"].to_numpy(), rows["hours"].to_numpy()).sample().reached_by(storms)
    )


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
    wind, moments = _fit_wind_speed(waves.dropna(subset="wind_speed"), settings.linear_wind)
    known = winds[["wind_speed", "wind_from", "hours"]].dropna()
    if (known["wind_speed"] > 0).sum() < _FEWEST_ROWS:
        warnings.append("The records have no wind direction: the wind follows the waves.")
        return wind, moments
    speed, wind_from, hours = known.to_numpy().T
    direction = bearings.fit_components(speed, wind_from, hours, skewed=False)[0]
    return wind.model_copy(update={"direction": direction}), moments


def _fit_wind_speed(rows: pd.DataFrame, linear: bool) -> tuple[Wind, Moments]:
    (hs, speed, hours), held_above = _having(rows, "wind_speed")
    moments = weighted_moments(hs, speed, hours)
    storm_hs = _reached_by(rows, _STORMS_FOR_GROWTH)
    shape = conditionals.fit_wind_shape(moments.up_to(held_above))
    scale = conditionals.fit_wind_scale(moments if linear else moments.up_to(storm_hs), linear)
    wind = Wind(shape=shape, scale=scale, shape_held_above=held_above)
    storms = storm_wind.storm_winds(rows, storm_hs)
    if not linear:
        scale_there, shape_there = wind.scale_and_shape(np.array(storm_hs))
        mean = float(scale_there * special.gamma(1 + 1 / shape_there))
        exponent = storm_wind.fit_exponent(storms, storm_hs, mean)
        wind = wind.model_copy(update={"storm_hs": storm_hs, "storm_exponent": exponent})
    return wind, replace(moments, storms=storms)


def _fit_wave_direction(waves: pd.DataFrame, wind: Wind | None) -> WaveDirection | None:
    keys = ["waves_from", "wind_from"] if wind and wind.direction else ["waves_from"]
    if len(waves.dropna(subset=keys)) < _FEWEST_ROWS:
        return None
    (hs, waves_from, *wind_from, hours), storm_hs = _having(waves, *keys)
    return bearings.fit_wave_direction(hs, waves_from, next(iter(wind_from), None), hours, storm_hs)
