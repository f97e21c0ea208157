"""Choosing one sea state to look at."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from campaign.study import Study
from uq.metocean import Climate
from uq.metocean.storm_weather import commonest_bearing, seas_with_height
from uq.reading import InputError, suggest

RETURN_PERIOD = 100.0

_SEA_KEYS = ("hs", "tp", "tz", "waves_from", "wind_speed", "wind_from")
_CURRENT_KEYS = {"current_speed": "speed", "current_towards": "towards"}


def typical_weather(climate: Climate, hs: float) -> dict[str, float]:
    """The median periods and speeds for this Hs, with wind and current along the commonest wave direction."""
    drawn = seas_with_height(climate, hs).as_dict()
    bearing = commonest_bearing(drawn["waves_from"])
    directions = {"waves_from": bearing, "wind_from": bearing, "current_towards": (bearing + 180) % 360}
    return {name: float(np.median(values)) for name, values in drawn.items()} | directions | {"hs": hs}


def in_one_sea_state(
    study: Study, return_period: float | None = None, weather: Mapping[str, float] | None = None
) -> Study:
    """The study at its mean parameters, in its design sea state or in a severe one from its climate.

    `weather` replaces any of that sea state's values.
    """
    study, weather = study.nominal(), dict(weather or {})
    for name in weather.keys() - {*_SEA_KEYS, *_CURRENT_KEYS}:
        raise InputError(f"a sea state has no {name!r}. {suggest(name, [*_SEA_KEYS, *_CURRENT_KEYS])}")
    if return_period is not None and ("hs" in weather or study.climate is None):
        raise InputError("a return period sets Hs, so the study needs a [climate] and Hs must not be given.")
    if study.climate:
        sea, current = _from_climate(study, study.climate, return_period, weather.get("hs"))
    else:
        sea, current = dict(study.document["sea_state"]), dict(study.document.get("current", {}))
    _replace_weather(sea, current, weather)
    if not study.climate and not weather:
        return study
    long_term = dict.fromkeys(("climate", "life", "design", "reliability"))
    return study.changed(long_term | {"sea_state": sea, "current": current or None})


def _from_climate(
    study: Study, climate: Climate, return_period: float | None, hs: float | None
) -> tuple[dict[str, Any], dict[str, Any]]:
    years = RETURN_PERIOD if return_period is None else return_period
    if not 0.01 <= years <= 1e6:
        raise InputError(f"the return period must be from 0.01 to 1,000,000 years, not {years:g}.")
    if hs is not None and not 0 < hs < np.inf:
        raise InputError(f"Hs must be above zero, not {hs:g}.")
    typical = typical_weather(climate, hs or float(climate.hs.return_level(years)))
    sea: dict[str, Any] = {name: typical[name] for name in _SEA_KEYS if name != "tz"}
    sea |= {"gamma": climate.gamma, "gusts": bool(study.settings.climate and study.settings.climate.gusts)}
    if climate.current is None:
        return sea, dict(study.document.get("current", {}))
    depths, shares = climate.current_profile(study.mooring.depth)
    current = {key: typical[name] for name, key in _CURRENT_KEYS.items()}
    return sea, current | {"depths": depths, "shares": shares}


def _replace_weather(sea: dict[str, Any], current: dict[str, Any], weather: Mapping[str, float]) -> None:
    if "hs" in weather:
        for other_waves in ("height", "period", "record"):
            sea.pop(other_waves, None)
    if "tp" in weather or "tz" in weather:
        for period in ("tp", "tz"):
            sea.pop(period, None)
    if "waves_from" in weather and "waves_from" in sea:
        # The weather turns as a whole, unless the other directions are given too.
        turn = weather["waves_from"] - sea["waves_from"]
        for table, key in ((sea, "wind_from"), (current, "towards")):
            if key in table:
                table[key] += turn
    if "current_towards" in weather:
        current.pop("relative_direction", None)
    sea |= {name: value for name, value in weather.items() if name in _SEA_KEYS}
    current |= {key: weather[name] for name, key in _CURRENT_KEYS.items() if name in weather}


def describe_weather(weather: Mapping[str, float]) -> str:
    """The weather as one line of text, in compass directions. Hs is NaN for waves without a spectrum."""
    parts = []
    if np.isfinite(weather["hs"]):
        parts.append(
            f"Hs {weather['hs']:.3g} m, Tp {weather['tp']:.3g} s from {weather['waves_from']:.0f} deg"
        )
    elif np.isfinite(weather["waves_from"]):
        parts.append(f"regular or recorded waves from {weather['waves_from']:.0f} deg")
    if weather["wind_speed"]:
        parts.append(f"wind {weather['wind_speed']:.3g} m/s from {weather['wind_from']:.0f} deg")
    if weather["current_speed"]:
        parts.append(
            f"current {weather['current_speed']:.2g} m/s towards {weather['current_towards']:.0f} deg"
        )
    return "; ".join(parts) or "still water"
