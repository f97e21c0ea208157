"""The response that is simulated, the strength that it is compared with, and the simulation settings."""

from typing import Annotated, Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import Field, Strict, model_validator

from campaign.study.schema.riser import RiserSettings
from campaign.study.schema.values import Count, FilePath, Name, NonNegative, Number, Positive, SettingsTable
from uq.sampling.strength import Strength

MAX_DURATION = 86_400.0
MAX_NORMALS = 100_000


class StrengthSettings(SettingsTable):
    """A line's strength is its minimum breaking load (MBL) times a random factor of mean `bias`."""

    distribution: Literal["lognormal", "normal"] = "lognormal"
    bias: Annotated[Number, Field(gt=0, le=3)] = 1.0
    cov: Annotated[Number, Field(ge=0, le=1)] = 0.05
    correlation: Annotated[Number, Field(ge=0, le=1)] = 0.0

    def factors(self, z: ArrayLike) -> NDArray[np.float64]:
        return Strength(self.distribution, self.bias, self.cov, self.correlation).factor(z)


class ReliabilitySettings(SettingsTable):
    target: Annotated[Number, Field(gt=0, lt=1)] = 1e-4
    return_periods: tuple[Positive, ...] = Field((10.0, 100.0, 1000.0), min_length=1, max_length=20)
    count: Literal["storms", "sea-states"] | None = None


class LimitSettings(SettingsTable):
    """More ways to fail than a line breaking. Each limit is taken as certain."""

    offset: Positive | None = None
    anchor_tension: Positive | None = None
    anchor_uplift: NonNegative | None = None
    rope_clearance: NonNegative | None = None
    rope_types: Annotated[tuple[Name, ...], Field(min_length=1, max_length=200)] | None = None

    @property
    def stated(self) -> dict[str, float]:
        return self.model_dump(exclude_none=True, exclude={"rope_types"})


class SimulationSettings(SettingsTable):
    duration: Annotated[Number, Field(ge=1, le=MAX_DURATION)] = 10_800.0
    transient: Annotated[NonNegative, Field(le=MAX_DURATION)] | None = None
    step: Annotated[Number, Field(ge=1e-4, le=2)] | None = None
    wave_band: tuple[Positive, Positive] | None = None
    line_waves: bool = True

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.wave_band and self.wave_band[0] >= self.wave_band[1]:
            raise ValueError("wave_band is the lowest and then the highest frequency, in rad/s")
        return self


OUTSIDE_KEYS = ("parameters", "units", "lines", "breaking_strength")
"""These keys describe an external model: a function, or the one that made a table of runs."""


class ResponseSettings(SettingsTable):
    line: Name | None = None
    quantity: Literal["all", "tension", "offset", "anchor_tension", "anchor_uplift", "rope_clearance"] = "all"
    riser: RiserSettings | None = None

    function: FilePath | None = None
    parameters: dict[Name, Number | Annotated[bool, Strict()] | str] = Field(default_factory=dict)
    normals: Annotated[int, Strict(), Field(ge=0, le=MAX_NORMALS)] = 0
    files: tuple[FilePath, ...] = Field((), max_length=1000)
    units: Name = "1"
    lines: tuple[Name, ...] = Field((), max_length=200)
    breaking_strength: Positive | tuple[Positive, ...] | None = None
    vectorised: bool = False
    batch_size: Annotated[Count, Field(le=100_000)] | None = None

    @property
    def uses_mooring(self) -> bool:
        return not self.given("function", "riser", *OUTSIDE_KEYS)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.uses_mooring:
            self.forbid("when the response comes from another model", "quantity")
        if self.quantity not in ("all", "tension"):
            self.forbid(f'with quantity = "{self.quantity}"', "line")
        if self.riser:
            self.forbid("on the riser model", "line", "function", *OUTSIDE_KEYS)
        source, _, name = (self.function or "").rpartition(":")
        if self.function is None:
            self.forbid("without a function", "normals", "files", "vectorised", "batch_size")
        elif not source or not name.isidentifier():
            raise ValueError('write function as "file.py:name" or "package.module:name"')
        self.require_with("breaking_strength", "lines")
        if self.lines:
            self.forbid("with lines, whose tensions are in N", "units")
        if len(set(self.lines)) < len(self.lines):
            raise ValueError("give each of the lines its own name")
        if isinstance(self.breaking_strength, tuple) and len(self.breaking_strength) != len(self.lines):
            raise ValueError(f"give one breaking_strength, or one for each of the {len(self.lines)} lines")
        return self


class CorrelationSettings(SettingsTable):
    between: tuple[str, str]
    coefficient: Annotated[Number, Field(gt=-1, lt=1)]
