"""Opening a file of records by what it holds, whatever it is called: text, netCDF, Zarr or a zip archive."""

import gzip
import tempfile
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import numpy as np

from uq.metocean.records.netcdf_sheet import NetcdfSheet
from uq.metocean.records.sheet import Sheet
from uq.metocean.records.text_sheet import TextSheet
from uq.reading import InputError, decode_text, read_bytes

MAX_UNPACKED_BYTES = 20 * 10**9

_NETCDF = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
_ZARR_MARKS = ("zarr.json", ".zgroup", ".zmetadata")
_MEMBERS = (".nc", ".nc4", ".csv", ".txt")
_DAMAGED = (EOFError, OSError, RuntimeError, zlib.error, zipfile.BadZipFile)


def is_zarr(path: Path) -> bool:
    return any((path / mark).is_file() for mark in _ZARR_MARKS)


def unpacked(path: Path, folder: Path) -> list[tuple[Path, str]]:
    """The files to read, each with its name for messages. Packed netCDF files are unpacked into `folder`."""
    start = _start(path)
    try:
        if start.startswith(b"PK\x03\x04"):
            with zipfile.ZipFile(path) as archive:
                names = [name for name in sorted(archive.namelist()) if _is_member(name)]
                _check_size(sum(archive.getinfo(name).file_size for name in names), path)
                files = [(_copy(archive.open(name), folder, path), f"{path}/{name}") for name in names]
                return files or [(path, str(path))]
        if start.startswith(b"\x1f\x8b"):
            with gzip.open(path) as content:
                if content.peek(4).startswith(_NETCDF):
                    return [(_copy(content, folder, path), str(path))]
    except _DAMAGED as error:
        raise InputError(f"{path} is a truncated or damaged archive ({error}). Fetch it again.") from None
    return [(path, str(path))]


def _is_member(name: str) -> bool:
    own = name.rpartition("/")[2].lower()
    return own.endswith(_MEMBERS) and not own.startswith((".", "readme", "licen"))


def _copy(content: "IO[bytes] | gzip.GzipFile", folder: Path, archive: Path) -> Path:
    with content, tempfile.NamedTemporaryFile(dir=folder, delete=False) as copy:
        while block := content.read(1 << 20):
            copy.write(block)
            _check_size(copy.tell(), archive)
    return Path(copy.name)


def _check_size(size: int, archive: Path) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(f"{archive} holds more than {MAX_UNPACKED_BYTES // 10**9} GB. Unpack it first.")


def _start(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(8)
    except OSError:
        return b""  # Reading it as text says what is wrong.


@contextmanager
def opened(path: Path, source: str) -> Iterator[Sheet]:
    start = _start(path) if path.is_file() else b""
    if start.startswith(b"GRIB"):
        raise InputError(
            f"{source} is a GRIB file. Download it as netCDF, or convert it with grib_to_netcdf."
        )
    if not (start.startswith(_NETCDF) or is_zarr(path)):
        yield TextSheet(decode_text(read_bytes(path), source), source)
        return
    import xarray as xr

    kind, engine = ("Zarr", "zarr") if path.is_dir() else ("netCDF", "netcdf4")
    damaged = f"{source} is a truncated or damaged {kind} file"
    try:
        with warnings.catch_warnings(action="ignore"):
            data = xr.open_dataset(
                path.resolve(), engine=engine, decode_times=False, decode_timedelta=False, cache=False
            )
    except (*_DAMAGED, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{damaged} ({error}). Fetch it again.") from None
    with data:
        # The library reads zeros past the end of a file in the classic format.
        if start.startswith(b"CDF") and path.stat().st_size < _least_size(path):
            raise InputError(f"{damaged}: it is shorter than its header says. Fetch it again.")
        try:
            yield NetcdfSheet(data, source, kind)
        except _DAMAGED as error:
            raise InputError(f"{damaged} ({error}). Fetch it again.") from None


def _least_size(path: Path) -> int:
    """The bytes that a classic netCDF file needs for its header and its values, without their padding."""
    import netCDF4

    def padded(size: int) -> int:
        return 4 + -(-size // 4) * 4

    def attributes(owner: Any) -> int:
        values = {name: owner.getncattr(name) for name in owner.ncattrs()}
        sizes = (
            len(value) if isinstance(value, str) else np.asarray(value).nbytes for value in values.values()
        )
        return 8 + sum(padded(len(name)) + 4 + padded(size) for name, size in zip(values, sizes, strict=True))

    with netCDF4.Dataset(path.resolve()) as file:
        header = 24 + attributes(file) + sum(padded(len(name)) + 4 for name in file.dimensions)
        return header + sum(
            padded(len(name)) + 16 + 4 * one.ndim + attributes(one) + int(one.size) * one.dtype.itemsize
            for name, one in file.variables.items()
        )
