"""Records as the sea states that a simulation takes: wind at 10 m, and the period of a JONSWAP spectrum."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from uq.metocean.fitting.conditionals import weighted_moments
from uq.metocean.fitting.settings import FitSettings
from uq.metocean.periods import steepness, tz_over_tp
from uq.metocean.records.cleaning import BREAKING
from uq.metocean.records.collection import Records, RecordSummary
from uq.metocean.wind import wind_at_ten_metres
from uq.reading import InputError

_FEWEST_ROWS = 100
_STORMS = 0.98  # The quantile of Hs above which the ratio of Tp to Tz is reported.
_MEAN_PERIODS = {"te": (-1, "the energy period Te"), "tm01": (1, "the mean period Tm01")}


@dataclass(frozen=True, eq=False)
class Rows:
    """`waves` has the rows with Hs and `winds` those with wind. `notes` say how they were made."""

    waves: pd.DataFrame
    winds: pd.DataFrame
    notes: list[str]


def sea_state_rows(
    records: Records, summary: RecordSummary, settings: FitSettings, warnings: list[str]
) -> Rows:
    if records.senses.question:
        raise InputError(records.senses.question)
    waves, winds = (_at_ten_metres(rows, settings) for rows in (records.cleaned.waves, records.cleaned.winds))
    notes = list(summary.notes)
    waves = _with_periods(waves, settings.gamma, notes, warnings)
    if waves["tz"].count() < _FEWEST_ROWS:
        unused = ", ".join(summary.files[0].unused[:20]) or "none"
        raise InputError(
            f"{summary.files[0].source}: too few rows have a wave period. Name its column with "
            "--column tz=NAME for a zero-crossing period or --column tp=NAME for a peak period. "
            f"Unused columns: {unused}."
        )
    if (waves["wind_speed"] > 0).sum() >= _FEWEST_ROWS:
        _say_wind_height(records.surface.dropna(subset="wind_speed"), settings, notes, warnings)
    return Rows(waves, winds, notes)


def _at_ten_metres(rows: pd.DataFrame, settings: FitSettings) -> pd.DataFrame:
    if settings.anemometer_height is None:
        heights = rows["wind_height"].to_numpy()
    else:
        heights = settings.anemometer_heights(rows["time"])
    return rows.assign(wind_speed=wind_at_ten_metres(rows["wind_speed"].to_numpy(), heights))


def _say_wind_height(
    winds: pd.DataFrame, settings: FitSettings, notes: list[str], warnings: list[str]
) -> None:
    heights = winds["wind_height"]
    stated = " and ".join(f"{height:g}" for height in sorted(heights.dropna().round(1).unique())[:6])
    if settings.anemometer_height is not None:
        notes.append(settings.wind_note())
        if (np.abs(heights / settings.anemometer_heights(winds["time"]) - 1) > 0.05).any():
            warnings.append(
                f"The records put their wind at {stated} m, but --anemometer-height overrules them."
            )
        return
    if stated:
        done = "is at 10 m" if stated == "10" else f"is corrected to 10 m from {stated} m"
        notes.append(f"Wind {done}, the height that the records state.")
    if heights.isna().mean() > 0.01:
        warnings.append(settings.wind_note())


def _with_periods(waves: pd.DataFrame, gamma: float, notes: list[str], warnings: list[str]) -> pd.DataFrame:
    """A simulation takes Hs and Tp. So a recorded Tp is kept, and Tz becomes that of its spectrum."""
    ratio, both = tz_over_tp(gamma), waves.dropna(subset=["tz", "tp"])
    spectrum = f"a JONSWAP spectrum with gamma {gamma:g}"
    peak = waves["tp"]
    if len(both) >= _FEWEST_ROWS:
        seen = weighted_moments(
            *(column.to_numpy() for column in (both["hs"], both["tp"] / both["tz"], both["hours"]))
        )
        peak = peak.fillna(waves["tz"] * np.interp(waves["hs"], seen.hs, seen.mean))
        storms = both[both["hs"] >= both["hs"].quantile(_STORMS)]
        notes.append(
            f"The period is fitted to the recorded Tp, which simulations use. The climate's Tz is "
            f"{ratio:.3f} Tp, as in {spectrum}. In the record's storms it is "
            f"{(storms['tz'] / storms['tp']).median():.3f} Tp."
        )
    elif waves["tz"].count() < 0.5 * peak.count():
        warnings.append(
            f"The records give Tp, not Tz. Tz is taken as {ratio:.3f} Tp, as in {spectrum}, so that "
            "simulations get the recorded Tp back."
        )
    peak = peak.fillna(waves["tz"] / ratio)
    for key, (moment, name) in _MEAN_PERIODS.items():
        if (peak.isna() & waves[key].notna()).any():
            share = _mean_period_over_tp(moment, gamma)
            peak = peak.fillna(waves[key] / share)
            warnings.append(
                f"The records give {name}, not Tp or Tz. It is taken as {share:.3f} Tp, as in {spectrum}. "
                "Where swell and wind sea mix, the true Tp varies more."
            )
    peak = peak.mask(steepness(waves["hs"], peak * ratio) > BREAKING)
    return waves.assign(tp=peak, tz=peak * ratio)


def _mean_period_over_tp(moment: int, gamma: float) -> float:
    """m(-1) / m(0) or m(0) / m(1) of a JONSWAP spectrum whose peak is at 1 Hz."""
    f = np.geomspace(0.3, 50, 2000)
    peak = gamma ** np.exp(-0.5 * ((f - 1) / np.where(f < 1, 0.07, 0.09)) ** 2)
    energy = f**-4 * np.exp(-1.25 * f**-4) * peak  # Per step in ln f.
    return float(np.average(f**moment, weights=energy) ** -moment)
