"""The site and its weather.

Directions are compass bearings: where waves and wind come from, and where the current flows towards.
"""

from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from campaign.study.schema.values import FilePath, NonNegative, Number, Positive, SettingsTable

PeakEnhancement = Annotated[Number, Field(ge=1, le=7)]


class SeabedSettings(SettingsTable):
    stiffness: Positive | None = None
    damping: NonNegative | None = None
    friction_axial: NonNegative | None = None
    friction_lateral: NonNegative | None = None


class MarineGrowthSettings(SettingsTable):
    """Each thickness holds from its depth down to the next."""

    thickness: tuple[NonNegative, ...] = Field(min_length=1, max_length=64)
    depths: tuple[Number, ...] = (0.0,)
    density: Annotated[Number, Field(ge=900, le=2500)] = 1325.0

    @field_validator("thickness", mode="before")
    @classmethod
    def _one_or_several(cls, value: Any) -> Any:
        return value if isinstance(value, list | tuple) else [value]

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (thickest := max(self.thickness)) > 0.5:
            raise ValueError(f"give the thickness in metres; {thickest:g} mm is {thickest / 1000:g}")
        if len(self.depths) != len(self.thickness):
            raise ValueError(f"give in depths the top of each of the {len(self.thickness)} layers")
        if self.depths[0] < -5 or any(deeper <= depth for depth, deeper in pairwise(self.depths)):
            raise ValueError(
                "list the depths as positive numbers from the surface down, each deeper than the last"
            )
        return self


class SiteSettings(SettingsTable):
    """What is not given here comes from the MoorDyn file, or else from the solver's defaults."""

    depth: Annotated[Positive, Field(le=11_000)] | None = None
    x_bearing: Number = 90.0
    water_level: Number = 0.0
    water_density: Annotated[Number, Field(ge=900, le=1300)] | None = None
    air_density: Annotated[Number, Field(ge=0.8, le=1.6)] = 1.225
    gravity: Annotated[Number, Field(ge=9.7, le=10)] | None = None
    seabed: SeabedSettings = SeabedSettings()
    marine_growth: MarineGrowthSettings | None = None


class ClimateSettings(SettingsTable):
    file: FilePath
    gusts: bool = True


class SeaStateSettings(SettingsTable):
    hs: Annotated[Positive, Field(le=40)] | None = None
    tp: Positive | None = None
    tz: Positive | None = None
    gamma: PeakEnhancement = 3.3
    height: Annotated[Positive, Field(le=60)] | None = None
    period: Positive | None = None
    record: FilePath | None = None
    waves_from: Number | None = None
    wind_speed: Annotated[NonNegative, Field(le=120)] = 0.0
    wind_from: Number | None = None
    gusts: bool = True

    @property
    def has_waves(self) -> bool:
        return bool(self.given("hs", "height", "record"))

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.has_waves:
            self.require_one_of("hs", "height", "record")
        if self.hs is None:
            self.forbid("without hs", "tp", "tz", "gamma")
        else:
            self.require_one_of("tp", "tz")
        self.require_with("height", "period")
        self.require_with("period", "height")
        for waves in ("hs", "height", "record"):
            self.require_with(waves, "waves_from")
        if self.wind_speed and not self.given("waves_from", "wind_from"):
            raise ValueError("wind_speed needs wind_from as well")
        return self


class CurrentSettings(SettingsTable):
    speed: Annotated[NonNegative, Field(le=10)]
    towards: Number | None = None
    relative_direction: Number | None = None
    depths: tuple[NonNegative, ...] = Field((0.0,), min_length=1, max_length=64)
    shares: tuple[Number, ...] = (1.0,)

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.require_one_of("towards", "relative_direction")
        if len(self.depths) != len(self.shares):
            raise ValueError(f"give one value in shares for each of the {len(self.depths)} depths")
        if any(deeper <= depth for depth, deeper in pairwise(self.depths)):
            raise ValueError("list the depths from the surface down, each deeper than the last")
        return self
