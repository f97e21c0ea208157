"""Tables of numbers, and their arrangement on grids of heading and frequency."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np

from solvers.arrays import Complexes, Floats, Integers
from solvers.floater.hydrodynamics import Qtf, WaveLoad
from solvers.formats.text import Row, read_rows, to_number
from uq.reading import InputError

MAX_GRID_VALUES = 20_000_000


@dataclass(frozen=True, eq=False)
class NumberTable:
    """Numbers by (row, column), NaN where a row is short, and the line of the file that each row is on."""

    path: Path
    lines: Integers
    values: Floats

    def __getitem__(self, rows: np.ndarray) -> Self:
        return type(self)(self.path, self.lines[rows], self.values[rows])

    def select(self, rows: np.ndarray, wanted: str) -> Self:
        """The rows marked true, of which there must be at least one. `wanted` describes them."""
        if not rows.any():
            raise InputError(f"{self.path} has no row with {wanted}. Check that it is the right file.")
        return self[rows]

    def column(self, index: int) -> Floats:
        return self.values[:, index]

    def complex_column(self, real: int) -> Complexes:
        """From a column of real parts and the next, of imaginary parts."""
        return np.asarray(self.column(real) + 1j * self.column(real + 1), dtype=np.complex128)

    def refuse(self, rows: np.ndarray, message: str) -> None:
        """Raise at the first of the rows marked true, if there is one."""
        if rows.any():
            raise InputError(f"{self.path}, line {self.lines[rows][0]}: {message}")

    def modes(self, column: int) -> Integers:
        """A column of mode numbers 1 to 6, as indices."""
        modes = self.column(column)
        self.refuse((modes < 1) | (modes % 1 != 0), f"column {column + 1} must be a mode number, 1 to 6.")
        self.refuse(
            modes > 6,
            "a mode above 6 belongs to a second body or a flexible mode. Several floaters and flexible "
            "modes are not modelled: give the results of one rigid body.",
        )
        return modes.astype(np.int64) - 1


def read_table(path: Path, columns: str, optional: int = 0) -> NumberTable:
    """Read the named `columns`, after any heading. The last `optional` of them may be absent."""
    rows = read_rows(path)
    names = columns.split()
    start = next((index for index, row in enumerate(rows) if _starts_table(row)), None)
    if start is None:
        raise InputError(f"{path} holds no rows of numbers ({columns}). Check that it is the right file.")
    return to_table(rows[start:], names, optional)


def _starts_table(row: Row) -> bool:
    """Tell a row of numbers, even a damaged one, from a title that holds a date or a version."""
    numeric = [to_number(field.replace(",", ".")) is not None for field in row.fields]
    return len(numeric) > 1 and (numeric[0] + sum(numeric)) > len(numeric) / 2 + 0.5


def to_table(rows: list[Row], names: list[str], optional: int = 0) -> NumberTable:
    values = np.full((len(rows), len(names)), np.nan)
    for index, row in enumerate(rows):
        count = len(row.fields)
        if not len(names) - optional <= count <= len(names):
            raise row.error(
                f"expected {len(names)} values ({' '.join(names)}) but found {count}. "
                "The file is cut short, damaged or of another kind."
            )
        values[index, :count] = [row.parse(*pair) for pair in zip(row.fields, names, strict=False)]
    return NumberTable(rows[0].path, np.array([row.line for row in rows]), values)


def on_circle(degrees: Floats) -> Floats:
    """Headings within [0, 360), rounded so that -180 and 180 fall together."""
    return np.round(degrees % 360, 3) % 360


def arrange(
    table: NumberTable, axes: dict[str, Floats], slots: Integers, size: int, values: Complexes
) -> tuple[list[Floats], Complexes]:
    """Put each row's value at its coordinates on the named `axes` and its slot on a last axis of `size`.

    A slot that no row uses is zero, as programs leave out what symmetry cancels. Any other gap is refused.
    """
    ticks, indices = zip(*(np.unique(axis, return_inverse=True) for axis in axes.values()), strict=True)
    shape = (*map(len, ticks), size)
    if np.prod(shape, dtype=float) > MAX_GRID_VALUES:
        raise InputError(f"{table.path} needs a grid of {shape}; the limit is {MAX_GRID_VALUES:,} values.")
    grid = np.full(shape, np.nan, dtype=np.complex128)
    grid[*indices, slots] = values
    table.refuse(
        np.abs(grid[*indices, slots] - values) > 0.01 * np.abs(values).max(),
        "a later row gives another value for the same entry. Remove one of them.",
    )
    grid[..., np.setdiff1d(np.arange(size), slots)] = 0
    if holes := np.argwhere(np.isnan(grid))[:1].tolist():
        where = ", ".join(f"{name} {tick[i]:g}" for name, tick, i in zip(axes, ticks, holes[0], strict=False))
        raise InputError(f"{table.path}: rows are missing at {where}. The file is cut short or incomplete.")
    return list(ticks), grid


def to_wave_load(
    table: NumberTable, headings: Floats, frequencies: Floats, modes: Integers, values: Complexes
) -> WaveLoad:
    axes = {"heading": on_circle(headings), "frequency": frequencies}
    (headings, frequencies), grid = arrange(table, axes, modes, 6, values)
    return WaveLoad(headings, frequencies, grid)


def to_qtf(
    table: NumberTable, headings: Floats, first: Floats, second: Floats, modes: Integers, values: Complexes
) -> Qtf:
    """A Hermitian QTF from rows that give one triangle or both."""
    off = first != second
    axes = {
        "heading": on_circle(np.r_[headings, headings[off]]),
        "frequency": np.r_[first, second[off]],
        "second frequency": np.r_[second, first[off]],
    }
    both = table[np.r_[np.arange(len(off)), np.flatnonzero(off)]]
    values = np.r_[np.where(off, values, values.real), values[off].conj()]
    (headings, frequencies, _), grid = arrange(both, axes, np.r_[modes, modes[off]], 6, values)
    return Qtf(headings, frequencies, (grid + grid.conj().swapaxes(1, 2)) / 2)
