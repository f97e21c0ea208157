"""What a single cell holds: a number in either decimal style, a date, a missing value, or text."""

import math
import re
from collections.abc import Iterable
from typing import Literal

Decimal = Literal[".", ","]

_MISSING = {"", "-", "--", "---", "?", ".", "mm", "nan", "-nan", "na", "n/a", "#n/a", "#nv", "nat", "nd"}
_MISSING |= {"null", "none", "missing", "n.a.", "\\n", "\u2013", "\u2014"}
_PLAIN = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?")
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9]\d{0,2}([, '\u2019]\d{3})+(\.\d*)?"),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}([. '\u2019]\d{3})+(,\d*)?"),
}
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_FORTRAN_EXPONENT = re.compile(r"(?<=[\d.])d(?=[-+]?\d)")
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_MOMENT = re.compile(
    rf"\d{{1,4}}([-/.])\d{{1,2}}\1\d|\d{{1,2}}:\d\d|\d{{8}}[t _-]\d|"
    rf"([a-z]+,? )?(\d{{1,2}}(st|nd|rd|th)?[-/. ]*{_MONTH}[a-z]*[-/., ]*\d|"
    rf"{_MONTH}[a-z.]* \d{{1,2}}\w*,? \d)",
    re.IGNORECASE,
)


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def is_value(cell: str) -> bool:
    """Whether a cell is a number, a date or a time of day."""
    text = _normal(cell)
    return bool(
        _PLAIN.fullmatch(text) or _MOMENT.match(cell) or any(g.fullmatch(text) for g in _GROUPED.values())
    )


def find_decimal(cells: Iterable[str]) -> Decimal | None:
    """The decimal mark of the cells, or None if they use both or are all ambiguous, as 1,234 is."""
    marks: set[Decimal] = set()
    for cell in map(_normal, cells):
        if _EITHER_WAY.fullmatch(cell):
            continue
        for mark in (".", ","):
            if mark in cell and (_PLAIN.fullmatch(cell) or _GROUPED[mark].fullmatch(cell)):
                marks.add(mark)
    return marks.pop() if len(marks) == 1 else None


def to_number(cell: str, decimal: Decimal | None) -> float:
    """NaN for a missing value. The ValueError for anything else finishes the sentence "The cell ..."."""
    if is_missing(cell):
        return math.nan
    text = _normal(cell)
    if _EITHER_WAY.fullmatch(text) and (decimal or ".") not in text:
        raise ValueError("could be a decimal or have a thousands separator. Save it without the separator")
    if not _PLAIN.fullmatch(text):
        mark = next((mark for mark, pattern in _GROUPED.items() if pattern.fullmatch(text)), None)
        if mark is None:
            raise ValueError("is not a number. Correct or remove it")
        text = re.sub(rf"[^-+\d{mark}]", "", text)
    number = float(text.replace(",", "."))
    if math.isinf(number):
        raise ValueError("is too large. Correct or remove it")
    return number


def _normal(cell: str) -> str:
    text = cell.lower().replace("\u2212", "-").replace("\u2013", "-")
    return _FORTRAN_EXPONENT.sub("e", text) if "d" in text else text
