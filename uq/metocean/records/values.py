"""A column's values in SI units, without missing codes, rejected values and impossible ones."""

from collections import Counter

import numpy as np

from uq.metocean.parts import Floats
from uq.metocean.records.columns import Match, factor
from uq.metocean.records.flags import Flags
from uq.metocean.records.quantities import QUANTITIES
from uq.metocean.records.sheet import Sheet
from uq.reading import InputError
from uq.reading.units import known_units


def read_values(sheet: Sheet, match: Match, flags: Flags) -> Floats:
    quantity, place = QUANTITIES[match.key], f"{sheet.source}: column {sheet.columns[match.column].name!r}"
    to_si = factor(match.unit, quantity.unit) if match.unit else 1.0
    if to_si is None:
        choices = "Hz" if quantity.unit == "Hz" else f"one of {known_units(quantity.unit)}"
        raise InputError(
            f"{place} is in {match.unit!r}, which cannot be converted to {quantity.unit}. Use {choices}. "
            f"To overrule the header: --column {match.key}=NAME:UNIT."
        )
    written = sheet.numbers(match.column)
    written[quantity.is_code(written)] = np.nan
    values = written * to_si
    if match.key != "depth":
        values = flags.screen(values, match.key, match.column)
    return within_limits(values, match.key, flags.dropped, place)


def within_limits(converted: Floats, key: str, dropped: Counter[str], place: str) -> Floats:
    unit, (low, high) = QUANTITIES[key].unit, QUANTITIES[key].limits
    # Packing a netCDF file into integers moves 0 and 360 by a little.
    slack = 1e-4 * (high - low)
    impossible = (converted < low - slack) | (converted > high + slack)
    count = int(impossible.sum())
    if count > max(2, 0.1 * np.isfinite(converted).sum()):
        raise InputError(
            f"{place} has {count:,} values outside {low:g} to {high:g} {unit}, such as "
            f"{converted[impossible][0]:g}. If its unit is another, give it: --column {key}=NAME:UNIT."
        )
    dropped[f"{key} outside {low:g} to {high:g} {unit}"] += count
    return np.where(impossible, np.nan, np.clip(converted, low, high))
