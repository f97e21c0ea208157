"""Cleaning records: one row for each time, with the hours that it stands for."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import pandas as pd

from uq.metocean.parts import Floats
from uq.metocean.periods import steepness
from uq.metocean.records.quantities import MEAN_PERIODS

BREAKING = 1 / 7
_BRIDGED_HOURS = 3.0
_SPIKE_RATIO, _SPIKE_METRES = 2.5, 3.0
_WIND = ["wind_speed", "wind_from", "wind_height"]
_WIND_REACH = pd.Timedelta(minutes=60)


@dataclass(frozen=True, eq=False)
class Cleaned:
    """In order of time. `waves` has the rows with Hs, each with the nearest wind; `winds` those with wind."""

    waves: pd.DataFrame
    winds: pd.DataFrame
    currents: pd.DataFrame
    dropped: Counter[str]
    warnings: list[str]


def clean(surface: pd.DataFrame, currents: pd.DataFrame) -> Cleaned:
    dropped: Counter[str] = Counter()
    warnings: list[str] = []
    if surface["hs"].count():
        dropped["rows without Hs (their wind and current are used)"] = int(surface["hs"].isna().sum())
    dropped["Hs of zero, taken for a sensor fault"] = int((surface["hs"] == 0).sum())
    for key in ("hs", "tz", "tp", *MEAN_PERIODS):
        surface = surface.assign(**{key: surface[key].mask(surface[key] == 0)})
    surface = _merge_repeats(surface, dropped, warnings)
    winds = surface.loc[surface["wind_speed"].notna(), ["time", *_WIND]].fillna({"wind_height": 10.0})
    waves = _without_spikes(surface[surface["hs"].notna()], dropped, warnings)
    too_steep = steepness(waves["hs"], waves["tz"]) > BREAKING
    dropped["Tz too short for its Hs (steeper than 1/7)"] += int(np.sum(too_steep))
    waves = waves.assign(tz=waves["tz"].mask(too_steep)).drop(columns=_WIND)
    waves = pd.merge_asof(waves, winds, on="time", direction="nearest", tolerance=_WIND_REACH)
    return Cleaned(_timed(waves), _timed(winds), _by_depth(currents, dropped), +dropped, warnings)


def hours_of(frame: pd.DataFrame) -> Floats:
    """The time of each row, in hours since 1970."""
    return np.asarray(frame["time"].to_numpy().astype("datetime64[s]").astype(np.int64) / 3600)


def durations(hours: Floats) -> Floats:
    """Each row stands for half the time to either neighbour, so that a dense record counts no more than a
    sparse one. A long gap counts as one usual step: nothing is made up for it."""
    if len(hours) < 2:
        return np.ones(len(hours))
    steps = np.diff(hours)
    usual = pd.Series(steps).rolling(9, center=True, min_periods=1).median().to_numpy().clip(max=24)
    steps = np.where(steps <= np.maximum(_BRIDGED_HOURS, 1.5 * usual), steps, usual)
    return np.asarray((np.r_[steps[0], steps] + np.r_[steps, steps[-1]]) / 2)


def _timed(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.assign(hours=durations(hours_of(frame))).reset_index(drop=True)


def _merge_repeats(surface: pd.DataFrame, dropped: Counter[str], warnings: list[str]) -> pd.DataFrame:
    repeated = surface["time"].duplicated(keep=False)
    # The highest sea comes first, so that the order of the files does not matter.
    groups = surface[repeated].sort_values(list(surface.columns), ascending=False).groupby("time")
    dropped["repeats of a time, merged"] += int(repeated.sum()) - groups.ngroups
    clashes = int((groups["hs"].max() - groups["hs"].min() > 0.1).sum())
    if clashes > max(2, 0.01 * surface["hs"].count()):
        warnings.append(
            f"At {clashes:,} times, repeated rows disagree on Hs; the highest is kept. "
            "Are the files from one site, and do their times include the hour?"
        )
    merged = pd.concat([surface[~repeated], groups.first().reset_index()]) if repeated.any() else surface
    return merged.sort_values("time", kind="stable")


def _without_spikes(waves: pd.DataFrame, dropped: Counter[str], warnings: list[str]) -> pd.DataFrame:
    """One reading far above both its neighbours is a fault, and would set the whole tail."""
    hs, hours = waves["hs"].to_numpy(), hours_of(waves)
    # Rows that are unrelated to their neighbours, such as a model's samples, cannot be judged by them.
    if len(hs) < 10 or waves["hs"].diff().abs().mean() > 0.4 * waves["hs"].std():
        return waves
    around = np.maximum(hs[:-2], hs[2:])
    spike = (hs[1:-1] > np.maximum(_SPIKE_RATIO * around, around + _SPIKE_METRES)) & (
        hours[2:] - hours[:-2] <= 6
    )
    spikes = waves.iloc[1:-1][spike]
    dropped["isolated spikes of Hs"] += len(spikes)
    if len(spikes):
        listed = ", ".join(f"{row.hs:g} m at {row.time}" for row in spikes.nlargest(3, "hs").itertuples())
        warnings.append(f"Left out {len(spikes)} reading(s) of Hs far above both neighbours: {listed}.")
    return waves[~np.r_[False, spike, False]]


def _by_depth(currents: pd.DataFrame, dropped: Counter[str]) -> pd.DataFrame:
    currents = currents.assign(depth=np.round(2 * currents["depth"]) / 2)
    ordered = currents.sort_values(["depth", "time", "current_speed", "current_towards"])
    distinct = ordered.drop_duplicates(["depth", "time"], keep="last")
    dropped["repeats of a current's time and depth, merged"] += len(currents) - len(distinct)
    bins = [_timed(rows) for _, rows in distinct.groupby("depth")]
    return pd.concat(bins, ignore_index=True) if bins else _timed(distinct)
