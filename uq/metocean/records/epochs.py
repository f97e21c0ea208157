"""Times that are written as a count of days, hours or seconds since some date."""

import re

import numpy as np

from uq.metocean.parts import Floats
from uq.reading import InputError

_DAY = 86400
_SECONDS = {"day": _DAY, "d": _DAY, "hour": 3600, "hr": 3600, "h": 3600, "minute": 60, "min": 60}
_SECONDS_IN = _SECONDS | {
    "second": 1,
    "sec": 1,
    "": 1,
    "millisecond": 1e-3,
    "microsecond": 1e-6,
    "nanosecond": 1e-9,
}
_DAYS_A_YEAR = {"noleap": 365, "365_day": 365, "all_leap": 366, "366_day": 366, "360_day": 360}
_GREGORIAN_YEAR = 365.2425
_EARLIEST, _LATEST = -170 * _GREGORIAN_YEAR * _DAY, 331 * _GREGORIAN_YEAR * _DAY  # 1800 and 2300.
_SPREADSHEET_1970, _SINCE_1950 = 25569, 7305
_LATEST_RECORD = 24106  # The start of 2036, in days since 1970.


def seconds_from_counts(counts: Floats, unit: str, place: str, calendar: str = "standard") -> Floats:
    """Seconds since 1970, from a CF unit such as "hours since 1900-01-01"."""
    from netCDF4 import date2num, num2date

    found = re.fullmatch(r"(?i)\s*(?:julian )?([a-z]+) since (.+)", unit)
    step = _SECONDS_IN.get(found[1].lower().removesuffix("s")) if found else None
    try:
        if not found or step is None:
            raise ValueError
        epoch = re.sub(r"^(\d{4})$", r"\1-01-01", found[2].strip())
        calendar = calendar.lower() or "standard"
        first = num2date([0], f"days since {epoch}", calendar)
        start = float(np.ravel(date2num(first, "seconds since 1970-01-01", calendar))[0])
    except (ValueError, TypeError, OverflowError):
        raise InputError(
            f"{place}: the unit of time {unit!r}, in the calendar {calendar!r}, is not understood. "
            "Give it as in --column 'time=NAME:days since 1950-01-01'."
        ) from None
    # The shorter years of a climate model are stretched, so that its seasons stay in place.
    seconds = (start + counts * step) * (_GREGORIAN_YEAR / _DAYS_A_YEAR.get(calendar, _GREGORIAN_YEAR))
    wrong = ~((seconds > _EARLIEST) & (seconds < _LATEST))
    if wrong.any():
        raise InputError(
            f"{place}: {counts[wrong][0]:g} {unit} is not a time between the years 1800 and 2300. "
            "If the unit is another, give it as in --column 'time=NAME:days since 1950-01-01'."
        )
    # Days that are written with a few decimals miss the minute that they mean.
    return np.asarray(np.round(seconds / 60) * 60 if step == _DAY else seconds)


def seconds_from_serials(days: Floats, source: str, name: str) -> Floats:
    """Seconds since 1970, from a spreadsheet's serial dates, unless another origin is as likely."""
    since_1970 = days - _SPREADSHEET_1970
    if days.max() - _SINCE_1950 < _LATEST_RECORD or since_1970.min() > _LATEST_RECORD:
        as_serial, from_1950 = (
            np.datetime64(int(days[0]) - origin, "D") for origin in (_SPREADSHEET_1970, _SINCE_1950)
        )
        raise InputError(
            f"{source}: column {name!r} counts days, but does not say from which epoch. {days[0]:g} is "
            f"{from_1950} in days since 1950, as Copernicus counts, and {as_serial} in a spreadsheet. "
            f"Say which: --column 'time={name}:days since 1950-01-01' or "
            f"--column 'time={name}:days since 1899-12-30'."
        )
    return np.asarray(np.round(since_1970 * 1440) * 60)
