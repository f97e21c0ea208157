"""Loads on the hull besides those of its files and drag tables: members, heave plates and a history."""

from typing import Any, Literal, Self

from pydantic import field_validator, model_validator

from campaign.study.schema.values import FilePath, NonNegative, Positive, SettingsTable, Xyz, twice


class MemberSettings(SettingsTable):
    a: Xyz
    b: Xyz
    diameter: tuple[Positive, Positive]
    drag_coefficient: NonNegative

    @field_validator("diameter", mode="before")
    @classmethod
    def _same_at_both_ends(cls, value: Any) -> Any:
        return twice(value)


class PlateSettings(SettingsTable):
    centre: Xyz
    diameter: Positive | None = None
    area: Positive | None = None
    normal: Xyz = (0.0, 0.0, 1.0)
    drag_coefficient: NonNegative

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.require_one_of("diameter", "area")
        return self


class LoadHistorySettings(SettingsTable):
    file: FilePath
    point: Xyz
    axes: Literal["floater", "fixed"]
