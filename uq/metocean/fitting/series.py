"""A record as one sea state every three hours, for simulating its storms as they happened."""

import numpy as np
import pandas as pd

from uq.metocean.climate import Climate
from uq.metocean.fitting.rows import sea_state_rows
from uq.metocean.fitting.settings import FitSettings
from uq.metocean.parts import SEA_STATE_HOURS
from uq.metocean.records.collection import Records

_STEP = pd.Timedelta(hours=SEA_STATE_HOURS)
_SURFACE = ["hs", "tz", "wind_speed", "wind_from", "waves_from"]
_CURRENT = ["current_speed", "current_towards"]


def sea_state_series(
    records: Records, settings: FitSettings, climate: Climate, warnings: list[str]
) -> pd.DataFrame:
    """The row nearest to every third hour, with NaN for what was not recorded. Gaps have no rows.

    Taking one row, not the highest or the mean, keeps the distribution that a climate is fitted to. The
    climate gives only the profile by which a current is raised to the surface. Wind of no recorded direction
    comes with the waves.
    """
    summary = records.summary()
    warnings += summary.warnings
    waves = sea_state_rows(records, summary, settings, warnings).waves
    times = pd.date_range(waves["time"].min().floor(_STEP), waves["time"].max(), freq=_STEP)
    series = _nearest(pd.DataFrame({"time": times}), waves[["time", *_SURFACE]]).dropna(subset="hs")
    series["wind_from"] = series["wind_from"].fillna(series["waves_from"])
    currents = records.cleaned.currents.dropna(subset=_CURRENT)
    if currents.empty:
        return series.assign(**dict.fromkeys(_CURRENT, np.nan))
    counts = currents["depth"].value_counts()
    depth = float(counts[counts >= counts.max() / 2].index.min())
    series = _nearest(series, currents.loc[currents["depth"] == depth, ["time", *_CURRENT]])
    share = np.interp(depth, *climate.current_profile(settings.depth or max(2 * depth, 100.0)))
    return series.assign(current_speed=series["current_speed"] / share)


def _nearest(series: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
    both = (frame.astype({"time": "datetime64[s]"}) for frame in (series, rows))
    return pd.merge_asof(next(both), next(both), on="time", direction="nearest", tolerance=_STEP)
