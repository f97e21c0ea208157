"""Random variables, and the maps between them and independent standard normals."""

from uq.variables.distributions import Distribution
from uq.variables.families import distribution, from_scipy
from uq.variables.joint import Variables

__all__ = ["Distribution", "Variables", "distribution", "from_scipy"]
