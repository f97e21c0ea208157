"""Which columns of the standard normal variables `u` stand for which random inputs."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from solvers.arrays import Floats
from uq.variables import Variables


@dataclass(frozen=True)
class Inputs:
    """Slices of the columns, in this order; any may be empty.

    `strengths` has one column for each line, then one that all lines share. `waves` and `wind` hold cosine
    and sine amplitudes alternately. In models other than the mooring, `waves` holds the model's own normals.
    `availability` lies between `strengths` and `waves`, and has one column if a turbine may be out of order.
    """

    climate: slice
    parameters: slice
    strengths: slice
    waves: slice
    wind: slice
    parameter_names: tuple[str, ...]
    variables: Variables | None
    availability: slice = field(default_factory=lambda: slice(0, 0))

    @property
    def dim(self) -> int:
        return int(self.wind.stop)

    @property
    def long_term(self) -> slice:
        return slice(0, self.parameters.stop)

    @property
    def short_term(self) -> slice:
        return slice(self.waves.start, self.wind.stop)

    def parameter_values(self, normals: ArrayLike) -> Floats:
        """Physical values (n, parameter) from the parameters' columns of `u`."""
        normals = np.asarray(normals, dtype=float)
        return self.variables.from_normal(normals) if self.variables else normals

    def parameter_normals(self, values: ArrayLike) -> Floats:
        """The columns of `u` that give these physical values."""
        values = np.asarray(values, dtype=float)
        return self.variables.to_normal(values) if self.variables else values
