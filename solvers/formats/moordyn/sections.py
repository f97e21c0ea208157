"""Cutting a MoorDyn or MAP++ file into its tables."""

import re
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from solvers.formats.text import Row, read_lines, split_fields, to_number
from uq.reading import InputError

# Tried in order against the words of a dashed line.
_TITLES = {
    "end": r"NEED THIS LINE|^END\b",
    "line types": r"LINE (TYPES|DICTIONARY)",
    "rod types": r"ROD (TYPES|DICTIONARY)",
    "bodies": r"BODIES|BODY (LIST|PROPERTIES)",
    "rods": r"\bRODS\b|ROD (LIST|PROPERTIES)",
    "points": r"POINTS|CONNECTIONS|(POINT|CONNECTION|NODE) (LIST|PROPERTIES)",
    "lines": r"\bLINES\b|LINE (LIST|PROPERTIES)",
    "options": r"OPTIONS",
    "outputs": r"OUTPUT",
}
_REQUIRED = ("line types", "points", "lines")
_COMMENT = re.compile(r"[#!]|(?:^|\s)%")
# Within a row of MAP++, a # marks a value that is solved for.
_MAP_COMMENT = re.compile(r"^\s*[#%]|!")
_COUNTS = ("ntypes", "nconnects", "nlines")

Key = TypeVar("Key", bound=Hashable)


@dataclass
class Block:
    """One section: its dashed line, the labels of its columns in lower case, and its rows of values."""

    heading: Row
    title: str
    labels: tuple[str, ...] = ()
    rows: list[Row] = field(default_factory=list)
    count: Row | None = None

    def add(self, row: Row) -> None:
        if len(row.fields) > 1 and row.fields[1].lower() in _COUNTS:
            self.count = row
        elif self.rows or row.has_numbers:
            self.rows.append(row)
        elif not self.labels:
            self.labels = tuple(label.lower() for label in row.fields)


@dataclass(frozen=True)
class Deck:
    """The sections that we know, by name, and those with rows that we do not."""

    known: dict[str, Block]
    others: list[Block]
    is_map: bool

    def rows(self, name: str) -> list[Row]:
        return self.known[name].rows if name in self.known else []


def read_deck(path: Path) -> Deck:
    known: dict[str, Block] = {}
    others: list[Block] = []
    name, block = "title", None
    lines = read_lines(path)
    is_map = _is_map(lines)
    for row in _rows(path, lines, _MAP_COMMENT if is_map else _COMMENT):
        if "---" not in row.fields[0] and not row.fields[-1].endswith("---"):
            if block is not None and name == "options":
                block.rows.append(row)
            elif block is not None:
                block.add(row)
            continue
        title = " ".join(" ".join(row.fields).replace("-", " ").split()).upper()
        name = _section_name(title, is_first=not known)
        block = Block(row, title)
        if name in ("end", "title", "outputs"):
            block = None
        elif name == "other":
            others.append(block)
        elif known.setdefault(name, block) is not block:
            raise row.error(f"a second section of {name}. Join it to the first.")
    deck = Deck(known, [other for other in others if other.rows and other.title], is_map)
    _check_complete(path, deck)
    for other in others:
        if other.rows and not other.title:
            other.rows[0].warn("a dashed line ends the section above, so the rows from here are not used.")
    if block is not None and block.rows and name != "other" and not (is_map and name == "options"):
        _report_open_end(block.rows[-1], name)
    return deck


def by_key(rows: list[Row], key: Callable[[Row], Key]) -> dict[Key, Row]:
    found: dict[Key, Row] = {}
    for row in rows:
        first = found.setdefault(key(row), row)
        if first is not row:
            raise row.error(f"{row.fields[0]!r} is already defined on line {first.line}. Rename one of them.")
    return found


def by_id(rows: list[Row]) -> dict[int, Row]:
    return by_key(rows, lambda row: row.whole(0, "the ID"))


def type_name(row: Row, names: list[str]) -> str:
    """The one of `names` that a row of the LINES table asks for."""
    wanted = row.text(1, "the line type")
    matches = [wanted] if wanted in names else [name for name in names if name.lower() == wanted.lower()]
    if len(matches) != 1:
        raise row.error(f"the line type {wanted!r} is not one of those defined: {', '.join(names)}.")
    return matches[0]


def _is_map(lines: list[str]) -> bool:
    """MAP++ has seabed friction after EA, and no number of segments between a line's length and its ends."""
    rows = [split_fields(text.lower()) for text in lines if "#" not in text]
    if any({"numsegs", "ba/-zeta"}.intersection(labels[3:6]) for labels in rows):
        return False
    return any(labels[3:5] in (["ea", "cb"], ["nodeanch", "nodefair"]) for labels in rows)


def _rows(path: Path, lines: list[str], comment: re.Pattern[str]) -> list[Row]:
    fields = (split_fields(comment.split(text, maxsplit=1)[0]) for text in lines)
    return [Row(path, line, tuple(each)) for line, each in enumerate(fields, start=1) if each]


def _section_name(title: str, is_first: bool) -> str:
    name = next((name for name, words in _TITLES.items() if re.search(words, title)), "other")
    # The file's own title may hold a word such as "lines".
    return "title" if is_first and (name == "other" or (name == "lines" and "MOOR" in title)) else name


def _check_complete(path: Path, deck: Deck) -> None:
    for name in _REQUIRED:
        if name == "points" and deck.rows("rods"):
            continue
        if not deck.rows(name):
            raise InputError(
                f"{path} has no {name.upper()} section with rows under a dashed heading. "
                "It is cut short, or is not a MoorDyn or MAP++ input file."
            )
        block = deck.known[name]
        if block.count and to_number(block.count.fields[0]) != len(block.rows):
            stated = " ".join(block.count.fields[:2])
            raise block.count.error(f"it says {stated}, but {len(block.rows)} rows follow. Make them agree.")


def _report_open_end(last: Row, section: str) -> None:
    message = f"the file ends among its {section}, so it may be cut short. If not, end it with a dashed line."
    if section != "options":
        raise last.error(message)
    last.warn(message)
