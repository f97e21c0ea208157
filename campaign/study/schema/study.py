"""The study file as a whole, and the rules that join its tables."""

from typing import Self

from pydantic import Field, model_validator

from campaign.study.schema.floater import FloaterSettings
from campaign.study.schema.hull_loads import LoadHistorySettings
from campaign.study.schema.life_and_design import DesignSettings, LifeSettings
from campaign.study.schema.methods import AnyMethodSettings, MonteCarloSettings
from campaign.study.schema.mooring import (
    DamageSettings,
    JunctionSettings,
    LineSettings,
    LineTypeSettings,
    MooringSettings,
)
from campaign.study.schema.reliability import (
    OUTSIDE_KEYS,
    CorrelationSettings,
    LimitSettings,
    ReliabilitySettings,
    ResponseSettings,
    SimulationSettings,
    StrengthSettings,
)
from campaign.study.schema.site import ClimateSettings, CurrentSettings, SeaStateSettings, SiteSettings
from campaign.study.schema.turbine import TurbineSettings
from campaign.study.schema.values import Count, Name, SettingsTable

FORMAT = 1


class StudySettings(SettingsTable):
    format: Count = FORMAT
    name: Name = "study"
    site: SiteSettings = SiteSettings()
    climate: ClimateSettings | None = None
    sea_state: SeaStateSettings | None = None
    current: CurrentSettings | None = None
    floater: FloaterSettings | None = None
    turbine: TurbineSettings | None = None
    load_history: LoadHistorySettings | None = None
    mooring: MooringSettings | None = None
    line_types: dict[Name, LineTypeSettings] = Field(default_factory=dict, max_length=200)
    lines: dict[Name, LineSettings] = Field(default_factory=dict, max_length=200)
    junctions: dict[Name, JunctionSettings] = Field(default_factory=dict, max_length=200)
    damage: DamageSettings = DamageSettings()
    strength: StrengthSettings = StrengthSettings()
    limits: LimitSettings = LimitSettings()
    reliability: ReliabilitySettings = ReliabilitySettings()
    response: ResponseSettings = ResponseSettings()
    simulation: SimulationSettings = SimulationSettings()
    life: LifeSettings | None = None
    design: DesignSettings | None = None
    correlations: tuple[CorrelationSettings, ...] = ()
    method: AnyMethodSettings = MonteCarloSettings()  # never run: a campaign demands its own

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.climate and self.sea_state:
            raise ValueError("give [climate] for annual figures or [sea_state] for one design sea, not both")
        if self.sea_state and self.method.name == "hindcast":
            raise ValueError("a hindcast takes its seas from method.records. Remove [sea_state]")
        if self.current and not self._has_weather:
            raise ValueError("[current] needs a [climate] or a [sea_state] as well")
        if self.current and self.sea_state and self.sea_state.waves_from is None:
            self.current.forbid("without sea_state.waves_from", "relative_direction")
        if not (self.response.function or getattr(self.method, "file", None)):
            self.response.forbid("without a function", *OUTSIDE_KEYS)
        if self.response.uses_mooring:
            self._check_mooring()
        else:
            unused = ("floater", "mooring", "line_types", "lines", "junctions", "damage", "life", "design")
            self.forbid(
                "when the response comes from another model", *unused, "turbine", "load_history", "limits"
            )
        return self

    @property
    def driving_limits(self) -> dict[str, float | None]:
        """What steers the sampling besides tension, with its limit; or what alone steers it, with None."""
        quantity = self.response.quantity
        if self.response.line or quantity == "tension":
            return {}
        return dict(self.limits.stated) if quantity == "all" else {quantity: None}

    @property
    def _has_weather(self) -> bool:
        return bool(self.climate or self.sea_state or self.method.name == "hindcast")

    def _check_mooring(self) -> None:
        if self.floater is None:
            raise ValueError("[floater] is missing. Add it, or name your own response.function")
        if not self._has_weather:
            raise ValueError("add [climate] for annual figures, or [sea_state] for one design sea")
        if self.load_history and (self.climate or self.design):
            raise ValueError(
                "[load_history] belongs to one sea state, so it cannot go with [climate] or [design]"
            )
        if self.mooring:
            self.forbid("with mooring.file, which holds the lines", "lines", "junctions")
        elif not self.lines:
            raise ValueError("add the lines as [lines.NAME] tables, or name a MoorDyn file as mooring.file")
        elif self.site.depth is None:
            raise ValueError("site.depth is missing. Add it")
        for name, time in self.damage.break_times.items():
            if time >= self.simulation.duration:
                raise ValueError(f"line {name!r} breaks at {time:g} s, after simulation.duration is over")
