"""What comes out of a simulation."""

from dataclasses import dataclass, field
from enum import Enum

import numpy as np

from solvers.arrays import Floats
from solvers.lines.mooring import Mooring


class Failure(Enum):
    """Why a simulation gave no result. This is a numerical failure, not a failure of the mooring.

    Attributes:
        NO_EQUILIBRIUM: No static equilibrium was found under the mean loads.
        NOT_CONVERGED: The time stepping did not converge, or its steps stayed too short to finish.
    """

    NO_EQUILIBRIUM = "no equilibrium"
    NOT_CONVERGED = "not converged"


@dataclass(frozen=True, eq=False)
class Series:
    """The time series of one simulation after its transient, at the solver's own uneven steps.

    Args:
        time: Times (s).
        elevation: Wave elevation at the floater (m).
        motion: Array (time, 6) of surge, sway and heave (m), then roll, pitch and yaw (degrees). Roll and
            pitch are about the hull's axes.
        tension: Array (time, line) of the tension at end B (N).
        shapes: For each line, its node positions (node, 3) in equilibrium under the mean loads (m).
        peak_shapes: The same at the instant of the largest tension (m).
        turbine: Array (time, 4) of the wind's mean over the rotor (m/s), the thrust along its shaft (N), its
            speed (rpm) and the blade pitch (degrees), or None without a turbine. The last two are NaN unless
            it operates under a controller.
    """

    time: Floats
    elevation: Floats
    motion: Floats
    tension: Floats
    shapes: tuple[Floats, ...]
    peak_shapes: tuple[Floats, ...]
    turbine: Floats | None = None


@dataclass(frozen=True, eq=False)
class Outcome:
    """The statistics of one simulation after its transient. They are NaN if the simulation failed.

    A section's mean, standard deviation and cycles are those of its end with the higher tension in still
    water. A line's mean and standard deviation are those of its section with the highest such tension.

    Args:
        failure: Why the simulation gave no result, or None if it finished.
        reason: The failure in words, or an empty string.
        retried: Whether the first attempt failed.
        steps: Number of time steps.
        sweeps: Number of Newton iterations.
        max_tension: Maximum tension of each line (N).
        mean_tension: Mean tension of each line (N).
        std_tension: Standard deviation of the tension of each line (N).
        final_tension: Tension at end B of each line at the last instant (N).
        anchor_uplift: Maximum upward force on each line's anchor (N), or zero for a line without one.
        break_time: Time at which each line broke (s), or NaN if it held.
        section_max: Maximum tension over the two ends of each section (N).
        section_mean: Mean tension of each section (N).
        section_std: Standard deviation of the tension of each section (N).
        equivalent_range: For each section, the range (N) of the single cycle that does the same fatigue
            damage, `(sum of n range^m)^(1 / m)`. The exponent m is that of its fatigue curve, or else 3.
        fatigue_damage: Miner's sum of each section over the simulation, or NaN without a fatigue curve.
        max_offset: Maximum horizontal offset of the floater's origin, or of its turret (m).
        max_tilt: Maximum tilt of the floater (degrees).
        outside_linear: Whether the floater exceeded its `angle_limit` or `immersion_limit`.
        series: The time series, if they were asked for.
        operating: Whether the floater has a wind turbine that was operating.
        anchor_tension: Maximum tension at each line's anchor (N), or zero for a line without one.
        section_clearance: Least height of each section above the seabed (m), apart from an anchor. It is
            zero if the section touched the seabed.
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
    operating: bool = False
    anchor_tension: Floats = field(default_factory=lambda: np.empty(0))
    section_clearance: Floats = field(default_factory=lambda: np.empty(0))

    @classmethod
    def failed(cls, mooring: Mooring, failure: Failure, reason: str) -> "Outcome":
        """Make the outcome of a simulation that gave no result.

        Args:
            mooring: The mooring, which sets the numbers of lines and sections.
            failure: The kind of failure.
            reason: The failure in words.

        Returns:
            An outcome whose statistics are all NaN.
        """
        by_line = {name: np.full(len(mooring.lines), np.nan) for name in _BY_LINE}
        by_section = {name: np.full(len(mooring.sections), np.nan) for name in _BY_SECTION}
        return cls(failure, reason, True, 0, 0, **by_line, **by_section)  # type: ignore[arg-type]


_BY_LINE = (
    "max_tension",
    "mean_tension",
    "std_tension",
    "final_tension",
    "anchor_uplift",
    "anchor_tension",
    "break_time",
)
_BY_SECTION = (
    "section_max",
    "section_mean",
    "section_std",
    "equivalent_range",
    "fatigue_damage",
    "section_clearance",
)
