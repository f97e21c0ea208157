"""Checking that a floater of given displacement rests where its hydrodynamics were computed."""

import math
import warnings
from dataclasses import replace

import numpy as np

import solvers
from solvers.errors import ModelWarning

_MOST_SINKAGE = 0.02  # of the cube root of the displaced volume
_MOST_TILT = 1.0  # degrees
_AFLOAT = slice(2, 5)


def check_balance(system: solvers.System) -> None:
    from solvers.system import mooring_stiffness, static_load  # This loads Numba, which is slow.

    floater, mooring = system.floater, system.mooring
    if floater.static_load is None:
        return
    excess = floater.static_load - static_load(replace(system, floater=replace(floater, static_load=None)))
    if history := floater.load_history:
        excess += history.mean[2] * np.array([0, 0, 1, history.point[1], -history.point[0], 0])
    stiffness = floater.restoring(mooring.gravity) + floater.extra_stiffness + mooring_stiffness(system)
    heave, roll, pitch = np.linalg.solve(stiffness[_AFLOAT, _AFLOAT], excess[_AFLOAT])
    tilt = math.degrees(math.hypot(roll, pitch))
    if abs(heave) > _MOST_SINKAGE * (floater.mass / mooring.water_density) ** (1 / 3) or tilt > _MOST_TILT:
        warnings.warn(
            f"in still water the floater rests about {abs(heave):.2g} m {'above' if heave > 0 else 'below'} "
            f"its reference position, tilted by {tilt:.1f} degrees. Check floater.mass, displacement and "
            "pretensions, or leave displacement out to have the floater ballasted to that position.",
            ModelWarning,
            stacklevel=1,
        )
