"""What comes out of a simulation."""

from dataclasses import dataclass
from enum import Enum

import numpy as np

from solvers.arrays import Floats
from solvers.lines.mooring import Mooring


class Failure(Enum):
    NO_EQUILIBRIUM = "no equilibrium"
    NOT_CONVERGED = "not converged"


@dataclass(frozen=True, eq=False)
class Series:
    """At the solver's own, uneven steps after the transient.

    `motion` is (time, 6) in metres and degrees, with roll and pitch about the hull's axes. `tension` is
    (time, line) at end B. Each line's nodes are in `shapes` at the mean-load equilibrium, and in
    `peak_shapes` at the moment of the largest tension.
    """

    time: Floats
    elevation: Floats
    motion: Floats
    tension: Floats
    shapes: tuple[Floats, ...]
    peak_shapes: tuple[Floats, ...]


@dataclass(frozen=True, eq=False)
class Outcome:
    """Statistics after the transient, by line or by section; NaN if the simulation failed.

    A section's maximum is over its two ends. Its mean, deviation and cycles are those of the end that has
    more tension in still water, and a line's are those of its most loaded section. `equivalent_range` is
    the one cycle that does all the fatigue damage: (sum of n range ** m) ** (1 / m), with the exponent m of
    the section's fatigue curve or else 3. `break_time` is NaN for a line that holds.
    """

    failure: Failure | None
    reason: str
    retried: bool
    steps: int
    sweeps: int
    max_tension: Floats
    mean_tension: Floats
    std_tension: Floats
    final_tension: Floats
    anchor_uplift: Floats
    break_time: Floats
    section_max: Floats
    section_mean: Floats
    section_std: Floats
    equivalent_range: Floats
    fatigue_damage: Floats
    max_offset: float = np.nan
    max_tilt: float = np.nan
    outside_linear: bool = False
    series: Series | None = None

    @classmethod
    def failed(cls, mooring: Mooring, failure: Failure, reason: str) -> "Outcome":
        by_line = {name: np.full(len(mooring.lines), np.nan) for name in _BY_LINE}
        by_section = {name: np.full(len(mooring.sections), np.nan) for name in _BY_SECTION}
        return cls(failure, reason, True, 0, 0, **by_line, **by_section)  # type: ignore[arg-type]


_BY_LINE = ("max_tension", "mean_tension", "std_tension", "final_tension", "anchor_uplift", "break_time")
_BY_SECTION = ("section_max", "section_mean", "section_std", "equivalent_range", "fatigue_damage")
