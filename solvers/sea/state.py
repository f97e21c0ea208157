"""One stationary sea state. Headings are degrees, towards, anticlockwise from the x axis."""

from dataclasses import dataclass

from solvers.arrays import Floats


@dataclass(frozen=True)
class Jonswap:
    hs: float
    tp: float
    gamma: float = 3.3

    @classmethod
    def from_tz(cls, hs: float, tz: float, gamma: float = 3.3) -> "Jonswap":
        return cls(hs, tz / (0.6673 + 0.05037 * gamma - 0.006230 * gamma**2 + 0.0003341 * gamma**3), gamma)


@dataclass(frozen=True)
class RegularWave:
    height: float
    period: float


@dataclass(frozen=True, eq=False)
class ElevationRecord:
    """The surface at the floater's mean position. The first time is the end of the transient."""

    time: Floats
    elevation: Floats


@dataclass(frozen=True)
class CurrentProfile:
    """Speed as a share of the sea state's current speed, at rising depths below the surface (m)."""

    depths: tuple[float, ...] = (0.0,)
    shares: tuple[float, ...] = (1.0,)


@dataclass(frozen=True)
class SeaState:
    """`wind_speed` is the 1-hour mean at 10 m; `gusts` adds the NPD spectrum to it."""

    waves: Jonswap | RegularWave | ElevationRecord | None = None
    wave_heading: float = 0.0
    wind_speed: float = 0.0
    wind_heading: float = 0.0
    gusts: bool = True
    current_speed: float = 0.0
    current_heading: float = 0.0
    current_profile: CurrentProfile = CurrentProfile()
