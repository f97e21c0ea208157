import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import uq
from tests.uq.sampling.problems import linear, scatter

quiet = pytest.mark.filterwarnings("ignore::uq.sampling.SamplingWarning")


def runs(response, dim, threshold, seeds=60, **options):
    return [uq.subset_simulation(response, dim, threshold=threshold, seed=s, **options) for s in range(seeds)]


def assert_unbiased(results, truth):
    bias, cov, coverage = scatter(results, truth)
    assert abs(bias) < 3 * cov / np.sqrt(len(results))
    assert coverage >= 0.85


def test_all_chains_advance_in_one_call_and_seeds_are_not_run_again():
    rows = []

    def response(u):
        rows.append(len(u))
        return linear(u)

    result = uq.subset_simulation(
        response, 1000, threshold=stats.norm.isf(3.4e-7), samples=5000, p0=0.2, seed=1
    )
    assert rows == [5000] + [1000] * 36
    assert result.calls == 41_000
    assert result.interval[0] < 3.4e-7 < result.interval[1]
    assert result.textbook_cov == pytest.approx(0.134, abs=0.01)
    assert [level.acceptance for level in result.levels[3:]] == pytest.approx([0.44] * 7, abs=0.08)


def test_the_reported_cov_is_the_real_one_and_the_textbook_one_is_less():
    results = runs(linear, 20, stats.norm.isf(3.4e-7), seeds=100, samples=2000)
    real = scatter(results, 3.4e-7)[1]
    assert_unbiased(results, 3.4e-7)
    assert np.mean([result.cov for result in results]) == pytest.approx(real, rel=0.2)
    assert np.mean([result.textbook_cov for result in results]) < 0.85 * real


def test_a_response_in_steps_is_not_biased_by_its_ties():
    assert_unbiased(runs(lambda u: np.floor(linear(u)), 5, 3.0), stats.norm.sf(4.0))


def test_chains_of_unequal_length_are_not_biased():
    assert_unbiased(runs(linear, 5, 3.5, samples=777, p0=0.3), stats.norm.sf(3.5))


def test_a_probability_near_one_takes_a_single_level():
    result = uq.subset_simulation(linear, 4, threshold=-3.0, samples=2000, seed=3)
    assert result.calls == 2000
    assert result.interval[0] < stats.norm.cdf(3.0) < result.interval[1] <= 1.0


@pytest.mark.parametrize("response", [lambda u: np.minimum(u[:, 0], 2.5), lambda u: np.zeros(len(u))])
def test_a_plateau_below_the_threshold_ends_the_run_with_an_upper_limit(response):
    with pytest.warns(uq.SamplingWarning) as caught:
        result = uq.subset_simulation(response, 2, threshold=3.0, samples=500)
    assert [
        word in str(warning.message) for word, warning in zip(("No sample", "flat"), caught, strict=True)
    ] == [True] * 2
    assert result.pf == 0 < result.interval[1] < 0.01
    assert len(result.levels) <= 5


def test_a_threshold_that_is_only_approached_ends_the_run_too():
    with pytest.warns(uq.SamplingWarning):
        result = uq.subset_simulation(lambda u: np.arctan(u[:, 0]), 2, threshold=2.0, samples=500, p0=0.1)
    assert result.pf == 0 < result.interval[1] < 1e-14


def test_failed_evaluations_that_fill_a_level_end_the_run():
    with pytest.warns(uq.SamplingWarning, match="failed evaluations fill"):
        result = uq.subset_simulation(lambda u: np.where(u[:, 0] > 3, np.inf, u[:, 0]), 2, levels=10)
    failed = result.tail.exceedance(1e9)
    assert failed.interval[0] < stats.norm.sf(3.0) < failed.interval[1]


def test_a_run_down_to_a_probability_finds_its_response():
    seen = []
    result = uq.subset_simulation(linear, 10, probability=1e-5, samples=2000, progress=seen.append)
    assert [len(stage.levels) for stage in seen] == list(range(1, 9))
    assert result.threshold == pytest.approx(stats.norm.isf(1e-5), abs=0.15)
    assert result.pf == pytest.approx(1e-5, rel=0.02)


def test_a_deeper_run_begins_with_a_shallower_one():
    shallow, deep = (uq.subset_simulation(linear, 3, levels=levels, samples=300) for levels in (2, 4))
    assert np.array_equal(deep.responses[: shallow.calls], shallow.responses)


def test_weights_give_the_mean_of_any_quantity():
    result = uq.subset_simulation(linear, 3, levels=7, samples=3000, seed=2)
    mean = result.samples.mean(np.exp(3 * result.responses))
    assert mean.interval[0] < np.exp(4.5) < mean.interval[1]
    assert mean.cov < 0.12


def test_only_the_seeds_of_a_level_are_held_in_memory(monkeypatch):
    dim, samples = 2000, 1000
    monkeypatch.setattr("uq.sampling.response._BYTES_PER_CALL", 8 * dim * 100)
    tracemalloc.start()
    uq.subset_simulation(linear, dim, levels=3, samples=samples, p0=0.1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 0.7 * 8 * dim * samples


@quiet
@given(st.integers(20, 200), st.floats(0.1, 0.5), st.integers(1, 5), st.integers(0, 99), st.integers(0, 3))
def test_weights_sum_to_one_and_levels_rise(samples, p0, levels, seed, digits):
    result = uq.subset_simulation(
        lambda u: linear(u).round(digits), 2, samples=samples, p0=p0, levels=levels, seed=seed
    )
    thresholds = [level.threshold for level in result.levels]
    assert result.samples.weight.sum() == pytest.approx(1.0)
    assert thresholds == sorted(thresholds)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "where subset simulation should stop"),
        ({"levels": 2, "p0": 0.9}, "`p0`"),
        ({"levels": 2, "p0": 1e-4}, "two chains"),
    ],
)
def test_impossible_settings_are_refused(options, message):
    with pytest.raises(uq.InputError, match=message):
        uq.subset_simulation(linear, 2, **options)
