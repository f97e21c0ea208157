"""One stationary sea state. Headings are degrees, towards, anticlockwise from the x axis."""

from dataclasses import dataclass

import numpy as np

from solvers.arrays import Floats
from solvers.checks import require_finite, require_non_negative, require_positive
from uq.reading import InputError


@dataclass(frozen=True)
class Jonswap:
    """Long-crested irregular waves with a JONSWAP spectrum, scaled to the variance `(hs / 4)^2`.

    Args:
        hs: Significant wave height (m).
        tp: Spectral peak period (s).
        gamma: Peak enhancement factor, from 1 (the Pierson-Moskowitz spectrum) to 10.
    """

    hs: float
    tp: float
    gamma: float = 3.3

    def __post_init__(self) -> None:
        require_non_negative("waves", hs=self.hs)
        require_positive("waves", tp=self.tp)
        if not 1 <= self.gamma <= 10:
            raise InputError(f"waves: gamma must be from 1 to 10, not {self.gamma:g}.")

    @classmethod
    def from_tz(cls, hs: float, tz: float, gamma: float = 3.3) -> "Jonswap":
        """Make the spectrum from its zero-crossing period.

        The periods are related by `tz / tp = 0.6673 + 0.05037 gamma - 0.006230 gamma^2 + 0.0003341 gamma^3`.

        Args:
            hs: Significant wave height (m).
            tz: Mean zero-crossing period (s).
            gamma: Peak enhancement factor.

        Returns:
            The spectrum with the corresponding peak period.
        """
        return cls(hs, tz / (0.6673 + 0.05037 * gamma - 0.006230 * gamma**2 + 0.0003341 * gamma**3), gamma)


@dataclass(frozen=True)
class RegularWave:
    """A sinusoidal wave.

    Args:
        height: Height from trough to crest (m).
        period: Period (s).
    """

    height: float
    period: float

    def __post_init__(self) -> None:
        require_non_negative("waves", height=self.height)
        require_positive("waves", period=self.period)


@dataclass(frozen=True, eq=False)
class ElevationRecord:
    """A time series of the wave elevation at the floater's mean position.

    Args:
        time: Increasing times (s). The first corresponds to the end of the simulation's transient.
        elevation: Surface elevation at each time (m). Its mean is removed.
    """

    time: Floats
    elevation: Floats

    def __post_init__(self) -> None:
        if len(self.time) != len(self.elevation) or len(self.time) < 4:
            raise InputError("an elevation record needs four or more rows of time and elevation.")
        if not (np.isfinite(self.elevation).all() and (np.diff(self.time) > 0).all()):
            raise InputError("an elevation record needs rising times and a number in every row.")


@dataclass(frozen=True)
class CurrentProfile:
    """The variation of the current speed with depth. The default is a uniform current.

    Args:
        depths: Increasing depths below the surface (m).
        shares: The speed at each depth, as a fraction of the sea state's `current_speed`.
    """

    depths: tuple[float, ...] = (0.0,)
    shares: tuple[float, ...] = (1.0,)

    def __post_init__(self) -> None:
        if not 0 < len(self.depths) == len(self.shares) or not np.isfinite(self.shares).all():
            raise InputError("a current profile needs one share of the speed for each depth.")
        if not (self.depths[0] >= 0 and (np.diff(self.depths) > 0).all()):
            raise InputError("a current profile's depths are metres below the surface, and must rise from 0.")

    def at(self, depths: Floats) -> Floats:
        """Interpolate the profile linearly. It is constant beyond its first and last depth.

        Args:
            depths: Depths below the surface (m).

        Returns:
            The speed at each depth, as a fraction of the sea state's `current_speed`.
        """
        return np.interp(depths, self.depths, self.shares)


@dataclass(frozen=True)
class SeaState:
    """Stationary waves, wind and current.

    Each heading is the direction of travel (towards), anticlockwise from the x axis.

    Args:
        waves: A spectrum, a regular wave, an elevation record, or None for no waves.
        wave_heading: Heading of the waves (degrees).
        wind_speed: One-hour mean wind speed at a height of 10 m (m/s).
        wind_heading: Heading of the wind (degrees).
        gusts: Whether to add gusts with the NPD spectrum to the mean wind.
        current_speed: Current speed (m/s), which `current_profile` scales at each depth.
        current_heading: Heading of the current (degrees).
        current_profile: The variation of the current with depth.
    """

    waves: Jonswap | RegularWave | ElevationRecord | None = None
    wave_heading: float = 0.0
    wind_speed: float = 0.0
    wind_heading: float = 0.0
    gusts: bool = True
    current_speed: float = 0.0
    current_heading: float = 0.0
    current_profile: CurrentProfile = CurrentProfile()

    def __post_init__(self) -> None:
        require_non_negative("sea state", wind_speed=self.wind_speed, current_speed=self.current_speed)
        require_finite("sea state", wave_heading=self.wave_heading, wind_heading=self.wind_heading)
        require_finite("sea state", current_heading=self.current_heading)
