"""A hull's coefficients as they were read, with what the study says of the floater and the site."""

import math
from dataclasses import dataclass
from functools import cached_property

from campaign.study.schema.floater import FloaterSettings, HydrodynamicsSettings
from solvers.floater.body import Floater
from solvers.floater.hydrodynamics import Hydrodynamics
from solvers.floater.long_waves import Estimate, Haskind, LongWaves, long_waves
from solvers.lines.mooring import Mooring
from uq.reading import InputError

TABLE = "floater.hydrodynamics"


@dataclass(frozen=True, eq=False)
class Hull:
    """`read` has only the files' own headings. `period` (s) is that of the study's severe waves."""

    read: Hydrodynamics
    settings: FloaterSettings
    floater: Floater
    mooring: Mooring
    period: float = 0.0

    @property
    def source(self) -> HydrodynamicsSettings:
        return self.settings.hydrodynamics

    @property
    def displaced_mass(self) -> float:
        """In kg, by the study. Without `displacement`, it leaves out what holds up the lines."""
        volume = self.settings.displacement
        return volume * self.mooring.water_density if volume else self.floater.mass

    @property
    def gyration(self) -> float:
        """The radius of gyration in yaw (m)."""
        return math.sqrt(self.floater.inertia[2, 2] / self.floater.mass)

    @property
    def radius(self) -> float:
        """A horizontal size (m) that does not depend on the files."""
        return max(self.gyration, math.cbrt(self.displaced_mass / self.mooring.water_density))

    def long_waves_of(self, read: Hydrodynamics) -> tuple[LongWaves, Haskind] | None:
        """None if the coefficients reach no long waves, or have no damping there."""
        gravity = read.gravity or self.mooring.gravity
        waves = long_waves(read, self.radius, self.mooring.depth, self.mooring.water_density, gravity)
        return (waves, waves.haskind) if waves and waves.haskind else None

    @cached_property
    def long(self) -> tuple[LongWaves, Haskind] | None:
        return self.long_waves_of(self.read)

    def likely_depths(self, fit: Haskind) -> list[float]:
        """The depth that fits best, and the site's if the coefficients could as well be for that."""
        site = self.mooring.depth
        return [fit.depth, site] if fit.depths[0] <= site <= fit.depths[-1] else [fit.depth]


def least_sure(estimates: list[Estimate], expected: float) -> Estimate:
    """The estimate that speaks least against the expected value."""
    return min(estimates, key=lambda each: abs(each.value - expected) - each.error)


def warning_or_refusal(message: str, certain: bool) -> str:
    if certain:
        raise InputError(message)
    return message
