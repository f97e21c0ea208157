"""What a column's heading says: its name, its unit, its height or depth, and the sense of a direction."""

import re
from dataclasses import dataclass

from uq.metocean.records.quantities import QUANTITIES
from uq.metocean.records.sheet import Column
from uq.reading.table import plain_name
from uq.reading.units import is_unit, suffix_units

_FOOT = 0.3048
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_LEVEL = re.compile(
    r"(?:(?:\bat|@|\bz ?=|\bheight|\bdepth) *)?(?<![\d.])-?(\d+(?:[.,]\d+)?)[ -]*"
    r"(m|meters?|metres?|ft|feet)\b(?! ?(?:/|s\b|per\b))"
    r"(?: (?:a[gs]l|a?msl|lat|height|depth|(?:above|below) [a-z ]*))?"
)
# WS80, U100 and the like. A single digit numbers a sensor.
_NUMBERED_WIND = re.compile(r"(wind[a-z]*|ws|wspd|wsp|wd|wdir|ff|si)([1-9]\d\d?)|([uvw])(10|100|150|200)")
_SHORT_WIND_NAMES = {"u": "uwnd", "v": "vwnd", "w": "wspd", "si": "wspd"}
_FILLERS = re.compile(
    r"\b(?:total(?: sea)?|combined|resultant|spectral|true|of|(?:\d+[ -]?(?:hours?|hr?|min|minutes?)|hourly)"
    r"(?: (?:mean|average|avg))?|(?:coming |going )?(?:from|towards?|to)|average$|avg$)\b"
)
_PARTITION = re.compile(r"swell|wind ?(?:sea|wave)|partition|infragravity|\b(?:ww|sw\d)\b|precipitation")
_WHOLE_SEA = re.compile(r"(?:combined|total)(?! swell| precip)|(?:waves?|sea|wind) and swell")
_STATISTIC = re.compile(
    r"\b(?:h?max|maximum|min|minimum|std|stdev|sd|deviation|gusts?|spread(?:ing)?|error|uncertainty)\b"
)
_NOT_COMPASS = re.compile(r"cartesian|(?:counter|anti).?clockwise|\bccw\b|(?:deg\w*|measured) from east\b")
# "Degrees from north" says where zero is, not which way things move.
_ZERO = re.compile(
    r"(?<!coming )(?<!going )\b(?:from|(?:relative |respect )?to) (?:the )?(?:true |magnetic )?(?:north|n)\b"
    r"|\d ?to ?\d+"
)
_SENSE = re.compile(r"\b(from|towards?|to|nautical|meteorological|oceanographic)\b")
_SENSE_IN_PROSE = re.compile(
    r"(?:coming|comes?|going|go(?:es)?|travell?ing|propagating|blowing|flowing) (from|towards?|to)\b"
    r"|\b(from|towards?|to) (?:direction|which)|direction \(?(from|towards?|to)(?:\)|$)"
    r"|(nautical|meteorological|oceanographic) convention"
)
_NAMES = {name for key, one in QUANTITIES.items() for name in (key, *one.names.split())} | {"tm", "hs"}


@dataclass(frozen=True)
class Heading:
    """A column's heading, taken apart.

    Args:
        names: The names that the column may go by, without case or punctuation, the most literal first.
        unit: The unit, or an empty string.
        level: The height or depth (m), or None.
        sense: "from" or "towards" if the heading says which, or an empty string.
        is_part: Whether the column describes only swell or wind sea.
        is_statistic: Whether it is a maximum, a spread or the like.
        is_compass: False for a direction that is measured anticlockwise or from east.
    """

    names: tuple[str, ...]
    unit: str
    level: float | None
    sense: str
    is_part: bool
    is_statistic: bool
    is_compass: bool


def spaced(text: str) -> str:
    """In lower case, with spaces between the words of "wind_speed" and "WindSpeed"."""
    return re.sub(r"(?<=[a-z]{2})(?=[A-Z])|[_\s]+", " ", text).lower().strip()


def understand(column: Column) -> Heading:
    title, prose = spaced(column.label), spaced(column.description)
    names, level = _names(column.name, column.label)
    described, described_level = _names(*[column.description.split(";")[0]] * 2)
    everything = f"{title} {prose} {spaced(column.standard_name)}"
    return Heading(
        names=tuple(dict.fromkeys(name for name in names + described if name)),
        unit=_unit(column),
        level=next((one for one in (column.level, level, described_level) if one is not None), None),
        sense=_sense(title, prose),
        is_part=any(_is_part(text) for text in (title, prose.split(";")[0], spaced(column.standard_name))),
        is_statistic=bool(
            _STATISTIC.search(_FILLERS.sub("", spaced(column.name) if is_unit(column.unit) else title))
        ),
        is_compass=not _NOT_COMPASS.search(everything),
    )


def _is_part(text: str) -> bool:
    return bool(_PARTITION.search(text)) and not _WHOLE_SEA.search(text)


def _names(name: str, label: str) -> tuple[list[str], float | None]:
    found = _LEVEL.search(spaced(label))
    level = float(found[1].replace(",", ".")) * (_FOOT if found[2][0] == "f" else 1) if found else None
    bare = " ".join(_LEVEL.sub(" ", spaced(_BRACKETS.sub(" ", name))).split())
    readings = [name, *dict(suffix_units(name)), bare, *dict(suffix_units(bare))]
    readings += [_FILLERS.sub("", spaced(text)).strip() for text in readings]
    if re.search(r"period$|height$", bare):  # In "Mean period (Tm02)" the brackets say more than the words.
        readings += [text for text in _BRACKETS.findall(label) if text.lower().startswith(("h", "t"))]
    names = [plain_name(reading) for reading in readings]
    if numbered := next(filter(None, map(_NUMBERED_WIND.fullmatch, names)), None):
        short, height = numbered[1] or numbered[3], float(numbered[2] or numbered[4])
        return [*names, _SHORT_WIND_NAMES.get(short, short)], level or height
    return names, level


def _unit(column: Column) -> str:
    """The unit among the brackets, or else after the name. An unknown one is returned, to be refused."""
    remarks = [*([column.unit] if column.unit else []), *reversed(_BRACKETS.findall(column.name))]
    parts = [_without_remarks(part) for remark in remarks for part in (remark, *re.split("[,;]", remark))]
    units = [part for part in parts if part not in ("", "-", "1")]
    if known := next(filter(is_unit, units), ""):
        return known
    bare = _LEVEL.sub(" ", _BRACKETS.sub(" ", column.name).replace("_", " ").lower()).strip()
    suffixes = suffix_units(column.name if bare == spaced(column.name) else bare)
    unknown = column.unit and parts[0] in units and not _is_remark(parts[0])
    return parts[0] if unknown else next((unit for _, unit in suffixes), "")


def _without_remarks(text: str) -> str:
    if re.match(r"(?i)\s*(deg(?!.?c$|rees?.c(elsius)?$)|\u00b0|\u00ba)", text):
        return "deg"
    rest = _SENSE.sub("", re.sub("coming|going", "", _ZERO.sub("", _LEVEL.sub("", text.lower()))))
    return text.strip() if rest == text.lower() else rest.strip(" ,;")


def _is_remark(text: str) -> bool:
    words = spaced(text)
    return plain_name(text) in _NAMES or not _FILLERS.sub("", words).strip() or words in ("mean", "peak")


def _sense(title: str, prose: str) -> str:
    found = _SENSE.search(_ZERO.sub("", title)) or _SENSE_IN_PROSE.search(_ZERO.sub("", prose))
    word = next(filter(None, found.groups())) if found else ""
    return word and ("from" if word in ("from", "nautical", "meteorological") else "towards")
