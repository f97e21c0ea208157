from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import dawsn

from solvers.errors import ModelWarning
from solvers.floater.hydrodynamics import Radiation
from solvers.floater.radiation import fit_radiation
from uq.reading import InputError

pytestmark = pytest.mark.filterwarnings("error::solvers.errors.ModelWarning")

OMEGA = np.linspace(0.05, 3.0, 60)
TIMES = np.linspace(0, 40, 201)
INERTIA = 1e6 * np.diag([1.0, 1, 1, 100, 100, 100])
# Surge coupled with pitch, and heave; each with its own peak frequency.
SHAPES = {0.9: np.array([700.0, 0, 0, 0, -4000, 0]), 0.6: np.array([0, 0, 500.0, 0, 0, 0])}


def bell(shapes=SHAPES, omega=OMEGA):
    """Damping x^2 exp(-x^2), with x = omega / peak. Its added mass and kernel have closed forms."""
    added_mass, damping, kernel = 0.5 * INERTIA, 0, 0
    for peak, shape in shapes.items():
        x, t, matrix = omega[:, None, None] / peak, TIMES[:, None, None] * peak, np.outer(shape, shape)
        damping = damping + x**2 * np.exp(-(x**2)) * matrix
        added_mass = added_mass + (1 - 2 * x * dawsn(x)) / (np.sqrt(np.pi) * peak) * matrix
        kernel = kernel + peak / np.sqrt(np.pi) * (0.5 - t**2 / 4) * np.exp(-(t**2) / 4) * matrix
    return Radiation(omega, added_mass, damping), kernel


def lowest_damping(model):
    scale = np.sqrt(np.outer(np.diag(INERTIA), np.diag(INERTIA)))
    return np.linalg.eigvalsh(model.coefficients(np.geomspace(1e-3, 100, 3000))[1] / scale).min()


def test_kernel_and_infinite_added_mass_match_the_closed_form():
    radiation, kernel = bell()
    model = fit_radiation(radiation, INERTIA)
    assert np.diag(model.added_mass) == pytest.approx(0.5 * np.diag(INERTIA), rel=1e-3)
    # Entries that are zero in the closed form must be exactly zero.
    error, peak = np.abs(model.kernel(TIMES) - kernel), np.abs(kernel).max(axis=0)
    assert (error <= 0.05 * peak).all()
    # The first instants belong to frequencies far above those given.
    assert (error[TIMES >= 1] <= 0.01 * peak).all()
    assert len(model.poles) <= 8
    assert model.error < 1e-3


def test_steady_motion_meets_no_force():
    model = fit_radiation(bell()[0])
    integral = -(model.residues / model.poles[:, None, None]).sum(axis=0).real
    assert np.abs(integral).max() < 1e-9 * np.abs(model.residues).max()


@settings(max_examples=10)
@given(st.integers(0, 10**6))
def test_noisy_coupled_hulls_are_fitted_stably_and_passively(seed):
    random = np.random.default_rng(seed)
    shapes = {
        peak: random.normal(size=6) * np.sqrt(0.1 * np.diag(INERTIA)) for peak in random.uniform(0.4, 1.5, 3)
    }
    radiation, _ = bell(shapes)
    noisy = replace(radiation, damping=radiation.damping * random.normal(1, 0.01, radiation.damping.shape))
    model = fit_radiation(noisy, INERTIA)
    assert (model.poles.real < 0).all() and (model.poles.imag > 0).all()
    assert lowest_damping(model) > -1e-6
    assert model.error < 0.005


def test_irregular_frequencies_do_not_spoil_the_rest():
    radiation, _ = bell()
    damping = radiation.damping.copy()
    damping[[33, 44], 2, 2] += [-3e5, 4e5]
    model = fit_radiation(replace(radiation, damping=damping), INERTIA)
    error = model.coefficients(OMEGA[:28])[1][:, 2, 2] - radiation.damping[:28, 2, 2]
    assert np.abs(error).max() < 0.02 * radiation.damping[:, 2, 2].max()
    assert lowest_damping(model) > -1e-6


def test_an_undamped_resonance_above_the_wave_band_is_left_out():
    radiation, _ = bell(omega=np.linspace(0.05, 5.0, 100))
    added_mass = radiation.added_mass.copy()
    added_mass[:, 2, 2] += 4e5 / (3.4001**2 - radiation.frequencies**2)
    resonant = replace(radiation, added_mass=added_mass)
    fitted = fit_radiation(resonant, INERTIA).coefficients(radiation.frequencies[:40])
    assert fitted[0][:, 2, 2] == pytest.approx(added_mass[:40, 2, 2], rel=0.01)
    assert fitted[1][:, 2, 2] == pytest.approx(radiation.damping[:40, 2, 2], abs=5e3)
    with pytest.raises(InputError, match=r"end simulation\.wave_band below it"):
        fit_radiation(resonant, INERTIA, wave_band=(0.15, 4.0))


def test_a_model_scale_hull_gives_the_scaled_fit():
    radiation, kernel = bell()
    small = Radiation(8 * OMEGA, radiation.added_mass / 1e5, 8 * radiation.damping / 1e5)
    model = fit_radiation(small, INERTIA / 1e5, wave_band=(1.2, 20.0))
    assert model.kernel(TIMES / 8) * 1e5 / 64 == pytest.approx(kernel, abs=0.02 * np.abs(kernel).max())


def test_a_hull_that_makes_no_waves_needs_no_poles():
    model = fit_radiation(Radiation(OMEGA, np.tile(INERTIA, (60, 1, 1)), np.zeros((60, 6, 6))))
    assert model.poles.size == 0
    assert model.added_mass == pytest.approx(INERTIA)
    assert not model.kernel(TIMES).any()


def test_added_mass_and_damping_that_disagree_are_reported():
    radiation, _ = bell()
    with pytest.warns(ModelWarning, match="fits the added mass and damping only within"):
        fit_radiation(replace(radiation, damping=1.7 * radiation.damping), INERTIA)
    with pytest.raises(InputError, match="different units"):
        fit_radiation(replace(radiation, damping=100 * radiation.damping), INERTIA)
    with pytest.raises(InputError, match="negative at many frequencies"):
        fit_radiation(replace(radiation, damping=-radiation.damping), INERTIA)


def test_frequencies_must_cover_the_waves():
    with pytest.raises(InputError, match="periods were not taken for frequencies"):
        fit_radiation(bell(omega=np.linspace(3, 30, 28))[0], INERTIA)
    with pytest.warns(ModelWarning, match="extrapolated"):
        fit_radiation(bell(omega=OMEGA[:20])[0], INERTIA)
