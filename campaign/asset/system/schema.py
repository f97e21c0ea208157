"""The system file. Times are in years, except for `mttr_days`, and forces are in newtons."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, StringConstraints, model_validator

from campaign.study.schema.values import Count, FilePath, Name, NonNegative, Number, Positive, SettingsTable

FORMAT = 1
MAX_COMPARED = 50

Remark = Annotated[str, StringConstraints(min_length=1, max_length=500)]
Members = Annotated[tuple[Name, ...], Field(min_length=1)]


def _between_0_and_1(value: float) -> float:
    if not 0 <= value <= 1:
        raise ValueError(f"a probability must lie between 0 and 1, not {value:g}. Write 2 % as 0.02")
    return value


def _as_range(value: Any) -> Any:
    if not isinstance(value, list | tuple):
        return (value, value)
    if len(value) != 2:
        raise ValueError("give one number, or a lower and an upper one in square brackets")
    return value


Probability = Annotated[Number, AfterValidator(_between_0_and_1)]
ProbabilityRange = Annotated[tuple[Probability, Probability], BeforeValidator(_as_range)]
PositiveRange = Annotated[tuple[Positive, Positive], BeforeValidator(_as_range)]
NonNegativeRange = Annotated[tuple[NonNegative, NonNegative], BeforeValidator(_as_range)]


class Item(SettingsTable):
    assumed: Remark | None = None


class Component(Item):
    """What parts and moorings share: repair, and the way from an annual probability to a failure rate."""

    mttr_days: PositiveRange | None = None
    conversion: Literal["constant", "linear", "wear-out"] = "constant"
    final_age: Annotated[Number, Field(gt=1)] | None = None
    final_probability: ProbabilityRange | None = None

    @model_validator(mode="after")
    def _check_conversion(self) -> Self:
        if self.conversion == "wear-out":
            self.require_with("conversion", "final_age", "final_probability")
        else:
            self.forbid('unless conversion = "wear-out"', "final_age", "final_probability")
        return self


class Part(Component):
    rate: NonNegativeRange | None = None
    mttf: PositiveRange | None = None
    annual_probability: ProbabilityRange | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.given("rate", "mttf"):
            self.forbid("beside a rate or an MTTF", "annual_probability", "conversion")
        else:
            self.require_one_of("rate", "mttf", "annual_probability")
        return self


class Chain(SettingsTable):
    grade: Name
    size: Positive


class Mooring(Component):
    """Either the folders of campaigns, or design tensions against a strength."""

    lines_lost: Annotated[Count, Field(le=50)] | None = None
    intact: FilePath | None = None
    damaged: FilePath | None = None
    tensions: Annotated[tuple[Positive, ...], Field(min_length=1)] | None = None
    lines_per_corner: Annotated[Count, Field(le=50)] | None = None
    loaded_corners: Annotated[Count, Field(le=50)] = 2
    last_line_tension: Positive | None = None
    strength: Positive | None = None
    chain: Chain | None = None
    strength_cov: Positive = 0.2
    load_distribution: Literal["normal", "lognormal"] = "lognormal"
    load_cov: NonNegativeRange | None = None
    line_probability: ProbabilityRange | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.require_with("damaged", "intact")
        self.require_one_of("intact", "tensions")
        if self.tensions is not None:
            self._check_tensions(self.tensions)
            return self
        campaign_keys = {*Component.model_fields, "lines_lost", "intact", "damaged"}
        self.forbid("beside campaigns", *sorted(self.model_fields_set - campaign_keys))
        if (self.lines_lost or 1) > 1 and self.damaged is None:
            raise ValueError("the loss of a second line needs a damaged campaign as well")
        if self.lines_lost == 1:
            self.forbid("when the first line's loss is the failure", "damaged")
        return self

    def _check_tensions(self, tensions: tuple[float, ...]) -> None:
        self.require_one_of("strength", "chain")
        self.require_one_of("load_cov", "line_probability")
        lines = self.lines_per_corner or len(tensions)
        if not len(tensions) <= (self.lines_lost or lines) <= lines:
            raise ValueError(
                "lines_lost must be at least the number of tensions, and lines_per_corner at least as many"
            )
        if list(tensions) != sorted(tensions):
            raise ValueError("list the tensions in rising order: intact, with one line broken, and so on")


class BlockSettings(Item):
    """`copies` puts that many independent copies of each member in the block."""

    series: Members | None = None
    parallel: Members | None = None
    at_least: Count | None = None
    of: Members | None = None
    copies: Annotated[Count, Field(le=10_000)] = 1

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.require_with("at_least", "of")
        self.require_with("of", "at_least")
        self.require_one_of("series", "parallel", "of")
        return self

    @property
    def members(self) -> tuple[str, ...]:
        return self.series or self.parallel or self.of or ()

    @property
    def needed(self) -> int:
        return len(self.series) * self.copies if self.series else self.at_least or 1


class SystemSettings(SettingsTable):
    format: Count = FORMAT
    name: Name = "system"
    service_life: Annotated[Number, Field(ge=0.001, le=1000)]
    parts: dict[Name, Part] = Field(default_factory=dict)
    moorings: dict[Name, Mooring] = Field(default_factory=dict)
    blocks: dict[Name, BlockSettings] = Field(default_factory=dict)
    compare: dict[Name, Members] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.parts and not self.moorings:
            raise ValueError("there is nothing to assess. Add a table such as [parts.transformer]")
        for name in self.moorings.keys() & self.parts.keys():
            raise ValueError(f"{name!r} is both a part and a mooring. Rename one")
        return self
