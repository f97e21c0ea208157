"""Turning a file's bytes into text or TOML, with a clear error if it is empty, truncated or binary."""

import codecs
import gzip
import io
import re
import tomllib
import zlib
from pathlib import Path
from typing import Any

from uq.reading.errors import InputError

MAX_BYTES = 250_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY_KINDS = {
    b"PK\x03\x04": "a zip archive or an Excel workbook",
    b"\xd0\xcf\x11\xe0": "an Excel or Word file",
    b"CDF\x01": "a netCDF file",
    b"CDF\x02": "a netCDF file",
    b"\x89HDF": "a netCDF or HDF5 file",
    b"GRIB\x00": "a GRIB file",
    b"MATLAB 5": "a MATLAB file",
    b"PAR1\x15": "a Parquet file",
    b"%PDF-": "a PDF document",
    b"{\\rtf": "a rich-text document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"BZh9": "a bzip2 archive",
    b"\xfd7zXZ": "an xz archive",
}
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19\x1c-\x1f]")
_TOML_HINTS = (
    (r"[\u2018\u2019\u201c\u201d]", 'Use straight quotes ("), not curly ones.'),
    (r"=\s*[-+]?\d+,\d", "Write decimals with a point."),
    (r"=\s*[-+]?(\.\d|\d+\.(?!\d))", "Write a digit on both sides of the point."),
    (r'"[^"]*\\', "Write paths with / or between single quotes."),
    (r"[\u2212\u2013]\d", "Write a minus as a plain hyphen."),
    (r"=\s*(True|False|TRUE|FALSE)\b", "Write true and false in lower case."),
    (r"=\s*(?!true|false|inf|nan)[^\W\d]", "Put text between quotes."),
)


def read_bytes(path: str | Path) -> bytes:
    """The content of a file, unzipped if it is gzipped."""
    path = Path(path)
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file.")
    try:
        _check_size(path.stat().st_size, str(path))
        return _unzip(path.read_bytes(), str(path))
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the name.") from None


def decode_text(data: bytes, source: str) -> str:
    """Decode a text file, however it was saved.

    Args:
        data: UTF-8, UTF-16, UTF-32 or Windows-1252 bytes, gzipped or not.
        source: The name of the file, for messages.

    Returns:
        The text, with Unix line ends and without byte order marks or non-breaking spaces.

    Raises:
        InputError: If the file is empty, truncated, binary or larger than 250 MB.
    """
    data = _unzip(data, source)
    for start, kind in _BINARY_KINDS.items():
        if data.startswith(start):
            raise InputError(f"{source} is {kind}, not text. Save or unpack it as plain text or CSV.")
    text = _decode(data, source)
    if "\x00" in text or _CONTROL.search(text[:4096]):
        raise InputError(f"{source} holds binary data, not text. Save it as plain text or CSV.")
    return _tidy(text, source)


def as_text(data: bytes | str, source: str) -> str:
    return decode_text(data, source) if isinstance(data, bytes) else _tidy(data, source)


def parse_toml(data: bytes | str, source: str) -> dict[str, Any]:
    """Parse TOML. An error names the file `source`, quotes the line and says how to fix it."""
    text = as_text(data, source)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{source} is not valid TOML: {error}.{_toml_hint(text, str(error))}") from None
    except RecursionError:
        raise InputError(f"{source} nests its lists or tables too deeply.") from None


def _toml_hint(text: str, message: str) -> str:
    place = re.search(r"at line (\d+)", message)
    if not place:
        return " The file may be cut short, or a bracket or quote left open."
    line = text.split("\n")[int(place[1]) - 1].strip()
    hint = next((hint for pattern, hint in _TOML_HINTS if re.search(pattern, line)), "")
    return f" The line reads: {line[:120]}\n{hint}".rstrip()


def _tidy(text: str, source: str) -> str:
    # Files joined end to end keep their byte order marks, and copied text brings invisible spaces.
    for old, new in (("\r\r\n", "\n"), ("\r\n", "\n"), ("\r", "\n"), ("\xa0", " "), ("\u202f", " ")):
        text = text.replace(old, new)
    for invisible in "\ufeff\u200b\x1a":
        text = text.replace(invisible, "")
    if not text or text.isspace():
        raise InputError(f"{source} is empty.")
    return text


def _decode(data: bytes, source: str) -> str:
    wide = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), _unmarked_utf16(data))
    if wide:
        try:
            return data.decode(wide)
        except UnicodeDecodeError:
            raise InputError(
                f"{source} is truncated or damaged {wide.upper()} text. Save it again."
            ) from None
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:400:2], data[1:400:2]
    if odd.count(0) > 0.7 * len(odd) and not even.count(0):
        return "utf-16-le"
    if even.count(0) > 0.7 * len(even) and not odd.count(0):
        return "utf-16-be"
    return None


def _unzip(data: bytes, source: str) -> bytes:
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_BYTES + 1)
        except (EOFError, OSError, zlib.error):
            raise InputError(f"{source} is a truncated or damaged gzip file. Fetch it again.") from None
    _check_size(len(data), source)
    return data


def _check_size(size: int, source: str) -> None:
    if size > MAX_BYTES:
        raise InputError(f"{source} holds more than {MAX_BYTES // 10**6} MB. Split it into smaller files.")
