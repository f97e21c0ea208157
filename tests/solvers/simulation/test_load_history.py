"""A load given as a time series, against closed forms."""

import numpy as np
import pytest

from solvers import InputError, LoadHistory, SeaState
from tests.solvers import floaters
from tests.solvers.floaters import harmonic, time_mean
from tests.solvers.turbines import SPRING, TILT_SPRING, run, sprung


def history(time, point=(0, 0, 0), axes="fixed", **loads):
    columns = [
        np.broadcast_to(loads.get(name, 0.0), len(time)) for name in ("fx", "fy", "fz", "mx", "my", "mz")
    ]
    return LoadHistory(time, np.column_stack(columns), point, axes)


@pytest.mark.parametrize("spacing", [0.01, 0.1, 0.5])
def test_a_harmonic_force_gives_the_oscillator_s_response_from_the_first_row_on(spacing):
    time, omega = np.arange(0, 40 * np.pi + 1, spacing), 0.1
    given = history(time + 60, fx=2e5 + 1e6 * np.cos(omega * time))
    series = run(sprung(load_history=given), [SeaState()], 40 * np.pi, 1200.0)[0].series
    impedance = SPRING - omega**2 * (floaters.MASS + floaters.ADDED_MASS) + 2e5j * omega
    assert harmonic(series.time, series.motion[:, 0], omega) == pytest.approx(1e6 / impedance, rel=0.01)
    assert time_mean(series, series.motion[:, 0]) == pytest.approx(2e5 / SPRING, rel=0.03)


@pytest.mark.parametrize("frequency", [12.6, 25.2, 100.6])
def test_vibration_does_not_fold_into_a_slow_load(frequency):
    time = np.arange(0, 101, 0.005)
    given = history(time, fx=1e6 * np.cos(frequency * time))
    assert (
        abs(run(sprung(load_history=given), [SeaState()], 100.0, 100.0)[0].series.motion[:, 0]).max() < 0.01
    )


@pytest.mark.parametrize(("axes", "turned"), [("fixed", 0.0), ("floater", 1.0)])
def test_a_load_acts_at_its_point_and_in_its_axes(axes, turned):
    given = history(np.array([0.0, 20.0]), (0, 0, 50), axes, fx=1e6, mz=2e9)
    motion = run(sprung(load_history=given), [SeaState()])[0].series.motion[-1]
    yaw = 2e9 / 1e10
    assert np.radians(motion[5]) == pytest.approx(yaw, rel=0.01)
    assert complex(*motion[:2]) == pytest.approx(1e6 / SPRING * np.exp(1j * turned * yaw), rel=0.01)
    assert np.radians(np.hypot(*motion[3:5])) == pytest.approx(5e7 / TILT_SPRING, rel=0.01)


def test_a_history_that_ends_too_soon_is_refused():
    with pytest.raises(InputError, match="covers 10 s"):
        run(sprung(load_history=history(np.array([0.0, 10.0]), fx=1.0)), [SeaState()])
