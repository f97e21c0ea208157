"""A table of text cells that knows where each came from."""

import math
import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from uq.reading.cells import Decimal, is_value, to_number
from uq.reading.errors import InputError
from uq.reading.suggestions import did_you_mean
from uq.reading.units import known_units, suffix_units, unit_factor


def plain_name(name: str) -> str:
    """A name without case, spaces or punctuation."""
    return re.sub(r"[\W_]", "", name.casefold())


@dataclass(frozen=True, eq=False)
class TextTable:
    """The cells of a table as text, from which columns are taken by name and converted to numbers.

    Args:
        source: The name of the file, for messages.
        names: The name of each column without its bracketed unit, or "1", "2", ... if there is no header.
        units: The unit that the header gives each column, or an empty string.
        has_header: Whether the file names its columns.
        lines: The line of the file that holds each row, counted from 1.
        cells: One list of cells for each column.
        decimal: The decimal mark, or None if the file does not show which it is.
    """

    source: str
    names: tuple[str, ...]
    units: tuple[str, ...]
    has_header: bool
    lines: NDArray[np.int64]
    cells: list[list[str]]
    decimal: Decimal | None

    def __len__(self) -> int:
        return len(self.lines)

    def place(self, row: int) -> str:
        return f"{self.source}, line {self.lines[row]}"

    def find(self, *names: str) -> int | None:
        """The index of the column called by one of `names`, tried in order. A unit may follow the name."""
        readings = [{plain_name(n) for n in (name, *dict(suffix_units(name)))} for name in self.names]
        for name in names:
            found = [i for i, own in enumerate(self.names) if own == name]
            found = found or [i for i, own in enumerate(self.names) if plain_name(own) == plain_name(name)]
            found = found or [i for i, own in enumerate(readings) if plain_name(name) in own]
            if len(found) > 1:
                raise InputError(
                    f"{self.source}: columns {found[0] + 1} and {found[1] + 1} are both called "
                    f"{name!r}. Rename or remove one."
                )
            if found:
                return found[0]
        return None

    def require(self, *names: str) -> int:
        column = self.find(*names)
        if column is not None:
            return column
        hint = f" {did_you_mean(names[0], self.names)}".rstrip()
        has = f"Its columns are {', '.join(self.names[:30])}." if self.has_header else "It has no header row."
        raise InputError(f"{self.source} has no column {names[0]!r}.{hint} {has}")

    def text(self, column: int | str) -> list[str]:
        return self.cells[self._index(column)]

    def holds_values(self, column: int) -> bool:
        """False for a column of remarks, or the empty one after a trailing separator."""
        return any(map(is_value, self.cells[column]))

    def numbers(
        self, column: int | str, unit: str | None = None, missing: bool = False
    ) -> NDArray[np.float64]:
        """A column's values, converted from the header's unit. Blanks are NaN if `missing` allows them."""
        index = self._index(column)
        cells = self.cells[index]
        values = {cell: self._number(index, cell, missing) for cell in dict.fromkeys(cells)}
        factor = self.factor(index, unit) if unit else 1.0
        return np.fromiter(map(values.__getitem__, cells), np.float64, len(cells)) * factor

    def written_unit(self, column: int) -> str:
        """The unit in brackets, in a row of units or at the end of the name; empty if there is none."""
        if self.units[column] not in ("", "-"):
            return self.units[column]
        return next((unit for _, unit in suffix_units(self.names[column])), "")

    def factor(self, column: int, unit: str) -> float:
        written = self.written_unit(column)
        factor = unit_factor(written, unit) if written else 1.0
        if factor is None:
            raise InputError(
                f"{self.source}: column {self.names[column]!r} is in {written!r}, which cannot be converted "
                f"to {unit}. Use one of {known_units(unit)}."
            )
        return factor

    def _index(self, column: int | str) -> int:
        return self.require(column) if isinstance(column, str) else column

    def _number(self, column: int, cell: str, missing: bool) -> float:
        try:
            value = to_number(cell, self.decimal)
            if math.isnan(value) and not missing:
                raise ValueError("is no value. Fill it in or remove the row")
        except ValueError as error:
            place = self.place(self.cells[column].index(cell))
            raise InputError(f"{place}: {cell[:40]!r} in column {self.names[column]!r} {error}.") from None
        return value
