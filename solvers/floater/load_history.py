"""A load on the floater that is given as a time series."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from solvers.arrays import Floats, Vector
from solvers.checks import require_finite
from uq.reading import InputError


@dataclass(frozen=True, eq=False)
class LoadHistory:
    """Forces and moments at a point of the hull, such as a tower's base loads from an aeroelastic code.

    The load does not answer to the hull's motion. A simulation starts in equilibrium under the mean load, or
    under the first row if it has no transient.

    Args:
        time: Increasing times (s). The first corresponds to the end of the simulation's transient.
        loads: Array (time, 6) of the forces (N), and the moments about `point` (N m).
        point: Where they act (x, y, z), in the floater's axes (m).
        axes: `"floater"` if the components turn and tilt with the hull, or `"fixed"` if they do not.
    """

    time: Floats
    loads: Floats
    point: Vector
    axes: Literal["floater", "fixed"]

    def __post_init__(self) -> None:
        if len(self.time) < 2 or np.shape(self.loads) != (len(self.time), 6):
            raise InputError("a load history needs two or more times, and six values at each.")
        if not (
            np.isfinite(self.loads).all() and np.isfinite(self.time).all() and np.diff(self.time).min() > 0
        ):
            raise InputError("a load history needs rising times and a finite number for every value.")
        require_finite("load history", point=sum(self.point))
        if self.axes not in ("floater", "fixed"):
            raise InputError(f"a load history's axes must be 'floater' or 'fixed', not {self.axes!r}.")

    @property
    def mean(self) -> Floats:
        """The mean forces (N) and moments about `point` (N m)."""
        mean: Floats = np.trapezoid(self.loads, self.time, axis=0) / (self.time[-1] - self.time[0])
        return mean
