"""A site's records, from any number of files."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from uq.metocean.parts import HOURS_A_YEAR, suggestion
from uq.metocean.records.cleaning import Cleaned, clean
from uq.metocean.records.columns import check_names, within_limits
from uq.metocean.records.files import RecordFile, frames, read_file
from uq.metocean.records.quantities import QUANTITIES
from uq.metocean.records.storms import storm_gaps
from uq.metocean.records.times import DATE_ORDERS
from uq.reading import InputError

MAX_ROWS = 10_000_000


@dataclass(frozen=True)
class FileSummary:
    source: str
    kind: str
    rows: int
    columns: dict[str, str]
    unused: list[str]


@dataclass(frozen=True)
class RecordSummary:
    """Over the rows as read, in SI units; None without values. `dropped` is what a fit leaves out."""

    rows: int
    distinct_times: int
    earliest: str
    latest: str
    max_hs: float | None
    mean_wind_speed: float | None
    rows_with: dict[str, int]
    complete_rows: int
    years_of_hs: float
    current_depths: list[float]
    mean_current_speeds: list[float]
    max_current_speed: float | None
    dropped: dict[str, int]
    warnings: list[str]
    files: list[FileSummary]


@dataclass(frozen=True, eq=False)
class Records:
    files: tuple[RecordFile, ...]

    @classmethod
    def from_arrays(cls, time: ArrayLike, **quantities: ArrayLike) -> "Records":
        """From arrays in SI units and degrees, named as `--column` names them, with NaN where missing."""
        times = pd.to_datetime(np.asarray(time), utc=True).tz_localize(None).to_numpy("datetime64[s]")
        dropped: Counter[str] = Counter()
        values = {}
        for key, given in quantities.items():
            if key not in QUANTITIES:
                raise InputError(f"{key!r} is not a quantity. {suggestion(key, list(QUANTITIES))}")
            if np.shape(given) != times.shape:
                raise InputError(f"{key} needs one value for each of the {len(times):,} times.")
            values[key] = within_limits(np.asarray(given, dtype=float), key, dropped, key)
        if not len(times) or np.isnat(times).any():
            raise InputError("Every row needs a time.")
        return cls((RecordFile("arrays", "arrays", *frames(times, values), dropped=+dropped),))

    def __add__(self, other: "Records") -> "Records":
        return Records(self.files + other.files)

    @cached_property
    def surface(self) -> pd.DataFrame:
        """Waves and wind, one row for each row read."""
        return pd.concat([file.surface for file in self.files], ignore_index=True)

    @cached_property
    def currents(self) -> pd.DataFrame:
        """One row for each time and depth read."""
        measured = [file.currents for file in self.files if len(file.currents)]
        return pd.concat(measured, ignore_index=True) if measured else self.files[0].currents

    @cached_property
    def cleaned(self) -> Cleaned:
        return clean(self.surface, self.currents)

    def summary(self) -> RecordSummary:
        rows, cleaned = self.surface, self.cleaned
        counts = rows.drop(columns="time").count().to_dict() | {"current": self.currents["time"].nunique()}
        complete = (
            (rows["hs"] > 0) & (rows["tz"] > 0) & rows["wind_speed"].notna() & rows["wind_from"].notna()
        )
        profile = self.currents.groupby(np.round(2 * self.currents["depth"]) / 2)["current_speed"].mean()
        doubts = [text for file in self.files for text in file.warnings]
        return RecordSummary(
            rows=len(rows),
            distinct_times=rows["time"].nunique(),
            earliest=rows["time"].min().isoformat(timespec="minutes"),
            latest=rows["time"].max().isoformat(timespec="minutes"),
            max_hs=_number(rows["hs"].max()),
            mean_wind_speed=_number(rows["wind_speed"].mean()),
            rows_with={key: int(count) for key, count in counts.items()},
            complete_rows=int(complete.sum()),
            years_of_hs=float(cleaned.waves["hours"].sum() / HOURS_A_YEAR),
            current_depths=profile.index.tolist(),
            mean_current_speeds=profile.tolist(),
            max_current_speed=_number(self.currents["current_speed"].max()),
            dropped=dict(sum((file.dropped for file in self.files), cleaned.dropped)),
            warnings=[*doubts, *cleaned.warnings, *storm_gaps(cleaned.waves, cleaned.winds)],
            files=[FileSummary(f.source, f.kind, len(f.surface), f.columns, f.unused) for f in self.files],
        )


def _number(value: Any) -> float | None:
    return None if pd.isna(value) else float(value)


def read_records(
    paths: str | Path | Iterable[str | Path],
    columns: Mapping[str, str] | None = None,
    date_order: str | None = None,
) -> Records:
    """Read NDBC files and text tables. `columns` maps a quantity to "NAME", "NUMBER" or "NAME:UNIT"."""
    named = {key: str(name) for key, name in (columns or {}).items()}
    check_names(named)
    if date_order not in (None, *DATE_ORDERS):
        raise InputError(f"The order of dates must be one of {', '.join(DATE_ORDERS)}, not {date_order!r}.")
    files: list[RecordFile] = []
    for path in _expanded([paths] if isinstance(paths, str | Path) else paths):
        files.append(read_file(path, named, date_order))
        if sum(max(len(file.surface), len(file.currents)) for file in files) > MAX_ROWS:
            raise InputError(f"With {path} the records pass the limit of {MAX_ROWS:,} rows. Thin them out.")
    if not files:
        raise InputError("Name at least one file of records.")
    for key in named.keys() - {key for file in files for key in file.columns}:
        has = ", ".join([*files[0].columns.values(), *files[0].unused][:30])
        raise InputError(
            f"No file has the column {named[key]!r}, named for {key}. {files[0].source} has {has}."
        )
    return Records(tuple(files))


def _expanded(paths: Iterable[str | Path]) -> list[Path]:
    """Windows shells leave wildcards to the program."""
    found = []
    for path in map(Path, paths):
        matches = sorted(path.parent.glob(path.name)) if "*" in path.name and not path.exists() else []
        found += matches or [path]
    return found
