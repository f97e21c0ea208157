"""What can be known of a study before it is run."""

import time
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

import solvers
from campaign.errors import blaming
from campaign.methods import method_of
from campaign.models import MooringModel, build_model
from campaign.models.contract import Status
from campaign.models.mooring import section_strengths
from campaign.models.variables import weather_of
from campaign.single_case.convergence import Convergence, check_convergence
from campaign.single_case.motion import FREEDOMS
from campaign.single_case.simulation import mooring_model, realisations
from campaign.single_case.weather import in_one_sea_state, typical_weather
from campaign.study import Study, load_study
from campaign.study.consistency import warn
from solvers.sea.spectra import wave_spectrum
from solvers.sea.state import Jonswap
from uq.reading import InputError

_TRIALS = 8
_MOST_AT_REST = 0.5
_MOST_OUTSIDE_BAND = 0.02


@dataclass(frozen=True)
class LineCheck:
    """Forces in N. `utilisation` is that of the weakest section at rest; NaN if its strength is not known."""

    name: str
    length: float
    pretension: float
    anchor_tension: float
    breaking_strength: float
    utilisation: float
    absent: bool


@dataclass(frozen=True)
class SeaCheck:
    """`outside_band` is the share of the waves' energy that the simulated frequencies leave out."""

    return_period: float | None
    hs: float
    tp: float
    wind_speed: float
    current_speed: float
    outside_band: float


@dataclass(frozen=True)
class ParameterCheck:
    name: str
    distribution: str
    mean: float
    deviation: float
    units: str


@dataclass(frozen=True)
class Check:
    """Times in s. `cpu_time` is of the whole campaign, at the pace of a few simulations of a severe sea."""

    name: str
    method: str
    annual: bool
    random_variables: int
    planned_simulations: int | None
    parameters: list[ParameterCheck]
    lines: list[LineCheck] = field(default_factory=list)
    natural_periods: dict[str, float] = field(default_factory=dict)
    sea_states: list[SeaCheck] = field(default_factory=list)
    step: float | None = None
    transient: float | None = None
    cpu_time_per_simulation: float | None = None
    cpu_time: float | None = None
    convergence: Convergence | None = None


def check_study(study: Study | str | Path, *, convergence: bool = False) -> Check:
    """Solve the statics and time a few simulations. A response function is loaded, but not called."""
    study = load_study(study)
    model = mooring_model(study) if convergence else build_model(study)
    planned = method_of(study).planned(model)
    known = (study.name, study.method.name, study.annual, model.dim, planned, _parameters(study))
    if not isinstance(model, MooringModel):
        model.warm_up()
        return Check(*known)
    with blaming(study.origin):
        lines, periods = _lines(model), solvers.natural_periods(model.system)
        severe = mooring_model(in_one_sea_state(study))
        cpu_time = _time_one_simulation(severe)
    return Check(
        *known,
        lines,
        dict(zip(FREEDOMS, periods.tolist(), strict=True)),
        _seas(model, severe),
        model.simulator.step,
        model.simulator.transient,
        cpu_time,
        None if planned is None else planned * cpu_time,
        check_convergence(severe) if convergence else None,
    )


def _parameters(study: Study) -> list[ParameterCheck]:
    return [
        ParameterCheck(
            item.name, item.table["distribution"], item.mean, item.distribution.deviation, item.units
        )
        for item in study.parameters
    ]


def _lines(model: MooringModel) -> list[LineCheck]:
    mooring = model.system.mooring
    statics, strengths, checks = solvers.solve_statics(mooring), section_strengths(mooring), []
    for index, line in enumerate(mooring.lines):
        own = np.equal(mooring.section_lines, index)
        share = float(np.max(statics.section_tension[own] / strengths[own]))
        if share > _MOST_AT_REST:
            warn(f"line {line.name} is at {share:.0%} of its strength at rest. Check its length and ends.")
        checks.append(
            LineCheck(
                line.name,
                length=sum(section.length for section in line.sections),
                pretension=float(statics.tension_b[index]),
                anchor_tension=float(statics.tension_a[index]),
                breaking_strength=float(strengths[own].min()),
                utilisation=share,
                absent=line.name in model.system.absent,
            )
        )
    return checks


def _seas(model: MooringModel, severe: MooringModel) -> list[SeaCheck]:
    study, band = model.study, model.simulator.settings.wave_band
    weathers: dict[float | None, dict[str, float]] = {}
    if climate := study.climate:
        gamma = climate.gamma
        for years in study.settings.reliability.return_periods:
            weathers[years] = typical_weather(climate, float(climate.hs.return_level(years)))
            if current := study.settings.current:
                weathers[years]["current_speed"] = current.speed
    elif (sea := study.settings.sea_state) and sea.hs:
        gamma, rows = sea.gamma, severe.conditions(np.zeros((1, severe.dim)))
        weathers[None] = weather_of(rows)
    seas = []
    for period, weather in weathers.items():
        hs, tp = weather["hs"], weather["tp"]
        outside = share_outside(Jonswap(hs, tp, gamma), band)
        seas.append(SeaCheck(period, hs, tp, weather["wind_speed"], weather["current_speed"], outside))
        if outside > _MOST_OUTSIDE_BAND:
            warn(f"{outside:.1%} of the energy at Hs {hs:.3g} m is outside simulation.wave_band. Widen it.")
    return seas


def share_outside(waves: Jonswap, band: tuple[float, float]) -> float:
    frequencies = np.geomspace(*band, 4000)
    return max(
        0.0, 1 - float(np.trapezoid(wave_spectrum(waves, frequencies), frequencies)) / (waves.hs / 4) ** 2
    )


def _time_one_simulation(model: MooringModel) -> float:
    model.warm_up()
    u, start = realisations(model, _TRIALS, seed=1), time.process_time()
    rows = model.evaluate(u)
    cpu_time = (time.process_time() - start) / _TRIALS
    for reason in rows["reason"][rows["status"] == Status.INVALID_INPUT]:
        raise InputError(reason)
    if reasons := rows["reason"][rows["status"] >= Status.NO_EQUILIBRIUM].tolist():
        warn(f"{len(reasons)} of {_TRIALS} trial simulations in a severe sea FAILED: {reasons[0]}")
    return cpu_time
