"""The parts of a summary: headline figures, tables and plots, all in SI units."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

Cell = str | int | float | bool | None


@dataclass(frozen=True)
class Figure:
    """A headline number with its 95 % interval. `note` is a caveat that must be shown with it."""

    key: str
    label: str
    value: float
    interval: tuple[float, float] | None = None
    units: str = "1"
    note: str = ""


@dataclass(frozen=True)
class Column:
    key: str
    label: str
    units: str = ""


@dataclass(frozen=True)
class Table:
    """NaN and None are cells with no value. A `detail` table is left out of the terminal."""

    key: str
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    detail: bool = False

    def records(self) -> list[dict[str, Cell]]:
        return [dict(zip((column.key for column in self.columns), row, strict=True)) for row in self.rows]


@dataclass(frozen=True)
class Curve:
    """A line, or separate `points`, with the 95 % band of `y` if there is one."""

    label: str
    x: NDArray[np.float64]
    y: NDArray[np.float64]
    lower: NDArray[np.float64] | None = None
    upper: NDArray[np.float64] | None = None
    points: bool = False


@dataclass(frozen=True)
class Plot:
    """Curves on shared axes. `marks` are labelled values of y, such as return periods."""

    key: str
    title: str
    x: Column
    y: Column
    curves: Sequence[Curve]
    log_y: bool = False
    marks: Mapping[str, float] = field(default_factory=dict)
