"""A rigid floater. All matrices are (6, 6), about the origin of its hydrodynamic coefficients."""

from dataclasses import dataclass, field

import numpy as np

from solvers.arrays import Floats, Vector
from solvers.checks import require_positive
from solvers.floater.hydrodynamics import Hydrodynamics
from uq.reading import InputError

MAX_DRAG_GAP = 90.0
_SHAPES = {
    "centre_of_gravity": (3,),
    "inertia": (3, 3),
    "static_load": (6,),
    "linear_damping": (6, 6),
    "quadratic_damping": (6, 6),
    "extra_stiffness": (6, 6),
    "turret": (2,),
}


@dataclass(frozen=True, eq=False)
class DragTable:
    """Load (direction, 6) in the floater's axes for each (m/s)^2 of relative flow.

    Directions (degrees) are those the flow goes towards, anticlockwise from the floater's x axis. They
    go round the whole circle, and loads between them are interpolated linearly.
    """

    directions: Floats
    coefficients: Floats

    def __post_init__(self) -> None:
        if (
            np.shape(self.coefficients) != (len(self.directions), 6)
            or not np.isfinite(self.coefficients).all()
        ):
            raise InputError("a drag table needs six finite coefficients for each of its directions.")
        around = np.unique(np.asarray(self.directions) % 360)
        if not len(around) or not np.diff(around, append=around[0] + 360).max() <= MAX_DRAG_GAP:
            raise InputError(
                f"a drag table must go round the whole circle, in steps of at most {MAX_DRAG_GAP:g} degrees."
            )

    def at(self, degrees: Floats) -> Floats:
        columns = np.asarray(self.coefficients).T
        return np.stack([np.interp(degrees, self.directions, column, period=360) for column in columns], -1)


@dataclass(frozen=True, eq=False)
class Floater:
    """`inertia` is the (3, 3) tensor about the centre of gravity.

    `static_load` is buoyancy less weight as a force and moment at the origin; when None, the floater is
    ballasted to float at its drawn position on its intact mooring. Quadratic damping is -B (|v| v), on the
    velocity relative to the surface current unless `current` gives that load. The wind is taken at
    `wind_height`. With a `turret` (x, y), the fairleads do not turn with the hull. With `full_qtf`, slow
    drift comes from `hydrodynamics.qtf` in place of Newman's approximation.

    A simulation is flagged as outside linear hydrodynamics when the hull tilts, or yaws from the heading that
    its wave loads were made for, by more than `angle_limit` degrees, or when the wave surface at the origin
    leaves the drawn water line by more than `immersion_limit` metres.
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
    angle_limit: float = 15.0
    immersion_limit: float | None = None

    def __post_init__(self) -> None:
        require_positive(
            "floater", mass=self.mass, wind_height=self.wind_height, angle_limit=self.angle_limit
        )
        require_positive("floater", immersion_limit=self.immersion_limit)
        for name, shape in _SHAPES.items():
            value = getattr(self, name)
            if value is not None and (np.shape(value) != shape or not np.isfinite(value).all()):
                raise InputError(f"floater: {name} must be {' x '.join(map(str, shape))} finite numbers.")
        if np.linalg.eigvalsh(self.inertia).min() <= 0:
            raise InputError(
                "floater: inertia must be positive about every axis through the centre of gravity."
            )
        if min(np.diag(self.linear_damping).min(), np.diag(self.quadratic_damping).min()) < 0:
            raise InputError(
                "floater: a diagonal term of damping is negative. Damping must oppose the motion."
            )
        if self.full_qtf and self.hydrodynamics.qtf is None:
            raise InputError("floater: a full QTF is asked for, but the coefficients hold none.")

    def mass_matrix(self) -> Floats:
        x, y, z = self.centre_of_gravity
        arm = np.array([[0.0, -z, y], [z, 0.0, -x], [-y, x, 0.0]])
        moment = self.mass * arm
        return np.block([[self.mass * np.eye(3), -moment], [moment, self.inertia - moment @ arm]])

    def restoring(self, gravity: float) -> Floats:
        """Stiffness of buoyancy and weight in heave, roll and pitch."""
        stiffness = np.zeros((6, 6))
        stiffness[2:5, 2:5] = self.hydrodynamics.hydrostatics[2:5, 2:5]
        stiffness[[3, 4], [3, 4]] -= self.mass * gravity * self.centre_of_gravity[2]
        return stiffness
