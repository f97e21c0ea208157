"""A rigid floater. All matrices are (6, 6), about the origin of its hydrodynamic coefficients."""

from dataclasses import dataclass, field

import numpy as np

from solvers.arrays import Floats, Vector
from solvers.floater.hydrodynamics import Hydrodynamics


@dataclass(frozen=True, eq=False)
class DragTable:
    """Load (direction, 6) in the floater's axes for each (m/s)^2 of relative flow.

    Directions (degrees) are those the flow goes towards, anticlockwise from the floater's x axis. They
    go round the whole circle, and loads between them are interpolated linearly.
    """

    directions: Floats
    coefficients: Floats


@dataclass(frozen=True, eq=False)
class Floater:
    """`inertia` is the (3, 3) tensor about the centre of gravity.

    `static_load` is buoyancy less weight as a force and moment at the origin; when None, the floater is
    ballasted to float at its drawn position on its intact mooring. Quadratic damping is -B (|v| v), on the
    velocity relative to the surface current unless `current` gives that load. The wind is taken at
    `wind_height`. With a `turret` (x, y), the fairleads do not turn with the hull. With `full_qtf`, slow
    drift comes from `hydrodynamics.qtf` in place of Newman's approximation.
    """

    hydrodynamics: Hydrodynamics
    mass: float
    centre_of_gravity: Vector
    inertia: Floats
    static_load: Floats | None = None
    linear_damping: Floats = field(default_factory=lambda: np.zeros((6, 6)))
    quadratic_damping: Floats = field(default_factory=lambda: np.zeros((6, 6)))
    extra_stiffness: Floats = field(default_factory=lambda: np.zeros((6, 6)))
    wind: DragTable | None = None
    wind_height: float = 10.0
    current: DragTable | None = None
    turret: tuple[float, float] | None = None
    full_qtf: bool = False
    wave_drift_damping: bool = False
