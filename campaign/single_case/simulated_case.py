"""The inputs and results of one simulation, from which its tables and plots are made."""

from dataclasses import dataclass

import numpy as np

from campaign.models.mooring import section_strengths
from solvers import Outcome, Series
from solvers.arrays import Floats
from solvers.lines.mooring import Mooring


@dataclass(frozen=True, eq=False)
class SimulatedCase:
    """The inputs and results of one simulation.

    Args:
        title: The study's name, with the seed or the sample number.
        weather: The sea state, wind and current, in m, s, m/s and compass degrees.
        parameters: The value of each uncertain parameter by dotted key, in that key's unit.
        mooring: The mooring that was simulated.
        absent: The names of the lines that were left out.
        outcome: The statistics that a campaign would store, such as each line's largest tension.
        series: The time series of wave elevation, motion and tension.
        warnings: What weakens the result: the study's warnings, and those of this simulation.
    """

    title: str
    weather: dict[str, float]
    parameters: dict[str, float]
    mooring: Mooring
    absent: tuple[str, ...]
    outcome: Outcome
    series: Series
    warnings: tuple[str, ...] = ()

    @property
    def lines(self) -> tuple[str, ...]:
        """The names of the lines."""
        return tuple(line.name for line in self.mooring.lines)

    @property
    def utilisation(self) -> Floats:
        """Each line's largest ratio of a section's peak tension to its MBL; NaN if an MBL is unknown."""
        shares = self.outcome.section_max / section_strengths(self.mooring)
        owners = np.array(self.mooring.section_lines)
        return np.array([shares[owners == line].max() for line in range(len(self.lines))])
