"""A site's records, from any number of files."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from uq.metocean.parts import HOURS_A_YEAR
from uq.metocean.records import joining, remarks
from uq.metocean.records.cleaning import Cleaned, clean
from uq.metocean.records.files import RecordFile, frame
from uq.metocean.records.places import Place
from uq.metocean.records.quantities import MEAN_PERIODS, QUANTITIES, SURFACE, subject
from uq.metocean.records.senses import Senses, check_senses
from uq.metocean.records.storms import storm_gaps
from uq.metocean.records.values import within_limits
from uq.reading import InputError, suggest


@dataclass(frozen=True)
class FileSummary:
    source: str
    kind: str
    rows: int
    columns: dict[str, str]
    unused: list[str]
    latitude: float | None
    longitude: float | None
    distance_km: float | None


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
        files: The kind of each file, which of its columns were read, and the point at which it was read.
        wind_heights: The heights (m) at which the files say that wind was measured.
        notes: What was understood, such as the distance to the point that was read.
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
    wind_heights: list[float]
    notes: list[str]


@dataclass(frozen=True, eq=False)
class Records:
    """A site's records of waves, wind and current. Two sets of records can be joined with `+`.

    Args:
        files: The contents of each file, as `read_records` reads them.
        at: The latitude and longitude (degrees) that were asked for, if any.
        warnings: Possible faults that were found in reading the files.
    """

    files: tuple[RecordFile, ...]
    at: Place | None = None
    warnings: tuple[str, ...] = ()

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
        flow = {key: values.pop(key) for key in list(values) if subject(key) == "current"}
        depth = np.abs(flow.pop("depth", np.zeros(len(times))))
        currents = frame(times, flow | {"depth": depth})[np.isfinite(depth) & bool(flow)]
        return cls((RecordFile("arrays", "arrays", frame(times, values), currents, dropped=+dropped),))

    def __add__(self, other: "Records") -> "Records":
        return Records(self.files + other.files, self.at or other.at, self.warnings + other.warnings)

    @cached_property
    def surface(self) -> pd.DataFrame:
        """The waves and wind, as read, in SI units and degrees. Files of different quantities share rows."""
        return joining.surface_rows(self.files)

    @cached_property
    def currents(self) -> pd.DataFrame:
        """The current, with one row for each time and depth read, in SI units and degrees."""
        return joining.current_rows(self.files)

    @cached_property
    def cleaned(self) -> Cleaned:
        """The rows that a fit uses: in order of time, with repeats merged and sensor faults left out."""
        return clean(self.surface, self.currents)

    @cached_property
    def senses(self) -> Senses:
        """What the wind shows about the sense of the wave directions, and what had to be assumed."""
        return check_senses(self.files, self.cleaned.winds)

    def summary(self) -> RecordSummary:
        """Summarise what the records hold, and what a fit would leave out."""
        rows, cleaned = self.surface, self.cleaned
        counts = rows[list(SURFACE)].count().to_dict() | {"current": self.currents["time"].nunique()}
        counts |= {key: rows[key].count() for key in MEAN_PERIODS if rows[key].count()}
        complete = (
            (rows["hs"] > 0) & (rows["tz"] > 0) & rows["wind_speed"].notna() & rows["wind_from"].notna()
        )
        profile = self.currents.groupby(np.round(2 * self.currents["depth"]) / 2)["current_speed"].mean()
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
            warnings=self._warnings(),
            files=[_file_summary(file, self.at) for file in self.files],
            wind_heights=sorted(
                rows.loc[rows["wind_speed"].notna(), "wind_height"].dropna().round(1).unique().tolist()
            ),
            notes=remarks.about_files(
                self.files, lambda file: remarks.point_notes(file, self.at) + file.notes
            ),
        )

    def _warnings(self) -> list[str]:
        def of_one(file: RecordFile) -> list[str]:
            return (
                remarks.unread_columns(file) + remarks.radians(file) + remarks.point_warnings(file, self.at)
            )

        waves, winds = self.cleaned.waves, self.cleaned.winds
        return [
            *remarks.about_files(self.files, of_one),
            *self.warnings,
            *remarks.mostly_rejected(self.files),
            *remarks.lone_components(self.files),
            *self.senses.warnings,
            *self.cleaned.warnings,
            *remarks.sparse_rows(waves),
            *storm_gaps(waves, winds),
        ]


def _file_summary(file: RecordFile, at: Place | None) -> FileSummary:
    place = file.point.place if file.point else None
    return FileSummary(
        file.source,
        file.kind,
        len(file.surface),
        file.columns,
        [column.name for column in file.unused],
        latitude=float(place.latitude) if place else None,
        longitude=float((place.longitude + 180) % 360 - 180) if place else None,
        distance_km=float(at.km_to(*place)) if at and place else None,
    )


def _number(value: Any) -> float | None:
    return None if pd.isna(value) else float(value)
