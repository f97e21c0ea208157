"""Which columns of a file hold which quantity: by the user's word, by CF standard name, or by usual name."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Literal

from uq.metocean.records.headings import Heading, understand
from uq.metocean.records.quantities import DIRECTIONS, OPPOSITES, QUANTITIES, subject
from uq.metocean.records.sheet import Column, Sheet
from uq.metocean.records.times import Named
from uq.reading import InputError, suggest
from uq.reading.table import plain_name
from uq.reading.units import unit_factor

TIME_KEYS = ("time", "date", "year", "month", "day", "hour", "minute")
HIGHEST_WIND = 300.0  # m

# How the sense of a direction is known: the file or the user states it, the provider who uses that name
# defines it, or it is only the usual one.
Sense = Literal["stated", "by name", "assumed"]

_DEFINED_BY_PROVIDER = {"mwd", "vmdr", "vped", "thq", "pdir", "th1m", "th1p", "wavedp", "wavedm", "hcdt"}
_FIRST_CHOICES = ("pp1d", "deph")  # Beside these, `tp` is ERA5's rainfall and `DEPTH` is an index.
_BY_NAME = 100


@dataclass(frozen=True)
class Match:
    """A column that holds a quantity. Of several, the one with the lowest `rank` is preferred."""

    key: str
    column: int
    unit: str
    level: float | None
    sense: Sense = "stated"
    rank: tuple[float, ...] = ()


def check_names(named: Mapping[str, str]) -> None:
    known = [*QUANTITIES, *TIME_KEYS]
    for key in named:
        if key not in known:
            raise InputError(f"{key!r} is not a quantity that a column can hold. {suggest(key, known)}")


def factor(written: str, unit: str) -> float | None:
    """The factor that converts a unit as written, or None if it measures something else."""
    if unit == "Hz":
        return {"hz": 1.0, "s1": 1.0, "1s": 1.0, "rads": 0.5 / math.pi}.get(plain_name(written))
    return unit_factor(
        re.sub(r"(?i)^met(?:er|re)s?[ _]?(?:per[ _]|/)?s(?:ec|econd)?(?:-1)?$", "m/s", written), unit
    )


def recognise(sheet: Sheet, named: Mapping[str, str]) -> tuple[dict[str, list[Match]], dict[str, Named]]:
    """The candidates for each quantity, the best first, and the columns of time that the user named.

    A direction is listed under its conventional sense, whichever sense the column has.
    """
    headings = [understand(column) for column in sheet.columns]
    known = [
        match
        for index, (column, heading) in enumerate(zip(sheet.columns, headings, strict=True))
        if (match := _best_match(index, column, heading, sheet.is_text))
    ]
    chosen = [match for key, text in named.items() for match in _named(sheet, headings, known, key, text)]
    known += _from_context(headings, known + chosen)
    taken, overruled = {match.column for match in chosen}, {_listed_as(match.key) for match in chosen}
    known = [one for one in known if one.column not in taken and _listed_as(one.key) not in overruled]
    found: dict[str, list[Match]] = {}
    for match in sorted(known + chosen, key=_preference):
        found.setdefault(_listed_as(match.key), []).append(match)
    _refuse_twins(sheet, found)
    times = [found.pop(key)[0] for key in TIME_KEYS if key in found]
    return found, {match.key: Named(match.column, match.unit) for match in times}


def _listed_as(key: str) -> str:
    return OPPOSITES.get(key, key)


def _preference(match: Match) -> tuple[float, ...]:
    """Wind is taken from the height nearest to 10 m."""
    is_wind = subject(match.key) == "wind"
    return (from_ten_metres(match) if is_wind else 0.0, *match.rank)


def from_ten_metres(match: Match) -> float:
    return abs(math.log(match.level / 10)) if match.level else 1e-9


def _best_match(index: int, column: Column, heading: Heading, is_text: bool) -> Match | None:
    if heading.is_part or heading.is_statistic or column.meanings:
        return None
    ranked = [(rank, key) for key in QUANTITIES if (rank := _rank(key, column, heading))]
    if not ranked:
        return None
    rank, key = min(ranked, key=lambda pair: (pair[0][0], pair[0][2]))
    # A netCDF variable with another kind of unit is another thing that has the same name.
    if not is_text and heading.unit and factor(heading.unit, QUANTITIES[key].unit) is None:
        return None
    if subject(key) == "wind" and (heading.level or 0) > HIGHEST_WIND:
        return None
    if (subject(key) == "current" and column.in_air) or (key in DIRECTIONS and not heading.is_compass):
        return None
    if key not in DIRECTIONS or rank[0] < _BY_NAME:
        return Match(key, index, heading.unit, heading.level, rank=rank)
    return _direction(Match(key, index, heading.unit, heading.level, rank=rank), heading)


def _rank(key: str, column: Column, heading: Heading) -> tuple[float, float, float] | None:
    """The place of the standard name and of the name among the quantity's, and how literal that name is."""
    standard = QUANTITIES[key].standard_names.split()
    names = [plain_name(key), *QUANTITIES[key].names.split(), *map(plain_name, standard)]
    by_name = min(
        (
            (-1 if name in _FIRST_CHOICES else names.index(name), literal)
            for literal, name in enumerate(heading.names)
            if name in names
        ),
        default=None,
    )
    if column.standard_name in standard:
        return standard.index(column.standard_name), *(by_name or (len(names), 0))
    return by_name and (_BY_NAME, *by_name)


def _direction(match: Match, heading: Heading) -> Match:
    if heading.sense:
        return replace(match, key=f"{match.key.split('_')[0]}_{heading.sense}")
    if re.search(r"from|to(wards)?$|todirection", heading.names[0]):
        return match
    is_defined = subject(match.key) == "wind" or not _DEFINED_BY_PROVIDER.isdisjoint(heading.names)
    return replace(match, sense="by name" if is_defined else "assumed")


def _from_context(headings: list[Heading], matches: list[Match]) -> Iterator[Match]:
    """Names that mean something only beside others."""
    keys, taken = {_listed_as(match.key) for match in matches}, {match.column for match in matches}
    present = {name for heading in headings for name in heading.names[:1]}
    meanings: dict[str, str] = {}
    if "depth" in keys and "hs" not in keys:
        meanings |= dict.fromkeys(("speed", "spd"), "current_speed")
        meanings |= dict.fromkeys(("direction", "dir"), "current_towards")
    elif "gdr" in present:  # NDBC's continuous winds
        meanings |= {"spd": "wind_speed", "dir": "wind_from"}
    if "swh" in present:  # ECMWF
        meanings["mwp"] = "te"
    if present & {"fp", "t02", "t0m1"}:  # WAVEWATCH III
        meanings |= {"dir": "waves_from", "dp": "waves_from", "cur": "current_speed"}
    if "tm2" in present:  # WAM
        meanings |= {"tmp": "te", "tm1": "tm01"}
    for index, heading in enumerate(headings):
        name = next((name for name in heading.names if name in meanings), None)
        if name and index not in taken and meanings[name] not in keys and not heading.is_statistic:
            match = Match(meanings[name], index, heading.unit, heading.level, rank=([*meanings].index(name),))
            if match.key not in DIRECTIONS:
                yield match
            elif heading.is_compass:
                yield _direction(match, heading)


def _named(sheet: Sheet, headings: list[Heading], known: list[Match], key: str, text: str) -> list[Match]:
    """The columns that the user named as NAME, NUMBER, NAME:UNIT or :UNIT."""
    cuts = [(text, ""), *((text[: cut.start()], text[cut.end() :]) for cut in re.finditer(":", text))]
    for name, unit in cuts:
        found = _locate(sheet, headings, name) if name else [m.column for m in known if m.key == key]
        if found:
            return [Match(key, i, unit.strip() or headings[i].unit, headings[i].level) for i in found]
    return []


def _locate(sheet: Sheet, headings: list[Heading], name: str) -> list[int]:
    plain = plain_name(name)
    for found in (
        [i for i, column in enumerate(sheet.columns) if column.name == name],
        [i for i, column in enumerate(sheet.columns) if plain_name(column.label) == plain],
        [i for i, heading in enumerate(headings) if plain in heading.names[:1]],
        [int(name) - 1] if name.isdecimal() and 1 <= int(name) <= len(headings) else [],
        [i for i, heading in enumerate(headings) if plain in heading.names],
    ):
        if found:
            return found
    return []


def _refuse_twins(sheet: Sheet, found: Mapping[str, list[Match]]) -> None:
    for key, (first, *others) in found.items():
        name = plain_name(sheet.columns[first.column].name)
        for other in others:
            if sheet.is_text and (plain_name(sheet.columns[other.column].name), other.level) == (
                name,
                first.level,
            ):
                raise InputError(
                    f"{sheet.source}: columns {first.column + 1} and {other.column + 1} are both called "
                    f"{sheet.columns[first.column].name!r}. Choose one by its number, as in "
                    f"--column {key}={other.column + 1}."
                )
