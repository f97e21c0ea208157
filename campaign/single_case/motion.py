"""Reading a table of prescribed motion."""

import warnings
from pathlib import Path

import numpy as np

from solvers.arrays import Floats
from solvers.errors import ModelWarning
from uq.reading import InputError, TextTable, read_table, suggest

DEGREES_OF_FREEDOM = {"surge": "m", "sway": "m", "heave": "m", "roll": "deg", "pitch": "deg", "yaw": "deg"}
MAX_ROWS = 2_000_000


def read_motion(path: str | Path) -> tuple[Floats, Floats]:
    """Time (t,) and motion (t, 6) in metres and degrees. Rotations that the file lacks are zero."""
    table = read_table(path)
    if not 2 <= len(table) <= MAX_ROWS:
        raise InputError(f"{path} has {len(table):,} rows of motion; it needs 2 to {MAX_ROWS:,}.")
    if not table.has_header:
        raise InputError(
            f"{path} has no header row. Add time,surge,sway,heave and, if given, roll,pitch,yaw."
        )
    time_column, columns = table.require("time", "t"), _columns(table)
    _account_for_others(table, [time_column, *columns.values()])
    time, motion = table.numbers(time_column, "s"), np.zeros((len(table), 6))
    for index, (name, unit) in enumerate(DEGREES_OF_FREEDOM.items()):
        if name in columns:
            motion[:, index] = table.numbers(columns[name], unit)
    for row in np.flatnonzero(np.diff(time) <= 0)[:1]:
        raise InputError(
            f"{table.place(int(row) + 1)}: the time goes from {time[row]:g} to {time[row + 1]:g} s. "
            "It must rise from row to row."
        )
    return time, motion


def _columns(table: TextTable) -> dict[str, int]:
    columns = {}
    for name, unit in DEGREES_OF_FREEDOM.items():
        spellings = name, f"Ptfm{name}"  # OpenFAST's channels have the prefix.
        column = table.require(*spellings) if unit == "m" else table.find(*spellings)
        if column is not None:
            columns[name] = column
    return columns


def _account_for_others(table: TextTable, used: list[int]) -> None:
    others = [name for index, name in enumerate(table.names) if index not in used and name]
    absent = [name for name in DEGREES_OF_FREEDOM if table.find(name, f"Ptfm{name}") is None]
    for name in others:
        if (advice := suggest(name, absent)).startswith("Did you mean"):
            raise InputError(
                f"{table.source}: the column {name!r} is not a motion. {advice} If not, remove it."
            )
    if others:
        listed = ", ".join(others[:10]) + ", ..." * (len(others) > 10)
        warnings.warn(f"{table.source}: these columns are not used: {listed}.", ModelWarning, stacklevel=1)
