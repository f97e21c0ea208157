"""Joining files that are split by time, by quantity or both."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from uq.metocean.records.files import RecordFile
from uq.metocean.records.quantities import CURRENT, MEAN_PERIODS, SURFACE

_HEIGHT = "wind_height"


def surface_rows(files: Sequence[RecordFile]) -> pd.DataFrame:
    rows = _joined(((file, file.surface) for file in files), ["time"])
    rows = _from_components(rows, "wind", "wind_from", 180)
    return rows.reindex(columns=["time", *SURFACE, *MEAN_PERIODS, _HEIGHT])


def current_rows(files: Sequence[RecordFile]) -> pd.DataFrame:
    filled = [(file, file.currents) for file in files if len(file.currents)]
    rows = _joined(filled, ["time", "depth"]) if filled else files[0].currents
    rows = _from_components(rows, "current", "current_towards", 0).reindex(columns=["time", *CURRENT])
    return rows.dropna(subset="current_speed").reset_index(drop=True)


def _joined(frames: Iterable[tuple[RecordFile, pd.DataFrame]], on: list[str]) -> pd.DataFrame:
    """Files with the same quantities follow each other. Those with different ones share their rows."""
    alike: dict[frozenset[str], list[pd.DataFrame]] = {}
    for file, frame in frames:
        alike.setdefault(frozenset((*file.surface.columns, *file.currents.columns)), []).append(frame)
    tables: list[pd.DataFrame] = []
    for group in alike.values():
        rows = pd.concat(group, ignore_index=True)
        for index, table in enumerate(tables):
            if set(table.columns) & set(rows.columns) <= {*on, _HEIGHT}:
                tables[index] = _side_by_side(table, rows, on)
                break
        else:
            tables.append(rows)
    return pd.concat(tables, ignore_index=True)


def _side_by_side(left: pd.DataFrame, right: pd.DataFrame, on: list[str]) -> pd.DataFrame:
    left, right = (rows.assign(repeat=rows.groupby(on).cumcount()) for rows in (left, right))
    rows = left.merge(right, "outer", [*on, "repeat"], suffixes=("", "_right")).drop(columns="repeat")
    if f"{_HEIGHT}_right" in rows:
        other = rows.pop(f"{_HEIGHT}_right")
        # The height is that of the speed, where one file has a speed and another has components.
        rows[_HEIGHT] = other.fillna(rows[_HEIGHT]) if "wind_speed" in right else rows[_HEIGHT].fillna(other)
    return rows


def _from_components(rows: pd.DataFrame, flow: str, direction: str, turn: float) -> pd.DataFrame:
    if f"{flow}_east" not in rows or f"{flow}_north" not in rows:
        return rows
    east, north = rows[f"{flow}_east"], rows[f"{flow}_north"]
    derived = {
        f"{flow}_speed": np.hypot(east, north),
        direction: (np.degrees(np.arctan2(east, north)) + turn) % 360,
    }
    return rows.assign(**{key: rows[key].fillna(new) if key in rows else new for key, new in derived.items()})
