"""Sea states as arrays."""

from dataclasses import dataclass
from typing import Any, Protocol

from uq.metocean.parts import Floats


class Columns(Protocol):
    """Arrays by name: SeaStates, a dictionary, a DataFrame or a Dataset."""

    def __getitem__(self, name: str, /) -> Any: ...


@dataclass(frozen=True, eq=False)
class SeaStates:
    """In m, s, m/s and compass degrees. `wind_speed` is the 1-hour mean at 10 m."""

    hs: Floats
    tz: Floats
    tp: Floats
    wind_speed: Floats
    wind_from: Floats
    waves_from: Floats
    current_speed: Floats
    current_towards: Floats

    def as_dict(self) -> dict[str, Floats]:
        return dict(vars(self))

    def __getitem__(self, name: str) -> Floats:
        return self.as_dict()[name]

    def __len__(self) -> int:
        return len(self.hs)
