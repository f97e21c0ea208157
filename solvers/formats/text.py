"""The one place where readers open files, and the rows and numbers that they find in them."""

import math
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path

from solvers.errors import ModelWarning
from uq.reading import InputError, decode_text

MAX_FILE_BYTES = 200_000_000

_records: ContextVar[tuple[dict[Path, bytes], ...]] = ContextVar("records", default=())

# Word processors replace a hyphen by their own minus sign or dash.
_PLAIN_MINUS = str.maketrans("\u2212\u2013", "--")
# Fortran writes D for E, and drops the letter before an exponent of three digits.
_FORTRAN = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+))(?:[dD]([+-]?\d+)|([+-]\d{3}))")
_DECIMAL_COMMA = re.compile(r"[+-]?\d*,\d+([eEdD][+-]?\d+)?")


@contextmanager
def record_files() -> Iterator[dict[Path, bytes]]:
    """Collect the content of every file that a reader opens inside a `with` block.

    Yields:
        A dictionary from absolute path to content, which fills as files are read.
    """
    files: dict[Path, bytes] = {}
    token = _records.set((*_records.get(), files))
    try:
        yield files
    finally:
        _records.reset(token)


def read_bytes(path: Path) -> bytes:
    try:
        if not path.is_file():
            found = "is not a file" if path.exists() else "does not exist"
            raise InputError(f"{path} {found}. Check the path.")
        if path.stat().st_size > MAX_FILE_BYTES:
            raise InputError(f"{path} is over the limit of {MAX_FILE_BYTES // 10**6} MB for one file.")
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from error
    if not content.strip():
        raise InputError(f"{path} is empty.")
    for files in _records.get():
        files[path.absolute()] = content
    return content


def read_lines(path: Path) -> list[str]:
    return decode_text(read_bytes(path), str(path)).translate(_PLAIN_MINUS).split("\n")


def split_fields(text: str) -> list[str]:
    """Split at white space and semicolons, and at commas unless they may be decimal commas."""
    fields = text.replace(";", " ").split()
    if "," in text or '"' in text:
        if len(fields) == 1 and not _DECIMAL_COMMA.fullmatch(fields[0]):
            fields = fields[0].split(",")
        fields = [field.strip(',"') for field in fields if field.strip(',"')]
    return fields


def to_number(field: str) -> float | None:
    try:
        return None if "_" in field else float(field)
    except ValueError:
        match = _FORTRAN.fullmatch(field)
        return float(f"{match[1]}e{match[2] or match[3]}") if match else None


@dataclass(frozen=True)
class Row:
    """The fields of one line of a file, and where it stands."""

    path: Path
    line: int
    fields: tuple[str, ...]

    @property
    def place(self) -> str:
        return f"{self.path}, line {self.line}"

    @property
    def has_numbers(self) -> bool:
        return any(to_number(field) is not None for field in self.fields)

    def error(self, message: str) -> InputError:
        return InputError(f"{self.place}: {message}")

    def warn(self, message: str) -> None:
        warnings.warn(f"{self.place}: {message}", ModelWarning, stacklevel=2)

    def text(self, column: int, name: str) -> str:
        if column >= len(self.fields):
            raise self.error(f"{name} is missing: the row ends after {len(self.fields)} values.")
        return self.fields[column]

    def number(self, column: int, name: str) -> float:
        return self.parse(self.text(column, name), name)

    def whole(self, column: int, name: str) -> int:
        value = self.number(column, name)
        if not value.is_integer():
            raise self.error(f"{name} must be a whole number, not {self.fields[column]}.")
        return int(value)

    def parse(self, field: str, name: str) -> float:
        value = to_number(field)
        if value is None or not math.isfinite(value):
            hint = " Use a decimal point and no other separator." if "," in field else ""
            raise self.error(f"{name} must be a finite number, not {field[:40]!r}.{hint}")
        return value

    @contextmanager
    def located_errors(self) -> Iterator[None]:
        """Put this row's place before the message of any InputError raised inside the block."""
        try:
            yield
        except InputError as error:
            if str(error).startswith(self.place):
                raise
            raise self.error(str(error)) from error


def read_rows(path: Path) -> list[Row]:
    """The lines that hold something, without comments after # or !."""
    rows = []
    for line, text in enumerate(read_lines(path), start=1):
        if fields := split_fields(text.partition("#")[0].partition("!")[0]):
            rows.append(Row(path, line, tuple(fields)))
    return rows


def find_file(folder: Path, *names: str) -> Path | None:
    """The entry under `folder` with these nested names, in any letter case, as Windows tools write them."""
    for name in names:
        if (folder / name).exists():
            folder = folder / name
            continue
        try:
            folder = min(entry for entry in folder.iterdir() if entry.name.lower() == name.lower())
        except (OSError, ValueError):
            return None
    return folder
