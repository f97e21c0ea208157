"""Tables with one value in each row, under `variable` and `value`, as the Copernicus Marine toolbox saves."""

from dataclasses import replace

from uq.reading import InputError, TextTable
from uq.reading.layout import MAX_COLUMNS

_MOST_CELLS = 50_000_000


def widened(table: TextTable) -> TextTable:
    """The table with a column for each variable and one for its flag. Any other table is left as it is."""
    variable, value = table.find("variable", "parameter"), table.find("value")
    if variable is None or value is None or table.holds_values(variable):
        return table
    flag, unit = table.find("value_qc", "qc", "flag"), table.find("unit", "units")
    kept = [i for i in range(len(table.names)) if i not in (variable, value, flag, unit)]
    rows: dict[tuple[str, ...], int] = {}
    row_of = [rows.setdefault(key, len(rows)) for key in zip(*(table.cells[i] for i in kept), strict=True)]
    first_line = dict(zip(reversed(row_of), range(len(table) - 1, -1, -1), strict=False))
    units = dict(
        zip(table.cells[variable], [""] * len(table) if unit is None else table.cells[unit], strict=True)
    )
    if not kept or 2 * len(units) > MAX_COLUMNS or len(units) * len(rows) > _MOST_CELLS:
        raise InputError(f"{table.source} has no times, or too many variables. Keep waves, wind and current.")
    added: dict[str, list[str]] = {}
    for ending, column in (("", value), ("_QC", flag)):
        if column is not None:
            added |= {name + ending: [""] * len(rows) for name in units}
            for name, row, cell in zip(table.cells[variable], row_of, table.cells[column], strict=True):
                added[name + ending][row] = cell
    # Here a depth is that of the sensor, as DEPH is in the same provider's netCDF files.
    names = ["DEPH" if table.names[i].lower() == "depth" else table.names[i] for i in kept]
    return replace(
        table,
        names=(*names, *added),
        units=(*(table.units[i] for i in kept), *(units.get(name, "") for name in added)),
        lines=table.lines[[first_line[row] for row in range(len(rows))]],
        cells=[*map(list, zip(*rows, strict=True)), *added.values()],
    )
