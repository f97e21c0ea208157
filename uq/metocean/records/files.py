"""One file of records, as read: no row merged, reordered or corrected."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from uq.metocean.parts import Floats
from uq.metocean.records import columns
from uq.metocean.records.quantities import CURRENT, OPPOSITES, SURFACE
from uq.metocean.records.times import Times, read_times
from uq.reading import InputError, TextTable, decode_text, parse_table, read_bytes

_NDBC_HEADER = re.compile(r"^\s*#?\s*YY(YY)?\s+MM\s+DD\s+hh", re.MULTILINE | re.IGNORECASE)
_NDBC_PRODUCTS = {
    "DEP01": "NDBC current profiler (ADCP)",
    "GDR": "NDBC continuous winds (wind only)",
    "SwH": "NDBC wave summary (waves only)",
    "WVHT": "NDBC standard meteorological",
}
_METOCEAN_WORDS = re.compile("dir|wind|curr|speed|spd|vel", re.IGNORECASE)
_CENTIMETRES = 0.01
_SAME_BIN = 2.0  # m: a bin's depth moves this much with the tide.


@dataclass(eq=False)
class RecordFile:
    """`surface` has the file's rows; `currents` has one for each measured time and depth."""

    source: str
    kind: str
    surface: pd.DataFrame
    currents: pd.DataFrame
    columns: dict[str, str] = field(default_factory=dict)
    unused: list[str] = field(default_factory=list)
    dropped: Counter[str] = field(default_factory=Counter)
    warnings: list[str] = field(default_factory=list)


def read_file(path: str | Path, named: Mapping[str, str], date_order: str | None) -> RecordFile:
    text = decode_text(read_bytes(path), str(path))
    from_ndbc = bool(_NDBC_HEADER.search(text[:5000]))
    table, chosen = columns.apply_names(parse_table(text, str(path), ragged=from_ndbc), named)
    table, found = columns.recognise(table, chosen)
    bins = columns.current_bins(table)
    if not bins and not found.keys() - {"depth"}:
        raise _nothing_found(table, from_ndbc)
    time, time_columns = read_times(table, chosen, date_order)
    dropped: Counter[str] = Counter()
    values = {key: columns.values(table, column, key, dropped) for key, column in found.items()}
    surface, currents = frames(time, values)
    if bins:
        currents = pd.concat([_bin(table, time, one, dropped) for one in bins], ignore_index=True)
    used = {*found.values(), *time_columns, *(column for one in bins for column in one.values())}
    labels = {key: _label(table, column) for key, column in (found | (bins[0] if bins else {})).items()}
    labels |= {key: table.names[column] for key, column in chosen.items() if key in columns.TIME_KEYS}
    unused = [name for column, name in enumerate(table.names) if column not in used and name]
    kind = next((kind for name, kind in _NDBC_PRODUCTS.items() if from_ndbc and name in table.names), "table")
    warnings = _warnings(table, values, [] if from_ndbc else unused)
    return RecordFile(str(path), kind, surface, currents, labels, unused, +dropped, warnings)


def frames(time: Times, given: Mapping[str, Floats]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Surface and current rows, with every direction in its conventional sense."""
    values = dict(given)
    for key, opposite in OPPOSITES.items():
        if key in values:
            values.setdefault(opposite, values[key] + 180)
    for flow, direction, turn in (("wind", "wind_from", 180), ("current", "current_towards", 0)):
        if f"{flow}_east" in values and f"{flow}_north" in values:
            east, north = values[f"{flow}_east"], values[f"{flow}_north"]
            values.setdefault(f"{flow}_speed", np.hypot(east, north))
            values.setdefault(direction, np.degrees(np.arctan2(east, north)) + turn)
    values |= {key: values[key] % 360 for key in OPPOSITES.values() if key in values}
    values["depth"] = np.abs(values.get("depth", np.zeros(len(time))))
    table = pd.DataFrame({"time": time} | {key: values.get(key, np.nan) for key in SURFACE + CURRENT})
    return table[["time", *SURFACE]], table[["time", *CURRENT]].dropna(subset=["depth", "current_speed"])


def _bin(table: TextTable, time: Times, found: Mapping[str, int], dropped: Counter[str]) -> pd.DataFrame:
    factors = {"current_speed": _CENTIMETRES}
    values = {
        k: columns.values(table, column, k, dropped, factors.get(k, 1.0)) for k, column in found.items()
    }
    rows = frames(time, values)[1]
    usual = rows["depth"].median() if len(rows) else 0.0
    return rows.assign(depth=rows["depth"].mask((rows["depth"] - usual).abs() <= _SAME_BIN, usual))


def _label(table: TextTable, column: int) -> str:
    return f"{table.names[column]} ({table.units[column]})" if table.units[column] else table.names[column]


def _warnings(table: TextTable, values: Mapping[str, Floats], unused: list[str]) -> list[str]:
    warnings = []
    if unread := [name for name in unused if _METOCEAN_WORDS.search(name)][:10]:
        warnings.append(
            f"{table.source}: these columns were not read: {', '.join(unread)}. To use one, say what it "
            "holds, as in --column waves_from=NAME."
        )
    if "hs" in values and not {"tz", "tp"} & values.keys() and (name := columns.unclear_period(table)):
        warnings.append(
            f"{table.source}: column {name!r} is not read, since it could be Tz, Tp or another period. "
            f"Say which: --column 'tz={name}' or --column 'tp={name}'."
        )
    for key in (*OPPOSITES, *OPPOSITES.values()):
        seen = values.get(key, np.empty(0))
        seen = seen[np.isfinite(seen)]
        if len(seen) > 100 and np.abs(seen).max() < 6.3 and np.ptp(seen) > 2:
            warnings.append(f"{table.source}: {key} looks like radians. If so: --column {key}=NAME:rad.")
    return warnings


def _nothing_found(table: TextTable, from_ndbc: bool) -> InputError:
    what = (
        "is an NDBC product without Hs, wind or current"
        if from_ndbc
        else "has no known column of Hs, wind or current"
    )
    has = f"Its columns are {', '.join(table.names[:20])}." if table.has_header else "It has no header row."
    return InputError(
        f"{table.source} {what}. {has} If it is the right file, name or number them, "
        "as in --column hs=NAME --column tz=3."
    )
