"""A turbine's wind, its steady operation, and the data that are refused."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from solvers import InputError, ThrustCurve
from solvers.turbine.wind import disc_spectrum
from tests.solvers.turbines import CONTROL, table, turbine

WINDS = np.linspace(3, 25, 221)


@pytest.mark.parametrize(("speed", "deviation"), [(8.0, 1.624), (15.0, 2.359)])
def test_at_a_point_the_wind_has_the_standard_deviation_of_class_b(speed, deviation):
    variance = quad(lambda x: np.exp(x) * disc_spectrum(speed, 0.14, 90.0, 1e-9, np.exp(x)), -14, 14)[0]
    assert np.sqrt(variance) == pytest.approx(deviation, rel=2e-3)


def test_the_disc_s_spectrum_is_kaimal_s_times_the_mean_coherence_of_its_points():
    rng, hertz = np.random.default_rng(0), np.array([0.001, 0.01, 0.05])
    points = 63 * np.sqrt(rng.random((2, 200_000))) * np.exp(2j * np.pi * rng.random((2, 200_000)))
    apart = abs(points[0] - points[1])[:, None]
    coherence = np.exp(-12 * np.sqrt((hertz * apart / 12) ** 2 + (0.12 * apart / 340.2) ** 2)).mean(axis=0)
    kaimal = 4 * 2.044**2 * (340.2 / 12) / (1 + 6 * hertz * 340.2 / 12) ** (5 / 3)
    ours = 2 * np.pi * disc_spectrum(12.0, 0.14, 90.0, 126.0, 2 * np.pi * hertz)
    assert ours == pytest.approx(kaimal * coherence, rel=0.01)


@given(st.sampled_from([0.6, 0.7, 0.8, 0.9]))
def test_peak_shaving_cuts_the_peak_and_leaves_light_and_strong_winds_alone(share):
    plain = turbine().steady_thrust(WINDS)
    shaved = turbine(control=replace(CONTROL, peak_shaving=share)).steady_thrust(WINDS)
    assert shaved.max() == pytest.approx(share * plain.max(), rel=0.015)
    alone = (WINDS < 7) | (WINDS > 16)
    assert shaved[alone] == pytest.approx(plain[alone], rel=2e-3)


@pytest.mark.parametrize(
    ("control", "message"),
    [
        ({"rated_speed": 0.94, "minimum_speed": 0}, "in rpm"),
        ({"rated_speed": 450.0}, "not the generator's"),
        ({"rated_power": 10e3}, "power in W"),
        ({"rated_power": 10e9}, "power in W"),
        ({"drivetrain_inertia": 1.6e4}, "kg m2"),
        ({"efficiency": 95.0}, "fractions"),
        ({"tip_speed_ratio": 40.0}, "no power"),
        (
            {"gain_pitches": (0, 9), "proportional_gains": (-1, -1), "integral_gains": (-1, -1)},
            "opposite sign",
        ),
        ({"gain_pitches": (0, 9), "proportional_gains": (1,), "integral_gains": (1, 1)}, "one number in"),
        ({"floating_feedback": -9.0}, "opposite sign"),
    ],
)
def test_a_controller_in_the_wrong_units_or_signs_is_refused(control, message):
    with pytest.raises(InputError, match=message):
        turbine(control=replace(CONTROL, **control))


def test_rotor_data_that_cannot_be_right_are_refused():
    given, thrusts = table(), turbine().steady_thrust(WINDS)
    short = replace(
        given, pitches=given.pitches[:16], thrust=given.thrust[:, :16], torque=given.torque[:, :16]
    )
    for message, make in {
        "Name the thrust's unit": lambda: turbine(thrust_curve=ThrustCurve(WINDS, thrusts / 1e3)),
        "covers 3 to 20": lambda: turbine(thrust_curve=ThrustCurve(WINDS[:171], thrusts[:171])),
        "swapped": lambda: replace(given, torque=given.thrust),
        "in degrees": lambda: replace(given, pitches=np.radians(given.pitches)),
        "Extend the table": lambda: turbine(coefficients=short),
        "yaw_error of 30": lambda: turbine(yaw_error=45.0),
        "or a thrust_curve": lambda: turbine(coefficients=None, control=None),
    }.items():
        with pytest.raises(InputError, match=message):
            make()
