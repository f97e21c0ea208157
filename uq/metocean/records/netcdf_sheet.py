"""One point of a netCDF file or a Zarr store. Nothing else of a grid is read into memory."""

import warnings
from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from uq.metocean.parts import Floats
from uq.metocean.records import netcdf_axes as axes
from uq.metocean.records import places
from uq.metocean.records.epochs import seconds_from_counts
from uq.metocean.records.netcdf_axes import attribute
from uq.metocean.records.places import Place, Point
from uq.metocean.records.quantities import MAX_ROWS
from uq.metocean.records.sheet import Column, Sheet
from uq.metocean.records.times import Named, Times, as_times
from uq.reading import InputError

if TYPE_CHECKING:
    import xarray as xr

_BLOCK = 4096  # Times in one read: HDF5 keeps some kilobytes for each chunk that a read touches.
_TIMES_SEARCHED = 6
_POINTS_SEARCHED = (400, 40_000)
_VERSIONS = "expver"  # ERA5 keeps final and provisional values apart, along this dimension.


class NetcdfSheet(Sheet):
    is_text = False

    def __init__(self, data: "xr.Dataset", source: str, kind: str) -> None:
        self.source, self.kind, self._data = source, kind, data
        self.columns, self._slots = [], list[int]()
        self._vertical: dict[str, xr.Variable | None] = {}
        for name, variable in data.variables.items():
            time = axes.times_of(data, variable)
            if time and variable.dtype.kind in "fiubM":
                self._add(str(name), variable, data.variables[time].dims[0])
        self._time_name = ""
        self._time: Hashable = ""
        self._seconds: Floats = np.empty(0)
        self._point: dict[Hashable, int] = {}
        self._rows: NDArray[np.bool_] | slice = slice(None)
        self._loaded: dict[str, Floats] = {}

    def _add(self, name: str, variable: "xr.Variable", time: Hashable) -> None:
        vertical = self._vertical[name] = axes.vertical_of(self._data, name, time)
        levels = [axes.level_attribute(variable)] if vertical is None else _usual_levels(vertical, time)
        up = vertical is not None and axes.points_up(vertical)
        codes = variable.attrs.get("flag_values", variable.attrs.get("flag_masks", ()))
        codes = codes.replace(",", " ").split() if isinstance(codes, str) else np.ravel(codes).tolist()
        meanings = attribute(variable, "flag_meanings").replace(",", " ").split()
        words = (
            attribute(variable, key) for key in ("long_name", "comment", "direction_convention", "convention")
        )
        description = "; ".join(words)
        for slot, level in enumerate(levels):
            self._slots.append(slot)
            self.columns.append(
                Column(
                    name,
                    attribute(variable, "units"),
                    attribute(variable, "standard_name"),
                    description,
                    level=None if level is None or np.isnan(level) else abs(level),
                    in_air=up and (level or 0) > 0,
                    flagged_by=tuple(attribute(variable, "ancillary_variables").replace(",", " ").split()),
                    meanings=dict(zip(map(str, codes), meanings, strict=False))
                    if len(codes) == len(meanings)
                    else {},
                    has_bits="flag_masks" in variable.attrs and "flag_values" not in variable.attrs,
                )
            )

    def _variable(self, column: int) -> "xr.Variable":
        return self._data.variables[self.columns[column].name]

    def find_times(self, lead: int, named: Mapping[str, Named], date_order: str | None) -> None:
        given = named.get("time")
        self._time_name = (
            self.columns[given.column].name if given else str(axes.times_of(self._data, self._variable(lead)))
        )
        time, place = self._data.variables[self._time_name], f"{self.source}, variable {self._time_name!r}"
        if time.ndim != 1 or not 0 < time.size <= MAX_ROWS:
            raise InputError(
                f"{place} must be a list of 1 to {MAX_ROWS:,} times, but has the shape {time.shape}."
            )
        self._time = time.dims[0]
        if time.dtype.kind == "M":
            self._seconds = np.asarray((time.values - np.datetime64(0, "s")) / np.timedelta64(1, "s"))
            return
        if time.dtype.kind not in "fiu":
            raise InputError(f"{place} holds text. Save the times as numbers with a CF unit, as xarray does.")
        counts = time.values.astype(float)
        known = np.abs(counts) < 1e30
        unit = given.unit if given and " since " in given.unit else attribute(time, "units")
        self._seconds = np.full(len(counts), np.nan)
        self._seconds[known] = seconds_from_counts(counts[known], unit, place, attribute(time, "calendar"))

    def has_many_points(self, lead: int) -> bool:
        grid = self._grid(lead)
        return grid is not None and grid[0].size > 1

    def choose_rows(self, lead: int, near: Place | None) -> Point | None:
        grid = self._grid(lead)
        self._point = dict.fromkeys(grid[0].dims if grid else (), 0)
        if extra := self._extra_dimensions(lead):
            raise InputError(
                f"{self.source}: {self.columns[lead].name!r} has {self._data.sizes[extra[0]]:,} series along "
                f"the dimension {extra[0]!r}, which is not a latitude, a longitude or a depth in metres. "
                f"Save one of them, as with xarray's isel({extra[0]}=0)."
            )
        rows, point = np.isfinite(self._seconds), None
        if grid and grid[0].size > 1:
            point = self._go_to_nearest(lead, *grid, near)
        elif track := self._track(lead):
            wet = np.asarray(_is_wet(self._load(self.columns[lead].name)).any(axis=1))
            kept, point = places.rows_of_one_point(self.source, self._seconds, track, wet, near)
            rows &= kept
        elif grid:
            point = places.mean_point(grid[0].values.ravel(), grid[1].values.ravel())
        if not rows.any():
            raise InputError(f"{self.source}: every time in {self._time_name!r} is missing.")
        self._rows = rows
        return point

    def times(self) -> tuple[Times, list[int]]:
        columns = [i for i, column in enumerate(self.columns) if column.name == self._time_name]
        return as_times(self._seconds[self._rows]), columns

    def can_read(self, column: int) -> bool:
        return self._time in self._variable(column).dims and not self._extra_dimensions(column)

    def numbers(self, column: int) -> Floats:
        return self._load(self.columns[column].name)[self._rows, self._slots[column]].copy()

    def words(self, column: int) -> NDArray[np.str_]:
        values, rows = np.unique(self.numbers(column), return_inverse=True)
        return np.array([f"{value:.15g}" for value in values])[rows]

    def levels(self, column: int) -> Floats | float | None:
        vertical = self._vertical[self.columns[column].name]
        if vertical is None or self._time not in vertical.dims:
            return self.columns[column].level
        levels = axes.metres(vertical.transpose(self._time, ...)).reshape(len(self._seconds), -1)
        return np.asarray(np.abs(levels[self._rows, self._slots[column]]))

    def _extra_dimensions(self, column: int) -> list[Hashable]:
        vertical = self._vertical[self.columns[column].name]
        known = (self._time, _VERSIONS, *self._point, *(() if vertical is None else vertical.dims))
        return [dim for dim, size in self._variable(column).sizes.items() if dim not in known and size != 1]

    def _grid(self, lead: int) -> "tuple[xr.Variable, xr.Variable] | None":
        """The latitude and longitude of every point, with the same dimensions."""
        variable = self._variable(lead)
        if not (position := axes.position_of(self._data, variable)):
            return None
        fixed = []
        for angle in position:
            # Stations may repeat their position at every time.
            changing = [dim for dim in angle.dims if dim == self._time or dim not in variable.dims]
            angle = angle.isel(dict.fromkeys(changing, slice(0, 25))).astype(float)
            angle = angle.copy(data=np.where(np.abs(angle.values) <= 360, angle.values, np.nan))
            with warnings.catch_warnings(action="ignore"):
                fixed.append(angle.median(changing) if changing else angle)
        sizes = {**fixed[0].sizes, **fixed[1].sizes}
        return fixed[0].set_dims(sizes), fixed[1].set_dims(sizes)  # type: ignore[no-untyped-call]

    def _track(self, lead: int) -> tuple[Floats, Floats] | None:
        """The position in each row, if the file has one."""
        position = axes.position_of(self._data, self._variable(lead))
        if not position or any(angle.size != len(self._seconds) for angle in position):
            return None
        latitude, longitude = (np.asarray(angle.values, dtype=float).ravel() for angle in position)
        known = (np.abs(latitude) <= 90) & (np.abs(longitude) <= 360)
        return np.where(known, latitude, np.nan), np.where(known, longitude, np.nan)

    def _go_to_nearest(
        self, lead: int, latitude: "xr.Variable", longitude: "xr.Variable", near: Place | None
    ) -> Point:
        north, east = latitude.values.ravel(), longitude.values.ravel()
        order = places.by_distance(self.source, north, east, near)
        name = self.columns[lead].name

        def has_values(point: int) -> bool:
            self._point = dict(
                zip(latitude.dims, map(int, np.unravel_index(point, latitude.shape)), strict=True)
            )
            self._loaded.clear()
            return bool(_is_wet(self._load(name)).any())

        if has_values(order[0]):
            return Point(Place(north[order[0]], east[order[0]]))
        for count in _POINTS_SEARCHED:
            wet = order[:count][self._wet(lead, latitude, order[:count])]
            if len(wet) and has_values(wet[0]):
                return Point(Place(north[wet[0]], east[wet[0]]), passed_over=True)
        raise InputError(
            f"{self.source}: {name!r} has no values at any of the {len(order[:count]):,} points nearest to "
            f"{near}. Choose a point at sea with --at LAT,LON."
        )

    def _wet(self, lead: int, grid: "xr.Variable", points: NDArray[np.intp]) -> NDArray[np.bool_]:
        """Which of these points have a value at any of a few times, spread over the file."""
        indices = np.unravel_index(points, grid.shape)
        box = {dim: slice(i.min(), i.max() + 1) for dim, i in zip(grid.dims, indices, strict=True)}
        wet = np.zeros(len(points), dtype=bool)
        for time in np.unique(np.linspace(0, len(self._seconds) - 1, _TIMES_SEARCHED).astype(int)):
            field = (
                self._variable(lead).isel(box | {self._time: time}).load().transpose(*grid.dims, ...).values
            )
            wet |= _is_wet(field[tuple(i - i.min() for i in indices)]).reshape(len(points), -1).any(axis=1)
        return wet

    def _load(self, name: str) -> Floats:
        """The variable at the chosen point, with a row for each time and a column for each level."""
        if name not in self._loaded:
            series = self._data.variables[name].isel(self._point, missing_dims="ignore")
            if series.size > 2 * MAX_ROWS:
                raise InputError(
                    f"{self.source}: {name!r} has {series.size:,} values at one point, and the limit is "
                    f"{2 * MAX_ROWS:,}. Save fewer depths or times."
                )
            step = _block(series, self._time)
            blocks = (
                series.isel({self._time: slice(i, i + step)}) for i in range(0, len(self._seconds), step)
            )
            self._loaded[name] = np.concatenate([self._rows_of(block.load()) for block in blocks])
        return self._loaded[name]

    def _rows_of(self, block: "xr.Variable") -> Floats:
        block = block if _VERSIONS in block.dims else block.set_dims((_VERSIONS, *block.dims))  # type: ignore[no-untyped-call]
        values, *later = np.asarray(block.transpose(_VERSIONS, self._time, ...).values, dtype=float)
        for version in later:
            values = np.where(np.isnan(values), version, values)
        return np.asarray(values.reshape(len(values), -1))


def _block(series: "xr.Variable", time: Hashable) -> int:
    """A whole number of the file's chunks, so that none is unpacked twice."""
    chunk = int(series.encoding.get("preferred_chunks", {}).get(time, 1))
    return chunk * max(1, _BLOCK // chunk)


def _is_wet(values: Floats) -> NDArray[np.bool_]:
    """Models mark land with NaN, zero or a code."""
    return np.asarray((values != 0) & (values > -900) & (values < 999) & (np.abs(values) != 99))


def _usual_levels(vertical: "xr.Variable", time: Hashable) -> list[float | None]:
    if time not in vertical.dims:
        return list(axes.metres(vertical).ravel().tolist())
    some = vertical.isel({time: slice(None, None, vertical.sizes[time] // 200 + 1)}).transpose(time, ...)
    with warnings.catch_warnings(action="ignore"):
        return list(np.ravel(np.nanmedian(axes.metres(some), axis=0)).tolist())
