"""Gaps in a record that hide storms."""

import numpy as np
import pandas as pd

from uq.metocean.records.cleaning import hours_of

_GAP_HOURS = 12
_FEWEST_ROWS = 100
_LISTED = 4


def storm_gaps(waves: pd.DataFrame, winds: pd.DataFrame) -> list[str]:
    """Warn of gaps in Hs that begin in its top 1 %, or during which the wind is in its top 0.05 %."""
    if len(waves) < _FEWEST_ROWS:
        return []
    hours, hs = hours_of(waves), waves["hs"].to_numpy()
    steps = np.diff(hours)
    gap = steps > max(_GAP_HOURS, 3 * np.median(steps))
    cut = waves.iloc[:-1].assign(days=steps / 24)[gap & (hs[:-1] >= np.quantile(hs, 0.99))]
    found = [
        f"{row.days:.1f} days from {row.time:%Y-%m-%d %H:%M}, at Hs {row.hs:.1f} m"
        for row in cut.sort_values("hs", ascending=False).itertuples()
    ]
    warnings = (
        [f"A gap in Hs begins in a storm, so the tail may be too low: {_some(found)}."] if found else []
    )
    if len(winds) >= _FEWEST_ROWS:
        wind_hours = hours_of(winds)
        before = np.searchsorted(hours, wind_hours) - 1
        unseen = np.r_[gap, False][before] & (wind_hours < hours[np.minimum(before + 1, len(hours) - 1)])
        strong = winds[unseen & (winds["wind_speed"] >= winds["wind_speed"].quantile(0.9995))]
        peaks = strong.sort_values("wind_speed", ascending=False)
        peaks = peaks[~peaks["time"].dt.to_period("M").duplicated()]
        found = [f"{row.wind_speed:.1f} m/s on {row.time:%Y-%m-%d}" for row in peaks.itertuples()]
        if found:
            warnings.append(
                f"Storm winds blew while no Hs was recorded, so the tail may be too low: {_some(found)}."
            )
    return warnings


def _some(items: list[str]) -> str:
    more = f"; and {len(items) - _LISTED} more" if len(items) > _LISTED else ""
    return "; ".join(items[:_LISTED]) + more
