"""Choosing one point of a grid."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from uq.metocean.parts import Floats
from uq.reading import InputError

FAR_KM = 100.0
SAME_SITE_KM = 5.0

_EARTH_RADIUS_KM = 6371.0
_WATCH_CIRCLE_KM = 2.0


class Place(NamedTuple):
    """Degrees north and degrees east."""

    latitude: float
    longitude: float

    def __str__(self) -> str:
        north, east = round(self.latitude, 4), round(_east(self.longitude), 4)
        return f"{abs(north):g} {'S' if north < 0 else 'N'}, {abs(east):g} {'W' if east < 0 else 'E'}"

    def km_to(self, latitude: ArrayLike, longitude: ArrayLike) -> Floats:
        """The great-circle distance, by the haversine formula."""
        here, there = np.radians(self.latitude), np.radians(latitude)
        turn = np.radians(np.subtract(longitude, self.longitude))
        square = np.sin((there - here) / 2) ** 2 + np.cos(here) * np.cos(there) * np.sin(turn / 2) ** 2
        return np.asarray(2 * _EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(square, 1.0))))


@dataclass(frozen=True)
class Point:
    """Where a file was read. `passed_over` is true if a nearer point has no values, as on land."""

    place: Place
    passed_over: bool = False
    wander_km: float = 0.0


def checked_place(at: tuple[float, float]) -> Place:
    try:
        latitude, longitude = map(float, at)
    except (TypeError, ValueError):
        raise InputError(f"--at needs a latitude and a longitude in degrees, not {at!r}.") from None
    if not (-90 <= latitude <= 90 and -180 <= longitude <= 360):
        raise InputError(
            f"--at {latitude:g},{longitude:g}: give the latitude first, from -90 to 90, and then the "
            "longitude, from -180 to 360. South and west are negative."
        )
    return Place(latitude, longitude)


def by_distance(source: str, latitude: Floats, longitude: Floats, near: Place | None) -> NDArray[np.intp]:
    """The points of a grid that have a position, nearest first."""
    known = np.flatnonzero(np.isfinite(latitude + longitude))
    if not len(known):
        raise InputError(f"{source} holds several points, but their latitudes and longitudes are missing.")
    latitude, longitude = latitude[known], longitude[known]
    if near is None:
        middle = len(known) // 2
        raise InputError(
            f"{source} holds {_extent(latitude, longitude)}. Choose one with --at LAT,LON, as in "
            f"--at {latitude[middle]:g},{_east(longitude[middle]):g}."
        )
    km = near.km_to(latitude, longitude)
    order = np.argsort(km, kind="stable")
    nearest = Place(latitude[order[0]], longitude[order[0]])
    others = nearest.km_to(latitude, longitude)
    spacing = others[others > 0].min(initial=2 * FAR_KM)
    if km[order[0]] > max(FAR_KM, spacing) and not _within(near, latitude, longitude):
        raise InputError(
            f"{near} is {km[order[0]]:,.0f} km outside {source}, which holds {_extent(latitude, longitude)}. "
            "Give --at as LAT,LON, with south and west negative."
        )
    return known[order]


def rows_of_one_point(
    source: str, time: Floats, position: tuple[Floats, Floats], wet: NDArray[np.bool_], near: Place | None
) -> tuple[NDArray[np.bool_], Point | None]:
    """For records with a position in each row: the rows to keep, and where they are."""
    latitude, longitude = position
    if not has_many_points(time, position):
        return np.ones(len(time), dtype=bool), mean_point(latitude, longitude)
    points, point_of_row = np.unique(np.nan_to_num(latitude + 1j * longitude, nan=999), return_inverse=True)
    order = by_distance(source, np.where(points.real == 999, np.nan, points.real), points.imag, near)
    has_values = np.bincount(point_of_row, wet, len(points))[order] > 0
    chosen = points[order[np.argmax(has_values)]]
    place = Place(float(chosen.real), float(chosen.imag))
    rows = place.km_to(latitude, longitude) <= _WATCH_CIRCLE_KM
    if has_many_points(time[rows], (latitude[rows], longitude[rows])):
        rows = (latitude == place.latitude) & (longitude == place.longitude)
    return rows, Point(place, passed_over=not has_values[0])


def has_many_points(time: Floats, position: tuple[Floats, Floats]) -> bool:
    """Whether rows alternate between places. A buoy that swings on its mooring, or is moved, is one point."""
    known = np.flatnonzero(np.isfinite(position[0] + position[1]))
    rows = known[np.argsort(time[known], kind="stable")]
    latitude, longitude = position[0][rows], position[1][rows]
    east = _east_of(longitude[1:], longitude[:-1]) * np.cos(np.radians(latitude[1:]))
    km = _EARTH_RADIUS_KM * np.radians(np.hypot(np.diff(latitude), east))
    at_once = (np.diff(time[rows]) == 0) & (km > 0.01)
    return bool(at_once.sum() > 0.01 * len(rows) or np.sum(km > SAME_SITE_KM) > max(2, 0.1 * len(rows)))


def mean_point(latitude: Floats, longitude: Floats) -> Point | None:
    known = np.isfinite(latitude + longitude)
    if not known.any():
        return None
    latitude, longitude = latitude[known], longitude[known]
    place = Place(
        float(np.median(latitude)), float(longitude[0] + np.median(_east_of(longitude, longitude[0])))
    )
    return Point(place, wander_km=float(np.quantile(place.km_to(latitude, longitude), 0.98)))


def _east(longitude: float) -> float:
    return float((longitude + 180) % 360 - 180)


def _east_of(longitude: Floats, origin: Floats | float) -> Floats:
    return np.asarray((longitude - origin + 180) % 360 - 180)


def _span(longitude: Floats) -> tuple[float, float]:
    """The western edge and the width of the narrowest band that holds these longitudes."""
    around = np.unique(longitude % 360)
    gaps = np.diff(around, append=around[0] + 360)
    widest = len(gaps) - 1 - int(np.argmax(gaps[::-1]))
    return float(around[(widest + 1) % len(around)]), float(360 - gaps[widest])


def _within(place: Place, latitude: Floats, longitude: Floats) -> bool:
    west, width = _span(longitude)
    is_global = 360 - width <= 1.01 * np.diff(np.unique((longitude - west) % 360)).max(initial=0)
    return bool(
        latitude.min() <= place.latitude <= latitude.max()
        and (is_global or (place.longitude - west) % 360 <= width)
    )


def _extent(latitude: Floats, longitude: Floats) -> str:
    west, width = _span(longitude)
    west = _east(west)
    return (
        f"{len(latitude):,} points, at latitudes {latitude.min():g} to {latitude.max():g} "
        f"and longitudes {west:g} to {round(west + width, 4):g}"
    )
