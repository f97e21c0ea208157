import math

import numpy as np
import pytest
import rainflow
from hypothesis import given
from hypothesis import strategies as st

from solvers import rainflow_sum


def published_sum(values, exponent):
    return sum(count * size**exponent for size, count in rainflow.count_cycles(values))


@given(st.integers(0, 10**6), st.integers(3, 400), st.sampled_from([1.0, 3.0, 4.8, 13.46]), st.booleans())
def test_counts_match_the_rainflow_package(seed, length, exponent, with_ties):
    values = np.random.default_rng(seed).normal(size=length).cumsum()
    values = values.round() if with_ties else values
    assert rainflow_sum(values, exponent) == pytest.approx(published_sum(values, exponent), rel=1e-10)


def test_a_long_decay_overflows_the_stack_and_still_counts_right():
    values = (-1.0) ** np.arange(3000) * np.linspace(5, 1, 3000)
    assert rainflow_sum(values, 3.0) == pytest.approx(published_sum(values, 3.0), rel=1e-10)


def test_narrow_band_damage_has_its_closed_form():
    count, spacing, exponent = 2**21, 0.1, 3.0
    frequencies = np.fft.rfftfreq(count, spacing)
    phases = np.random.default_rng(1).uniform(0, 2 * np.pi, len(frequencies))
    values = np.fft.irfft((np.abs(frequencies - 0.2) < 0.004) * np.exp(1j * phases))
    cycles = 0.2 * count * spacing
    rayleigh = cycles * (2 * math.sqrt(2) * values.std()) ** exponent * math.gamma(1 + exponent / 2)
    assert rainflow_sum(values, exponent) == pytest.approx(rayleigh, rel=0.03)
