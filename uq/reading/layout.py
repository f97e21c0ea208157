"""Finding the header, the units and the rows among a file's lines."""

import re
import sys
import warnings
from collections import Counter
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path

import numpy as np

from uq.reading.cells import Decimal, find_decimal, is_missing, is_value
from uq.reading.errors import InputError
from uq.reading.splitting import SPACES, find_separator, is_comment, split, split_heading, to_lines
from uq.reading.table import TextTable
from uq.reading.text import as_text, read_bytes
from uq.reading.units import is_unit, split_unit

MAX_COLUMNS = 2000

_HEAD = 400  # Lines searched for the header.
_CHUNK = 5000
_CONTENT = re.compile(r"""[^\s,;|"'=_+:-]""")


@dataclass
class _Header:
    names: list[str]
    units: list[str]
    lines: set[str]  # As written, to recognise them in files joined end to end.
    first_row: int


def read_table(path: str | Path, decimal: Decimal | None = None) -> TextTable:
    return parse_table(read_bytes(path), str(path), decimal)


def parse_table(
    data: bytes | str, source: str, decimal: Decimal | None = None, ragged: bool = False
) -> TextTable:
    """Read a table separated by commas, semicolons, tabs, bars or spaces, with or without a header.

    Args:
        data: The content of the file.
        source: The name of the file, for messages.
        decimal: The decimal mark. By default it is found from the cells.
        ragged: Accept short rows in a table separated by spaces, and take the missing cells to be the last.

    Returns:
        The cells as text, with the names and units of the columns.
    """
    text = as_text(data, source)
    _refuse_markup(text, source)
    lines = to_lines(text)
    numbers = [i for i, line in enumerate(lines) if _CONTENT.search(line)]
    head = [lines[i] for i in numbers[:_HEAD]]
    sample = [line for line in head if not is_comment(line) and re.search(r"\d", line)]
    sample = sample[len(sample) // 2 :][:50]
    separator = find_separator(sample)
    header = _find_header(head, sample, separator, source)
    rows = [
        i for i in numbers[header.first_row :] if lines[i] not in header.lines and not is_comment(lines[i])
    ]
    _drop_footer(rows, lines, separator, source)
    if rows[-1] == len(lines) - 1:
        _refuse_cut_row([split(lines[i], separator) for i in rows[-30:]], f"{source}, line {len(lines)}")
    cells = _columns(lines, rows, separator, len(header.names), ragged, source)
    decimal = decimal or _decimal(cells, separator)
    names, units = tuple(header.names), tuple(header.units)
    return TextTable(source, names, units, bool(header.lines), np.array(rows) + 1, cells, decimal)


def _refuse_markup(text: str, source: str) -> None:
    if re.match(r"\s*<(!doctype|html|\?xml|head|body)", text[:200], re.IGNORECASE):
        raise InputError(f"{source} is a web page or XML, not a table. A download may have failed.")
    if re.match(r'\s*(\[\s*)?\{\s*"', text[:200]):
        raise InputError(f"{source} is JSON, not a table. Save it as CSV.")


def _words(cells: list[str]) -> set[int]:
    return {i for i, cell in enumerate(cells) if not is_missing(cell) and not is_value(cell)}


def _values(cells: list[str]) -> int:
    return sum(map(is_value, cells))


def _find_header(head: list[str], sample: list[str], separator: str, source: str) -> _Header:
    body = [cells for line in sample if _values(cells := split(line[:100_000], separator))]
    first = _first_full_row(head, body, separator)
    if first is None:
        raise InputError(f"{source} holds no rows of numbers: it is only a header, or not a table.")
    width = len(split(head[first], separator))
    if width > MAX_COLUMNS:
        raise InputError(f"{source} has {width:,} columns; the limit is {MAX_COLUMNS:,}. Is it transposed?")
    above = [split_heading(line, separator) for line in head[:first]]
    titles = [i for i, cells in enumerate(above) if _could_name(cells, width)]
    named = [i for i in titles if not _is_units_row(above[i])] or titles[:1]
    if not named:
        while first and _values(above[first - 1]) > len(_words(above[first - 1])):
            first -= 1
        width = max(width, *map(len, body))
        return _Header([str(i + 1) for i in range(width)], [""] * width, set(), first)
    row = max(
        named, key=lambda i: (not is_comment(head[i]) and len(above[i]) == width, len(above[i]) >= width, i)
    )
    names, units = (list(part) for part in zip(*map(split_unit, above[row]), strict=True))
    lines = {head[row]}
    if row + 1 < first and _is_units_row(above[row + 1]):
        row += 1
        lines.add(head[row])
        below = [cell.strip("()[]{} ") for cell in above[row]][: len(names)]
        units = [own or other for own, other in zip_longest(units, below, fillvalue="")]
    if separator == SPACES and len(names) > width and " " in split(head[first], separator)[0]:
        del names[1], units[1]  # "date time" heads one cell.
    return _Header(names, units, lines, row + 1)


def _first_full_row(head: list[str], body: list[list[str]], separator: str) -> int | None:
    """The first line with about as many values as the rows further down, and words only where they have."""
    if not body:
        return None
    wordy = Counter(i for cells in body for i in _words(cells))
    fewest = 0.6 * float(np.median([_values(cells) for cells in body]))
    clean = min(len(_words(cells)) for cells in body)
    for index, line in enumerate(head):
        cells = split(line[:100_000], separator)
        words = _words(cells)
        as_usual = len(words) <= clean or all(wordy[i] > len(body) / 2 for i in words)
        if not is_comment(line) and _values(cells) >= fewest and as_usual:
            return index
    return None


def _could_name(cells: list[str], width: int) -> bool:
    filled = sum(map(bool, cells))
    return filled > width / 2 and filled - _values(cells) > _values(cells)


def _is_units_row(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return sum(is_unit(cell) or cell[0] in "([" for cell in filled) >= 0.5 * len(filled) > 0


def _drop_footer(rows: list[int], lines: list[str], separator: str, source: str) -> None:
    def is_prose(row: int) -> bool:
        cells = split(lines[row], separator)
        return bool(_words(cells)) and not _values(cells) and not lines[row].lstrip()[0].isdigit()

    row = None
    while len(rows) > 1 and is_prose(rows[-1]):
        row = rows.pop()
    if row is not None:
        warnings.warn(
            f"{source}: skipped the closing text from line {row + 1}, {lines[row][:40]!r}.", stacklevel=3
        )


def _refuse_cut_row(last_rows: list[list[str]], place: str) -> None:
    *before, last = last_rows
    if before and len(last) < min(map(len, before)):
        raise InputError(f"{place}: the file is truncated within a row. Fetch it again or drop that line.")


def _columns(
    lines: list[str], rows: list[int], separator: str, width: int, ragged: bool, source: str
) -> list[list[str]]:
    columns: list[list[str]] = [[] for _ in range(width)]
    for start in range(0, len(rows), _CHUNK):
        chunk = [split(lines[i], separator) for i in rows[start : start + _CHUNK]]
        for offset, cells in enumerate(chunk):
            if len(cells) > width and any(cells[width:]) and not is_comment(cells[width]):
                raise InputError(
                    f"{source}, line {rows[start + offset] + 1}: {len(cells)} cells under {width} names. "
                    "Name every column, and do not use one mark both between cells and for decimals."
                )
            if len(cells) < width and separator == SPACES and not ragged:
                raise InputError(
                    f"{source}, line {rows[start + offset] + 1}: {len(cells)} cells under {width} names. "
                    "Between spaces, a name must be one word and a missing value must be written as NaN."
                )
        # Records repeat their values, so sharing the strings keeps a large table small.
        filled = zip_longest(*(cells[:width] for cells in chunk), fillvalue="")
        for column, new in zip_longest(columns, filled, fillvalue=None):
            assert column is not None
            column.extend(map(sys.intern, new or [""] * len(chunk)))
    return columns


def _decimal(columns: list[list[str]], separator: str) -> Decimal | None:
    marked = {cell for column in columns for cell in set(column) if "," in cell or "." in cell}
    if not any("," in cell for cell in marked):
        return "."
    # Spreadsheets separate by semicolons exactly where the comma is the decimal mark.
    only_commas = not any("." in cell and find_decimal([cell + "0"]) for cell in marked)
    return find_decimal(marked) or ("," if separator == ";" and only_commas else None)
