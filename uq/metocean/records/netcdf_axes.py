"""Finding time, position and depth among the variables of a netCDF file, by the CF conventions."""

import re
from collections.abc import Hashable
from typing import TYPE_CHECKING

import numpy as np

from uq.metocean.parts import Floats
from uq.reading.units import unit_factor

if TYPE_CHECKING:
    import xarray as xr

_POSITIONS = {
    "latitude": (r"degrees?_?n(orth)?", r"(nav_|.*deploy|station_?)?lat(itude)?(_rho)?"),
    "longitude": (r"degrees?_?e(ast)?", r"(nav_|.*deploy|station_?)?lon(gitude)?(_rho)?"),
}
_VERTICAL = re.compile(r"(?i)deph|depth.?|height\w*|altitude|z|lev(el)?|elevation")
_LEVEL_ATTRIBUTES = ("sensor_height", "height", "anemometer_height", "sensor_depth")


def attribute(variable: "xr.Variable", name: str) -> str:
    return str(variable.attrs.get(name, "")).strip()


def times_of(data: "xr.Dataset", variable: "xr.Variable") -> str | None:
    """The name of the variable that holds this one's times."""
    found = [
        str(name)
        for name, other in data.variables.items()
        if other.ndim == 1
        and other.dims[0] in variable.dims
        and (
            " since " in attribute(other, "units").lower()
            or other.dtype.kind == "M"
            or str(name).lower() == "time"
        )
    ]
    # The time that a forecast is for comes before the time at which it was made.
    return min(
        found, key=lambda name: (name != "valid_time", name not in data.dims, -data[name].size), default=None
    )


def position_of(data: "xr.Dataset", variable: "xr.Variable") -> "tuple[xr.Variable, xr.Variable] | None":
    """The latitudes and longitudes that go with a variable."""
    found = []
    for standard, (unit, usual) in _POSITIONS.items():
        candidates = [
            other
            for name, other in data.variables.items()
            if other.dtype.kind in "fiu"
            and not attribute(other, "standard_name").startswith("grid_")
            and (
                attribute(other, "standard_name") == standard
                or re.fullmatch(usual, str(name).lower())
                or (name in data.coords and re.fullmatch(unit, attribute(other, "units").lower()))
            )
        ]
        if not candidates:
            return None
        found.append(max(candidates, key=lambda other: _fit(other, variable)))
    return found[0], found[1]


def _fit(coordinate: "xr.Variable", variable: "xr.Variable") -> tuple[bool, int]:
    return set(coordinate.dims) <= set(variable.dims), len(set(coordinate.dims) & set(variable.dims))


def vertical_of(data: "xr.Dataset", name: str, time: Hashable) -> "xr.Variable | None":
    """The heights or depths of a variable: an axis of it, or a single value that it names."""
    variable = data.variables[name]
    listed = f"{variable.encoding.get('coordinates', '')} {attribute(variable, 'coordinates')}".split()
    found = []
    for other_name, other in data.variables.items():
        own = [dim for dim in other.dims if dim != time]
        is_axis = (
            len(own) == 1
            and own[0] in variable.dims
            and (own[0] == other_name or _VERTICAL.fullmatch(str(own[0])))
        )
        is_listed = other_name in listed and set(other.dims) <= set(variable.dims) and len(own) <= 1
        if (is_axis or is_listed) and _is_vertical(str(other_name), other):
            found.append(other)
    # Beside real depths, an axis with no unit only numbers them.
    return max(found, key=lambda other: (bool(attribute(other, "units")), other.ndim), default=None)


def _is_vertical(name: str, variable: "xr.Variable") -> bool:
    standard, unit = attribute(variable, "standard_name"), attribute(variable, "units")
    says_so = standard in ("depth", "height", "altitude") or attribute(variable, "axis") == "Z"
    is_length = unit_factor(unit, "m") is not None if unit else not name.lower().startswith("lev")
    return bool(is_length and "floor" not in standard and (says_so or _VERTICAL.fullmatch(name)))


def metres(vertical: "xr.Variable") -> Floats:
    factor = unit_factor(attribute(vertical, "units"), "m") or 1.0
    return np.asarray(factor * vertical.values.astype(float))


def points_up(vertical: "xr.Variable") -> bool:
    words = f"{attribute(vertical, 'standard_name')} {vertical.dims}".lower()
    return attribute(vertical, "positive").lower() == "up" or (
        "height" in words and "positive" not in vertical.attrs
    )


def level_attribute(variable: "xr.Variable") -> float | None:
    """A height or depth (m) that is given as an attribute, such as `sensor_height = "4.1 m"`."""
    for name in _LEVEL_ATTRIBUTES:
        if found := re.fullmatch(r"-?(\d+\.?\d*) ?(m|meters|metres)?", attribute(variable, name)):
            return float(found[1])
    return None
