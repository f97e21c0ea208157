"""Sea states: the compass values that are stored, and the solver's description of them."""

import math
from collections.abc import Mapping

import numpy as np

from campaign.study.schema import StudySettings
from campaign.study.schema.site import CurrentSettings, SeaStateSettings
from solvers.arrays import Floats
from solvers.sea.state import CurrentProfile, ElevationRecord, Jonswap, RegularWave, SeaState
from uq.reading import InputError, TextTable, parse_table

Weather = Mapping[str, float]
"""hs, tz, tp, waves_from, wind_speed, wind_from, current_speed and current_towards."""

MAX_RECORD_ROWS = 2_000_000


def heading(x_bearing: float, towards: float) -> float:
    """Degrees anticlockwise from x, of something that travels towards a compass bearing."""
    return (x_bearing - towards) % 360


def design_weather(sea: SeaStateSettings) -> dict[str, float]:
    """The stored weather values. Hs, Tp and Tz are NaN without a spectrum, and `waves_from` if not given."""
    hs = tz = tp = math.nan
    if sea.hs is not None:
        hs, tp_over_tz = sea.hs, Jonswap.from_tz(sea.hs, 1.0, sea.gamma).tp
        tp = sea.tp or (sea.tz or 0.0) * tp_over_tz
        tz = sea.tz or tp / tp_over_tz
    waves_from = sea.waves_from or 0.0
    return {
        "hs": hs,
        "tz": tz,
        "tp": tp,
        "waves_from": math.nan if sea.waves_from is None else waves_from % 360,
        "wind_speed": sea.wind_speed,
        "wind_from": (waves_from if sea.wind_from is None else sea.wind_from) % 360,
        "current_speed": 0.0,
        "current_towards": 0.0,
    }


def stated_current(current: CurrentSettings, waves_from: float) -> dict[str, float]:
    towards = current.towards
    if towards is None:
        towards = waves_from + 180 + (current.relative_direction or 0.0)
    return {"current_speed": current.speed, "current_towards": towards % 360}


def design_waves(
    sea: SeaStateSettings, weather: Weather, record: ElevationRecord | None
) -> Jonswap | RegularWave | ElevationRecord | None:
    if sea.hs is not None:
        return Jonswap(weather["hs"], weather["tp"], sea.gamma)
    return RegularWave(sea.height, sea.period) if sea.height and sea.period else record


def build_sea_state(
    settings: StudySettings,
    weather: Weather,
    waves: Jonswap | RegularWave | ElevationRecord | None,
    climate_profile: CurrentProfile,
) -> SeaState:
    bearing, current, source = (
        settings.site.x_bearing,
        settings.current,
        settings.climate or settings.sea_state,
    )
    return SeaState(
        waves,
        wave_heading=heading(bearing, weather["waves_from"] + 180) if waves else 0.0,
        wind_speed=weather["wind_speed"],
        wind_heading=heading(bearing, weather["wind_from"] + 180),
        gusts=bool(source and source.gusts),
        current_speed=weather["current_speed"],
        current_heading=heading(bearing, weather["current_towards"]),
        current_profile=CurrentProfile(current.depths, current.shares) if current else climate_profile,
    )


def read_record(data: bytes, name: str, duration: float) -> ElevationRecord:
    table = parse_table(data, name)
    if not table.has_header and len(table.names) == 2:
        columns = 0, 1
    else:
        columns = table.require("time", "t"), table.require("elevation", "eta", "wave", "wave elevation")
    return ElevationRecord(record_times(table, columns[0], duration), table.numbers(columns[1], "m"))


def record_times(table: TextTable, column: int, duration: float) -> Floats:
    """The times of a series that is played through a simulation of this duration."""
    name = table.source
    if len(table) > MAX_RECORD_ROWS:
        raise InputError(f"{name} has over {MAX_RECORD_ROWS:,} rows. Thin it out or shorten it.")
    time = table.numbers(column, "s")
    for row in np.flatnonzero(np.diff(time) <= 0)[:1]:
        raise InputError(f"{table.place(int(row) + 1)}: the time does not rise. Sort the rows by time.")
    if (span := time[-1] - time[0]) < duration * (1 - 1e-9):
        raise InputError(f"{name} lasts {span:g} s, but simulation.duration is {duration:g} s. Shorten it.")
    return time
