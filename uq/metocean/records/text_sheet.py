"""A text table of records, with what the lines above its header say about its columns."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import NDArray

from uq.metocean.parts import Floats
from uq.metocean.records import places
from uq.metocean.records.long_tables import widened
from uq.metocean.records.places import Place, Point
from uq.metocean.records.sheet import Column, Sheet
from uq.metocean.records.times import Named, Times, read_times
from uq.reading import InputError, TextTable, parse_table
from uq.reading.splitting import split_heading, to_lines
from uq.reading.table import plain_name
from uq.reading.units import split_unit

_NDBC_HEADER = re.compile(r"^\s*#?\s*YY(YY)?\s+MM\s+DD\s+hh", re.MULTILINE | re.IGNORECASE)
_NDBC_PRODUCTS = {
    "DEP01": "NDBC current profiler (ADCP)",
    "GDR": "NDBC continuous winds (wind only)",
    "SwH": "NDBC wave summary (waves only)",
    "WVHT": "NDBC standard meteorological",
}
_PARTITIONS = re.compile(r"(?i)swell|wind.?(sea|wave)|total|combined")
_WIND_HEIGHT = re.compile(
    r"(?i)(?:anemometer|wind)[ _a-z]{0,25}?(?:height|elevation|[ _]at\b)[ _a-z]{0,25}"
    r"(?:\(m\)|\[m\])?[\s:=,;\"]*(\d+(?:[.,]\d+)?) ?(ft|feet)?(?![\d.,]*\d| ?(?:min|h|:|/|-))"
)
_POINT_NAMES: tuple[str, ...] = (
    "station",
    "stationid",
    "stationname",
    "site",
    "point",
    "node",
    "location",
    "x",
    "y",
    "number",
)
_POINT_NAMES += ("easting", "northing", "gridpoint", "platformid", "buoy", "member")


class TextSheet(Sheet):
    is_text = True

    def __init__(self, text: str, source: str) -> None:
        self.source = source
        self.from_ndbc = bool(_NDBC_HEADER.search(text[:5000]))
        self._table = table = widened(parse_table(text, source, ragged=self.from_ndbc))
        kinds = (kind for name, kind in _NDBC_PRODUCTS.items() if self.from_ndbc and name in table.names)
        self.kind, self.has_header = next(kinds, "table"), table.has_header
        above = to_lines(text[:200_000])[: table.lines[0] - 1]
        self.columns = _described(_grouped(table, above), above)
        self.wind_height = _wind_height(above)
        self._rows: NDArray[np.bool_] | slice = slice(None)
        self._times: tuple[Times, list[int]] = np.empty(0, "datetime64[s]"), []

    def find_times(self, lead: int, named: Mapping[str, Named], date_order: str | None) -> None:
        self._times = read_times(self._table, named, date_order)

    def has_many_points(self, lead: int) -> bool:
        position = self._position()
        return position is not None and places.has_many_points(self._seconds(), position)

    def choose_rows(self, lead: int, near: Place | None) -> Point | None:
        point = None
        if position := self._position():
            values = self._table.numbers(lead, missing=True)
            wet = (values != 0) & (np.abs(values) < 99)
            self._rows, point = places.rows_of_one_point(self.source, self._seconds(), position, wet, near)
        self._refuse_several_series()
        return point

    def times(self) -> tuple[Times, list[int]]:
        return self._times[0][self._rows], self._times[1]

    def numbers(self, column: int) -> Floats:
        return self._table.numbers(column, missing=True)[self._rows]

    def words(self, column: int) -> NDArray[np.str_]:
        return np.array([cell[:40] for cell in self._table.cells[column]])[self._rows]

    def _seconds(self) -> Floats:
        return self._times[0].astype(np.int64).astype(float)

    def _position(self) -> tuple[Floats, Floats] | None:
        north, east = self._table.find("latitude", "lat"), self._table.find("longitude", "lon", "long", "lng")
        if north is None or east is None:
            return None
        try:
            latitude, longitude = (self._table.numbers(column, missing=True) for column in (north, east))
        except InputError:
            return None  # Such as 51 03.5 N. Several such points are refused as several series.
        known = (np.abs(latitude) <= 90) & (np.abs(longitude) <= 360)
        return np.where(known, latitude, np.nan), np.where(known, longitude, np.nan)

    def _refuse_several_series(self) -> None:
        """Rows of several stations must not be merged as if they were repeats."""
        time = self.times()[0]
        order = np.argsort(time, kind="stable")
        at_once = np.diff(time[order]) == np.timedelta64(0)
        if at_once.sum() <= 0.1 * len(time):
            return
        for index, column in enumerate(self.columns):
            if plain_name(column.name) in (*_POINT_NAMES, "lat", "latitude", "lon", "longitude"):
                names = self.words(index)[order]
                if np.sum(at_once & (names[1:] != names[:-1])) > 0.1 * at_once.sum():
                    distinct = list(dict.fromkeys(names.tolist()))
                    raise InputError(
                        f"{self.source} holds several series: column {column.name!r} has {len(distinct):,} "
                        f"values, such as {' and '.join(distinct[:2])}, at the same times. Keep the rows of "
                        "one, or add columns of latitude and longitude in degrees and choose with --at."
                    )


def _grouped(table: TextTable, above: list[str]) -> list[Column]:
    """The columns. A row such as "Wind sea, Swell, Total" above the header begins their names."""
    columns = [Column(name, unit) for name, unit in zip(table.names, table.units, strict=True)]
    lines = [line for line in above if line.strip(" ,;\t|")]
    for separator in ",;\t| ":
        rows = [split_heading(line, separator) for line in lines[-4:]]
        for upper, lower in pairwise(rows):
            is_header = tuple(split_unit(cell)[0] for cell in lower) == table.names
            repeats = len(set(map(plain_name, table.names))) < len(table.names)
            if (
                is_header
                and repeats
                and sum(map(bool, upper)) > 1
                and any(map(_PARTITIONS.search, upper + lower))
            ):
                # A merged cell is saved as its text and then blanks.
                cells: list[str] = [*upper, *[""] * len(columns)]
                groups: Iterable[str] = accumulate(cells, lambda last, cell: cell or last)
                return [
                    replace(column, name=f"{group} {column.name}".strip())
                    if _PARTITIONS.search(f"{group} {column.name}")
                    else column
                    for column, group in zip(columns, groups, strict=False)
                ]
    return columns


def _described(columns: list[Column], above: list[str]) -> list[Column]:
    """Add what a list of variables above the header says, as MET Norway's tools write it."""
    rows = [split_heading(line, ",") for line in above]
    keys = next((row for row in rows if "standard_name" in row and "long_name" in row), None)
    if keys is None:
        return columns
    listed = {row[0]: dict(zip(keys, row, strict=True)) for row in rows if len(row) == len(keys)}
    return [
        replace(
            column,
            standard_name=listed[column.name]["standard_name"],
            description=listed[column.name]["long_name"],
            unit=column.unit or listed[column.name].get("units", ""),
        )
        if column.name in listed
        else column
        for column in columns
    ]


def _wind_height(above: list[str]) -> float | None:
    """The height in a line such as "Anemometer height: 4.1 m", if the lines give only one."""
    notes = [line for line in above if len(re.findall(r"[,;\t|]\s*[^\s,;|]", line)) < 3]
    found = (
        found for line in notes for found in _WIND_HEIGHT.finditer(line) if "wave" not in found[0].lower()
    )
    heights = {float(one[1].replace(",", ".")) * (0.3048 if one[2] else 1) for one in found}
    return heights.pop() if len(heights) == 1 else None
