"""How the peak tensions in a severe sea state depend on the time step and the number of segments."""

import warnings
from dataclasses import dataclass, replace

import numpy as np

import solvers
from campaign.errors import CampaignError
from campaign.models import MooringModel
from campaign.models.variables import weather_of
from campaign.single_case.simulation import realisations
from solvers.arrays import Floats
from solvers.errors import ModelWarning

TOLERANCE = 0.02
REALISATIONS = 8


@dataclass(frozen=True)
class LineConvergence:
    """How one line's peak tension changes when the simulation is refined.

    Args:
        name: The line's name.
        max_tension: The peak tension in N, averaged over the realisations.
        half_step: Its relative change with half the time step.
        twice_the_segments: Its relative change with twice as many segments.
        both: Its relative change with both refinements.
    """

    name: str
    max_tension: float
    half_step: float
    twice_the_segments: float
    both: float


@dataclass(frozen=True)
class Convergence:
    """The result of the convergence check.

    Args:
        sea_state: The weather that was simulated, in m, s, m/s and compass degrees.
        lines: The result for each line that carries tension.
        largest_change: The largest magnitude of any of the relative changes.
    """

    sea_state: dict[str, float]
    lines: list[LineConvergence]
    largest_change: float


def check_convergence(model: MooringModel) -> Convergence:
    """Refine a model that has one fixed sea state. Every refinement gets the same waves and wind."""
    u, simulator = realisations(model, REALISATIONS, seed=1), model.simulator
    cases = [model.case(row) for row in u]

    def mean_peaks(system: solvers.System, step: float | None) -> Floats:
        settings = replace(simulator.settings, step=step, transient=simulator.transient)
        outcomes = solvers.Simulator(system, settings).run(cases)
        for outcome in outcomes:
            if outcome.failure is not None:
                raise CampaignError(f"a simulation of the convergence check failed: {outcome.reason}")
        return np.asarray(np.mean([outcome.max_tension for outcome in outcomes], axis=0))

    coarse, fine, step = model.system, solvers.refined(model.system), simulator.step
    own = simulator.settings.step  # Unless it is given, the step follows the sea.
    base = mean_peaks(coarse, own)
    refined = np.array([mean_peaks(coarse, step / 2), mean_peaks(fine, own), mean_peaks(fine, step / 2)])
    lines = [
        LineConvergence(name, float(base[line]), *(refined[:, line] / base[line] - 1).tolist())
        for line, name in enumerate(model.lines)
        if base[line] > 0
    ]
    largest = max(max(map(abs, (line.half_step, line.twice_the_segments, line.both))) for line in lines)
    if largest > TOLERANCE:
        message = f"refining moves a peak tension by {largest:.1%}. Lower simulation.step, or add segments."
        warnings.warn(message, ModelWarning, stacklevel=1)
    return Convergence(weather_of(model.conditions(u[:1])), lines, largest)
