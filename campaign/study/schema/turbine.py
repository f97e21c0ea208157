"""The wind turbine. The solver's classes check the rules between its values, and hold the defaults."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from campaign.study.schema.values import FilePath, NonNegative, Number, Positive, SettingsTable, Xy, twice

Fraction = Annotated[Number, Field(gt=0, le=1)]
Schedule = Annotated[tuple[Number, ...], Field(max_length=500)]

_GAINS = ("gain_pitches", "proportional_gains", "integral_gains")


class TowerSettings(SettingsTable):
    heights: Schedule
    diameters: Schedule
    drag_coefficient: NonNegative = 0.6


class ControlSettings(SettingsTable):
    rated_speed: Positive
    rated_power: Positive
    drivetrain_inertia: Positive
    efficiency: Fraction = 0.95
    minimum_speed: NonNegative = 0.0
    tracking_speed: Positive | None = None
    tip_speed_ratio: Positive | None = None
    fine_pitch: Annotated[Number, Field(ge=-10, le=15)] = 0.0
    pitch_rate: Annotated[Number, Field(ge=0.5)] = 2.0
    speed_filter: Positive = 1.0
    gain_pitches: Schedule = ()
    proportional_gains: Schedule = ()
    integral_gains: Schedule = ()
    frequency: Positive | None = None
    damping_ratio: Positive = 0.7
    peak_shaving: Annotated[Number, Field(ge=0.5, le=1)] = 1.0
    minimum_pitch_winds: Schedule = ()
    minimum_pitches: Schedule = ()
    wind_filter: Positive = 0.2
    floating_feedback: Number = 0.0
    feedback_filter: Positive | None = None
    feedback_high_pass: NonNegative = 0.0

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.given(*_GAINS):
            self.forbid("when the gains are given", "frequency", "damping_ratio")
        for name in ("gain_pitches", "minimum_pitches"):
            if len(angles := getattr(self, name)) > 1 and 0 < max(angles) < 0.8:
                raise ValueError(f"{name} end at {max(angles):g}, which looks like radians. Give degrees")
        return self


class TurbineSettings(SettingsTable):
    state: Literal["auto", "operating", "parked"] = "auto"
    hub_height: Positive
    rotor_diameter: Positive
    position: Xy = (0.0, 0.0)
    cut_in: Positive = 3.0
    cut_out: Annotated[Positive, Field(le=40)] = 25.0
    availability: Annotated[Number, Field(ge=0, le=1)] = 1.0
    yaw_error: Number = 0.0
    parked_yaw_error: Number | None = None
    parked_area: tuple[NonNegative, NonNegative] | None = None
    shear_exponent: Annotated[Number, Field(ge=0, le=0.5)] = 0.14
    turbulence_class: Literal["A+", "A", "B", "C"] = "B"
    reference_turbulence: Annotated[Number, Field(ge=0, le=0.4)] | None = None
    coefficients: FilePath | None = None
    thrust_curve: FilePath | None = None
    control: ControlSettings | None = None
    tower: TowerSettings | None = None

    @field_validator("parked_area", mode="before")
    @classmethod
    def _same_all_round(cls, value: Any) -> Any:
        return twice(value)

    @field_validator("turbulence_class", mode="before")
    @classmethod
    def _any_case(cls, value: Any) -> Any:
        return value.upper() if isinstance(value, str) else value

    @model_validator(mode="after")
    def _check(self) -> Self:
        for pair in (("turbulence_class", "reference_turbulence"), ("coefficients", "thrust_curve")):
            if self.given(*pair):
                self.require_one_of(*pair)
        self.require_with("coefficients", "control")
        self.require_with("control", "coefficients")
        return self
