"""One simulation with its time series: a chosen sea state, or a stored sample again."""

from dataclasses import replace
from itertools import compress
from pathlib import Path
from typing import Literal

import numpy as np

from campaign.errors import CampaignError
from campaign.methods import recover_inputs
from campaign.models import MooringModel, build_model
from campaign.models.checks import checked_model
from campaign.models.contract import Status
from campaign.models.variables import weather_of
from campaign.output.csv_files import write_csv
from campaign.single_case.motion import DEGREES_OF_FREEDOM
from campaign.single_case.resolution import resolution_warnings
from campaign.single_case.simulated_case import SimulatedCase
from campaign.single_case.weather import in_one_sea_state
from campaign.store import Results, open_results
from campaign.study import Study, load_study
from campaign.study.consistency import warn
from campaign.study.warning_log import WarningLog
from solvers.arrays import Floats
from solvers.lines.plausibility import curve_warnings, warn_of
from uq.reading import InputError

_TURBINE_COLUMNS = ("rotor_wind", "thrust", "rotor_speed", "blade_pitch")


class Simulation(SimulatedCase):
    """One simulation with its time series, which can be saved. `SimulatedCase` describes its fields."""

    def save(self, directory: str | Path) -> tuple[Path, Path]:
        """Write the time series and a page of plots.

        Args:
            directory: The folder to write them in.

        Returns:
            The paths of `series.csv` and `simulation.html`.
        """
        from campaign.single_case.simulation_page import simulation_page  # Plotting loads Bokeh.

        table, series = Path(directory) / "series.csv", self.series
        columns = ["time", "elevation", *DEGREES_OF_FREEDOM, *(f"tension_{name}" for name in self.lines)]
        values = np.column_stack([series.time, series.elevation, series.motion, series.tension])
        if series.turbine is not None:
            known = np.isfinite(series.turbine[0])
            columns += compress(_TURBINE_COLUMNS, known)
            values = np.column_stack([values, series.turbine[:, known]])
        write_csv(table, columns, map(np.ndarray.tolist, values))
        return table, simulation_page(self).save(table.with_name("simulation.html"))


def simulate(
    study: Study | str | Path, *, seed: int = 1, return_period: float | None = None, **weather: float
) -> Simulation:
    """Simulate one sea state and keep its time series. Uncertain parameters are at their means.

    The sea state is the study's `[sea_state]`. In a study with a climate, it is the Hs of a return period,
    with the median wave period, wind and current for that Hs, all from the commonest wave direction.

    Args:
        study: A loaded study, its file or folder, or the name of an example.
        seed: The seed of the random waves and wind gusts.
        return_period: The return period of Hs in years, 100 by default. It needs a climate.
        **weather: Values that replace those of the sea state: `hs` (m), `tp` or `tz` (s), `wind_speed` and
            `current_speed` (m/s), and `waves_from`, `wind_from` and `current_towards` (compass degrees). Wind
            and current turn with `waves_from` unless their directions are given.

    Returns:
        The simulation, with its statistics and time series.

    Raises:
        InputError: If the study has no mooring, or the weather is not valid.
        CampaignError: If the simulation fails.

    Examples:
        The line that points into the weather carries the largest mean tension.

        >>> import moorcast
        >>> study = moorcast.load_study("demo", {"simulation.duration": 600})
        >>> result = moorcast.simulate(study, hs=8.0, tp=12.0, waves_from=45.0)
        >>> result.lines[result.outcome.mean_tension.argmax()]
        'leg1'
    """
    if seed < 0:
        raise InputError(f"the seed must be zero or more, not {seed}.")
    study = load_study(study)
    require_mooring(study)
    log = WarningLog(study.warnings)
    with log.recording():
        one_sea = in_one_sea_state(study, return_period, weather)
        model = checked_model(one_sea)
    assert isinstance(model, MooringModel)
    with log.recording():
        u = realisations(model, 1, seed)[0]
        simulation = _simulation(model, u, f"{study.name}, seed {seed}")
        warn_of(resolution_warnings(model.simulator, model.case(u), simulation.series.tension))
    return replace(simulation, warnings=tuple(log.texts))


def simulate_sample(results: Results | str | Path, sample: int | Literal["worst"] = "worst") -> Simulation:
    """Simulate one of a campaign's samples again, to see its time series.

    Args:
        results: The campaign's results, or its folder.
        sample: The sample's number, from 0. `"worst"` is the sample with the largest response among those
            whose simulation succeeded.

    Returns:
        The simulation. A warning is given if its peak tensions differ from the stored ones by over 0.1 %.

    Raises:
        InputError: If there is no such sample, or the study has no mooring.
        CampaignError: If the simulation fails.
    """
    results = results if isinstance(results, Results) else open_results(results)
    log = WarningLog()
    with log.recording():
        for text in results.warnings:
            warn(text)
        simulation = _repeat(results, sample)
    return replace(simulation, warnings=tuple(log.texts))


def _repeat(results: Results, sample: int | Literal["worst"]) -> Simulation:
    model, stored = mooring_model(results.study), results.samples
    done = np.isin(stored["status"].values, (Status.OK, Status.RETRIED))
    if sample == "worst":
        if not done.any():
            raise InputError(f"{results.directory} holds no finished simulation yet.")
        sample = int(np.argmax(np.where(done, stored["response"].values, -np.inf)))
    elif not 0 <= sample < len(done):
        raise InputError(f"{results.directory} holds samples 0 to {len(done) - 1}, not {sample}.")
    u = recover_inputs(results, [sample], model=model)[0]
    again = _simulation(model, u, f"{results.study.name}, sample {sample}")
    peaks = again.outcome.max_tension[: len(model.lines)]
    if done[sample] and not np.allclose(peaks, stored["max_tension"][sample], rtol=1e-3):
        warn(f"sample {sample} gives other tensions than those stored. Has moorcast been upgraded?")
    return again


def require_mooring(study: Study) -> None:
    if not study.settings.response.uses_mooring:
        raise InputError(
            f"{study.origin}: its response comes from another model, so there is no mooring to run."
        )


def mooring_model(study: Study) -> MooringModel:
    require_mooring(study)
    model = build_model(study)
    assert isinstance(model, MooringModel)
    return model


def realisations(model: MooringModel, count: int, seed: int) -> Floats:
    """Rows of `u` with random waves and wind, and all else at its median."""
    u = np.random.default_rng(seed).standard_normal((count, model.dim))
    u[:, : model.inputs.waves.start] = 0
    return u


def _simulation(model: MooringModel, u: Floats, title: str) -> Simulation:
    case, rows = model.case(u), model.conditions(u[None])
    outcome = model.simulator.run([case], series=True)[0]
    if outcome.failure is not None or outcome.series is None:
        raise CampaignError(f"the simulation failed ({title}): {outcome.reason}")
    if outcome.outside_linear:
        warn("the motions leave the range in which linear hydrodynamics holds.")
    warn_of(curve_warnings((case.system or model.system).mooring, outcome.section_max))
    names = model.inputs.parameter_names
    return Simulation(
        title,
        weather_of(rows),
        {name: float(rows["parameter_value"][0, column]) for column, name in enumerate(names)},
        (case.system or model.system).mooring,
        model.system.absent,
        outcome,
        outcome.series,
    )
