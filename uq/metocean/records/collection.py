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

from uq.metocean.parts import HOURS_A_YEAR
from uq.metocean.records.cleaning import Cleaned, clean
from uq.metocean.records.columns import check_names, within_limits
from uq.metocean.records.files import RecordFile, frames, read_file
from uq.metocean.records.quantities import QUANTITIES
from uq.metocean.records.storms import storm_gaps
from uq.metocean.records.times import DATE_ORDERS
from uq.reading import InputError, suggest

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
    """What records hold, over the rows as read. A figure is None if no row has that quantity.

    Args:
        rows: The number of rows.
        distinct_times: The number of different times.
        earliest: The first time, in ISO 8601.
        latest: The last time, in ISO 8601.
        max_hs: The highest Hs (m).
        mean_wind_speed: The mean wind speed at the height of measurement (m/s).
        rows_with: The number of rows that have each quantity.
        complete_rows: The number of rows with Hs, Tz, wind speed and wind direction.
        years_of_hs: The time that the cleaned rows of Hs stand for (years).
        current_depths: The depths at which current was measured (m).
        mean_current_speeds: The mean current speed at each of those depths (m/s).
        max_current_speed: The highest current speed (m/s).
        dropped: The number of values that a fit leaves out, by reason.
        warnings: Possible faults in the records, such as gaps during storms.
        files: The kind of each file, and which of its columns were read.
    """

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
    """A site's records of waves, wind and current. Two sets of records can be joined with `+`.

    Args:
        files: The contents of each file, as `read_records` reads them.
    """

    files: tuple[RecordFile, ...]

    @classmethod
    def from_arrays(cls, time: ArrayLike, **quantities: ArrayLike) -> "Records":
        """Make records from arrays.

        Args:
            time: The time of each row. Times without a time zone are taken as UTC.
            **quantities: One value for each time, with NaN where it is missing. The names are those of
                `--column`, such as `hs` (m), `tz` (s), `wind_speed` (m/s) and `wind_from` (degrees).

        Returns:
            The records.

        Raises:
            InputError: If a name is unknown, a length differs, a time is missing or many values are
                impossible.
        """
        times = pd.to_datetime(np.asarray(time), utc=True).tz_localize(None).to_numpy("datetime64[s]")
        dropped: Counter[str] = Counter()
        values = {}
        for key, given in quantities.items():
            if key not in QUANTITIES:
                raise InputError(f"{key!r} is not a quantity. {suggest(key, QUANTITIES)}")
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
        """The waves and wind, with one row for each row read, in SI units and degrees."""
        return pd.concat([file.surface for file in self.files], ignore_index=True)

    @cached_property
    def currents(self) -> pd.DataFrame:
        """The current, with one row for each time and depth read, in SI units and degrees."""
        measured = [file.currents for file in self.files if len(file.currents)]
        return pd.concat(measured, ignore_index=True) if measured else self.files[0].currents

    @cached_property
    def cleaned(self) -> Cleaned:
        """The rows that a fit uses: in order of time, with repeats merged and sensor faults left out."""
        return clean(self.surface, self.currents)

    def summary(self) -> RecordSummary:
        """Summarise what the records hold, and what a fit would leave out."""
        rows, cleaned = self.surface, self.cleaned
        counts = rows.drop(columns="time").count().to_dict() | {"current": self.currents["time"].nunique()}
        complete = (
            (rows["hs"] > 0) & (rows["tz"] > 0) & rows["wind_speed"].notna() & rows["wind_from"].notna()
        )
        profile = self.currents.groupby(np.round(2 * self.currents["depth"]) / 2)["current_speed"].mean()
        file_warnings = [text for file in self.files for text in file.warnings]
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
            warnings=[*file_warnings, *cleaned.warnings, *storm_gaps(cleaned.waves, cleaned.winds)],
            files=[FileSummary(f.source, f.kind, len(f.surface), f.columns, f.unused) for f in self.files],
        )


def _number(value: Any) -> float | None:
    return None if pd.isna(value) else float(value)


def read_records(
    paths: str | Path | Iterable[str | Path],
    columns: Mapping[str, str] | None = None,
    date_order: str | None = None,
) -> Records:
    """Read records of waves, wind and current from NDBC files and text tables.

    Args:
        paths: One file or several, plain or gzipped. A file name may hold the wildcard `*`.
        columns: The column that holds a quantity, as "NAME", "NUMBER" (from 1) or "NAME:UNIT", for example
            `{"hs": "Height:ft"}`. Columns with usual names are found without it.
        date_order: "dmy", "mdy" or "ymd", for dates such as 01/02/2024. By default it is inferred.

    Returns:
        The records, converted to SI units and degrees.

    Raises:
        InputError: If a file cannot be read, or its columns, units or dates are unclear.
    """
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
