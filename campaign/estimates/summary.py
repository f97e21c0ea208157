"""What every method reports, in SI units and in a form that the terminal, JSON, CSV and report all read."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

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


@dataclass(frozen=True)
class Summary:
    """The answer comes first in `figures`. Warnings are about this run; assumptions hold for any like it."""

    method: str
    figures: Sequence[Figure] = ()
    warnings: Sequence[str] = ()
    assumptions: Sequence[str] = ()
    tables: Sequence[Table] = ()
    plots: Sequence[Plot] = ()

    def figure(self, key: str) -> Figure:
        return {figure.key: figure for figure in self.figures}[key]

    def table(self, key: str) -> Table:
        return {table.key: table for table in self.tables}[key]

    def plot(self, key: str) -> Plot:
        return {plot.key: plot for plot in self.plots}[key]

    def to_json(self) -> dict[str, Any]:
        """Everything but the plots as strict JSON, in which NaN and infinity are null."""
        return {
            "method": self.method,
            "estimates": {figure.key: _figure(figure) for figure in self.figures},
            "warnings": list(self.warnings),
            "assumptions": list(self.assumptions),
            "tables": {table.key: _table(table) for table in self.tables},
        }

    def show(self) -> None:
        """Print to the terminal."""
        from campaign.estimates.printing import print_summary

        print_summary(self)


def _figure(figure: Figure) -> dict[str, Any]:
    fields = asdict(figure)
    del fields["key"]
    interval = None if figure.interval is None else [_plain(end) for end in figure.interval]
    return fields | {"value": _plain(figure.value), "interval": interval}


def _table(table: Table) -> dict[str, Any]:
    return {
        "title": table.title,
        "units": {column.key: column.units for column in table.columns if column.units},
        "rows": [{key: _plain(cell) for key, cell in row.items()} for row in table.records()],
        "note": table.note,
    }


def _plain(cell: Cell | np.generic) -> object:
    value = cell.item() if isinstance(cell, np.generic) else cell
    return None if isinstance(value, float) and not math.isfinite(value) else value
