"""The parts of a summary: headline figures, tables and plots, all in SI units."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Cell = str | int | float | bool | None
Tone = Literal["plain", "good", "unsure", "bad"]


@dataclass(frozen=True)
class Figure:
    """A headline number with its 95 % interval.

    Args:
        key: The name by which scripts and JSON refer to it.
        label: Its description for a reader.
        value: The estimate in `units`, or NaN if there is none.
        interval: The lower and upper 95 % limits of the sampling error in `units`, if they are known.
        units: The units, or "1" for a dimensionless number.
        note: A remark or warning that must be shown with the value.
        total_interval: The 95 % limits of sampling and the climate together. It is None if the climate
            states no uncertainty.
    """

    key: str
    label: str
    value: float
    interval: tuple[float, float] | None = None
    units: str = "1"
    note: str = ""
    total_interval: tuple[float, float] | None = None

    @property
    def widest_interval(self) -> tuple[float, float] | None:
        """The total interval if there is one, and otherwise that of sampling."""
        return self.total_interval or self.interval


@dataclass(frozen=True)
class Verdict:
    """How a campaign stands against its target.

    Args:
        outcome: "meets" or "misses" if the whole interval of the annual failure probability says so,
            "undecided" if it spans the target, and "none" if there is no such probability.
        text: The verdict in a few sentences.
        advice: What would narrow the interval most.
        tone: "good", "unsure", "bad" or "plain". It allows for ageing, design checks and failed simulations.
    """

    outcome: Literal["meets", "misses", "undecided", "none"]
    text: str
    advice: str = ""
    tone: Tone = "plain"


@dataclass(frozen=True)
class Column:
    """A column of a table, or an axis of a plot.

    Args:
        key: The name by which scripts, JSON and CSV files refer to it.
        label: Its heading for a reader.
        units: The units of its values: "1" if they are dimensionless, and empty for text and counts.
    """

    key: str
    label: str
    units: str = ""


def interval_columns(units: str = "1") -> tuple[Column, Column]:
    """The columns for the lower and the upper limit of a 95 % interval."""
    return Column("lower", "95 % from", units), Column("upper", "to", units)


def total_key(key: str) -> str:
    """The key of the column that holds the total limit beside this sampling limit."""
    return f"total_{key}"


@dataclass(frozen=True)
class Table:
    """A table of results.

    Args:
        key: The name by which scripts and JSON refer to it, and that of its CSV file.
        title: Its title for a reader.
        columns: The columns, with their units.
        rows: The rows, each with one cell per column. NaN and None are cells with no value.
        note: A remark that is shown under the table.
        detail: Whether to leave the table out of the terminal. Reports and files still include it.
    """

    key: str
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    detail: bool = False

    def records(self) -> list[dict[str, Cell]]:
        """The rows as dictionaries, from each column's key to the cell."""
        return [dict(zip((column.key for column in self.columns), row, strict=True)) for row in self.rows]


@dataclass(frozen=True)
class Curve:
    """One curve of a plot, in the units of the plot's axes.

    Args:
        label: Its name in the legend.
        x: The values along the horizontal axis.
        y: The values along the vertical axis.
        lower: The lower 95 % limit of `y`, if it is known.
        upper: The upper 95 % limit of `y`, if it is known.
        points: Whether to draw separate points instead of a line.
    """

    label: str
    x: NDArray[np.float64]
    y: NDArray[np.float64]
    lower: NDArray[np.float64] | None = None
    upper: NDArray[np.float64] | None = None
    points: bool = False


@dataclass(frozen=True)
class Plot:
    """Curves on shared axes.

    Args:
        key: The name by which scripts refer to it.
        title: Its title for a reader.
        x: The horizontal axis.
        y: The vertical axis.
        curves: The curves.
        log_y: Whether the vertical axis is logarithmic.
        marks: Labelled values of y, such as the probabilities of return periods.
    """

    key: str
    title: str
    x: Column
    y: Column
    curves: Sequence[Curve]
    log_y: bool = False
    marks: Mapping[str, float] = field(default_factory=dict)
