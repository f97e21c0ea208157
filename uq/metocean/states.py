"""Sea states as arrays."""

from dataclasses import dataclass
from typing import Any, Protocol

from uq.metocean.parts import Floats


class Columns(Protocol):
    """Arrays by name: SeaStates, a dictionary, a DataFrame or a Dataset."""

    def __getitem__(self, name: str, /) -> Any: ...


@dataclass(frozen=True, eq=False)
class SeaStates:
    """Sea states, as arrays of equal length. Directions are compass degrees, clockwise from north.

    Args:
        hs: The significant wave height (m).
        tz: The zero-crossing period (s).
        tp: The spectral peak period (s).
        wind_speed: The 1-hour mean wind speed at 10 m (m/s).
        wind_from: The direction that the wind comes from (degrees).
        waves_from: The direction that the waves come from (degrees).
        current_speed: The current speed at the depth where its profile equals 1 (m/s).
        current_towards: The direction that the current flows towards (degrees).
    """

    hs: Floats
    tz: Floats
    tp: Floats
    wind_speed: Floats
    wind_from: Floats
    waves_from: Floats
    current_speed: Floats
    current_towards: Floats

    def as_dict(self) -> dict[str, Floats]:
        """Return the arrays by name."""
        return dict(vars(self))

    def __getitem__(self, name: str) -> Floats:
        return self.as_dict()[name]

    def __len__(self) -> int:
        return len(self.hs)
