"""The `[life]` and `[design]` tables of a study. Neither changes a campaign's samples."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from campaign.study.schema.values import Count, Name, NonNegative, Number, Positive, SettingsTable

EVERY_CHAIN = "*"
CONTOUR_KEYS = ("return_period", "contour_points", "wind_return_period", "current_return_period")
MOST_CONTOUR_POINTS = 9
_FASTEST_CORROSION = 0.005

ReturnPeriod = Annotated[Number, Field(ge=0.1, le=1e5)]


def _by_line_type(value: Any) -> Any:
    rates = value if isinstance(value, dict) else {EVERY_CHAIN: value}
    for rate in rates.values():
        if isinstance(rate, bool) or not isinstance(rate, int | float) or not 0 <= rate <= _FASTEST_CORROSION:
            raise ValueError(
                f"give metres of diameter a year, from 0 to {_FASTEST_CORROSION} (0.4 mm is 0.0004), "
                f"not {rate!r:.60}"
            )
    return rates


class LifeSettings(SettingsTable):
    """The `[life]` table: the service life, corrosion, and the uncertainty of fatigue.

    Args:
        years: The service life, in years.
        corrosion: The loss of diameter in m a year: one rate for every chain, or a table by line type.
        curve_deviation: The standard deviation of log10 N about the fatigue curve.
        curve_margin: How many of those standard deviations the design curve lies below the median.
        miner_cov: The coefficient of variation (CoV) of Miner's sum at failure.
        range_cov: The CoV of the computed tension ranges.
    """

    years: Annotated[Count, Field(le=100)] = 25
    corrosion: Annotated[dict[Name, float], BeforeValidator(_by_line_type)] = Field(default_factory=dict)
    curve_deviation: Positive = 0.2
    curve_margin: NonNegative = 2.0
    miner_cov: NonNegative = 0.3
    range_cov: NonNegative = 0.1


class PartialFactors(SettingsTable):
    mean: Positive
    dynamic: Positive
    target: Annotated[Positive, Field(lt=1)]


class DnvFactors(SettingsTable):
    """The factors of the check `mean * T_mean + dynamic * T_dyn <= strength_factor * MBL`.

    Each limit state and consequence class also has a target annual probability of failure.
    """

    edition: Name = "DNV-OS-E301 (before 2021)"
    strength_factor: Positive = 0.95
    uls_class_1: PartialFactors = PartialFactors(mean=1.10, dynamic=1.50, target=1e-4)
    uls_class_2: PartialFactors = PartialFactors(mean=1.40, dynamic=2.10, target=1e-5)
    als_class_1: PartialFactors = PartialFactors(mean=1.00, dynamic=1.10, target=1e-4)
    als_class_2: PartialFactors = PartialFactors(mean=1.00, dynamic=1.25, target=1e-5)

    @model_validator(mode="before")
    @classmethod
    def _keep_factors_not_given(cls, table: Any) -> Any:
        if not isinstance(table, dict):
            return table
        return table | {
            key: field.default.model_dump() | table[key]
            for key, field in cls.model_fields.items()
            if isinstance(field.default, PartialFactors) and isinstance(table.get(key), dict)
        }


class DnvFloatingWind(DnvFactors):
    """The load factors for the lines of a floating wind turbine, which are higher in the intact condition."""

    edition: Name = "DNV-ST-0119"
    uls_class_1: PartialFactors = PartialFactors(mean=1.30, dynamic=1.75, target=1e-4)
    uls_class_2: PartialFactors = PartialFactors(mean=1.50, dynamic=2.20, target=1e-5)


class Dnv(DnvFactors):
    """The factors of DNV-OS-E301. Those of `floating_wind` are checked too if given, or with a turbine."""

    floating_wind: DnvFloatingWind | None = None


class Api(SettingsTable):
    """The smallest allowed ratios of minimum breaking load to maximum tension, for a dynamic analysis."""

    edition: Name = "API RP 2SK (2005)"
    intact: Positive = 1.67
    damaged: Positive = 1.25


class DesignSettings(SettingsTable):
    """The design sea state, in compass directions, and the cases run in it.

    With `return_period` in place of `hs`, the sea states are points of the climate's environmental contour.
    `rotations` turn waves, wind and current together, clockwise. `missing` lists the lines to take away,
    one at a time; by default all of them.
    """

    return_period: ReturnPeriod | None = None
    contour_points: Literal[1, 3, 5, 7, 9] = 5
    wind_return_period: ReturnPeriod | None = None
    current_return_period: ReturnPeriod | None = None
    hs: Annotated[Positive, Field(le=40)] | None = None
    tp: Positive | None = None
    tz: Positive | None = None
    gamma: Annotated[Number, Field(ge=1, le=7)] | None = None
    waves_from: Number | None = None
    wind_speed: Annotated[NonNegative, Field(le=120)] | None = None
    wind_from: Number | None = None
    current_speed: Annotated[NonNegative, Field(le=10)] | None = None
    current_towards: Number | None = None
    rotations: Annotated[tuple[Number, ...], Field(min_length=1, max_length=72)] = (0.0,)
    missing: tuple[Name, ...] | None = None
    realisations: Annotated[Count, Field(ge=4, le=200)] = 16
    duration: Annotated[Number, Field(ge=1, le=86_400)] = 10800.0
    dnv: Dnv = Dnv()
    api: Api = Api()

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.require_one_of("hs", "return_period")
        if self.hs is not None:
            self.require_one_of("tp", "tz")
            self.require_with("hs", "waves_from", "wind_speed", "current_speed")
            self.forbid("without return_period", *CONTOUR_KEYS)
            return self
        self.forbid("since return_period takes the periods from the contour", "tp", "tz")
        for flow in ("wind", "current"):
            if self.given(f"{flow}_return_period"):
                self.require_one_of(f"{flow}_speed", f"{flow}_return_period")
        return self
