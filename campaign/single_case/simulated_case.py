"""The inputs and results of one simulation, from which its tables and plots are made."""

from dataclasses import dataclass

import numpy as np

from campaign.models.mooring import section_strengths
from solvers import Outcome, Series
from solvers.arrays import Floats
from solvers.lines.mooring import Mooring


@dataclass(frozen=True, eq=False)
class SimulatedCase:
    """`weather` is in compass directions; `outcome` holds the statistics that a campaign would store."""

    title: str
    weather: dict[str, float]
    parameters: dict[str, float]
    mooring: Mooring
    absent: tuple[str, ...]
    outcome: Outcome
    series: Series

    @property
    def lines(self) -> tuple[str, ...]:
        return tuple(line.name for line in self.mooring.lines)

    @property
    def utilisation(self) -> Floats:
        """By line, that of its worst section; NaN where a strength is not known."""
        shares = self.outcome.section_max / section_strengths(self.mooring)
        owners = np.array(self.mooring.section_lines)
        return np.array([shares[owners == line].max() for line in range(len(self.lines))])
