"""Writing CSV files in which users' text cannot become a spreadsheet formula."""

import csv
import math
import numbers
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

# A spreadsheet in a decimal-comma locale splits at semicolons and ignores our quotes, so its cells can
# also start after a semicolon or a line break.
_FORMULA_START = re.compile(r'(?:^|(?<=[;\r\n]))(?=[\s"]*[=+\-@\N{FULLWIDTH EQUALS SIGN}])')


def write_csv(path: Path, columns: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """Write UTF-8 with commas. Numbers keep every digit, and NaN and None are empty cells."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(_cell, columns))
        writer.writerows(map(_cell, row) for row in rows)


def _cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, numbers.Real):
        return "" if math.isnan(value) else str(value)
    return _FORMULA_START.sub("'", str(value))
