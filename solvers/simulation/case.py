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
    """Times in seconds; None is chosen for the system.

    Steps adapt to the error in tension, and `step` is the longest. Giving a shorter one than would be chosen
    shortens all steps in proportion. `wave_band` (rad/s) is the part of the spectrum that is simulated, and
    `line_waves` whether its flow acts on the lines.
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
    """A sea state, and the standard normals `u` of its waves and gusts.

    `system` gives this case its own parameters, on the same lines and sections. Lines break at `break_times`
    (by name), or when a section reaches its `break_tensions`. `holding_load` is a force and moment that holds
    the floater aside and lets go as the simulation begins, for a free decay.
    """

    sea: SeaState
    u: Floats = field(default_factory=lambda: np.zeros(0))
    system: System | None = None
    break_times: Mapping[str, float] = field(default_factory=dict)
    break_tensions: Sequence[float] | Floats | None = None
    holding_load: Sequence[float] = (0.0,) * 6
