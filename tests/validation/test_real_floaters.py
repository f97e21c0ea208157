"""The coupled solver on two published floaters."""

from dataclasses import replace

import numpy as np
import pytest

from solvers import (
    Case,
    RegularWave,
    SeaState,
    Settings,
    Simulator,
    mooring_stiffness,
    natural_periods,
    solve_statics,
)
from solvers.floater.headings import at_heading
from tests.solvers.floaters import crossing_period, harmonic, time_mean
from tests.validation.real_floaters import oc4, volturnus

DOFS = [0, 2, 4, 5]  # surge, heave, pitch, yaw
FLOATERS = [(volturnus, 2437e3, [134.9, 20.4, 27.1, 88.2]), (oc4, 1106e3, [113.1, 17.3, 25.4, 79.5])]


@pytest.mark.parametrize(("build", "pretension", "_"), FLOATERS)
def test_pretension(reference, build, pretension, _):
    system = build(reference)
    (at_rest,) = Simulator(system, Settings(20.0, 0.0)).run([Case(SeaState())])
    assert solve_statics(system.mooring).tension_b == pytest.approx(pretension, rel=5e-3)
    assert at_rest.mean_tension == pytest.approx(pretension, rel=5e-3)


def test_volturnus_mooring_stiffness_is_the_published_one(reference):
    published = [7.192e4, 7.192e4, 6.076e4, 2.587e8, 2.587e8, 2.524e8]
    assert np.diag(mooring_stiffness(volturnus(reference))) == pytest.approx(published, rel=0.02)


@pytest.mark.parametrize(("build", "_", "periods"), FLOATERS)
def test_free_decay_periods(reference, build, _, periods):
    system = build(reference)
    stiffness = system.floater.restoring(9.80665) + mooring_stiffness(system)
    # Pitch is released about the height where it does not set off surge.
    poses = [[2, 0, 0, 0, 0, 0], [0, 0, 1, 0, 0, 0], [0.2, 0, 0, 0, 0.03, 0], [0, 0, 0, 0, 0, 0.05]]
    cases = [Case(SeaState(), holding_load=stiffness @ pose) for pose in [np.zeros(6), *poses]]
    rest, *decays = (outcome.series for outcome in Simulator(system, Settings(500.0, 0.0)).run(cases, True))
    found = [
        crossing_period(decay.time, decay.motion[:, dof] - rest.motion[-1, dof], cycles=3)
        for dof, decay in zip(DOFS, decays, strict=True)
    ]
    assert found == pytest.approx(periods, rel=0.03)
    assert natural_periods(system)[DOFS] == pytest.approx(periods, rel=0.03)


def on_springs(system):
    """The lines are replaced by their stiffness, so that the frequency-domain equation holds exactly."""
    (line, *_), thread = system.mooring.lines, {"diameter": 1e-3, "mass": 1e-2, "stiffness": 1e5}
    section = replace(line.sections[0], type=replace(line.sections[0].type, **thread), segments=5)
    damping = np.diag([1.63e5, 1.63e5, 1.46e6, 1.26e9, 1.26e9, 3e8])
    floater = replace(system.floater, extra_stiffness=mooring_stiffness(system), linear_damping=damping)
    return replace(
        system, floater=floater, mooring=replace(system.mooring, lines=(replace(line, sections=(section,)),))
    )


def frequency_domain(system, omega, heading, stiffness):
    floater, hydrodynamics = system.floater, system.floater.hydrodynamics
    radiation, at = hydrodynamics.radiation, np.abs(hydrodynamics.radiation.frequencies - omega).argmin()
    force = at_heading(hydrodynamics.excitation, heading)[
        np.abs(hydrodynamics.excitation.frequencies - omega).argmin()
    ]
    impedance = (
        floater.restoring(9.80665) + stiffness - omega**2 * (floater.mass_matrix() + radiation.added_mass[at])
    )
    return np.linalg.solve(impedance + 1j * omega * (radiation.damping[at] + floater.linear_damping), force)


def test_small_wave_response_is_the_frequency_domain_solution(reference):
    system = on_springs(volturnus(reference))
    waves = [
        (omega, heading) for omega in (0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.85, 1.0) for heading in (0.0, 40.0)
    ]
    cases = [Case(SeaState(RegularWave(0.1, 2 * np.pi / omega), heading)) for omega, heading in waves]
    outcomes = Simulator(system, Settings(300.0, 1200.0)).run(cases, series=True)
    ours = np.array(
        [
            harmonic(o.series.time, o.series.motion, w) / 0.05
            for o, (w, _) in zip(outcomes, waves, strict=True)
        ]
    )
    ours[:, 3:] *= np.pi / 180
    expected = np.array([frequency_domain(system, *wave, system.floater.extra_stiffness) for wave in waves])
    # Near a zero of the response, the error is taken on a tenth of the largest in that motion.
    error = np.abs(ours - expected) / np.maximum(np.abs(expected), 0.1 * np.abs(expected).max(axis=0))
    assert error.max() < 0.03


def test_mean_drift_is_the_file_s_coefficient_times_amplitude_squared(reference):
    system = on_springs(volturnus(reference))
    drift = system.floater.hydrodynamics.drift
    at = np.abs(drift.frequencies - 1.0).argmin()
    period = 2 * np.pi / drift.frequencies[at]
    (outcome,) = Simulator(system, Settings(100 * period, 1200.0)).run(
        [Case(SeaState(RegularWave(3.0, period)))], True
    )
    stiffness = system.floater.restoring(9.80665) + system.floater.extra_stiffness
    expected = np.linalg.solve(stiffness, 1.5**2 * at_heading(drift, 0.0)[at].real)[0]
    assert time_mean(outcome.series, outcome.series.motion[:, 0]) == pytest.approx(expected, rel=5e-3)
