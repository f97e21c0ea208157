"""A table laid out for reading, with labels above and beside its numbers, as rows of text cells."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from uq.reading.cells import find_decimal, is_value, to_number
from uq.reading.errors import InputError
from uq.reading.splitting import SPACES, is_comment, split, split_heading, to_lines, uncomment
from uq.reading.text import as_text

MAX_ROWS = 200_000
MAX_COLUMNS = 500

_HEAD = 300  # Lines from which the separator is found.
_CONTENT = re.compile(r"""[^\s,;|"'=_+:-]""")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,]\d{3})+")


@dataclass(frozen=True, eq=False)
class Grid:
    """The rows that hold anything, with the line of the file that each is on.

    Rows are padded to one length, unless `spaced`: between spaces an empty cell leaves no trace.
    """

    source: str
    lines: list[int]
    rows: list[list[str]]
    spaced: bool

    def place(self, row: int) -> str:
        return f"{self.source}, line {self.lines[row]}"

    def numbers(self, cells: Sequence[tuple[int, str]]) -> list[float]:
        """Cells of one kind, each with its row, as numbers. A blank is NaN, and a closing % is dropped.

        Among whole numbers, 1,234 and 1.234 have a thousands separator. Among decimals they are decimals.
        """
        texts = [_bare(cell) for _, cell in cells]
        values = {text for text in texts if is_value(text)}
        marked = {text for text in values if "," in text or "." in text}
        decimal = find_decimal(marked)
        if decimal is None and marked and marked == values:
            decimal = "," if all("," in text for text in marked) else "."
        grouped = {
            text: re.sub("[.,]", "", text)
            for text in marked
            if _THOUSANDS.fullmatch(text) and (decimal is None or decimal not in text)
        }
        found: dict[str, float] = {}
        for (row, cell), text in zip(cells, texts, strict=True):
            try:
                if text not in found:
                    found[text] = to_number(grouped.get(text, text), decimal)
            except ValueError as error:
                raise InputError(f"{self.place(row)}: {cell[:40]!r} {error}.") from None
        return [found[text] for text in texts]


def is_number(cell: str) -> bool:
    """Whether `Grid.numbers` can find a number in this cell."""
    text = _bare(cell)
    if not is_value(text):
        return False
    try:
        to_number(text, "," if "," in text else ".")
    except ValueError:
        return False
    return True


def parse_grid(data: bytes | str, source: str, most_lines: int | None = None) -> Grid:
    """Cut a file into cells. With `most_lines`, only so many lines are looked at."""
    lines = to_lines("\n".join(as_text(data, source).split("\n", most_lines or -1)[:most_lines]))
    kept = _without_comments({i + 1: line for i, line in enumerate(lines) if _CONTENT.search(line)})
    if len(kept) > MAX_ROWS:
        raise InputError(f"{source} has {len(kept):,} rows; the limit for such a table is {MAX_ROWS:,}.")
    head = [line[:10_000] for line in list(kept.values())[:_HEAD]]
    separator = max((";", "\t", ",", "|", SPACES), key=lambda mark: _fitness(head, mark))
    rows = [(split_heading if separator == SPACES else split)(line, separator) for line in kept.values()]
    width = max((i + 1 for row in rows for i, cell in enumerate(row) if cell), default=0)
    if width > MAX_COLUMNS:
        raise InputError(f"{source} has {width:,} columns; the limit for such a table is {MAX_COLUMNS}.")
    if separator != SPACES:
        used = sorted({i for row in rows for i, cell in enumerate(row) if cell})
        rows = [[row[i] if i < len(row) else "" for i in used] for row in rows]
    return Grid(source, list(kept), rows, separator == SPACES)


def _bare(cell: str) -> str:
    return cell.rstrip("%\u2030 ")


def _without_comments(lines: dict[int, str]) -> dict[int, str]:
    """A comment above the numbers is kept as text, since it may be the header or name the quantities."""
    kept, above = {}, True
    for number, line in lines.items():
        if not is_comment(line):
            kept[number] = line
            above = above and not re.match(r"""[\s"']*\d""", line)
        elif above and not re.match(r"""[\s"']*\d""", text := uncomment(line)):
            kept[number] = text
    return kept


def _fitness(lines: list[str], separator: str) -> int:
    """The numbers that this separator finds in rows of several cells.

    Spaces count for half, since they also part the cells of a table with tabs, and the words of its labels.
    """
    rows = (split(line, separator) for line in lines)
    return sum(sum(map(is_number, row)) for row in rows if len(row) > 1) * (1 if separator == SPACES else 2)
