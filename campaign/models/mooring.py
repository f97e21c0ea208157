"""The coupled floater and mooring as a function of standard normals."""

import math

import numpy as np
from scipy.special import ndtr

import solvers
from campaign.models.balance import check_balance
from campaign.models.base import StudyModel, mark_failed, still_ok
from campaign.models.contract import Coordinate, Layout, Rows, Status
from campaign.models.limit_states import rope_sections, steered, steering_variable
from campaign.models.variables import (
    SIMULATED,
    STRENGTH,
    TURBINE,
    driving_response,
    driving_variable,
    weather_of,
)
from campaign.study import Study, StudySettings
from campaign.study.assembly.sea import build_sea_state, design_waves
from campaign.study.schema.values import hyphenated
from solvers.arrays import Floats
from solvers.lines.mooring import Mooring
from solvers.lines.networks import without_cables
from solvers.sea.state import CurrentProfile, Jonswap, SeaState
from uq.reading import InputError

_BATCH = 160
_STRUCTURE = ("site", "floater", "turbine", "line_types", "lines", "junctions")
_DEFAULT_EXPONENT = 3.0  # for a line type that has no fatigue curve


class MooringModel(StudyModel):
    def __init__(self, study: Study) -> None:
        mooring, damage = without_cables(study.mooring), study.settings.damage
        self.system = solvers.System(study.mooring, study.floater, damage.absent)
        settings = solvers.Settings(**study.settings.simulation.model_dump(exclude_none=True))
        self.simulator = solvers.Simulator(self.system, settings)
        check_balance(self.system)
        self.lines = tuple(line.name for line in mooring.lines)
        self.sections = tuple(
            f"{line.name}/{number} {section.type.name}"
            for line in mooring.lines
            for number, section in enumerate(line.sections, start=1)
        )
        waves = self.simulator.wave_slice.stop
        strengths = len(self.lines) + 1 if damage.break_at_strength else 0
        super().__init__(study, strengths=strengths, waves=waves, wind=self.simulator.dim - waves)
        self._structure_varies = any(parameter.place[0] in _STRUCTURE for parameter in study.parameters)
        self._record = study.record
        climate = study.climate
        self._profile = (
            CurrentProfile(*climate.current_profile(mooring.depth)) if climate else CurrentProfile()
        )

    @property
    def batch_size(self) -> int:
        return _BATCH

    def warm_up(self) -> None:
        self.simulator.warm_up()

    def own_layout(self) -> Layout:
        mooring, settings = without_cables(self.system.mooring), self.study.settings
        types = [section.type for section in mooring.sections]
        materials = {name: hyphenated(given.material or "") for name, given in settings.line_types.items()}
        exponents = tuple(kind.fatigue.exponent if kind.fatigue else _DEFAULT_EXPONENT for kind in types)
        diameters = tuple(kind.nominal_diameter or math.nan for kind in types)
        alone = [key for key, limit in settings.driving_limits.items() if limit is None]
        variables = SIMULATED | STRENGTH | (TURBINE if settings.turbine else {})
        return Layout(
            {"response": steering_variable(alone[0]) if alone else driving_variable(settings.response.line)}
            | variables,
            {
                "line": Coordinate("line", self.lines),
                "section": Coordinate("section", self.sections),
                "section_line": Coordinate("section", tuple(self.lines[i] for i in mooring.section_lines)),
                "section_type": Coordinate("section", tuple(kind.name for kind in types)),
                "section_material": Coordinate(
                    "section", tuple(materials.get(kind.name, "") for kind in types)
                ),
                "nominal_diameter": Coordinate("section", diameters, "m"),
                "nominal_strength": Coordinate("section", tuple(section_strengths(mooring).tolist()), "N"),
                "fatigue_exponent": Coordinate("section", exponents),
            },
        )

    def respond(self, u: Floats, rows: Rows) -> None:
        cases = {}
        for row in still_ok(rows):
            try:
                case = cases[row] = self._case(u[row], rows, row)
            except InputError as error:
                mark_failed(rows, row, Status.INVALID_INPUT, str(error))
            else:
                system = case.system or self.system
                rows["breaking_strength"][row] = section_strengths(system.mooring)[: len(self.sections)]
                if turbine := system.floater.turbine:
                    rows["operating"][row] = case.turbine_available and turbine.operates(case.sea.wind_speed)
        self._run(cases, rows)
        of_lines = driving_response(rows, self.lines, self.study.settings.response.line)
        ropes = rope_sections(self.study, list(map(str, self.layout.coordinates["section_type"].values)))
        rows["response"][:] = steered(of_lines, rows, self.study, ropes)

    def case(self, u: Floats) -> solvers.Case:
        """What the solver is given for one row of normals. Impossible parameters raise InputError."""
        return self._case(u, self.conditions(u[None]), 0)

    def simulate(self, u: Floats) -> solvers.Outcome:
        """Simulate one row of `u`, keeping its time series."""
        return self.simulator.run([self.case(u)], series=True)[0]

    def _run(self, cases: dict[int, solvers.Case], rows: Rows) -> None:
        try:
            outcomes = self.simulator.run(list(cases.values())) if cases else []
        except InputError as error:
            # Find which samples the solver refuses, so that the rest of the batch does not fail too.
            for row, case in cases.items():
                if len(cases) == 1:
                    mark_failed(rows, row, Status.INVALID_INPUT, str(error))
                else:
                    self._run({row: case}, rows)
            return
        for row, outcome in zip(cases, outcomes, strict=True):
            if outcome.failure is not None:
                mark_failed(rows, row, Status[outcome.failure.name], outcome.reason)
                continue
            rows["status"][row] = Status.RETRIED if outcome.retried else Status.OK
            for name in SIMULATED:
                # Power cables come last among the lines and sections, and are not stored.
                value = getattr(outcome, name)
                rows[name][row] = value[: rows[name].shape[1]] if np.ndim(value) else value

    def _case(self, u: Floats, rows: Rows, row: int) -> solvers.Case:
        settings, system = self.settings_of(rows, row), None
        if self._structure_varies:
            mooring = self.study.mooring_at(settings)
            system = solvers.System(mooring, self.study.floater_at(settings, mooring), self.system.absent)
        return solvers.Case(
            self.sea_state(settings, weather_of(rows, row)),
            u[self.inputs.short_term],
            system,
            settings.damage.break_times,
            self._break_tensions(u, (system or self.system).mooring),
            turbine_available=self._turbine_available(u),
        )

    def _turbine_available(self, u: Floats) -> bool:
        turbine = self.study.settings.turbine
        return turbine is None or bool((ndtr(u[self.inputs.availability]) <= turbine.availability).all())

    def sea_state(self, settings: StudySettings, weather: dict[str, float]) -> SeaState:
        if settings.sea_state:
            waves = design_waves(settings.sea_state, weather, self._record)
        else:
            assert self.study.climate is not None
            waves = Jonswap(weather["hs"], weather["tp"], self.study.climate.gamma)
        return build_sea_state(settings, weather, waves, self._profile)

    def _break_tensions(self, u: Floats, mooring: Mooring) -> list[float] | None:
        if not self.study.settings.damage.break_at_strength:
            return None
        strength, normals = self.study.settings.strength, u[self.inputs.strengths]
        z = math.sqrt(strength.correlation) * normals[-1] + math.sqrt(1 - strength.correlation) * normals[:-1]
        lines = without_cables(mooring)
        tensions: list[float] = (
            strength.factors(z)[list(lines.section_lines)] * section_strengths(lines)
        ).tolist()
        return tensions + [math.inf] * (len(mooring.sections) - len(tensions))


def section_strengths(mooring: Mooring) -> Floats:
    """The minimum breaking load of each section in N, or NaN where it is not known."""
    return np.array([section.type.breaking_strength or math.nan for section in mooring.sections])
