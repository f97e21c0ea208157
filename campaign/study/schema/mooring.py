"""The lines: what they are made of, where they run, and which are broken."""

from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from campaign.study.schema.values import (
    Count,
    FilePath,
    Name,
    NonNegative,
    Number,
    Positive,
    SettingsTable,
    Xyz,
)


class MooringSettings(SettingsTable):
    file: FilePath


class FatigueSettings(SettingsTable):
    intercept: Positive
    exponent: Positive
    unit_tension: Positive


class DynamicStiffnessSettings(SettingsTable):
    stiffness: Positive
    per_mean_tension: NonNegative = 0.0
    relaxation_damping: Positive | None = None


class LineTypeSettings(SettingsTable):
    """A key given here replaces the value from the library or from the MoorDyn file."""

    material: str | None = None
    grade: str | None = None
    size: Positive | None = None
    diameter: Positive | None = None
    mass: Positive | None = None
    stiffness: Positive | None = None
    curve: tuple[tuple[NonNegative, NonNegative], ...] | None = Field(None, min_length=2)
    dynamic: DynamicStiffnessSettings | None = None
    damping: NonNegative | None = None
    damping_ratio: NonNegative | None = None
    drag_normal: NonNegative | None = None
    drag_axial: NonNegative | None = None
    added_mass_normal: NonNegative | None = None
    added_mass_axial: NonNegative | None = None
    breaking_strength: Positive | None = None
    fatigue: FatigueSettings | None = None
    power_cable: bool | None = None

    @field_validator("size", "diameter")
    @classmethod
    def _in_metres(cls, value: float) -> float:
        if value > 5:
            raise ValueError(f"give it in metres; {value:g} mm is {value / 1000:g}")
        return value

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.require_with("material", "size")
        self.require_with("grade", "material")
        self.require_with("size", "material")
        for rivals in (("stiffness", "curve"), ("curve", "dynamic"), ("damping", "damping_ratio")):
            if self.given(*rivals):
                self.require_one_of(*rivals)
        return self


class LumpSettings(SettingsTable):
    mass: NonNegative = 0.0
    volume: NonNegative = 0.0
    drag_area: NonNegative = 0.0
    added_mass: NonNegative = 0.0


class JunctionSettings(LumpSettings):
    position: Xyz


class SectionSettings(SettingsTable):
    type: Name
    length: Annotated[Positive, Field(le=50_000)]
    segments: Count | None = None
    attachment: LumpSettings = LumpSettings()


class LineSettings(SettingsTable):
    """Sections run from the anchor up. `angles` makes one turned copy of the line for each angle."""

    anchor: tuple[Number, ...] | None = Field(None, min_length=2, max_length=3)
    from_junction: Name | None = None
    fairlead: Xyz | None = None
    to_junction: Name | None = None
    sections: tuple[SectionSettings, ...] = Field(min_length=1, max_length=100)
    angles: tuple[Number, ...] | None = Field(None, min_length=1, max_length=200)

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.require_one_of("anchor", "from_junction")
        self.require_one_of("fairlead", "to_junction")
        return self


class DamageSettings(SettingsTable):
    absent: tuple[Name, ...] = ()
    break_times: dict[Name, NonNegative] = Field(default_factory=dict)
    break_at_strength: bool = False

    @field_validator("absent", mode="before")
    @classmethod
    def _one_or_several(cls, value: Any) -> Any:
        return [value] if isinstance(value, str | int) else value

    @model_validator(mode="after")
    def _check(self) -> Self:
        for name in self.absent:
            if name in self.break_times:
                raise ValueError(f"line {name!r} is absent, so it cannot also break; remove it from one")
        return self
