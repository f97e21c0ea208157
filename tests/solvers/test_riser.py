import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

from solvers import InputError, Jonswap, RiserSimulator, VesselAndRiser
from solvers.sea.spectra import wave_spectrum

WAVES, G = Jonswap(12.0, 14.0), 9.80665


def test_the_motion_is_that_of_the_equations_solved_by_scipy():
    model, simulator = VesselAndRiser(), RiserSimulator(duration=450.0)
    u, omega = np.random.default_rng(1).standard_normal(simulator.dim), simulator.frequencies
    amplitude = np.sqrt(wave_spectrum(WAVES, omega) * 2 * np.pi / 450) * (u[0::2] - 1j * u[1::2])
    passing, flow = np.exp(-20 * omega**2 / G), omega * np.exp(-20 * omega**2 / G)
    drift = np.sqrt(
        model.drift_coefficient * np.outer(1 - passing**2, 1 - passing**2) * model.drift_coefficient
    )
    slow, quick = 2 * np.pi / model.vessel_period, 2 * np.pi / model.riser_period

    def rates(time, state):
        x, q, dx, dq = state
        wave = amplitude * np.exp(1j * omega * time)
        force = (model.vessel_mass * 1j * omega**2 * passing @ wave + wave @ drift @ wave.conj()).real
        relative = (flow @ wave).real + 0.5 - dq
        pull = model.riser_mass * (quick**2 * (q - x / 2) + 0.1 * quick * (dq - dx / 2))
        morison = (
            model.riser_inertia * (1j * omega * flow @ wave).real
            + model.riser_drag * abs(relative) * relative
        )
        mooring = 0.3 * slow * dx + slow**2 * (x + x**3 / 900)
        return dx, dq, (force + pull / 2) / model.vessel_mass - mooring, (morison - pull) / model.riser_mass

    series = simulator.series(WAVES, u, current=0.5)
    times = np.linspace(0, 450, len(series))
    x, q, *_ = solve_ivp(rates, (0, 450), [0, 0, 0, 0], t_eval=times, rtol=1e-7, atol=1e-8).y
    assert_allclose(series, np.column_stack([x, q - x / 2]), atol=2e-3)
    assert series.std(axis=0).min() > 0.5


def test_a_current_alone_gives_the_static_deflection():
    model, simulator = VesselAndRiser(), RiserSimulator()
    deflection = simulator.run(WAVES, np.zeros((1, simulator.dim)), current=-2.0)[0, 1]
    stiffness = model.riser_mass * (2 * np.pi / model.riser_period) ** 2
    assert deflection == pytest.approx(-4 * model.riser_drag / stiffness, rel=1e-3)


def test_a_row_does_not_depend_on_its_batch():
    simulator = RiserSimulator()
    u = np.random.default_rng(2).standard_normal((9, simulator.dim))
    assert (simulator.run(WAVES, u)[4] == simulator.run(WAVES, u[4:5])[0]).all()


def test_refusals():
    with pytest.raises(InputError, match="start at rest has not died out"):
        RiserSimulator(duration=100.0)
    with pytest.raises(InputError, match="riser_mass must be above zero"):
        VesselAndRiser(riser_mass=0.0)
    with pytest.raises(InputError, match="finite normals"):
        RiserSimulator().run(WAVES, np.zeros((2, 3)))
