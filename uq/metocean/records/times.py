"""Reading the dates and times of a table, in any common format."""

import datetime
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from uq.metocean.parts import Floats
from uq.metocean.records.epochs import seconds_from_counts, seconds_from_serials
from uq.reading import InputError, TextTable
from uq.reading.table import plain_name

Times = NDArray[np.datetime64]
DATE_ORDERS = ("dmy", "mdy", "ymd")

_PARTS = {
    "year": ("yy", "yyyy", "year", "yr"),
    "month": ("mm", "month", "mo", "mon"),
    "day": ("dd", "day", "dy"),
    "hour": ("hh", "hour", "hr"),
    "minute": ("mm", "minute", "min", "mn", "mi"),
}
_STAMPS = ("datetime", "timestamp", "time", "validtime", "datetimeutc", "timeutc", "timegmt", "utc", "zeit")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DATE = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
    r"(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d)|\d{8}"
    r"|\d\d?(?:st|nd|rd|th)?[-/. ]*[a-z]{3,}[-/., ]*(?:\d{4}|\d\d)"
    r"|[a-z]{3,}\.? \d\d?[a-z]*,? \d{4})[t ,_:-]*(.*)"
)
_CLOCK = re.compile(
    r"(?:(\d\d?)(?:[:.h-]?(\d\d))?(?:[:.]?(\d\d)(?:[.,]\d+)?)?)? *([ap]m)? *(?:z|utc|gmt)? *"
    r"(?:([-+])(\d\d):?(\d\d)?)?"
)
_EPOCH = datetime.date(1970, 1, 1).toordinal()


class Named(NamedTuple):
    """A column of time that the user named, and its unit, such as "days since 1950-01-01"."""

    column: int
    unit: str


def as_times(seconds: Floats) -> Times:
    """From seconds since 1970."""
    return np.round(seconds).astype(np.int64).astype("datetime64[s]")


def read_times(table: TextTable, given: Mapping[str, Named], order: str | None) -> tuple[Times, list[int]]:
    """Each row's time, and the columns it came from."""
    if counted := _counted(table, given):
        place = f"{table.source}, column {table.names[counted.column]!r}"
        seconds = seconds_from_counts(table.numbers(counted.column), counted.unit, place)
        return as_times(seconds), [counted.column]
    named = {key: one.column for key, one in given.items()}
    parts = _part_columns(table, named)
    if {"year", "month", "day"} <= parts.keys() and not {"time", "date"} & named.keys():
        clock = None if "hour" in parts else table.find("time")
        seconds = _from_parts(table, parts) + (0 if clock is None else _clocks(table, table.text(clock)))
        columns = [*parts.values(), *([] if clock is None else [clock])]
    else:
        columns = _stamp_columns(table, named, parts)
        seconds = _from_stamps(table, columns, order)
    return as_times(seconds), columns


def _counted(table: TextTable, given: Mapping[str, Named]) -> Named | None:
    """The column, if any, whose heading says that it counts the time since some date."""
    headings = [
        Named(i, f"{name} {unit}")
        for i, (name, unit) in enumerate(zip(table.names, table.units, strict=True))
    ]
    if given:
        headings = [*given.values(), *(headings[one.column] for one in given.values())]
    for column, heading in headings:
        text = re.sub(r"(?i)^(mjd|modified.julian.da\w+)\b.*", "days since 1858-11-17", heading)
        found = re.search(r"(?i)[a-z]+[ _]since[ _]\d[^)\]]*", text)
        if found and re.fullmatch(r"[-+]?\d+([.,]\d*)?([eE][-+]?\d+)?", table.cells[column][0]):
            return Named(column, found[0].replace("_", " ").strip())
    return None


def _part_columns(table: TextTable, named: Mapping[str, int]) -> dict[str, int]:
    # In order, because NDBC calls both the month and the minute MM.
    found: dict[str, int] = {}
    for part, names in _PARTS.items():
        free = [
            i for i, name in enumerate(table.names) if plain_name(name) in names and i not in found.values()
        ]
        if part in named or free:
            found[part] = named[part] if part in named else free[0]
    return found


def _stamp_columns(table: TextTable, named: Mapping[str, int], parts: Mapping[str, int]) -> list[int]:
    date = named.get("date", table.find("date", "dateutc", "datum"))
    time = named.get("time", table.find(*_STAMPS))
    time = parts.get("hour") if time is None else time
    columns = list(dict.fromkeys(column for column in (date, time) if column is not None))
    dated = [
        i for i, cells in enumerate(table.cells) if _DATE.fullmatch(cells[0].lower()) and len(cells[0]) > 7
    ]
    if time is not None and time in dated:
        return [time]
    if date is None and dated:
        return [dated[0], *columns]
    if not columns:
        raise InputError(
            f"{table.source} has no column of dates and times among {', '.join(table.names[:30])}. "
            "Name it: --column time=NAME."
        )
    return columns


def _from_parts(table: TextTable, parts: Mapping[str, int]) -> Floats:
    value = {part: table.numbers(column) for part, column in parts.items()}
    year = np.where(
        value["year"] < 100, value["year"] + np.where(value["year"] < 60, 2000, 1900), value["year"]
    )
    hour, minute = value.get("hour", 0 * year), value.get("minute", 0 * year)
    codes, rows = np.unique(year * 1e4 + value["month"] * 100 + value["day"], return_inverse=True)
    days = np.array([_day(*divmod(int(code) // 100, 100), int(code) % 100) for code in codes])[rows]
    bad = np.isnan(days) | (hour < 0) | (hour > 24) | (minute < 0) | (minute > 59)
    if bad.any():
        row = int(np.argmax(bad))
        written = " ".join(table.text(column)[row] for column in parts.values())
        raise InputError(f"{table.place(row)}: {written!r} is not a valid time. Correct or remove the row.")
    return np.asarray(days * 86400 + hour * 3600 + minute * 60)


def _from_stamps(table: TextTable, columns: list[int], order: str | None) -> Floats:
    stamps = table.text(columns[0])
    if re.fullmatch(r"\d{5}([.,]\d+)?", stamps[0]):
        seconds = seconds_from_serials(table.numbers(columns[0]), table.source, table.names[columns[0]])
    elif re.fullmatch(r"(\d{9}|1[0-8]\d{8})(\.\d+)?", stamps[0]):
        seconds = table.numbers(columns[0])
    else:
        dates, clocks = [], []
        for row, stamp in enumerate(stamps):
            found = _DATE.fullmatch(stamp.lower())
            if not found:
                raise InputError(
                    f"{table.place(row)}: {stamp[:40]!r} is not a date. Write it as 2024-03-31 18:00 or, "
                    "if it counts the time since a date, say so: --column 'time=NAME:hours since 1900-01-01'."
                )
            dates.append(found[1])
            clocks.append(found[2])
        seconds = _days(table, dates, order) * 86400 + _clocks(table, clocks)
    if len(columns) > 1:
        seconds = seconds // 86400 * 86400 + _clocks(table, table.text(columns[1]))
    return seconds


def _days(table: TextTable, dates: list[str], order: str | None) -> Floats:
    distinct = list(dict.fromkeys(dates))
    readings = {
        o: np.array([_read_date(date, o) for date in distinct]) for o in ([order] if order else DATE_ORDERS)
    }
    valid = [days for days in readings.values() if not np.isnan(days).any()]
    if not valid:
        wrong = distinct[int(np.argmax(np.isnan(min(readings.values(), key=lambda d: np.isnan(d).sum()))))]
        raise InputError(
            f"{table.place(dates.index(wrong))}: {wrong!r} is not a date, or its day and month are swapped."
        )
    if len(distinct) > 2:
        # Records run from day to day, where a wrong order makes them jump by months.
        valid = [days for days in valid if np.median(np.diff(np.sort(days))) <= 1] or valid
    if any(not np.array_equal(days, valid[0]) for days in valid):
        raise InputError(
            f"{table.place(0)}: in {dates[0]!r} the day and the month could be either way round. "
            "Say which with --date-order dmy or --date-order mdy."
        )
    return np.array(list(map(dict(zip(distinct, valid[0], strict=True)).__getitem__, dates)))


def _read_date(date: str, order: str) -> float:
    month = next((i for i, name in enumerate(_MONTHS, start=1) if name in date), None)
    fields = re.findall(r"\d+", date) if not date.isdecimal() else [date[:4], date[4:6], date[6:]]
    if month:
        fields, order = [*fields, str(month)], "dym"
    elif len(fields) != 3:
        return np.nan
    elif len(fields[0]) == 4:
        order = "ymd"
    elif "." in date and order == "mdy" and int(fields[1]) <= 12:
        order = "dmy"  # Dates with points start with the day.
    value = dict(zip(order, map(int, fields), strict=True))
    year = value["y"] if value["y"] >= 100 else value["y"] + (2000 if value["y"] < 60 else 1900)
    return _day(year, value["m"], value["d"])


def _day(year: int, month: int, day: int) -> float:
    try:
        return datetime.date(year, month, day).toordinal() - _EPOCH if 1800 <= year <= 2200 else np.nan
    except ValueError:
        return np.nan


def _clocks(table: TextTable, clocks: Sequence[str]) -> Floats:
    seconds = {}
    for clock in dict.fromkeys(clocks):
        found = _CLOCK.fullmatch(clock.lower())
        if not found or int(found[1] or 0) > 24 or int(found[2] or 0) > 59:
            raise InputError(
                f"{table.place(clocks.index(clock))}: {clock[:40]!r} is not a time. Write it as 18:00."
            )
        hour, minute, second, zone_hour, zone_minute = (int(found[i] or 0) for i in (1, 2, 3, 6, 7))
        if found[4]:
            hour = hour % 12 + 12 * (found[4] == "pm")
        zone = (zone_hour * 3600 + zone_minute * 60) * (-1 if found[5] == "-" else 1)
        seconds[clock] = hour * 3600 + minute * 60 + second - zone
    return np.array(list(map(seconds.__getitem__, clocks)), dtype=float)
