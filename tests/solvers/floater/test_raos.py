import numpy as np
import pytest

from solvers.floater.radiation import fit_radiation
from solvers.floater.raos import motion_raos
from tests.solvers.floaters import ADDED_MASS, HEAVE_STIFFNESS, HYDRODYNAMICS, MASS, floater

NATURAL = np.sqrt(HEAVE_STIFFNESS / (MASS + ADDED_MASS))
FORCE = 2e6


def heave(omega, amplitude=1.0, **damping):
    body = floater(**damping)
    fit = fit_radiation(HYDRODYNAMICS.radiation, body.mass_matrix())
    loads = np.outer(np.ones(len(omega), complex), [0, 0, FORCE, 0, 0, 0])
    return motion_raos(body, fit, body.restoring(9.81), omega, loads, amplitude)[:, 2]


def test_heave_is_that_of_a_damped_oscillator():
    omega = np.linspace(0.1, 2, 20)
    exact = FORCE / (HEAVE_STIFFNESS - omega**2 * (MASS + ADDED_MASS) + 1e6j * omega)
    assert heave(omega) == pytest.approx(exact)


@pytest.mark.parametrize("amplitude", [0.5, 4.0])
def test_at_resonance_quadratic_damping_takes_the_work_of_the_waves(amplitude):
    damping = {"linear_damping": np.zeros((6, 6)), "quadratic_damping": 3e6 * np.eye(6)}
    speed = NATURAL * amplitude * abs(heave(np.array([1.0001 * NATURAL]), amplitude, **damping)[0])
    # Over a cycle, the mean of |cos|^3 is 4 / (3 pi), and that of cos^2 is 1/2.
    assert 3e6 * speed**3 * 4 / (3 * np.pi) == pytest.approx(FORCE * amplitude * speed / 2, rel=1e-3)
