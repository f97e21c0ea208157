import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import BSpline
from scipy.special import beta

from solvers import Jonswap, Qtf, WaveLoad
from solvers.floater.wave_loads import full_drift, interpolation, newman_drift
from solvers.sea.blocks import WaveFlow, as_spectra
from solvers.sea.kinematics import Stations, channel_places
from solvers.sea.spectra import mean_wind, wave_numbers, wave_spectrum, wind_spectrum
from solvers.sea.synthesis import Band, Grid

BAND = Band(Grid.covering(-50.0, 400.0, 0.5), 0.15, 2.5)


def realisation(seed=0):
    normals = np.random.default_rng(seed).standard_normal(2 * len(BAND.frequencies))
    return BAND.gaussian(wave_spectrum(Jonswap(6.0, 9.0), BAND.frequencies), normals), normals


@given(st.floats(0.5, 20), st.floats(4, 16), st.floats(1, 7))
def test_the_spectrum_has_the_height_and_period_asked_for(hs, tz, gamma):
    omega = np.geomspace(0.05, 200, 20001)
    spectrum = wave_spectrum(Jonswap.from_tz(hs, tz, gamma), omega)
    m0, m2 = np.trapezoid(spectrum, omega), np.trapezoid(omega**2 * spectrum, omega)
    assert 4 * np.sqrt(m0) == pytest.approx(hs, rel=1e-4)
    assert 2 * np.pi * np.sqrt(m0 / m2) == pytest.approx(tz, rel=5e-3)


def test_the_npd_wind_at_its_reference_speed_and_height():
    assert mean_wind(10.0, 10.0) == 10.0
    assert mean_wind(20.0, 10 * np.e) == pytest.approx(20 * (1 + 2 * 0.0573))
    by_hertz = 2 * np.pi * wind_spectrum(10.0, 10.0, 2 * np.pi * np.array([0.0, 1 / 172]))
    assert by_hertz == pytest.approx([320, 320 / 2 ** (5 / 1.404)])


@pytest.mark.parametrize(("speed", "height"), [(25.0, 10.0), (10.0, 80.0), (38.0, 45.0)])
def test_the_npd_spectrum_at_other_speeds_and_heights(speed, height):
    """The spectrum as it is printed, by frequency in Hz, and its integral, which is a beta function."""
    level, n = 3.2 * speed**2 * (height / 10) ** 0.45, 0.468
    seconds = 172 * (height / 10) ** (2 / 3) / (speed / 10) ** (3 / 4)
    omega = np.geomspace(1e-9, 1e7, 8001)
    spectrum = wind_spectrum(speed, height, omega)
    printed = level * (1 + (seconds * omega / (2 * np.pi)) ** n) ** (-5 / (3 * n))
    np.testing.assert_allclose(2 * np.pi * spectrum, printed, rtol=1e-9)
    variance = level / seconds * beta(1 / n, 2 / (3 * n)) / n
    assert np.trapezoid(spectrum, omega) == pytest.approx(variance, rel=1e-3)


@given(st.floats(0.02, 20), st.floats(1, 5000))
def test_wave_numbers_solve_the_dispersion_relation(omega, depth):
    (k,) = wave_numbers(np.array([omega]), depth, 9.81)
    assert 9.81 * k * np.tanh(k * depth) == pytest.approx(omega**2, rel=1e-9)


def test_the_spline_between_knots_is_the_sum_of_cosines_and_sines():
    amplitudes, normals = realisation()
    grid, time = BAND.grid, np.random.default_rng(1).uniform(-50, 400, 200)
    knots = grid.times[0] + grid.spacing * np.arange(-2, grid.count + 2)
    surface = BSpline(knots, BAND.spline_knots(amplitudes[:, None])[:, 0], 3)(time)
    size = np.sqrt(wave_spectrum(Jonswap(6.0, 9.0), BAND.frequencies) * np.diff(BAND.frequencies)[0])
    phase = np.outer(time, BAND.frequencies)
    assert surface == pytest.approx(
        np.cos(phase) @ (size * normals[::2]) + np.sin(phase) @ (size * normals[1::2]), abs=2e-3
    )


def test_the_waves_do_not_repeat_within_the_record():
    assert 2 * np.pi / np.diff(BAND.frequencies).max() > 450


def double_sum(amplitudes, transfer, times):
    waves = amplitudes * np.exp(1j * np.outer(times, BAND.frequencies))
    return np.einsum("ti,ijd,tj->td", waves, transfer, waves.conj(), optimize=True).real


def test_newman_drift_is_the_double_sum_of_averaged_mean_drifts():
    known, amplitudes = np.linspace(0.2, 2.0, 12), realisation()[0]
    values = np.random.default_rng(2).normal(size=(12, 6))
    load = newman_drift(WaveLoad(np.zeros(1), known, values[None] + 0j), 0.0, BAND, amplitudes)
    mean_drift = np.column_stack([np.interp(BAND.frequencies, known, column) for column in values.T])
    expected = double_sum(amplitudes, (mean_drift[:, None] + mean_drift[None]) / 2, BAND.grid.times[::40])
    assert load[::40] == pytest.approx(expected, abs=1e-4 * np.abs(expected).max())


def test_qtf_loads_are_the_direct_double_sum():
    known, amplitudes, rng = np.linspace(0.2, 2.0, 12), realisation()[0], np.random.default_rng(3)
    values = rng.normal(size=(12, 12, 6)) + 1j * rng.normal(size=(12, 12, 6))
    values += values.conj().swapaxes(0, 1)
    load = full_drift(Qtf(np.zeros(1), known, values[None]), 0.0, BAND, amplitudes)
    hats = np.column_stack([np.interp(BAND.frequencies, known, row) for row in np.eye(12)])
    assert interpolation(known, BAND.frequencies).toarray() == pytest.approx(hats, abs=1e-6)
    transfer = np.einsum("im,mnd,jn->ijd", hats, values, hats, optimize=True)
    expected = double_sum(amplitudes, transfer, BAND.grid.times[::40])
    assert load[::40] == pytest.approx(expected, abs=1e-4 * np.abs(expected).max())


@pytest.mark.parametrize("count", [20, 64, 90, 250, 375, 1440, 22500])
def test_a_block_s_knots_are_those_of_scipy_s_fft(count):
    band, rng = Band(Grid(-30.0, 0.5, count), 0.1, 2.5), np.random.default_rng(count)
    amplitudes = rng.standard_normal((len(band.frequencies), 14), np.float32).view(np.complex64)
    spectra = as_spectra(amplitudes)
    block = np.full((count, spectra.shape[2]), np.nan, np.float32)
    band.write_knots(spectra, block)
    expected = band.spline_knots(amplitudes)
    assert block[:, :7] == pytest.approx(expected, abs=3e-6 * float(np.abs(expected).max()))
    assert not block[:, 7:].any()


@given(st.floats(-200, 200), st.floats(-40, 0), st.floats(0.3, 1.5))
def test_the_flow_is_airy_s_in_finite_depth(x, z, omega):
    depth, frequencies = 40.0, np.array([omega])
    numbers = wave_numbers(frequencies, depth, 9.81)
    stations = Stations(np.array([0]), np.array([0]), *np.zeros((3, 1)))
    places = channel_places(stations, np.array([[7.0, x, z]]), np.pi / 2)
    real, imaginary = WaveFlow(np.ones(1), frequencies, numbers, depth).spectra(places)[0]
    horizontal, vertical, surface, *unused = real + 1j * imaginary
    assert not np.any(unused)
    k = numbers[0]
    assert surface == pytest.approx(np.exp(-1j * k * x), abs=1e-4)
    assert horizontal == pytest.approx(
        surface * omega * np.cosh(k * (z + depth)) / np.sinh(k * depth), abs=1e-4
    )
    assert vertical == pytest.approx(
        1j * surface * omega * np.sinh(k * (z + depth)) / np.sinh(k * depth), abs=1e-4
    )
