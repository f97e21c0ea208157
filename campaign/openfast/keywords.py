"""The input files of OpenFAST and ROSCO, read by keyword and column label, as versions move their lines."""

import re
from pathlib import Path, PureWindowsPath

import numpy as np

from solvers.arrays import Floats
from solvers.formats.text import Row, find_file, read_lines, to_number
from uq.reading import InputError

_FIELD = re.compile(r"""["\u201c][^"\u201d]*["\u201d]|'[^']*'|[^\s,;!]+""")
_QUOTES = "\"'\u201c\u201d"
_DECIMAL_COMMA = re.compile(r"\s*[-+]?\d+,\d+(?:[eEdD][-+]?\d+)?\s")
_TRUE, _FALSE = ("true", "t", ".true."), ("false", "f", ".false.")
_NO_FILE = ("", "unused", "none")


class TableRow:
    """One row of a table, by the labels of its columns."""

    def __init__(self, row: Row, labels: tuple[str, ...]) -> None:
        self.row, self._labels = row, labels

    def has(self, label: str) -> bool:
        return _plain(label) in self._labels

    def text(self, label: str) -> str:
        if not self.has(label):
            raise self.row.error(f"the table has no column {label}.")
        return self.row.text(self._labels.index(_plain(label)), label)

    def number(self, label: str) -> float:
        return self.row.parse(self.text(label), label)

    def flag(self, label: str) -> bool:
        return self.text(label).lower() in _TRUE


class InputFile:
    """Lines of the form `values keyword - description`, and tables under a row of labels."""

    def __init__(self, path: Path) -> None:
        self.path, self._lines = path, read_lines(path)
        numbered = [(line, text) for line, text in enumerate(self._lines, 1) if text.strip()[:1] not in "!#%"]
        rows = [Row(path, line, tuple(_FIELD.findall(text))) for line, text in numbered]
        self._rows = [row for row in rows if row.fields]
        self._entries: dict[str, tuple[int, tuple[str, ...]]] = {}
        # The free text under the file's first dashed line may hold a keyword by chance.
        start = 2 if self._rows and self._rows[0].fields[0].startswith("--") and len(self._lines) > 1 else 0
        for index, row in enumerate(self._rows):
            if row.line > start:
                for keyword, values in _entries(row.fields):
                    self._entries.setdefault(_plain(keyword), (index, values))

    def has(self, keyword: str) -> bool:
        """Whether the keyword is there with a value other than "default"."""
        entry = self._entries.get(_plain(keyword))
        return entry is not None and entry[1][0].strip(_QUOTES).lower() != "default"

    def error(self, keyword: str, message: str) -> InputError:
        return self._entry(keyword)[0].error(message)

    def text(self, keyword: str) -> str:
        return self._entry(keyword)[1][0].strip(_QUOTES).strip()

    def number(self, keyword: str, default: float | None = None) -> float:
        if default is not None and not self.has(keyword):
            return default
        row = self._entry(keyword)[0]
        if _DECIMAL_COMMA.match(self._lines[row.line - 1]):
            raise row.error(f"{keyword} has a comma in it. Use a decimal point and no other separator.")
        return row.parse(self.text(keyword), keyword)

    def numbers(self, keyword: str) -> Floats:
        row, values = self._entry(keyword)
        return np.array([row.parse(value, keyword) for value in values])

    def flag(self, keyword: str, default: bool = False) -> bool:
        return self.text(keyword).lower() in _TRUE if self.has(keyword) else default

    def block(self, keyword: str, count: int) -> Floats:
        """`count` numbers that start on the keyword's line and may run on over those below."""
        values, index = self.numbers(keyword).tolist(), self._entries[_plain(keyword)][0]
        for row in self._rows[index + 1 :]:
            if len(values) >= count or not (leading := _leading_numbers(row)):
                break
            values += leading
        if len(values) != count:
            raise self.error(keyword, f"{keyword} needs {count} numbers, but {len(values)} were found.")
        return np.array(values)

    def table(self, label: str, *count_keywords: str) -> list[TableRow]:
        """The first table with a column of this label. Any of the keywords gives its number of rows."""
        counted = next((keyword for keyword in count_keywords if self.has(keyword)), None)
        count = int(self.number(counted)) if counted else 1
        if count == 0:
            return []
        headings = (i for i, row in enumerate(self._rows) if _is_heading(row, label))
        if (index := next(headings, None)) is None:
            raise InputError(f"{self.path} has no table with a column {label}. Check that the file is whole.")
        labels, below = tuple(map(_plain, self._rows[index].fields)), self._rows[index + 1 :]
        rows = [row for row in below[: count + 1] if not row.fields[0].startswith("(")][:count]
        if len(rows) < count or not all(map(_leading_numbers, rows)):
            raise self._rows[index].error(f"the table needs {count} rows of values, and has fewer.")
        return [TableRow(row, labels) for row in rows]

    def find(self, keyword: str, *other_folders: Path) -> Path | None:
        """The file that the keyword names, in any letter case. A path of another machine is tried by name."""
        if not self.has(keyword) or self.text(keyword).lower() in _NO_FILE:
            return None
        named, folders = self.text(keyword), (self.path.parent, *other_folders)
        parts = Path(named.replace("\\", "/")).parts
        absolute = named[0] in "/\\" or PureWindowsPath(named).is_absolute()
        found = (
            find_file(folder, *each) for each in (parts, parts[-1:])[: 1 + absolute] for folder in folders
        )
        return next((path for path in found if path and path.is_file()), None)

    def file(self, keyword: str) -> Path:
        if path := self.find(keyword):
            return path
        raise self.error(
            keyword, f"{keyword} names {self.text(keyword)!r}, which does not exist. Correct it."
        )

    def _entry(self, keyword: str) -> tuple[Row, tuple[str, ...]]:
        if (entry := self._entries.get(_plain(keyword))) is None:
            raise InputError(
                f"{self.path} has no {keyword}. It is cut short, or is not the file of FAST v8 or OpenFAST "
                "that was expected."
            )
        return self._rows[entry[0]], entry[1]


def _plain(keyword: str) -> str:
    """Versions differ in writing BldFile(1) or BldFile1."""
    return keyword.lower().replace("(", "").replace(")", "")


def _is_value(field: str) -> bool:
    return field[0] in _QUOTES or to_number(field) is not None or field.lower() in (*_TRUE, *_FALSE)


def _entries(fields: tuple[str, ...]) -> list[tuple[str, tuple[str, ...]]]:
    """The keyword after the values. OpenFAST also takes one value after its keyword."""
    if len(fields) > 1 and not _is_value(fields[0]) and _is_value(fields[1]):
        return [(fields[0], fields[1:2])]
    place = next((i for i in range(1, len(fields)) if not _is_value(fields[i])), None)
    return [] if place is None else [(fields[place], fields[:place])]


def _leading_numbers(row: Row) -> list[float]:
    count = next((i for i, field in enumerate(row.fields) if to_number(field) is None), len(row.fields))
    return [row.parse(field, "the value") for field in row.fields[:count]]


def _is_heading(row: Row, label: str) -> bool:
    return not _is_value(row.fields[0]) and _plain(label) in map(_plain, row.fields[:8])
