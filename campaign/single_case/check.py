"""What can be known of a study before it is run."""

import time
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

import solvers
from campaign.errors import errors_located_in
from campaign.methods import method_of
from campaign.models import MooringModel, StudyModel
from campaign.models.checks import (
    check_fixed_waves,
    checked_model,
    missing_for_campaign,
    share_outside,
    utilisation_at_rest,
)
from campaign.models.contract import Status
from campaign.models.mooring import section_strengths
from campaign.models.variables import weather_of
from campaign.single_case.convergence import Convergence, check_convergence
from campaign.single_case.motion import DEGREES_OF_FREEDOM
from campaign.single_case.simulation import mooring_model, realisations, require_mooring
from campaign.single_case.weather import in_one_sea_state, typical_weather
from campaign.study import Study, load_study
from campaign.study.consistency import warn
from campaign.study.warning_log import WarningLog
from solvers.sea.state import Jonswap
from uq.reading import InputError

_TRIALS = 16  # enough to fill the solver's lanes


@dataclass(frozen=True)
class LineCheck:
    """One line of the intact mooring at rest.

    Args:
        name: The line's name.
        length: Its unstretched length, in m.
        pretension: The tension at end B, normally the fairlead, in N.
        anchor_tension: The tension at end A, normally the anchor, in N.
        breaking_strength: The lowest minimum breaking load (MBL) of its sections, in N.
        utilisation: The largest ratio of tension to MBL among its sections; NaN if an MBL is not known.
        absent: Whether `damage.absent` removes the line from the simulations.
    """

    name: str
    length: float
    pretension: float
    anchor_tension: float
    breaking_strength: float
    utilisation: float
    absent: bool


@dataclass(frozen=True)
class SeaCheck:
    """A severe sea state of the study.

    Args:
        return_period: The return period of Hs in years, or None for the study's own `[sea_state]`.
        hs: The significant wave height, in m.
        tp: The peak period, in s.
        wind_speed: The one-hour mean wind speed at 10 m, in m/s.
        current_speed: The current speed, in m/s.
        outside_band: The fraction of the wave energy outside the simulated frequencies.
    """

    return_period: float | None
    hs: float
    tp: float
    wind_speed: float
    current_speed: float
    outside_band: float


@dataclass(frozen=True)
class ParameterCheck:
    """An uncertain parameter of the study.

    Args:
        name: Its dotted key.
        distribution: The name of its distribution.
        mean: Its mean, in `units`.
        deviation: Its standard deviation, in `units`.
        units: Its unit.
    """

    name: str
    distribution: str
    mean: float
    deviation: float
    units: str


@dataclass(frozen=True)
class Check:
    """What `check_study` finds. The fields from `lines` to `convergence` are empty without a mooring.

    Args:
        name: The study's name.
        method: The name of its method, or None if it has none.
        annual: Whether its probabilities are annual rather than conditional.
        random_variables: The number of standard normal variables in one sample.
        planned_simulations: The number of simulations that the method plans, if it knows.
        parameters: The uncertain parameters.
        lines: The lines at rest.
        natural_periods: The natural period in s of each degree of freedom; infinite if nothing restores it.
        sea_states: The sea state at each return period, or the study's own sea state.
        step: The largest time step, in s.
        transient: The time that is discarded at the start of each simulation, in s.
        cpu_time_per_simulation: The mean CPU time of a few simulations of a severe sea, in s.
        cpu_time: That time multiplied by `planned_simulations`, in s.
        convergence: The result of the convergence check, if it was asked for.
        warnings: What weakens the study's answer, and what it lacks to be run as a campaign.
    """

    name: str
    method: str | None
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
    warnings: tuple[str, ...] = ()


def check_study(study: Study | str | Path, *, convergence: bool = False) -> Check:
    """Check a study before running it: solve the statics and time a few simulations of a severe sea.

    A response function of the user's own is loaded, but not called.

    Args:
        study: A loaded study, its file or folder, or the name of an example.
        convergence: Whether to repeat the severe sea with half the time step and twice the segments.

    Returns:
        The pretensions, natural periods, severe sea states and expected cost.

    Raises:
        InputError: If the study is not valid.
        CampaignError: If a simulation of the convergence check fails.

    Examples:
        >>> import moorcast
        >>> study = moorcast.load_study("demo", {"simulation.duration": 300})
        >>> check = moorcast.check_study(study)
        >>> check.planned_simulations, [line.length for line in check.lines]
        (768, [2245.0, 2245.0, 2245.0, 2245.0])
    """
    study = load_study(study)
    if convergence:
        require_mooring(study)
    model = checked_model(study)
    check_fixed_waves(model)
    log = WarningLog(study.warnings)
    with log.recording():
        for text in missing_for_campaign(study):
            warn(text)
        found = _measure(model, convergence)
    return replace(found, warnings=tuple(log.texts))


def _measure(model: StudyModel, convergence: bool) -> Check:
    study = model.study
    method = study.method.name if study.settings.given("method") else None
    planned = method_of(study).planned(model) if method else None
    known = (study.name, method, study.annual, model.dim, planned, _parameters(study))
    if not isinstance(model, MooringModel):
        model.warm_up()
        return Check(*known)
    with errors_located_in(study.origin):
        lines, periods = _lines(model), solvers.natural_periods(model.system)
        severe = mooring_model(in_one_sea_state(study))
        cpu_time = _time_one_simulation(severe)
    return Check(
        *known,
        lines,
        dict(zip(DEGREES_OF_FREEDOM, periods.tolist(), strict=True)),
        _seas(model, severe),
        model.simulator.longest_step,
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
    shares = utilisation_at_rest(mooring, statics)
    for index, line in enumerate(mooring.lines):
        own = np.equal(mooring.section_lines, index)
        checks.append(
            LineCheck(
                line.name,
                length=sum(section.length for section in line.sections),
                pretension=float(statics.tension_b[index]),
                anchor_tension=float(statics.tension_a[index]),
                breaking_strength=float(strengths[own].min()),
                utilisation=float(shares[index]),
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
    return seas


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
