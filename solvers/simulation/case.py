"""What goes into a simulation."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from solvers.arrays import Floats
from solvers.checks import require_non_negative, require_positive
from solvers.sea.state import SeaState
from solvers.system import System
from uq.reading import InputError


@dataclass(frozen=True)
class Settings:
    """The length and the numerical settings of a simulation.

    Args:
        duration: Simulated time after the transient (s).
        transient: Start-up time (s) that is left out of the statistics. If None, it is chosen from the
            natural periods.
        step: Longest time step (s), or None to have it chosen. Steps adapt to the error in tension, and a
            value below the one that would be chosen shortens all steps in proportion.
        wave_band: Lowest and highest frequency of the wave spectrum that is simulated (rad/s).
        line_waves: Whether the wave kinematics act on the lines.
    """

    duration: float = 10800.0
    transient: float | None = None
    step: float | None = None
    wave_band: tuple[float, float] = (0.15, 2.5)
    line_waves: bool = True

    def __post_init__(self) -> None:
        require_positive("simulation", duration=self.duration, step=self.step)
        require_non_negative("simulation", transient=self.transient)
        if not 0 < self.wave_band[0] < self.wave_band[1] < math.inf:
            raise InputError(
                f"simulation: wave_band must be two rising frequencies above 0, not {self.wave_band}."
            )


@dataclass(frozen=True, eq=False)
class Case:
    """The input of one simulation.

    Args:
        sea: The sea state.
        u: The `Simulator.dim` standard normal variables of the waves and gusts. They may be left out if the
            sea state has neither a wave spectrum nor gusty wind.
        system: A variant of the simulator's system for this case, with the same lines and sections but other
            parameter values.
        break_times: Times (s after the transient) at which lines break, by the name of the line.
        break_tensions: For each section, the tension (N) at which its line breaks.
        holding_load: A force (N) and moment (N m) that hold the floater aside and are released as the
            simulation begins, for a free-decay test.
        turbine_available: False parks the floater's wind turbine in any wind, as after a fault.
    """

    sea: SeaState
    u: Floats = field(default_factory=lambda: np.zeros(0))
    system: System | None = None
    break_times: Mapping[str, float] = field(default_factory=dict)
    break_tensions: Sequence[float] | Floats | None = None
    holding_load: Sequence[float] = (0.0,) * 6
    turbine_available: bool = True
