"""Cutting a MoorDyn file into its tables."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from solvers.formats.text import Row, read_rows, to_number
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
_COUNTS = ("ntypes", "nconnects", "nlines")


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

    def rows(self, name: str) -> list[Row]:
        return self.known[name].rows if name in self.known else []


def read_deck(path: Path) -> Deck:
    known: dict[str, Block] = {}
    others: list[Block] = []
    name, block = "title", None
    for row in read_rows(path):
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
    deck = Deck(known, [other for other in others if other.rows and other.title])
    _check_complete(path, deck)
    for other in others:
        if other.rows and not other.title:
            other.rows[0].warn("a dashed line ends the section above, so the rows from here are not used.")
    if block is not None and block.rows and name != "other":
        _report_open_end(block.rows[-1], name)
    return deck


def _section_name(title: str, is_first: bool) -> str:
    name = next((name for name, words in _TITLES.items() if re.search(words, title)), "other")
    # The file's own title may hold a word such as "lines".
    return "title" if is_first and (name == "other" or (name == "lines" and "MOOR" in title)) else name


def _check_complete(path: Path, deck: Deck) -> None:
    for name in _REQUIRED:
        if not deck.rows(name):
            raise InputError(
                f"{path} has no {name.upper()} section with rows under a dashed heading. "
                "It is cut short, or is not a MoorDyn input file."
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
