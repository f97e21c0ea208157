"""The wind turbine on a floater, against closed forms and the properties that a controller must have."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.interpolate import RectBivariateSpline

from solvers import Case, Jonswap, SeaState, Settings, Simulator, ThrustCurve, Tower
from solvers.turbine.wind import disc_spectrum
from tests.solvers import floaters
from tests.solvers.floaters import time_mean
from tests.solvers.turbines import (
    AIR,
    CONTROL,
    DIAMETER,
    DISC,
    HUB,
    SPRING,
    TILT_SPRING,
    run,
    sprung,
    table,
    turbine,
)

RATED_TORQUE = 10e6 / 0.95 / (9 * np.pi / 30)


def steady(speed, heading=0.0):
    return SeaState(wind_speed=speed, wind_heading=heading, gusts=False)


def as_curve(**changes):
    winds = np.linspace(3, 25, 111)
    return turbine(thrust_curve=ThrustCurve(winds, turbine().steady_thrust(winds)), **changes)


def test_in_steady_wind_the_rotor_stays_where_its_table_balances_the_generator():
    given, winds = table(), [4.0, 8.0, 10.0, 13.0, 18.0, 24.0]
    ct, cq = (
        RectBivariateSpline(given.tip_speed_ratios, given.pitches, c).ev for c in (given.thrust, given.torque)
    )
    best = given.tip_speed_ratios[np.argmax(given.tip_speed_ratios * cq(given.tip_speed_ratios, 0))]
    for wind, outcome in zip(
        winds, run(sprung(turbine=turbine()), list(map(steady, winds)), 200.0), strict=True
    ):
        series, pressure = outcome.series, AIR / 2 * DISC * wind**2
        _, thrust, speed, pitch = series.turbine[-1]
        ratio = speed * np.pi / 30 * DIAMETER / 2 / wind
        torque = pressure * DIAMETER / 2 * cq(ratio, pitch)
        assert thrust == pytest.approx(pressure * ct(ratio, pitch), rel=0.01)
        assert series.motion[:, 0] == pytest.approx(thrust / SPRING, rel=0.02)
        assert np.radians(series.motion[-1, 3:5]) * TILT_SPRING == pytest.approx(
            [torque, thrust * HUB], rel=0.02
        )
        if wind > 12:
            assert (speed, torque) == pytest.approx((9.0, RATED_TORQUE), rel=0.02)
        elif wind > 5:
            assert (ratio, pitch) == pytest.approx((best, 0.0), abs=0.3)
        else:
            assert speed == pytest.approx(4.0, rel=0.011)


def test_it_operates_between_cut_in_and_cut_out_at_the_hub_unless_it_is_out_of_order():
    floating, to_hub = sprung(turbine=turbine(shear_exponent=0.14)), (HUB / 10) ** 0.14
    seas = [steady(wind / to_hub) for wind in (0.0, 2.9, 3.1, 24.9, 25.1, 50.0)]
    outcomes = run(floating, seas)
    assert [outcome.operating for outcome in outcomes] == [False, False, True, True, False, False]
    assert outcomes[-1].max_offset == pytest.approx(AIR / 2 * 300 * 50**2 / SPRING, rel=0.01)
    (broken,) = run(floating, [steady(11 / to_hub)], turbine_available=False)
    assert not broken.operating
    assert broken.max_offset == pytest.approx(AIR / 2 * 300 * 11**2 / SPRING, rel=0.02)


@pytest.mark.parametrize("make", [turbine, as_curve])
def test_a_yaw_error_turns_the_thrust_and_exposes_the_parked_rotor_s_side(make):
    operating, parked = run(
        sprung(turbine=make(yaw_error=20, parked_yaw_error=-60)), [steady(9, 100), steady(40, 100)]
    )
    thrust = turbine().steady_thrust(9.0) * np.cos(np.radians(20)) ** 2 * np.exp(1j * np.radians(120))
    assert complex(*operating.series.motion[-1, :2]) == pytest.approx(thrust / SPRING, rel=0.01)
    drag = AIR / 2 * 40**2 * (300 * 0.5 + 900j * np.sqrt(0.75)) * np.exp(1j * np.radians(40))
    assert complex(*parked.series.motion[-1, :2]) == pytest.approx(drag / SPRING, rel=0.01)


def test_the_tower_takes_the_sheared_wind_and_yaws_the_hull_if_it_stands_aside():
    tower = Tower((10.0, 110.0), (9.0, 5.0), 0.7)
    standing = turbine(tower=tower, parked_area=(0, 0), shear_exponent=0.2, position=(0.0, -20.0))
    motion = run(sprung(turbine=standing), [steady(30.0)])[0].series.motion[-1]

    def load(z):
        return AIR / 2 * 0.7 * (9.4 - 0.04 * z) * (30 * (z / 10) ** 0.2) ** 2

    force, moment = quad(load, 10, 110)[0], quad(lambda z: z * load(z), 10, 110)[0]
    expected = [force / SPRING, np.degrees(moment / TILT_SPRING), np.degrees(20 * force / 1e10)]
    assert motion[[0, 4, 5]] == pytest.approx(expected, rel=0.01)


def test_the_wind_at_the_rotor_has_the_disc_s_variance_and_the_controller_keeps_its_limits():
    control = replace(CONTROL, pitch_rate=0.5, peak_shaving=0.8)
    series = run(sprung(turbine=turbine(control=control)), [SeaState(wind_speed=14.0)], 3600.0, 1.0)[0].series
    wind, thrust, speed, pitch = series.turbine.T
    frequencies = np.linspace(np.pi / 3625, 0.625, 5000)
    variance = np.trapezoid(disc_spectrum(14.0, 0.14, HUB, DIAMETER, frequencies), frequencies)
    assert time_mean(series, (wind - 14) ** 2) == pytest.approx(variance, rel=0.03)
    assert np.abs(np.diff(pitch)[2:] / np.diff(series.time)[1:-1]).max() == pytest.approx(0.5, rel=0.02)
    assert time_mean(series, speed) == pytest.approx(9.0, rel=0.04)
    assert thrust.max() < turbine().steady_thrust(np.arange(9, 14, 0.1)).max()


def damping_ratio(mounted, wind):
    """Of the pitching of a hull that has 2 % of critical damping of its own, at 0.2 rad/s."""
    inertia, stiffness = 7.5e10, 3e9
    damping = np.diag([1e7, 1e7, 1e6, 1e10, 0.04 * np.sqrt(inertia * stiffness), 5e8])
    floating = sprung(
        1e8, stiffness, turbine=mounted, inertia=np.diag([7e10, 7e10, 1e10]), linear_damping=damping
    )
    series = run(floating, [steady(wind)], 100.0, holding_load=(0, 0, 0, 0, 1e7, 0))[0].series
    pitch = series.motion[:, 4]
    turns = pitch[np.r_[0, 1 + np.flatnonzero(np.diff(pitch)[4:-1] * np.diff(pitch)[5:] < 0) + 4]]
    swings = abs(np.diff(turns))
    return np.log(swings[0] / swings[2]) / (2 * np.pi)


def test_a_thrust_curve_damps_as_a_drag_does_where_the_curve_falls():
    wind, curve = 13.0, as_curve()
    assert curve.steady_thrust(wind + 0.1) < curve.steady_thrust(wind)
    expected = 0.02 + curve.steady_thrust(wind) / wind * HUB**2 / np.sqrt(7.5e10 * 3e9)
    assert damping_ratio(curve, wind) == pytest.approx(expected, rel=0.05)


def test_a_fast_pitch_control_feeds_the_hull_s_pitching_and_detuning_and_feedback_damp_it():
    controls = replace(CONTROL, frequency=0.6), CONTROL, replace(CONTROL, floating_feedback=8.0)
    fast, detuned, fed_back = (damping_ratio(turbine(control=each), 13.0) for each in controls)
    assert fast < 0 < detuned < fed_back - 0.03


def test_a_hull_on_a_turret_starts_with_its_turbine_downwind():
    mooring = floaters.spread(fairlead=(3.0, 0.0), centre=40.0)
    floating = floaters.system(mooring, turret=(40.0, 0.0), turbine=turbine())
    outcome = run(floating, [steady(6.0, 70.0)], 60.0)[0]
    assert outcome.series.motion[:, 5] == pytest.approx(-110.0, abs=2.0)


def test_a_result_does_not_depend_on_its_neighbours_in_the_batch():
    simulator = Simulator(sprung(turbine=turbine()), Settings(100.0, 50.0, step=0.25))
    u = np.random.default_rng(3).standard_normal(simulator.dim)
    cases = [
        Case(SeaState(Jonswap(3, 9), wind_speed=wind), u) for wind in (12, 40, 5, 0, 20, 2, 30, 9, 12, 40)
    ]
    together = simulator.run(cases)
    for index in (0, 1):
        alone = simulator.run([cases[index]])[0]
        assert alone.max_offset == together[index].max_offset == together[8 + index].max_offset
