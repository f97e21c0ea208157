"""Reading a site's records from the files that the user names."""

import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path

from uq.metocean.records import flags, remarks
from uq.metocean.records.collection import Records
from uq.metocean.records.columns import check_names
from uq.metocean.records.files import RecordFile, Request, read_sheet
from uq.metocean.records.opening import opened, unpacked
from uq.metocean.records.places import Place, checked_place
from uq.metocean.records.quantities import MAX_ROWS
from uq.metocean.records.times import DATE_ORDERS
from uq.reading import InputError
from uq.reading.table import plain_name


def read_records(
    paths: str | Path | Iterable[str | Path],
    columns: Mapping[str, str] | None = None,
    date_order: str | None = None,
    at: tuple[float, float] | None = None,
    good_flags: Iterable[int | str] = (),
) -> Records:
    """Read records of waves, wind and current from netCDF files, Zarr stores, NDBC files and text tables.

    Args:
        paths: One file or several, plain, gzipped or zipped. A file name may hold the wildcard `*`.
        columns: The column that holds a quantity, as "NAME", "NUMBER" (from 1) or "NAME:UNIT", for example
            `{"hs": "Height:ft"}`. Columns with usual names are found without it.
        date_order: "dmy", "mdy" or "ymd", for dates such as 01/02/2024. By default it is inferred.
        at: The site's latitude and longitude (degrees north and east). A grid needs it, and is read at the
            nearest point that has values.
        good_flags: The quality flags of the values to keep, for files that do not say what theirs mean.

    Returns:
        The records, converted to SI units and degrees.

    Raises:
        InputError: If a file cannot be read, or its columns, units, dates, point or flags are unclear.
    """
    named = {key: str(name) for key, name in (columns or {}).items()}
    check_names(named)
    if date_order not in (None, *DATE_ORDERS):
        raise InputError(f"The order of dates must be one of {', '.join(DATE_ORDERS)}, not {date_order!r}.")
    place = None if at is None else checked_place(at)
    given = [good_flags] if isinstance(good_flags, str | int) else good_flags
    request = Request(named, date_order, tuple(map(flags.flag_value, given)))
    with tempfile.TemporaryDirectory() as folder:
        listed = _expanded([paths] if isinstance(paths, str | Path) else paths)
        files = _read_all([one for path in listed for one in unpacked(path, Path(folder))], request, place)
    _require_named(files, named)
    _read_lone_u10_as_speed(files, named)
    warnings = [*_settle_flags(files, request), *remarks.several_sites(files)]
    return Records(tuple(files), place, tuple(warnings))


def _read_all(paths: list[tuple[Path, str]], request: Request, at: Place | None) -> list[RecordFile]:
    """Grids without Hs are read last, nearest to the point of Hs, since their own nearest may be on land."""
    if not paths:
        raise InputError("Name at least one file of records.")
    files: dict[int, RecordFile] = {}
    for wait in (True, False):
        points = (file.point.place for file in files.values() if file.point and file.point.passed_over)
        near = next(points, at)
        for index, (path, source) in enumerate(paths):
            if index not in files:
                with opened(path, source) as sheet:
                    if file := read_sheet(sheet, request, near, wait):
                        files[index] = file
                _require_few_rows(files.values(), source)
    return [files[index] for index in sorted(files)]


def _require_few_rows(files: Iterable[RecordFile], source: str) -> None:
    if sum(max(len(file.surface), len(file.currents)) for file in files) > MAX_ROWS:
        raise InputError(f"With {source} the records pass the limit of {MAX_ROWS:,} rows. Thin them out.")


def _require_named(files: list[RecordFile], named: Mapping[str, str]) -> None:
    for key in named.keys() - {key for file in files for key in file.columns}:
        has = ", ".join([*files[0].columns.values(), *(column.name for column in files[0].unused)][:30])
        raise InputError(
            f"No file has the column {named[key]!r}, named for {key}. {files[0].source} has {has}."
        )


def _read_lone_u10_as_speed(files: list[RecordFile], named: Mapping[str, str]) -> None:
    """U10 is the eastward component beside a V10, and otherwise the usual symbol for the wind's speed."""
    if "wind_east" in named or any("wind_north" in f.surface and "wind_east" not in f.surface for f in files):
        return
    for file in files:
        is_lone = file.surface.columns.intersection(["wind_north", "wind_speed"]).empty
        is_symbol = file.kind == "table" and plain_name(file.columns.get("wind_east", "")).startswith(
            ("u1", "u2")
        )
        if is_lone and is_symbol and not (file.surface["wind_east"] < 0).any():
            file.surface = file.surface.rename(columns={"wind_east": "wind_speed"})
            file.columns["wind_speed"] = file.columns.pop("wind_east")


def _settle_flags(files: list[RecordFile], request: Request) -> list[str]:
    warnings = flags.settle(one for file in files for one in file.unexplained)
    for file in files:
        file.unexplained = []
    seen = sorted({value for file in files for value in file.flags_seen})
    if request.good_flags and not seen:
        warnings.append("No file has quality flags, so --good-flag does not apply.")
    elif request.good_flags and not set(seen) & set(request.good_flags):
        raise InputError(
            f"--good-flag {request.good_flags[0]}: no row has that flag. The flags are {', '.join(seen)}."
        )
    return warnings


def _expanded(paths: Iterable[str | Path]) -> list[Path]:
    """Windows shells leave wildcards to the program."""
    found = []
    for path in map(Path, paths):
        matches = sorted(path.parent.glob(path.name)) if "*" in path.name and not path.exists() else []
        found += matches or [path]
    return found
