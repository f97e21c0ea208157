"""The worst stored sample, simulated again for its time series."""

import warnings
from dataclasses import dataclass

import numpy as np

from campaign.errors import CampaignError
from campaign.html import Page
from campaign.models.contract import Status
from campaign.single_case import simulation_page as plots
from campaign.single_case.simulation import Simulation, simulate_sample
from campaign.single_case.weather import describe_weather
from campaign.store import Results
from campaign.study import Study
from solvers.errors import ModelWarning
from uq.reading import InputError

_SAME = 1e-3  # Of the largest tension. Another processor may round differently.


@dataclass(frozen=True)
class Rerun:
    """`simulation` is None when the sample could not be repeated. `warnings` then say why."""

    sample: int
    simulation: Simulation | None
    warnings: tuple[str, ...] = ()


def simulate_again(results: Results) -> Rerun | None:
    """Only for a study of a mooring, so that no code in the store is run. None while nothing has finished."""
    stored = results.samples
    done = np.isin(stored["status"].values, (Status.OK, Status.RETRIED))
    if not done.any():
        return None
    sample = int(np.argmax(np.where(done, stored["response"].values, -np.inf)))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ModelWarning)  # The report says the same in its own place.
            simulation = simulate_sample(results, sample)
    except (CampaignError, InputError) as error:
        return Rerun(sample, None, (f"The worst sample, {sample}, could not be simulated again: {error}",))
    before = stored["max_tension"].values[sample]
    now = simulation.outcome.max_tension[: len(before)]  # Power cables come last, and are not stored.
    line = int(np.argmax(np.abs(now - before)))
    if abs(now[line] - before[line]) <= _SAME * before.max():
        return Rerun(sample, simulation)
    warning = (
        f"Simulated again, sample {sample} does NOT reproduce its stored maximum: line "
        f"{simulation.lines[line]} reaches {now[line] / 1e3:,.0f} kN, and {before[line] / 1e3:,.0f} kN is "
        "stored. The estimates use the stored values. Compare the solver versions in the section Versions."
    )
    return Rerun(sample, simulation, (warning,))


def add_worst(page: Page, rerun: Rerun | None, study: Study) -> None:
    if rerun is None:
        return
    page.heading("The worst sample")
    if (simulation := rerun.simulation) is None:
        page.warnings(rerun.warnings)
        return
    outcome = simulation.outcome
    same = "" if rerun.warnings else f", and reproduces every line's stored maximum within {100 * _SAME:g} %"
    page.text(
        f"Sample {rerun.sample} has the largest response of those that did not fail, however unlikely it is: "
        f"{describe_weather(simulation.weather)}. It was simulated again for this report{same}. "
        f"Its largest offset is {outcome.max_offset:.3g} m and its largest tilt {outcome.max_tilt:.3g} deg."
    )
    nonlinear = "Its motions leave the range in which linear hydrodynamics holds."
    page.warnings([*rerun.warnings, *[nonlinear] * outcome.outside_linear])
    page.table(plots.LINE_COLUMNS, plots.line_rows(simulation))
    if simulation.parameters:
        rows = [(item.name, simulation.parameters[item.name], item.units) for item in study.parameters]
        page.table(("Uncertain parameter", "Value", "Units"), rows)
    page.plots(plots.tension_plot(simulation))
    page.plots(*plots.peak_plots(simulation))
    page.plots(
        *plots.motion_plots(simulation),
        caption="The time series are thinned for plotting, and every peak is kept.",
    )
