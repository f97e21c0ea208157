"""Wind and current loads on the hull by direction, from areas or from a table."""

import re
from collections.abc import Mapping

import numpy as np

from campaign.study.schema.floater import DragSettings
from solvers.arrays import Floats
from solvers.floater.body import MAX_DRAG_GAP, DragTable
from uq.reading import InputError, parse_table, suggest

GivenTable = tuple[Floats, Floats]
"""Directions and their loads as the user wrote them, perhaps for half the circle."""

_SI_LOAD = re.compile(r"(?!.*mm)(?:newtons?|per|sec|[nms\W\d_\u00b2])+", re.IGNORECASE)
_LOADS = ("fx", "fy", "fz", "mx", "my", "mz")
_AREA_DIRECTIONS = np.arange(0.0, 360.0, 5.0)
_MIRRORED = np.array([1, -1, 1, -1, 1, -1])


def read_drag_table(data: bytes, name: str) -> GivenTable:
    table = parse_table(data, name)
    direction = table.require("direction")
    columns = [table.find(load) for load in _LOADS]
    for index, column in enumerate(table.names):
        if index == direction or not table.holds_values(index):
            continue
        if index not in columns:
            raise InputError(f"{name}: unknown column {column!r}. {suggest(column, _LOADS)}")
        unit = table.written_unit(index)
        if unit and not (unit[0] in "Nn" and _SI_LOAD.fullmatch(unit)):
            raise InputError(f"{name}: give {column} in N or N m for each (m/s)^2, not {unit}.")
    if columns[0] is None or columns[1] is None:
        raise InputError(f"{name} needs the columns direction, fx and fy.")
    loads = [np.zeros(len(table)) if column is None else table.numbers(column) for column in columns]
    return table.numbers(direction, "deg"), np.column_stack(loads)


def build_drag(drag: DragSettings, density: float, tables: Mapping[str, GivenTable], key: str) -> DragTable:
    """`tables` holds those that were read from files, by name."""
    if drag.area is not None:
        return DragTable(_AREA_DIRECTIONS, drag.coefficient * _on_areas(drag.area, drag.centre, density))
    directions, loads = tables[drag.file] if drag.file else _inline(drag)
    directions, loads = directions % 360, drag.coefficient * loads
    if drag.mirror:
        aside = directions % 180 != 0
        directions = np.concatenate([directions, 360 - directions[aside]])
        loads = np.concatenate([loads, loads[aside] * _MIRRORED])
    return _round_the_circle(directions, loads, key)


def _on_areas(area: tuple[float, float], centre: tuple[float, float, float] | None, density: float) -> Floats:
    angles = np.radians(_AREA_DIRECTIONS)
    force = density / 2 * np.column_stack([area[0] * np.cos(angles), area[1] * np.sin(angles), 0 * angles])
    return np.hstack([force, np.cross(centre or (0.0, 0.0, 0.0), force)])


def _inline(drag: DragSettings) -> GivenTable:
    given = np.array(drag.loads, dtype=float)
    loads = np.zeros((len(given), 6))
    loads[:, [0, 1, 5] if given.shape[1] == 3 else slice(None)] = given
    return np.array(drag.directions, dtype=float), loads


def _round_the_circle(directions: Floats, loads: Floats, key: str) -> DragTable:
    unique, first, inverse = np.unique(directions, return_index=True, return_inverse=True)
    clashes = np.abs(loads - loads[first][inverse]).max(axis=1) > 1e-3 * np.abs(loads).max()
    if clashes.any():
        raise InputError(f"{key} gives two different loads for direction {directions[clashes][0]:g}.")
    gaps = np.diff(unique, append=unique[0] + 360)
    if gaps.max() > MAX_DRAG_GAP:
        raise InputError(
            f"{key} has no direction for {gaps.max():g} degrees after {unique[gaps.argmax()]:g}. "
            f"Give one every {MAX_DRAG_GAP:g} degrees, or add mirror = true if port and starboard are alike."
        )
    angles = np.radians(directions)
    if np.sum(loads[:, 0] * np.cos(angles) + loads[:, 1] * np.sin(angles)) < 0:
        raise InputError(
            f"{key} pushes the floater against the flow. Its directions are those that the flow goes "
            "towards, anticlockwise from x, so fx is positive at 0 and fy at 90."
        )
    return DragTable(unique, loads[first])
