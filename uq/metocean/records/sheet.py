"""What a text table and a netCDF file have in common: described columns, and a time for each row."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from uq.metocean.parts import Floats
from uq.metocean.records.places import Place, Point
from uq.metocean.records.times import Named, Times


@dataclass(frozen=True)
class Column:
    """All that a file says of one series. A variable at several heights or depths is a column at each.

    Args:
        name: The heading without its unit, or the name of the variable.
        unit: The unit as written.
        standard_name: The CF standard name.
        description: The long name, and any comment on it.
        level: The depth below the surface or the height above it (m), if the file has an axis for it.
        in_air: Whether the file says that `level` is a height.
        flagged_by: The names of the columns that the file gives as this one's quality flags.
        meanings: For a quality flag, the meaning of each value.
        has_bits: Whether those values are bits, of which several can be set at once.
    """

    name: str
    unit: str = ""
    standard_name: str = ""
    description: str = ""
    level: float | None = None
    in_air: bool = False
    flagged_by: tuple[str, ...] = ()
    meanings: Mapping[str, str] = field(default_factory=dict)
    has_bits: bool = False

    @property
    def label(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name


class Sheet(ABC):
    """One file. After `find_times` and `choose_rows`, it gives a value for each of the rows chosen."""

    source: str
    kind: str
    columns: list[Column]
    is_text: bool
    has_header = True
    from_ndbc = False
    wind_height: float | None = None

    @abstractmethod
    def find_times(self, lead: int, named: Mapping[str, Named], date_order: str | None) -> None:
        """Find the times of the column `lead`. `named` are the columns of time that the user named."""

    @abstractmethod
    def has_many_points(self, lead: int) -> bool:
        """Whether the column `lead` has a series at each of several places."""

    @abstractmethod
    def choose_rows(self, lead: int, near: Place | None) -> Point | None:
        """Keep the rows of the nearest point at which the column `lead` has values, and say where it is."""

    @abstractmethod
    def times(self) -> tuple[Times, list[int]]:
        """The time of each row, and the columns that it came from."""

    @abstractmethod
    def numbers(self, column: int) -> Floats:
        """The values as written, with NaN for blanks."""

    @abstractmethod
    def words(self, column: int) -> NDArray[np.str_]:
        """The values as text, for quality flags."""

    def can_read(self, column: int) -> bool:
        """Whether the column has one value for each of the rows chosen."""
        return True

    def levels(self, column: int) -> Floats | float | None:
        """The column's height or depth (m), for each row if it changes."""
        return self.columns[column].level
