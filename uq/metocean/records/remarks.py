"""Saying what was understood: where the records are from, what was left unread, and what was assumed."""

import re
from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from uq.metocean.records.cleaning import hours_of
from uq.metocean.records.files import RecordFile
from uq.metocean.records.flags import REJECTED, is_flag
from uq.metocean.records.headings import spaced, understand
from uq.metocean.records.places import FAR_KM, SAME_SITE_KM, Place
from uq.metocean.records.quantities import QUANTITIES
from uq.metocean.records.sheet import Column
from uq.reading import InputError
from uq.reading.units import unit_factor

_METOCEAN_WORDS = re.compile(
    r"dir|wind|curr|speed|spd|\bvel|velocity|wave|swell|period|\bseas?$|gust|spread"
    r"|\b(?:hs|hm0|h ?max|tp|tz|tm|te|t0\d|ws|wd|[uv]\d+|sh(?:ww|ts)"
    r"|mwp|mp\w+|mdww|mdts|vhm0|vtm\d*)(?:\b|\d)"
)
_NAMES = {name for one in QUANTITIES.values() if one.limits[1] < 1000 for name in one.names.split()}
_UNCLEAR_PERIODS = {"t", "period", "waveperiod", "meanperiod", "meanwaveperiod", "tm", "mwp", "tmean", "tavg"}
_LISTED = 30
_LONGEST_STEP = 6.0  # Hours.
_WIDE_KM = 20.0


def about_files(files: Sequence[RecordFile], say: Callable[[RecordFile], list[str]]) -> list[str]:
    """Each remark once, after the names of the files that it is about."""
    sources: dict[str, list[str]] = {}
    for file in files:
        for text in say(file):
            sources.setdefault(text, []).append(file.source)
    return [
        f"{names[0]}{f' and {len(names) - 1} more' if names[1:] else ''}: {text[0].lower()}{text[1:]}"
        for text, names in sources.items()
    ]


def unread_columns(file: RecordFile) -> list[str]:
    if file.kind.startswith("NDBC"):
        return []
    warnings = []
    unread = [column for column in file.unused if _looks_useful(column)]
    if "hs" in file.surface and not {"tz", "tp", "te", "tm01"} & set(file.surface):
        unclear = (one for one in file.unused if _UNCLEAR_PERIODS & set(understand(one).names))
        if period := next(unclear, None):
            unread = [column for column in unread if column is not period]
            warnings.append(
                f"Column {period.name!r} is not read, since it could be Tz, Tp or another period. Say which "
                f"with --column 'tz={period.name}', or with tp, te (energy period) or tm01 in place of tz."
            )
    if unread:
        unread.sort(key=lambda column: (understand(column).is_statistic, understand(column).is_part))
        names = ", ".join(column.name for column in unread[:_LISTED])
        more = f" and {len(unread) - _LISTED} more" if len(unread) > _LISTED else ""
        warnings.append(
            f"These columns were not read: {names}{more}. To use one, say what it holds, as in "
            "--column waves_from=NAME."
        )
    return warnings


def _looks_useful(column: Column) -> bool:
    heading = understand(column)
    words = spaced(f"{column.name} {column.description.split(';')[0]} {column.standard_name}")
    has_such_a_unit = unit_factor(heading.unit, "m/s") is not None
    is_named_so = _METOCEAN_WORDS.search(spaced(column.name)) or _METOCEAN_WORDS.search(words)
    is_another_thing = is_flag(column) or "precipitation" in words
    return not is_another_thing and bool(is_named_so or has_such_a_unit or _NAMES & set(heading.names))


def radians(file: RecordFile) -> list[str]:
    warnings = []
    for flow, (key, _, _) in file.directions.items():
        rows = file.currents if flow == "current" else file.surface
        seen = rows.filter(regex=f"^{flow}_(from|towards)$").to_numpy()
        seen = seen[np.isfinite(seen)]
        spread = np.ptp((seen + 90) % 180) if len(seen) > 100 else 0.0
        if 2 < spread < 6.3 and np.abs((seen + 90) % 180 - 90).max() < 6.3:
            warnings.append(f"The direction {key} looks like radians. If so: --column {key}=NAME:rad.")
    return warnings


def lone_components(files: Sequence[RecordFile]) -> list[str]:
    """Warn of eastward and northward components that lack their partner."""
    warnings = []
    for flow, frames in (("wind", [f.surface for f in files]), ("current", [f.currents for f in files])):
        east, north = (
            pd.concat(
                [rows.loc[rows[key].notna(), "time"] if key in rows else rows["time"][:0] for rows in frames]
            )
            for key in (f"{flow}_east", f"{flow}_north")
        )
        lone = len(np.setxor1d(east.to_numpy(), north.to_numpy()))
        if lone > 0.05 * max(east.nunique(), north.nunique()):
            warnings.append(
                f"At {lone:,} times the records have only one of the {flow}'s eastward and northward "
                "components, which gives no speed. Add the file that has the other."
            )
    return warnings


def point_notes(file: RecordFile, at: Place | None) -> list[str]:
    if at is None or file.point is None:
        return []
    place = file.point.place
    why = " Nearer points have no values, as on land." if file.point.passed_over else ""
    return [f"Read at {place}, which is {float(at.km_to(*place)):.1f} km from {at}.{why}"]


def point_warnings(file: RecordFile, at: Place | None) -> list[str]:
    if file.point is None:
        return ["No latitude and longitude are given, so --at does not apply."] if at else []
    warnings = []
    km = float(at.km_to(*file.point.place)) if at else 0.0
    if km > FAR_KM or (file.point.passed_over and km > _WIDE_KM):
        warnings.append(f"The nearest point with values is {km:,.0f} km from {at}, and its seas may differ.")
    if file.point.wander_km > _WIDE_KM:
        warnings.append(
            f"Its rows lie up to {file.point.wander_km:,.0f} km from their centre. Are they of one site?"
        )
    return warnings


def several_sites(files: Sequence[RecordFile]) -> list[str]:
    """Refuse files of Hs at different points on the same days, and warn of other files that are far apart."""
    placed = [(file, file.point.place) for file in files if file.point]
    days = {file: set(hours_of(file.surface) // 24) for file, _ in placed if "hs" in file.surface}
    latitude, longitude = np.array([place for _, place in placed]).reshape(-1, 2).T
    warnings = {}
    for index, (file, place) in enumerate(placed):
        distances = place.km_to(latitude[:index], longitude[:index]).tolist()
        for (other, _), km in zip(placed, distances, strict=False):
            apart = f"{other.source} and {file.source} are for points {km:,.0f} km apart"
            both_have_hs = file in days and other in days
            if (
                both_have_hs
                and km > 1
                and 2 * len(days[file] & days[other]) > min(len(days[file]), len(days[other]))
            ):
                raise InputError(f"{apart}, and have Hs on the same days. Give the files of one point.")
            if km > (SAME_SITE_KM if both_have_hs else FAR_KM):
                warnings[km] = f"{apart}. They are joined as one site."
    return [warnings[max(warnings)]] if warnings else []


def mostly_rejected(files: Sequence[RecordFile]) -> list[str]:
    warnings = []
    for key in ("hs", "wind_speed", "current_speed"):
        rejected = sum(file.dropped[f"{key} {REJECTED}"] for file in files)
        kept = sum(
            rows[key].count() for file in files for rows in (file.surface, file.currents) if key in rows
        )
        if rejected > kept:
            warnings.append(
                f"Quality flags reject {rejected:,} values of {key}, and keep only {kept:,}. "
                "Check that --good-flag names every flag of good or unchecked values."
            )
    return warnings


def sparse_rows(waves: pd.DataFrame) -> list[str]:
    steps = np.diff(hours_of(waves))
    if len(steps) < 3:
        return []
    usual = pd.Series(steps).rolling(9, center=True, min_periods=1).median().to_numpy()
    sparse = usual > _LONGEST_STEP + 0.5
    share = usual[sparse].sum() / usual.sum()
    if share < 0.1:
        return []
    step = float(np.median(usual[sparse]))
    apart = "a day" if round(step) == 24 else f"{step / 24:.0f} days" if step >= 48 else f"{step:.0f} hours"
    where = "" if share > 0.9 else f" in {share:.0%} of the record"
    return [
        f"The rows of Hs are {apart} apart{where}, so they miss the peaks of storms, and means "
        "over such times flatten them further. The extremes will be too low. Use rows at most 3 hours apart."
    ]
