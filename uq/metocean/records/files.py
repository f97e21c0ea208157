"""One file of records, as read: no row merged, reordered or corrected."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from uq.metocean.parts import Floats
from uq.metocean.records import columns, depths
from uq.metocean.records.columns import Match, Sense
from uq.metocean.records.flags import Flags, Unexplained
from uq.metocean.records.places import Place, Point
from uq.metocean.records.quantities import MEAN_PERIODS, OPPOSITES, QUANTITIES, subject
from uq.metocean.records.sheet import Column, Sheet
from uq.metocean.records.times import Times
from uq.metocean.records.values import read_values
from uq.reading import InputError
from uq.reading.table import plain_name

Found = dict[str, list[Match]]

_NDBC_BIN = {"dep": "depth", "dir": "current_towards", "spd": "current_speed"}
_SHORTEST_PERIOD = 0.5  # s


@dataclass(frozen=True)
class Request:
    """What the user says about the files."""

    named: Mapping[str, str]
    date_order: str | None
    good_flags: tuple[str, ...]


@dataclass(eq=False)
class RecordFile:
    """`surface` has the file's rows; `currents` has one for each measured time and depth.

    Each has a column for every quantity that the file holds, with directions in their conventional sense.
    """

    source: str
    kind: str
    surface: pd.DataFrame
    currents: pd.DataFrame
    columns: dict[str, str] = field(default_factory=dict)
    unused: list[Column] = field(default_factory=list)
    dropped: Counter[str] = field(default_factory=Counter)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    point: Point | None = None
    directions: dict[str, tuple[str, str, Sense]] = field(default_factory=dict)  # The key, name and sense.
    flags_seen: set[str] = field(default_factory=set)
    unexplained: list[Unexplained] = field(default_factory=list)


def read_sheet(sheet: Sheet, request: Request, near: Place | None, wait: bool) -> RecordFile | None:
    """The file at the point nearest to `near`. With `wait`, a grid that has no Hs gives None."""
    found, named_times = columns.recognise(sheet, request.named)
    bins = _ndbc_bins(sheet)
    lead = next((found[key][0] for key in QUANTITIES if key in found and key != "depth"), None)
    if lead is None and not bins:
        raise _nothing_found(sheet)
    column = (lead or bins[0]["current_speed"]).column
    sheet.find_times(column, named_times, request.date_order)
    if wait and near and "hs" not in found and sheet.has_many_points(column):
        return None
    point = sheet.choose_rows(column, near)
    found = {
        key: kept for key, all_ in found.items() if (kept := [m for m in all_ if sheet.can_read(m.column)])
    }
    reading = _Reading(sheet, request, found)
    file = reading.finish(reading.surface(), reading.currents(bins))
    file.columns |= {key: sheet.columns[one.column].name for key, one in named_times.items()}
    file.point = point
    return file


def frame(time: Times, given: Mapping[str, Floats | float]) -> pd.DataFrame:
    """Rows with every direction in its conventional sense, and a peak frequency as a period."""
    values = dict(given)
    for key, opposite in OPPOSITES.items():
        if key in values:
            values.setdefault(opposite, values.pop(key) + 180)
    if "fp" in values:
        frequency = np.asarray(values.pop("fp"))
        values.setdefault("tp", 1 / np.where(frequency * QUANTITIES["tp"].limits[1] >= 1, frequency, np.nan))
    values |= {key: values[key] % 360 for key in OPPOSITES.values() if key in values}
    return pd.DataFrame({"time": time} | values)


class _Reading:
    """Reads the best of the candidates for each quantity, and keeps track of the columns used."""

    def __init__(self, sheet: Sheet, request: Request, found: Found) -> None:
        self.sheet, self.found, self.named = sheet, found, request.named
        self.time, self.time_columns = sheet.times()
        self.flags = Flags(sheet, request.good_flags, Counter())
        self.used: list[Match] = []
        self.notes: list[str] = []

    def surface(self) -> pd.DataFrame:
        values: dict[str, Floats | float] = {}
        for key in ("hs", "tz", "tp", "waves_from"):
            values |= self._best(self.found.get(key, []))
        for key in ("fp", *MEAN_PERIODS):
            others = ("tp",) if key == "fp" else ("tz", "tp", "fp", "te")
            if key in self.named or not any(np.isfinite(values.get(one, np.nan)).any() for one in others):
                values |= self._best(self.found.get(key, []))
        return frame(self.time, values | self._wind())

    def _best(self, candidates: list[Match]) -> dict[str, Floats]:
        """The first candidate that is not mostly empty beside the others."""
        counts = []
        for match in candidates if len(candidates) > 1 else ():
            written = self.sheet.numbers(match.column)
            counts.append(int(np.sum(np.isfinite(written) & ~QUANTITIES[match.key].is_code(written))))
            if 2 * counts[-1] > len(self.time):
                break
        if not candidates:
            return {}
        match = candidates[next((i for i, count in enumerate(counts) if 2 * count >= max(counts)), 0)]
        values = read_values(self.sheet, match, self.flags)
        if (
            match.key == "tp"
            and "tp" not in self.named
            and 0 < np.nanmax(values, initial=0) < _SHORTEST_PERIOD
        ):
            return {}  # ERA5 calls its rainfall tp.
        self.used.append(match)
        return {match.key: values}

    def _wind(self) -> dict[str, Floats | float]:
        speed, east, north = (self.found.get(f"wind_{part}", []) for part in ("speed", "east", "north"))
        named = {"wind_speed", "wind_east"} & self.named.keys()
        by_components = bool(east or north) and (not speed or named == {"wind_east"})
        if speed and east and north and not named:
            by_components = columns.from_ten_metres(east[0]) < columns.from_ten_metres(speed[0])
        values: dict[str, Floats | float] = {}
        first = len(self.used)
        values |= {} if by_components else self._best(speed)
        values |= self._best(self.found.get("wind_from", []))
        if by_components or (east and north and len(values) < 2):
            values |= self._best(east)
            level = self.used[-1].level if east else None
            values |= self._best([match for match in north if not east or match.level == level])
        sized = [match for match in self.used[first:] if QUANTITIES[match.key].unit == "m/s"]
        if sized and (height := self._wind_height(sized[0])) is not None:
            values["wind_height"] = height
        return values

    def _wind_height(self, match: Match) -> Floats | float | None:
        options = (self.sheet.levels(match.column), match.level, self.sheet.wind_height)
        height = next((one for one in options if one is not None), None)
        if height is None and (depth := self.found.get("depth")):
            # Copernicus tables give the anemometer's height as a negative depth.
            in_rows = self.sheet.columns[depth[0].column].name.lower() == "deph"
            height = -self.sheet.numbers(depth[0].column) if in_rows else None
        if height is None:
            return None
        return np.where((height >= 1) & (height <= columns.HIGHEST_WIND), height, np.nan)[()]

    def currents(self, bins: list[dict[str, Match]]) -> pd.DataFrame:
        levels: dict[float | None, Found] = {}
        for key in ("current_speed", "current_towards", "current_east", "current_north"):
            for match in self.found.get(key, []):
                levels.setdefault(match.level, {}).setdefault(key, []).append(match)
        if len(levels) == 2 and None in levels and not set.intersection(*map(set, levels.values())):
            # Only one heading of the pair gives the depth.
            unplaced = levels.pop(None)
            next(iter(levels.values())).update(unplaced)
        found = [{key: [match] for key, match in one.items()} for one in bins] or list(levels.values())
        frames = [self._current(one) for one in found]
        filled = [one for one in frames if len(one)]
        return pd.concat(filled, ignore_index=True) if filled else frame(self.time[:0], {})

    def _current(self, found: Found) -> pd.DataFrame:
        values: dict[str, Floats] = {}
        is_complete = {
            "current_speed",
            "current_towards",
        } <= found.keys() and "current_east" not in self.named
        for key, candidates in found.items():
            if key != "depth" and not (is_complete and key in ("current_east", "current_north")):
                values |= self._best(candidates)
        rows = frame(self.time, values | {"depth": self._depth(found)})
        rows = rows.dropna(subset="depth").dropna(
            subset=list(rows.columns.drop(["time", "depth"])), how="all"
        )
        return rows.assign(depth=depths.steadied(rows["time"], rows["depth"].abs()))

    def _depth(self, found: Found) -> Floats | float:
        if "depth" in found:
            return self._best(found["depth"])["depth"]
        match = next(iter(found.values()))[0]
        level = next((one for one in (self.sheet.levels(match.column), match.level) if one is not None), None)
        if level is not None or "depth" not in self.found:
            return 0.0 if level is None else level
        name = self.sheet.columns[self.found["depth"][0].column].name
        is_unclear = plain_name(name).startswith("depth") and "depth" not in self.named
        if is_unclear and "hs" in self.found and not depths.has_profiles(self.time):
            self.notes.append(
                f"Column {name!r} is taken for the water depth, since it has one value at each time, and the "
                f"current for that at the surface. If it is the meter's depth: --column 'depth={name}'."
            )
            return 0.0
        return self._best(self.found["depth"][:1])["depth"]

    def finish(self, surface: pd.DataFrame, currents: pd.DataFrame) -> RecordFile:
        sheet, flags = self.sheet, self.flags
        file = RecordFile(
            sheet.source, sheet.kind, surface, currents, dropped=+flags.dropped, notes=self.notes
        )
        for match in self.used:
            column = sheet.columns[match.column]
            file.columns.setdefault(match.key, column.label)
            if QUANTITIES[match.key].unit == "deg":
                sense = "by name" if sheet.from_ndbc else match.sense
                file.directions.setdefault(subject(match.key), (match.key, column.name, sense))
        if flags.used:
            file.columns["flags"] = ", ".join(
                dict.fromkeys(sheet.columns[i].name for i in sorted(flags.used))
            )
        used = {*(match.column for match in self.used), *self.time_columns, *flags.used}
        if not sheet.is_text:  # A variable is in use if any of its levels is.
            names = {sheet.columns[index].name for index in used}
            used = {index for index, column in enumerate(sheet.columns) if column.name in names}
        unused = (column for index, column in enumerate(sheet.columns) if index not in used and column.name)
        file.unused = list({column.name: column for column in unused}.values())
        file.flags_seen, file.unexplained = flags.seen, flags.unexplained
        return file


def _ndbc_bins(sheet: Sheet) -> list[dict[str, Match]]:
    """The DEPnn, DIRnn and SPDnn columns of an NDBC current profiler, whose speeds are in cm/s."""
    bins: dict[int, dict[str, Match]] = {}
    for index, column in enumerate(sheet.columns):
        if found := re.fullmatch(r"(dep|dir|spd)(\d+)", plain_name(column.name)):
            match = Match(_NDBC_BIN[found[1]], index, column.unit.strip("-"), None, "by name")
            unit = match.unit or ("cm/s" if found[1] == "spd" else "")
            bins.setdefault(int(found[2]), {})[match.key] = replace(match, unit=unit)
    return [matches for _, matches in sorted(bins.items()) if len(matches) == len(_NDBC_BIN)]


def _nothing_found(sheet: Sheet) -> InputError:
    if not sheet.is_text and not sheet.columns:
        return InputError(f"{sheet.source} has no variable that changes with time, so it holds no records.")
    what = "is an NDBC product without" if sheet.from_ndbc else "has no known column of"
    names = ", ".join(list(dict.fromkeys(column.name for column in sheet.columns))[:20])
    has = f"Its columns are {names}." if sheet.has_header else "It has no header row."
    return InputError(
        f"{sheet.source} {what} Hs, wind or current. {has} If it is the right file, name or number them, "
        "as in --column hs=NAME --column tz=3."
    )
