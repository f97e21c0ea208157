"""The coupled floater against closed forms."""

from dataclasses import replace

import numpy as np
import pytest

from solvers import (
    Case,
    CurrentProfile,
    DragTable,
    ElevationRecord,
    InputError,
    Jonswap,
    LineType,
    Qtf,
    RegularWave,
    SeaState,
    Settings,
    Simulator,
    mooring_stiffness,
    natural_periods,
)
from solvers.sea.spectra import mean_wind, wave_spectrum, wind_spectrum
from tests.solvers import floaters
from tests.solvers.floaters import crossing_period, drag, harmonic, spread, system, time_mean

SPRING = 1e6
SPRUNG = {"extra_stiffness": np.diag([SPRING, SPRING, 0, 0, 0, 1e9])}
THREAD = LineType("thread", 1e-3, 1e-2, 1e5, 0.0)


def on_springs(**changes):
    """The lines are too light to matter."""
    return system(spread(kind=THREAD, segments=6), **SPRUNG, **changes)


def simulate(floating, sea, duration=300.0, transient=1200.0, seed=0, **case):
    simulator = Simulator(floating, Settings(duration, transient))
    u = np.random.default_rng(seed).standard_normal(simulator.dim)
    (outcome,) = simulator.run([Case(sea, u, **case)], series=True)
    assert outcome.failure is None, outcome.reason
    return outcome, simulator, u


@pytest.mark.parametrize("heading", [0.0, 125.0])
def test_a_regular_wave_gives_the_oscillator_s_response_and_the_mean_drift(heading):
    omega, amplitude = 0.6, 1.5
    series = simulate(on_springs(), SeaState(RegularWave(2 * amplitude, 2 * np.pi / omega), heading))[
        0
    ].series
    along = series.motion[:, :2] @ [np.cos(np.radians(heading)), np.sin(np.radians(heading))]
    impedance = SPRING - omega**2 * (floaters.MASS + floaters.ADDED_MASS) + 2e5j * omega
    assert harmonic(series.time, series.elevation, omega) == pytest.approx(amplitude, rel=1e-3)
    response = harmonic(series.time, along, omega)
    assert response == pytest.approx(amplitude * floaters.EXCITATION / impedance, rel=0.015)
    mean = time_mean(series, along - (response * np.exp(1j * omega * series.time)).real)
    assert mean == pytest.approx(floaters.DRIFT * amplitude**2 / SPRING, rel=5e-3)


def test_mean_drift_in_a_random_sea_is_twice_the_variance_times_its_coefficient():
    waves = Jonswap(8.0, 12.0)
    simulator = Simulator(on_springs(), Settings(10800.0))
    (outcome,) = simulator.run(
        [
            Case(
                SeaState(waves),
                np.ones(simulator.dim) * np.random.default_rng(0).choice([-1, 1], simulator.dim),
            )
        ],
        True,
    )
    mean = time_mean(outcome.series, outcome.series.motion[:, 0])
    assert mean == pytest.approx(2 * floaters.DRIFT * (waves.hs / 4) ** 2 / SPRING, rel=0.02)


def test_the_elevation_is_the_documented_sum_over_u():
    waves = Jonswap(5.0, 10.0)
    outcome, simulator, u = simulate(on_springs(), SeaState(waves), 100.0, 100.0)
    omega, normals = simulator.wave_frequencies, u[simulator.wave_slice]
    amplitudes = np.sqrt(wave_spectrum(waves, omega) * np.diff(omega)[0]) * (
        normals[::2] - 1j * normals[1::2]
    )
    expected = (np.exp(1j * np.outer(outcome.series.time, omega)) @ amplitudes).real
    assert outcome.series.elevation == pytest.approx(expected, abs=3e-3)


def test_a_full_qtf_that_is_the_same_everywhere_moves_the_floater_as_newman_does():
    drift = floaters.HYDRODYNAMICS.drift
    qtf = Qtf(drift.headings, np.array([0.1, 1.0, 3.0]), np.tile(drift.values[:, :1, None], (1, 3, 3, 1)))
    full = on_springs(hydrodynamics=replace(floaters.HYDRODYNAMICS, drift=None, qtf=qtf), full_qtf=True)
    offsets = [
        simulate(floating, SeaState(Jonswap(8.0, 9.0), 40.0))[0].max_offset
        for floating in (full, on_springs())
    ]
    assert offsets[0] == pytest.approx(offsets[1], rel=1e-3)


def test_an_elevation_record_is_played_back_and_drives_the_same_motion():
    time, omega = np.arange(0, 1700, 0.2), 0.6
    record = ElevationRecord(time + 77.0, np.cos(omega * time))
    played = simulate(on_springs(), SeaState(record), 1600.0, 400.0)[0].series
    regular = simulate(on_springs(), SeaState(RegularWave(2.0, 2 * np.pi / omega)), 1600.0, 400.0)[0].series
    assert played.elevation == pytest.approx(np.cos(omega * played.time), abs=0.01)
    surges = [harmonic(s.time[-600:], s.motion[-600:, 0], omega) for s in (played, regular)]
    assert surges[0] == pytest.approx(surges[1], rel=5e-3)
    with pytest.raises(InputError, match="record covers"):
        simulate(on_springs(), SeaState(record), 2000.0)


def test_a_record_s_content_below_the_wave_band_lifts_the_hull_and_does_not_push_it():
    time, omega = np.arange(0, 1300, 0.5), 2 * np.pi / 325
    tide = SeaState(ElevationRecord(time, np.sin(omega * time)))
    series = simulate(on_springs(), tide, 1290.0, 600.0)[0].series
    assert abs(series.motion[:, 0]).max() < 0.02  # a wave of this height would give 3 m
    rise = 1 - omega / floaters.FREQUENCIES[0]  # the made-up coefficients give no heave load at all
    assert abs(harmonic(series.time, series.motion[:, 2], omega)) == pytest.approx(rise, rel=0.02)


def test_waves_longer_than_the_coefficients_cover_tend_to_buoyancy_alone():
    given = floaters.HYDRODYNAMICS.excitation
    short = replace(given, frequencies=given.frequencies[15:], values=given.values[:, 15:])
    hull, omega = replace(floaters.HYDRODYNAMICS, excitation=short, drift=None), 0.4
    series = simulate(on_springs(hydrodynamics=hull), SeaState(RegularWave(2.0, 2 * np.pi / omega)))[0].series
    slope, inertia = (omega / 0.8) ** 2, omega**2 * (floaters.MASS + floaters.ADDED_MASS)  # in deep water
    surge = slope * floaters.EXCITATION / (SPRING - inertia + 2e5j * omega)
    heave = (1 - slope) * floaters.HEAVE_STIFFNESS / (floaters.HEAVE_STIFFNESS - inertia + 1e6j * omega)
    assert harmonic(series.time, series.motion[:, [0, 2]], omega) == pytest.approx([surge, heave], rel=0.04)


@pytest.mark.parametrize("heading", [0.0, 125.0])
def test_a_deep_centre_of_gravity_heaves_the_hull_at_twice_the_frequency_of_its_tilt(heading):
    omega, height = 0.4, -30.0
    floating = on_springs(centre_of_gravity=(0, 0, height))
    series = simulate(floating, SeaState(RegularWave(3.0, 2 * np.pi / omega), heading), 200 * np.pi)[0].series
    tilts = np.radians(1) * harmonic(series.time, series.motion[:, 3:5], omega)
    # The centre of gravity is at height * cos(tilt) above the origin.
    force = -floaters.MASS * height * omega**2 * (tilts**2).sum()
    impedance = floaters.HEAVE_STIFFNESS - 4 * omega**2 * (floaters.MASS + floaters.ADDED_MASS) + 2e6j * omega
    assert abs(force / impedance) > 0.01
    assert harmonic(series.time, series.motion[:, 2], 2 * omega) == pytest.approx(force / impedance, rel=0.03)


def test_steady_wind_and_current_start_and_stay_at_their_equilibrium():
    sea = SeaState(None, 0, 20.0, 90.0, False, 1.5, 200.0, CurrentProfile((0.0, 50.0), (1.0, 0.0)))
    series = simulate(on_springs(wind=drag(1e3), wind_height=50.0, current=drag(3e5)), sea, 100.0, 0.0)[
        0
    ].series
    force = 1e3 * mean_wind(20.0, 50.0) ** 2 * 1j + 3e5 * 1.5**2 * np.exp(1j * np.radians(200))
    assert series.motion[:, 0] + 1j * series.motion[:, 1] == pytest.approx(force / SPRING, rel=2e-3)


def test_without_a_current_table_quadratic_damping_carries_the_current():
    damping = np.diag([4e5, 4e5, 0, 0, 0, 0])
    outcome = simulate(on_springs(quadratic_damping=damping), SeaState(current_speed=2.0), 50.0, 0.0)[0]
    assert outcome.max_offset == pytest.approx(4e5 * 4 / SPRING, rel=2e-3)


def test_gusts_give_the_variance_of_the_linearised_drag():
    speed, size = 30.0, 1e3
    simulator = Simulator(on_springs(wind=drag(size)), Settings(10800.0))
    u = np.random.default_rng(0).choice([-1.0, 1.0], simulator.dim)
    series = simulator.run([Case(SeaState(wind_speed=speed), u)], True)[0].series
    surge = series.motion[:, 0] - time_mean(series, series.motion[:, 0])
    omega = np.linspace(3e-4, 0.625, 20000)
    impedance = (
        SPRING - omega**2 * (floaters.MASS + floaters.ADDED_MASS) + 1j * omega * (2e5 + 2 * size * speed)
    )
    variance = np.trapezoid(
        np.abs(2 * size * speed / impedance) ** 2 * wind_spectrum(speed, 10.0, omega), omega
    )
    assert np.sqrt(time_mean(series, surge**2)) == pytest.approx(np.sqrt(variance), rel=0.04)


def test_wave_drift_damping_follows_aranha_s_formula():
    omega, amplitude, current = 0.8, 2.0, 1.0
    sea = SeaState(
        RegularWave(2 * amplitude, 2 * np.pi / omega),
        current_speed=np.hypot(current, current),
        current_heading=45.0,
    )
    still = replace(floaters.HYDRODYNAMICS.excitation, values=0 * floaters.HYDRODYNAMICS.excitation.values)
    floating = on_springs(
        hydrodynamics=replace(floaters.HYDRODYNAMICS, excitation=still), wave_drift_damping=True
    )
    tau, drift = omega * current / 9.80665, floaters.DRIFT * amplitude**2 / SPRING
    assert simulate(floating, sea, 50.0)[0].series.motion[-1, :2] == pytest.approx(
        [drift * (1 + 4 * tau), drift * 2 * tau], rel=0.02
    )


def test_a_higher_water_level_lifts_the_floater_against_its_lines():
    floating = system()
    raised = replace(floating, mooring=replace(floating.mooring, water_level=2.0))
    heave = simulate(floating, SeaState(), 20.0, 0.0, system=raised)[0].series.motion[-1, 2]
    lines = mooring_stiffness(floating)[2, 2]
    assert heave == pytest.approx(2 * floaters.HEAVE_STIFFNESS / (floaters.HEAVE_STIFFNESS + lines), abs=0.01)


def test_a_tension_leg_platform_heaves_on_its_tendons_and_sets_down():
    tendon, length = LineType("tendon", 0.8, 515.2, 1.5e10, damping_ratio=0.05), 199.8
    tendons = spread(4, tendon, length, segments=6)
    upright = tuple(
        replace(p, position=(*np.sign(np.round(p.position[:2])) * 30.0, p.position[2]))
        for p in tendons.points
    )
    platform = system(
        replace(tendons, points=upright), wind=drag(1e4), linear_damping=np.diag([2e6, 2e6, 0, 0, 0, 0])
    )
    stiffness = floaters.HEAVE_STIFFNESS + 4 * tendon.stiffness / length
    mass = floaters.MASS + floaters.ADDED_MASS + 4 * tendon.mass * length / 3
    series = simulate(platform, SeaState(), 20.0, 0.0, holding_load=(0, 0, 5e6, 0, 0, 0))[0].series
    period = crossing_period(series.time, series.motion[:, 2])
    assert period == pytest.approx(2 * np.pi * np.sqrt(mass / stiffness), rel=0.015)
    assert natural_periods(platform)[2] == pytest.approx(period, rel=0.02)
    surge, _, heave = simulate(platform, SeaState(wind_speed=25.0, gusts=False), 10.0, 0.0)[0].series.motion[
        -1, :3
    ]
    assert heave == pytest.approx(-(surge**2) / 400, rel=0.05)


def ship_on_turret(centre=60.0):
    degrees = np.arange(0.0, 360.0, 5.0)
    windage = DragTable(degrees, floaters.along_flow(degrees, 1e3) * [1, 4, 0, 0, 0, 0])
    return system(spread(fairlead=(5.0, -14.0), centre=centre), turret=(centre, 0.0), wind=windage)


def test_the_free_mode_of_a_turret_moored_ship_is_yaw():
    assert np.isinf(natural_periods(ship_on_turret())).tolist() == [False] * 5 + [True]


@pytest.mark.parametrize("heading", [180.0, 70.0, 0.0, 301.0])
def test_a_turret_moored_ship_heads_into_the_weather_and_feels_the_waves_from_ahead(heading):
    omega = 0.7
    sea = SeaState(RegularWave(1.0, 2 * np.pi / omega), heading, 15.0, heading, gusts=False)
    series = simulate(ship_on_turret(), sea, 200.0, 600.0)[0].series
    assert np.cos(np.radians(series.motion[:, 5] - heading)) == pytest.approx(-1, abs=1e-3)
    along = series.motion[:, :2] @ [np.cos(np.radians(heading)), np.sin(np.radians(heading))]
    expected = -0.5 * floaters.EXCITATION / (omega**2 * (floaters.MASS + floaters.ADDED_MASS))
    ratio = harmonic(series.time, along, omega) / harmonic(series.time, series.elevation, omega)
    assert 0.5 * ratio == pytest.approx(expected, rel=0.06)


def test_a_turret_moored_ship_finds_the_heading_between_wind_and_waves():
    sea = SeaState(RegularWave(4.0, 9.0), 90.0, 10.0, 180.0, gusts=False)
    series = simulate(ship_on_turret(), sea, 600.0, 1200.0)[0].series
    # No side force: 4e3 U^2 sin(yaw) from the wind balances the drift's cos(yaw).
    expected = -np.degrees(np.arctan2(floaters.DRIFT * 4, 4e3 * 10.0**2))
    assert time_mean(series, series.motion[:, 5]) == pytest.approx(expected, abs=1.5)


def test_large_motions_are_flagged():
    sea = SeaState(RegularWave(8.0, 12.0))
    flags = [
        simulate(on_springs(immersion_limit=limit), sea, 50.0, 100.0)[0].outside_linear
        for limit in (3.9, 4.1)
    ]
    assert flags == [True, False]
    leaning = simulate(on_springs(), SeaState(), 20.0, 0.0, holding_load=(0, 0, 0, 0, 1.5e9 * 0.3, 0))[0]
    assert leaning.outside_linear
    assert leaning.max_tilt == pytest.approx(np.degrees(0.3), rel=0.01)


def test_a_floater_that_would_capsize_is_refused():
    with pytest.raises(InputError, match="unstable in roll"):
        Simulator(system(centre_of_gravity=(0, 0, 20.0)))


def test_drift_for_too_few_headings_is_refused():
    drift = floaters.HYDRODYNAMICS.drift
    head_on = replace(
        floaters.HYDRODYNAMICS, drift=replace(drift, headings=drift.headings[:1], values=drift.values[:1])
    )
    with pytest.raises(InputError, match="heading 0 only"):
        Simulator(system(hydrodynamics=head_on))
