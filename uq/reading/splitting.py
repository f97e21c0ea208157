"""Finding a table's separator, and cutting lines at it."""

import csv
import re
from collections.abc import Sequence

from uq.reading.cells import is_missing, is_value

SPACES = " "

_COMMENT = re.compile(r"""["']?(#(?!N/A|NV|DIV/0!|REF!|VALUE!|NUM!|NAME\?)|%|!|//)""")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_LINES_PER_CELL = 10
_OPEN_QUOTE = re.compile(r'(^|[,;\t])"([^"]|"")*$')
_CLOSING_QUOTE = re.compile(r'([^"]|"")*(?<![,;\t])"($|[,;\t])')
_WORD = re.compile(r""""[^"]*"|\S+""")
_CLOCK = re.compile(r"(?<=\d) +(?=\d{1,2}:\d\d)|(?<=:\d\d) +(?=[AP]M\b|UTC\b|GMT\b)")
_HEADING = re.compile(r""""[^"]*"|[^\s(\[]+(?:\s*(?:\([^)]*\)|\[[^\]]*\]))?|\([^)]*\)|\[[^\]]*\]""")


def to_lines(text: str) -> list[str]:
    """A quoted cell's line breaks move to the end of its row, so that later rows keep their line numbers."""
    if not text.isascii():
        text = text.translate(_FULL_WIDTH)
    lines = text.split("\n")
    for start in range(len(lines)) if '"' in text else ():
        if lines[start].count('"') % 2 and _OPEN_QUOTE.search(lines[start]):
            ahead = range(start + 1, min(start + _LINES_PER_CELL, len(lines)))
            end = next((i for i in ahead if lines[i].count('"') % 2), None)
            if end is not None and _CLOSING_QUOTE.match(lines[end]):
                lines[start : end + 1] = [" ".join(lines[start : end + 1])] + [""] * (end - start)
    return lines


def is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line.lstrip()))


def uncomment(line: str) -> str:
    return re.sub(r"""^(\s*["']?)[#%!/]+ *""", r"\1", line) if is_comment(line) else line


def find_separator(lines: Sequence[str]) -> str:
    """The separator of these lines of data. A comma is tried last, since it may be the decimal mark."""
    for separator in ";|":
        if sum(len(split(line, separator)) > 1 for line in lines) > len(lines) / 2:
            return separator
    present = [mark for mark in "\t," if sum(mark in line for line in lines) > len(lines) / 2]
    return min([*present, SPACES], key=lambda mark: sum(_faults(line, mark) for line in lines))


def _faults(line: str, separator: str) -> int:
    """The number of cells that hold several values, which is the sign of a wrong separator."""

    def is_single(cell: str) -> bool:
        was_quoted = separator == "," and "," in cell
        return is_value(cell) and (was_quoted or _is_whole(cell))

    pieces = (re.split(r"[\s,]+", cell) for cell in split(line, separator) if not is_single(cell))
    return sum(len(parts) > 1 and sum(is_value(p) or is_missing(p) for p in parts) > 1 for parts in pieces)


def _is_whole(value: str) -> bool:
    """False for a date with more values after it."""
    return not re.search(r"\t|\d,\d.*[, ]|\w[-/:]\d+Z?(,| +[-+]?\d*[.,]\d)", value)


def split(line: str, separator: str) -> list[str]:
    if separator == SPACES:
        if '"' not in line and ":" not in line:
            return line.split()
        # A date and its time of day stay one cell.
        return [word.strip('"').replace("\0", " ") for word in _WORD.findall(_CLOCK.sub("\0", line))]
    cells = line.split(separator)
    if '"' in line and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    if "'" in line:
        cells = [cell.strip().strip("'") for cell in cells]
    return [cell.strip() for cell in cells]


def split_heading(line: str, separator: str) -> list[str]:
    """As `split`, keeping a unit in brackets with the name before it."""
    line = uncomment(line)
    if separator != SPACES:
        return split(line, separator)
    return [word.strip('"') for word in _HEADING.findall(line)]
