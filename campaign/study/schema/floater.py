"""The floater: its mass, its hydrodynamic files, and the drag of wind and current on it."""

from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from campaign.study.schema.hull_loads import MemberSettings, PlateSettings
from campaign.study.schema.values import (
    FilePath,
    Matrix3,
    Matrix6,
    Name,
    NonNegative,
    Number,
    Positive,
    SettingsTable,
    Xy,
    Xyz,
    twice,
)

_WAMIT_KEYS = ("hst_includes_weight", "length_scale", "first_column", "drift_file")


class HydrodynamicsSettings(SettingsTable):
    wamit: FilePath | None = None
    nemoh: FilePath | None = None
    capytaine: FilePath | None = None
    hst_includes_weight: bool | None = None
    length_scale: Positive = 1.0
    first_column: Literal["period", "frequency", "hertz"] = "period"
    drift_file: Literal["auto", "8", "9", "12d"] = "auto"
    rotation_centre: Xyz | None = None
    time_convention: Literal["exp(+iwt)", "exp(-iwt)"] | None = None
    extend_headings: tuple[str, ...] = ()
    slow_drift: Literal["newman", "qtf", "none"] = "newman"
    wave_drift_damping: bool = False

    @field_validator("extend_headings", mode="before")
    @classmethod
    def _one_or_several(cls, value: Any) -> Any:
        return [value] if isinstance(value, str) else value

    @field_validator("drift_file", mode="before")
    @classmethod
    def _extension(cls, value: Any) -> Any:
        return str(value).lstrip(".")

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.require_one_of("wamit", "nemoh", "capytaine")
        if self.wamit is None:
            self.forbid("without WAMIT files", *_WAMIT_KEYS)
        elif self.hst_includes_weight is None:
            raise ValueError(
                "add hst_includes_weight = true if the WAMIT run was given the floater's centre of gravity, "
                "or false if the .hst file holds buoyancy alone, as OpenFAST's files do"
            )
        if self.nemoh:
            self.forbid("with Nemoh's files, as Nemoh.cal gives it", "rotation_centre")
        if self.wave_drift_damping and self.slow_drift == "none":
            raise ValueError("wave_drift_damping needs the drift loads, which slow_drift = 'none' leaves out")
        return self


class DragSettings(SettingsTable):
    """Either projected areas, or a table of loads by direction. `coefficient` multiplies both."""

    area: tuple[NonNegative, NonNegative] | None = None
    centre: Xyz | None = None
    coefficient: NonNegative = 1.0
    directions: tuple[Number, ...] | None = Field(None, min_length=2, max_length=721)
    loads: tuple[tuple[Number, ...], ...] | None = None
    file: FilePath | None = None
    mirror: bool = False

    @field_validator("area", mode="before")
    @classmethod
    def _same_all_round(cls, value: Any) -> Any:
        return twice(value)

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.require_one_of("area", "directions", "file")
        self.require_with("directions", "loads")
        self.require_with("loads", "directions")
        if self.area is None:
            self.forbid("with a table, which holds the moments", "centre")
        else:
            self.forbid("with an area", "mirror")
            if any(self.area):
                self.require_with("area", "centre")
        if self.directions and self.loads is not None:
            if len(self.loads) != len(self.directions):
                raise ValueError(f"give one row of loads for each of the {len(self.directions)} directions")
            if {len(row) for row in self.loads} not in ({3}, {6}):
                raise ValueError("write every row of loads as [fx, fy, mz] or as [fx, fy, fz, mx, my, mz]")
        return self


class WindDragSettings(DragSettings):
    reference_height: Positive | None = None

    @model_validator(mode="after")
    def _check_centre(self) -> Self:
        if self.centre is not None and self.centre[2] <= 0:
            raise ValueError("the wind's centre must be above the water; z is upwards")
        return self


class FloaterSettings(SettingsTable):
    mass: Positive
    centre_of_gravity: Xyz
    inertia: Matrix3 | None = None
    radii_of_gyration: tuple[Positive, Positive, Positive] | None = None
    displacement: Positive | None = None
    centre_of_buoyancy: Xy | None = None
    linear_damping: Matrix6 | None = None
    quadratic_damping: Matrix6 | None = None
    extra_stiffness: Matrix6 | None = None
    turret: Xy | None = None
    angle_limit: Positive = 15.0
    immersion_limit: Positive | None = None
    hydrodynamics: HydrodynamicsSettings
    wind: WindDragSettings | None = None
    current: DragSettings | None = None
    members: dict[Name, MemberSettings] = Field(default_factory=dict, max_length=200)
    plates: dict[Name, PlateSettings] = Field(default_factory=dict, max_length=200)

    @field_validator("linear_damping", "quadratic_damping")
    @classmethod
    def _dissipates_energy(cls, matrix: Matrix6) -> Matrix6:
        if any(row[index] < 0 for index, row in enumerate(matrix)):
            raise ValueError("the diagonal cannot be negative; damping is positive when it resists motion")
        return matrix

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.require_one_of("inertia", "radii_of_gyration")
        self.require_with("centre_of_buoyancy", "displacement")
        return self
