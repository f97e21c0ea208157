"""The `[method]` table of a study: one class of settings for each method."""

from typing import Annotated, Literal, Self, get_args

from pydantic import BeforeValidator, Field, Strict, model_validator

from campaign.study.schema.values import (
    Count,
    FilePath,
    NonNegative,
    Number,
    Positive,
    SettingsTable,
    Xy,
    hyphenated,
)

Probability = Annotated[Number, Field(ge=1e-16, lt=1)]
Accuracy = Annotated[Number, Field(gt=0, lt=1)]
Realisations = Annotated[Count, Field(le=200)]
Whole = Annotated[int, Strict(), Field(ge=0)]


class MethodSettings(SettingsTable):
    name: str
    seed: Whole = 1

    def same_but(self, other: "MethodSettings", *keys: str) -> bool:
        return self.model_dump(exclude=set(keys)) == other.model_dump(exclude=set(keys))


class SamplingSettings(MethodSettings):
    """With a `threshold`, the probability that the response exceeds it is reported too."""

    threshold: Number | None = None


class MonteCarloSettings(SamplingSettings):
    """`target_cov` ends the run once the CoV at the `threshold` or `probability` has fallen to it."""

    name: Literal["monte-carlo"] = "monte-carlo"
    samples: Annotated[Count, Field(le=10_000_000)] = 1000
    probability: Probability | None = None
    target_cov: Accuracy | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.target_cov is not None and self.threshold is None and self.probability is None:
            raise ValueError("target_cov needs a threshold or a probability at which to measure it")
        return self


class SubsetSettings(SamplingSettings):
    """`samples` is for each level. The run ends when `levels`, `probability` or `threshold` is reached."""

    name: Literal["subset"] = "subset"
    samples: Annotated[Count, Field(le=100_000)] = 1000
    p0: Annotated[Number, Field(gt=0, le=0.5)] = 0.2
    levels: Annotated[Count, Field(le=100)] | None = None
    probability: Probability | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.samples * self.p0 < 2:
            raise ValueError(
                f"samples = {self.samples} with p0 = {self.p0} gives fewer than two chains; raise samples"
            )
        return self


class SeaStateSettings(SamplingSettings):
    """Resolves each line's exceedance curve down to `probability`, or else the `threshold` alone."""

    samples: Count
    probability: Probability | None = None
    target_cov: Accuracy | None = None


class GuidedSettings(SeaStateSettings):
    name: Literal["guided"] = "guided"
    samples: Annotated[Count, Field(ge=10, le=1_000_000)] = 4100


class ScreenedSettings(SeaStateSettings):
    name: Literal["screened"] = "screened"
    samples: Annotated[Count, Field(ge=10, le=1_000_000)] = 1000


class DamagedSettings(MethodSettings):
    """`intact` is the folder of a finished campaign. `moorcast damaged` makes such a study from it."""

    name: Literal["damaged"] = "damaged"
    intact: FilePath
    samples: Annotated[Count, Field(le=1_000_000)] = 1000


class RepeatSettings(MethodSettings):
    """The samples with these `numbers` in `campaign` are simulated again, for `moorcast size`."""

    name: Literal["repeat"] = "repeat"
    campaign: FilePath
    numbers: tuple[Whole, ...] = Field(min_length=1, max_length=10_000)


class HindcastSettings(MethodSettings):
    """The severest `share` of the time in `records` is simulated. The keys after that are the readers'."""

    name: Literal["hindcast"] = "hindcast"
    records: FilePath | Annotated[tuple[FilePath, ...], Field(min_length=1, max_length=1000)]
    share: Annotated[Number, Field(gt=0, le=1)] = 0.01
    realisations: Realisations = 1
    at: Xy | None = None
    columns: dict[str, str] = Field(default_factory=dict)
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    good_flags: tuple[int | str, ...] = ()
    anemometer_height: Positive | dict[str, Positive] | None = None


class ChaosSettings(MethodSettings):
    """Expands each section's most probable maximum, or with a `threshold` the response, in the parameters."""

    name: Literal["chaos"] = "chaos"
    degree: Count = 3
    q_norm: Annotated[Number, Field(gt=0, le=1)] = 1.0
    fit: Literal["auto", "quadrature", "regression"] = "auto"
    samples: Count | None = None
    validation: Whole = 10
    realisations: Realisations | None = None
    threshold: Number | None = None


class Direction(SettingsTable):
    """Each key replaces the study's own value, or the mean of its distribution."""

    waves_from: Number
    hs: Positive | None = None
    tp: Positive | None = None
    tz: Positive | None = None
    height: Positive | None = None
    period: Positive | None = None
    wind_speed: NonNegative | None = None
    wind_from: Number | None = None
    current_speed: NonNegative | None = None
    current_towards: Number | None = None


class ResponseSurfaceSettings(MethodSettings):
    """A Box-Behnken design in each direction, or the runs in `file`."""

    name: Literal["response-surface"] = "response-surface"
    spread: Annotated[Number, Field(gt=0, le=5)] = 1.0
    recentre: Annotated[Whole, Field(le=20)] = 0
    realisations: Realisations | None = None
    directions: tuple[Direction, ...] = Field((), max_length=72)
    file: FilePath | None = None
    threshold: Number | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.file and (self.recentre or self.realisations or self.spread != 1):
            self.forbid("when the runs are read from a file", "spread", "recentre", "realisations")
        if len({direction.waves_from % 360 for direction in self.directions}) < len(self.directions):
            raise ValueError("give each of the directions its own waves_from")
        return self


class TpelmSettings(MethodSettings):
    """`samples` is for each threshold, and `exposure` is the duration for the first-passage probability."""

    name: Literal["tpelm"] = "tpelm"
    samples: Annotated[Count, Field(ge=100, le=2000)] = 500
    probability: Probability | None = None
    threshold: Number | None = None
    exposure: Positive = 10_800.0


_ANY = (
    MonteCarloSettings
    | SubsetSettings
    | GuidedSettings
    | ScreenedSettings
    | DamagedSettings
    | HindcastSettings
    | RepeatSettings
    | ChaosSettings
    | ResponseSurfaceSettings
    | TpelmSettings
)
METHOD_SETTINGS: dict[str, type[MethodSettings]] = {
    kind.model_fields["name"].default: kind for kind in get_args(_ANY)
}

_LONG_NAMES = {"montecarlo": "monte-carlo", "subset-simulation": "subset", "guided-sampling": "guided"}
_LONG_NAMES |= {"screened-sampling": "screened", "polynomial-chaos": "chaos", "form": "response-surface"}


def method_name(spelling: str) -> str:
    """A method's own name, whatever the case and the separator between its words."""
    name = hyphenated(spelling)
    return _LONG_NAMES.get(name, name)


def _respell(table: object) -> object:
    if isinstance(table, dict) and isinstance(table.get("name"), str):
        return table | {"name": method_name(table["name"])}
    return table


AnyMethodSettings = Annotated[_ANY, Field(discriminator="name"), BeforeValidator(_respell)]
