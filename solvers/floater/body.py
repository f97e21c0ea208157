"""A rigid floater. All matrices are (6, 6), about the origin of its hydrodynamic coefficients."""

from dataclasses import dataclass, field

import numpy as np

from solvers.arrays import Floats, Vector
from solvers.checks import require_positive
from solvers.floater.hydrodynamics import Hydrodynamics
from solvers.floater.load_history import LoadHistory
from solvers.floater.members import Member, Plate
from solvers.turbine.turbine import Turbine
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
    """Wind or current load on the floater, by the direction of the relative flow.

    The load is `coefficients * speed^2`, interpolated linearly between directions.

    Args:
        directions: Directions that the flow goes towards (degrees, anticlockwise from the floater's x axis).
            They must cover the whole circle in steps of at most 90 degrees.
        coefficients: Array (direction, 6) of forces (N) and moments (N m) in the floater's axes, per (m/s)^2
            of relative flow.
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
        """Interpolate the coefficients.

        Args:
            degrees: Directions that the flow goes towards (degrees).

        Returns:
            Array (direction, 6) of forces (N) and moments (N m) per (m/s)^2.
        """
        columns = np.asarray(self.coefficients).T
        return np.stack([np.interp(degrees, self.directions, column, period=360) for column in columns], -1)


@dataclass(frozen=True, eq=False)
class Floater:
    """A rigid floating body with six degrees of freedom.

    Matrices of shape (6, 6) are about the origin of the hydrodynamic coefficients, in the order surge, sway,
    heave, roll, pitch, yaw, and in SI units with angles in radians.

    Args:
        hydrodynamics: Frequency-domain coefficients of the hull.
        mass: Mass (kg), without added mass.
        centre_of_gravity: Position (x, y, z) of the centre of gravity (m).
        inertia: Inertia tensor (3, 3) about the centre of gravity (kg m^2).
        static_load: Buoyancy less weight, as a force (N) and moment (N m) at the origin. If None, the floater
            is ballasted to float at its drawn position on its intact mooring.
        linear_damping: Matrix (6, 6) added to the radiation damping (N s/m in translation).
        quadratic_damping: Matrix B (6, 6) of the load `-B (|v| v)` (N s^2/m^2 in translation). The velocity v
            is relative to the surface current, unless `current` gives the current load.
        extra_stiffness: Matrix (6, 6) added to the hydrostatic and mooring stiffness (N/m in translation).
        wind: Wind load coefficients, or None for no wind load.
        wind_height: Height (m) at which the wind speed for `wind` is taken.
        current: Current load coefficients, or None.
        turret: Position (x, y) of a turret (m). With one, the fairleads do not yaw with the hull.
        full_qtf: Whether slow drift comes from `hydrodynamics.qtf` instead of Newman's approximation.
        wave_drift_damping: Whether to include wave-drift damping, by Aranha's formula.
        angle_limit: A simulation is flagged as outside linear hydrodynamics if the hull tilts, or yaws from
            the heading that its wave loads were computed for, by more than this angle (degrees).
        immersion_limit: It is also flagged if the wave surface at the origin leaves the drawn water line by
            more than this distance (m). None sets no limit.
        members: Cylinders of the hull that carry Morison drag.
        plates: Heave plates.
        turbine: A wind turbine, whose mass is part of `mass`, or None.
        load_history: A load that is given as a time series, or None.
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
    members: tuple[Member, ...] = ()
    plates: tuple[Plate, ...] = ()
    turbine: Turbine | None = None
    load_history: LoadHistory | None = None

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
        """Compute the rigid-body mass matrix, without added mass.

        Returns:
            Matrix (6, 6) about the origin (kg, kg m and kg m^2).
        """
        x, y, z = self.centre_of_gravity
        arm = np.array([[0.0, -z, y], [z, 0.0, -x], [-y, x, 0.0]])
        moment = self.mass * arm
        return np.block([[self.mass * np.eye(3), -moment], [moment, self.inertia - moment @ arm]])

    def restoring(self, gravity: float) -> Floats:
        """Compute the restoring stiffness of buoyancy and weight in heave, roll and pitch.

        Args:
            gravity: Acceleration of gravity (m/s^2).

        Returns:
            Matrix (6, 6) about the origin (N/m in heave, N m/rad in roll and pitch).
        """
        stiffness = np.zeros((6, 6))
        stiffness[2:5, 2:5] = self.hydrodynamics.hydrostatics[2:5, 2:5]
        stiffness[[3, 4], [3, 4]] -= self.mass * gravity * self.centre_of_gravity[2]
        return stiffness
