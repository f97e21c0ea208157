"""The hull's members and heave plates, and a load history from its file."""

import math
import warnings
from collections.abc import Iterator, Mapping

import numpy as np

from campaign.errors import errors_located_in
from campaign.study.assembly.sea import record_times
from campaign.study.schema.hull_loads import LoadHistorySettings, MemberSettings, PlateSettings
from solvers.errors import ModelWarning
from solvers.floater.load_history import LoadHistory
from solvers.floater.members import Member, Plate
from uq.reading import InputError, parse_table

_LOADS = ("fx", "fy", "fz", "mx", "my", "mz")


def build_members(members: Mapping[str, MemberSettings]) -> Iterator[Member]:
    for name, given in members.items():
        with errors_located_in(f"floater.members.{name}"):
            member = Member(given.a, given.b, given.diameter, given.drag_coefficient)
        yield member


def build_plates(plates: Mapping[str, PlateSettings]) -> Iterator[Plate]:
    for name, given in plates.items():
        area = given.area or math.pi / 4 * (given.diameter or 0.0) ** 2
        with errors_located_in(f"floater.plates.{name}"):
            plate = Plate(given.centre, area, given.drag_coefficient, given.normal)
        yield plate


def read_load_history(data: bytes, name: str, given: LoadHistorySettings, duration: float) -> LoadHistory:
    table = parse_table(data, name)
    time_column = table.require("time", "t")
    # The last name is that of OpenFAST's loads at the tower's base.
    columns = [table.find(load, f"base_{load}", f"TwrBs{load}t") for load in _LOADS]
    missing = [load for load, column in zip(_LOADS, columns, strict=True) if column is None]
    unused = [
        heading
        for index, heading in enumerate(table.names)
        if index not in (time_column, *columns) and table.holds_values(index)
    ]
    if len(missing) == len(_LOADS):
        raise InputError(
            f"{name} has none of the columns {', '.join(_LOADS)}. Name its loads so in its header."
        )
    if missing and unused:
        warnings.warn(
            f"load_history.file: {name} has no {', '.join(missing)}, which are taken as zero, and its "
            f"columns {', '.join(unused[:8])} are not used. Rename any that hold loads.",
            ModelWarning,
            stacklevel=1,
        )
    loads = [
        np.zeros(len(table)) if column is None else table.numbers(column, "N" if load[0] == "f" else "N m")
        for load, column in zip(_LOADS, columns, strict=True)
    ]
    return LoadHistory(
        record_times(table, time_column, duration), np.column_stack(loads), given.point, given.axes
    )
