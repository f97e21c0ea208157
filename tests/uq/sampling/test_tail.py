import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import uq
from tests.uq.sampling.problems import linear


def test_quantile_intervals_hold_the_truth():
    tails = [uq.subset_simulation(linear, 10, levels=9, seed=seed).tail for seed in range(60)]
    for probability in (0.5, 3.42e-5, 3.42e-6):
        truth, found = stats.norm.isf(probability), [tail.quantile(probability) for tail in tails]
        assert np.mean([low <= truth <= high for low, high in (one.interval for one in found)]) >= 0.88
        assert np.mean([one.value for one in found]) == pytest.approx(truth, abs=0.03)
        assert np.median([one.error for one in found]) < 1.6 * np.std([one.value for one in found])


def test_monte_carlo_quantile_limits_are_the_binomial_order_statistics():
    values = np.arange(1000.0, 0.0, -1)
    lower, upper = uq.Tail(uq.WeightedSamples.equal(1000), values).quantile(0.02).interval
    fewest, most = stats.binom.ppf([0.025, 0.975], 1000, 0.02)
    assert (lower, upper) == pytest.approx((1000 - most, 1001 - fewest), abs=1.01)


def test_nothing_is_extrapolated_beyond_the_samples():
    tail = uq.monte_carlo(linear, 1, samples=1000).tail
    beyond = tail.quantile(1e-5)
    assert tail.reach == pytest.approx(1e-3)
    assert np.isnan(beyond.value)
    assert 2.5 < beyond.interval[0] <= tail.largest
    assert beyond.interval[1] == np.inf


def test_failed_samples_set_the_quantiles_that_they_outweigh():
    tail = uq.Tail(uq.WeightedSamples.equal(100), np.r_[np.arange(98.0), np.inf, np.inf])
    assert tail.level(0.01) == tail.level(0.001) == np.inf
    assert tail.level(0.05) == 94.0
    assert tail.exceedance(1e30).value == pytest.approx(0.02)


def test_the_band_of_a_quantity_that_did_not_drive_the_run_allows_for_what_was_left_behind():
    """Chains that climb one side never see the other, though it holds as much of the size's tail."""
    result = uq.subset_simulation(linear, 1, levels=9, samples=1000)
    size, truth = (
        np.abs(result.responses) * np.where(result.responses < 0, 1.3, 1.0),
        stats.norm.sf(4.7 / 1.3),
    )
    blind = uq.Tail(result.samples, size, np.full(result.calls, np.inf))
    assert blind.exceedance(4.7).value < truth / 20
    assert blind.exceedance(4.7).interval[1] > truth
    assert blind.quantile(1e-6).interval[1] == np.inf


def test_nan_is_refused():
    with pytest.raises(uq.InputError, match="NaN"):
        uq.Tail(uq.WeightedSamples.equal(2), [1.0, np.nan])


@given(st.integers(0, 10_000), st.floats(-2, 2))
def test_the_curve_agrees_with_a_direct_sum_over_groups(seed, x):
    rng = np.random.default_rng(seed)
    values, index, group = rng.normal(size=30).round(1), rng.integers(30, size=50), rng.integers(8, size=50)
    weight = 10 ** (-3 - 4 * (values[index] + 3).clip(0))
    samples = uq.WeightedSamples(index, weight, group, 10, weight)
    totals = np.array([weight[(group == g) & (values[index] > x)].sum() for g in range(10)])
    for found in (uq.Tail(samples, values).exceedance(x), samples.probability(values > x)):
        assert found.value == pytest.approx(totals.sum(), rel=1e-9, abs=0)
        assert found.error == pytest.approx(np.sqrt(10 * totals.var()), rel=1e-6, abs=0)
        assert 0 <= found.interval[0] <= found.value < found.interval[1] <= 1
