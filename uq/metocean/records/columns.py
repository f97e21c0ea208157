"""Which column of a table holds which quantity, and its values in SI units."""

import dataclasses
import re
from collections import Counter
from collections.abc import Mapping

import numpy as np

from uq.metocean.parts import Floats
from uq.metocean.records.quantities import OPPOSITES, QUANTITIES
from uq.reading import InputError, TextTable, suggest
from uq.reading.table import plain_name

TIME_KEYS = ("time", "date", "year", "month", "day", "hour", "minute")

_SENSE = re.compile(r"\b(?:coming |going )?(from|towards?|to)\b", re.IGNORECASE)
_UNCLEAR_PERIODS = ("t", "period", "waveperiod", "meanperiod", "meanwaveperiod", "tm", "tm01", "te", "mwp")


def check_names(named: Mapping[str, str]) -> None:
    known = [*QUANTITIES, *TIME_KEYS]
    for key in named:
        if key not in known:
            raise InputError(f"{key!r} is not a quantity that a column can hold. {suggest(key, known)}")


def apply_names(table: TextTable, named: Mapping[str, str]) -> tuple[TextTable, dict[str, int]]:
    """The columns that the user named as NAME, NUMBER, NAME:UNIT or :UNIT, and the table with those units."""
    units, found = list(table.units), {}
    for key, wanted in named.items():
        name, unit = wanted, ""
        if ":" in wanted and _locate(table, wanted) is None:
            name, _, unit = wanted.rpartition(":")
        column = _locate(table, name) if name else _by_name(table, key)
        if column is not None:
            found[key] = column
            units[column] = unit or units[column]
    return dataclasses.replace(table, units=tuple(units)), found


def _locate(table: TextTable, name: str) -> int | None:
    in_full = [plain_name(own + unit) for own, unit in zip(table.names, table.units, strict=True)]
    column = table.find(name)
    if column is None and plain_name(name) in in_full:
        return in_full.index(plain_name(name))
    if column is None and name.isdecimal() and 1 <= int(name) <= len(table.names):
        return int(name) - 1
    return column


def _by_name(table: TextTable, key: str) -> int | None:
    return table.find(key, *QUANTITIES[key].names.split()) if key in QUANTITIES else None


def recognise(table: TextTable, named: Mapping[str, int]) -> tuple[TextTable, dict[str, int]]:
    """Add the columns that are known by their names to those that the user named."""
    found = {
        key: column for key in QUANTITIES if key not in named and (column := _by_name(table, key)) is not None
    }
    east, north = table.find("u10"), table.find("v10")
    if east is not None:
        found = ({"wind_speed": east} if north is None else {"wind_east": east, "wind_north": north}) | found
    # A bare speed is current in a table of depths, and wind in NDBC's continuous-wind files.
    current = "depth" in (found | dict(named)) and "hs" not in (found | dict(named))
    if current or table.find("gdr") is not None:
        keys = ("current_speed", "current_towards") if current else ("wind_speed", "wind_from")
        for key, names in zip(keys, (("speed", "spd"), ("direction", "dir")), strict=True):
            if key not in found and (column := table.find(*names)) is not None:
                found[key] = column
    overruled = {OPPOSITES.get(key, key) for key in named}
    found = {
        k: c for k, c in found.items() if c not in named.values() and OPPOSITES.get(k, k) not in overruled
    }
    table, found = _read_senses(table, found, named)
    return table, found | {key: column for key, column in named.items() if key in QUANTITIES}


def _read_senses(
    table: TextTable, found: dict[str, int], named: Mapping[str, int]
) -> tuple[TextTable, dict[str, int]]:
    """Obey a "from" or "towards" in a direction's unit, as in "Wind direction (deg, towards)"."""
    units, turned = list(table.units), {}
    for key, column in (found | dict(named)).items():
        sense = _SENSE.search(units[column])
        if sense and key in QUANTITIES and QUANTITIES[key].unit == "deg":
            units[column] = re.sub(r"(?i)\b(north|n)\b|,", "", _SENSE.sub("", units[column])).strip()
            # "Degrees from north" says where zero is, not which way things move.
            if not re.match(r"(?i)\s*(true )?(north|n)\b", table.units[column][sense.end() :]):
                turned[key] = key.split("_")[0] + ("_from" if sense[1].lower() == "from" else "_towards")
    found = {turned.get(key, key): column for key, column in found.items()}
    return dataclasses.replace(table, units=tuple(units)), found


def current_bins(table: TextTable) -> list[dict[str, int]]:
    """The DEPnn, DIRnn and SPDnn columns of an NDBC current profiler."""
    keys = {"dep": "depth", "dir": "current_towards", "spd": "current_speed"}
    bins: dict[int, dict[str, int]] = {}
    for column, name in enumerate(table.names):
        if found := re.fullmatch(r"(dep|dir|spd)(\d+)", plain_name(name)):
            bins.setdefault(int(found[2]), {})[keys[found[1]]] = column
    return [columns for _, columns in sorted(bins.items()) if len(columns) == len(keys)]


def unclear_period(table: TextTable) -> str | None:
    """The name of a period that could be Tz, Tp or another."""
    column = table.find(*_UNCLEAR_PERIODS)
    return None if column is None else table.names[column]


def values(
    table: TextTable, column: int, key: str, dropped: Counter[str], default_factor: float = 1.0
) -> Floats:
    """In SI units, with NaN for missing codes and for impossible values, which are counted."""
    quantity = QUANTITIES[key]
    written = table.numbers(column, missing=True)
    written[quantity.is_code(written)] = np.nan
    try:
        factor = table.factor(column, quantity.unit) if table.written_unit(column) else default_factor
    except InputError as error:
        raise InputError(f"{error} To overrule the header: --column {key}=NAME:UNIT.") from None
    return within_limits(written * factor, key, dropped, f"{table.source}: column {table.names[column]!r}")


def within_limits(converted: Floats, key: str, dropped: Counter[str], place: str) -> Floats:
    unit, (low, high) = QUANTITIES[key].unit, QUANTITIES[key].limits
    impossible = (converted < low) | (converted > high)
    count = int(impossible.sum())
    if count > max(2, 0.1 * np.isfinite(converted).sum()):
        raise InputError(
            f"{place} has {count:,} values outside {low:g} to {high:g} {unit}, such as "
            f"{converted[impossible][0]:g}. If its unit is another, give it: --column {key}=NAME:UNIT."
        )
    dropped[f"{key} outside {low:g} to {high:g} {unit}"] += count
    return np.where(impossible, np.nan, converted)
