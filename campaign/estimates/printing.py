"""A summary in the terminal. The answer and its warnings come last, where they stay in sight."""

import math

from campaign.estimates.figures import Cell, Column, Figure, Table, total_key
from campaign.output.terminal import format_float, print_table, say

_SHOWN_UNITS = {"N": ("kN", 1e-3), "1": ("", 1.0)}


def describe(figure: Figure) -> str:
    """One line, such as "100-year tension: 8,120 kN (95 % interval 7,900 to 8,400)"."""
    units, scale = shown_units(figure.units)
    if math.isnan(figure.value):
        return f"{figure.label}: {figure.note or 'no value'}"
    text = f"{figure.label}: {format_number(figure.value * scale)} {units}".rstrip()
    if figure.widest_interval is not None:
        lower, upper = (format_number(end * scale) for end in figure.widest_interval)
        text += f" (95 % interval {lower} to {upper})"
    return f"{text}; {figure.note}" if figure.note else text


def shown_units(units: str) -> tuple[str, float]:
    """The units in which people read a quantity, and the factor that converts to them."""
    return _SHOWN_UNITS.get(units, (units, 1.0))


def format_number(value: float) -> str:
    if math.isnan(value):
        return "-"
    if math.isinf(value):
        return "unbounded"
    return f"{value:.2e}" if 0 < abs(value) < 1e-2 else format_float(value)


def heading(column: Column) -> str:
    """A column's label, with the units in which it is shown."""
    units = shown_units(column.units)[0]
    return f"{column.label} ({units})" if units else column.label


def show_table(table: Table) -> None:
    """Where a table has total limits, the sampling limits are left to the report."""
    keys = {column.key for column in table.columns}
    columns = {i: column for i, column in enumerate(table.columns) if total_key(column.key) not in keys}
    rows = [[_cell(row[i], shown_units(one.units)[1]) for i, one in columns.items()] for row in table.rows]
    print_table(table.title, list(map(heading, columns.values())), rows)
    if table.note:
        say(f"{table.note}\n", style="dim")


def _cell(cell: Cell, scale: float) -> Cell:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    return format_number(cell * scale) if isinstance(cell, float) else cell
