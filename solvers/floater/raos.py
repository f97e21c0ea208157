"""Response amplitude operators (RAOs): the floater's motion in regular waves, in the frequency domain."""

import math

import numpy as np

from solvers.arrays import Complexes, Floats
from solvers.floater.body import Floater
from solvers.floater.radiation import RadiationModel

_ROUNDS = 40


def motion_raos(
    floater: Floater,
    radiation: RadiationModel,
    stiffness: Floats,
    frequencies: Floats,
    excitation: Complexes,
    amplitude: float,
) -> Complexes:
    """Motions (frequency, 6) in m and rad for each metre of wave amplitude.

    `stiffness` is the whole (6, 6) restoring matrix, and `excitation` is by (frequency, 6). Quadratic damping
    is replaced by the linear damping that takes as much energy in waves of this `amplitude` (m).
    """
    omega = frequencies[:, None, None]
    added_mass, damping = radiation.coefficients(frequencies)
    linear = stiffness - omega**2 * (floater.mass_matrix() + added_mass)
    linear = linear + 1j * omega * (damping + floater.linear_damping)
    speeds = np.zeros(excitation.shape)
    for _ in range(_ROUNDS):
        drag = 8 / (3 * math.pi) * floater.quadratic_damping * speeds[:, None, :]
        motion = np.linalg.solve(linear + 1j * omega * drag, excitation[..., None])[..., 0]
        # At a resonance, the full step would swing between too much damping and too little.
        speeds = (speeds + amplitude * frequencies[:, None] * np.abs(motion)) / 2
    return motion.astype(np.complex128)
