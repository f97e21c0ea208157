import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import uq
from tests.uq.sampling.problems import Storms, linear, scatter
from uq.sampling import screening
from uq.sampling.kriging import Kriging

quiet = pytest.mark.filterwarnings("ignore::uq.sampling.SamplingWarning")


def noisy(u):
    """Normal with a variance of 1.04, of which the first two variables carry nearly all."""
    return 0.8 * u[:, 0] + 0.6 * u[:, 1] + 0.2 * u[:, 3]


def noisy_runs(seeds, level):
    return [
        uq.screened_sampling(noisy, 4, long_term=3, threshold=level * np.sqrt(1.04), samples=400, seed=seed)
        for seed in range(seeds)
    ]


@quiet
def test_a_rare_event_is_found_to_a_tenth_or_so_from_400_samples():
    results = noisy_runs(12, 4.5)
    bias, cov, coverage = scatter(results, stats.norm.sf(4.5))
    assert {result.calls for result in results} == {400}
    assert abs(bias) < 0.1
    assert cov < 0.18
    assert coverage >= 11 / 12


@quiet
def test_a_regression_that_is_quite_wrong_leaves_no_bias_and_the_run_says_so(monkeypatch):
    predict = Kriging.predict
    monkeypatch.setattr(Kriging, "predict", lambda self, x: predict(self, x * [1, -1, 1]))
    results, truth = noisy_runs(20, 1.5), stats.norm.sf(1.5)
    bias, cov, _ = scatter(results, truth)
    assert cov > 0.15
    assert abs(bias) < 3 * cov / np.sqrt(20)
    assert sum(r.interval[0] <= truth <= r.interval[1] or bool(r.warnings) for r in results) >= 18


def test_when_the_largest_wave_decides_the_result_says_that_it_cannot_be_trusted():
    waves = Storms(severity=0.15, waves=100)
    with pytest.warns(uq.SamplingWarning) as caught:
        uq.screened_sampling(waves, waves.dim, long_term=6, threshold=waves.threshold(3.4e-7), samples=600)
    assert "Screened sampling has only" in str(caught[-1].message)
    assert "cannot be trusted" in str(caught[-1].message)


@quiet
def test_features_are_given_the_long_term_variables_and_further_columns_are_resolved():
    columns, widths = [], set()

    def response(u):
        columns.append(np.column_stack([u[:, 0], -u[:, 0]]) + 0.2 * u[:, 2:])
        return columns[-1]

    def features(x):
        widths.add(x.shape[1])
        return x[:, :1]

    result = uq.screened_sampling(response, 3, long_term=2, probability=1e-6, samples=800, features=features)
    other = uq.Tail(result.samples, np.concatenate(columns)[:, 1]).quantile(1e-6)
    assert widths == {2}
    assert other.value == pytest.approx(np.hypot(1, 0.2) * stats.norm.isf(1e-6), rel=0.02)


@pytest.mark.parametrize("features", [lambda x: x[:3], lambda x: np.where(x > 3, np.nan, x), lambda x: 1.0])
def test_features_that_are_not_finite_rows_are_refused(features):
    with pytest.raises(uq.InputError, match="`features` must return a row of finite numbers"):
        uq.screened_sampling(linear, 2, long_term=2, threshold=4.0, features=features)


def test_a_target_cov_stops_the_run_and_more_samples_extend_it():
    options = {"long_term": 2, "threshold": 4.0}
    early = uq.screened_sampling(linear, 2, samples=50_000, target_cov=0.1, **options)
    short, long = (uq.screened_sampling(linear, 2, samples=samples, **options) for samples in (451, 600))
    assert early.calls < 1500
    assert early.cov <= 0.1
    assert np.array_equal(long.responses[:451], short.responses)
    assert short.samples.weight.sum() == pytest.approx(1.0, abs=0.4)


@quiet
def test_rounding_errors_in_the_fit_do_not_change_the_points():
    def points(noise):
        asked = []
        uq.screened_sampling(
            lambda u: asked.append(u) or noisy(u) * (1 + noise * u[:, 0]), 4, long_term=3, probability=1e-5
        )
        return np.concatenate(asked)

    assert np.array_equal(points(0.0), points(1e-14))


@quiet
@pytest.mark.parametrize("value", [0.0, 3.0, np.inf])
def test_a_response_that_never_varies_does_no_harm(value):
    result = uq.screened_sampling(
        lambda u: np.full(len(u), value), 3, long_term=2, threshold=1.0, samples=200
    )
    assert result.pf == pytest.approx(float(value > 1), abs=0.25)
    assert result.interval[0] <= (value > 1) <= round(result.interval[1], 3)


@quiet
@pytest.mark.parametrize("samples", [10, 11, 37, 100, 129])
def test_a_run_of_very_few_samples_makes_just_those_and_claims_little(samples):
    result = uq.screened_sampling(noisy, 4, long_term=3, threshold=1.0, samples=samples)
    assert result.calls == samples
    assert result.interval[0] < stats.norm.sf(1 / np.sqrt(1.04)) < result.interval[1]


@quiet
def test_failed_evaluations_count_as_exceedances():
    def response(u):
        return np.where(u[:, 1] < -2, np.inf, u[:, 0])

    results = [
        uq.screened_sampling(response, 2, long_term=2, threshold=4.0, samples=400, seed=s) for s in range(8)
    ]
    bias, cov, coverage = scatter(results, stats.norm.cdf(-2) + stats.norm.sf(4))
    assert abs(bias) < 0.25
    assert cov < 0.3
    assert coverage >= 7 / 8


@given(st.lists(st.floats(1e-3, 1e3), min_size=9, max_size=40), st.integers(0, 99))
def test_a_choice_has_no_repeats_and_its_chances_add_up_to_the_count(sizes, seed):
    rng = np.random.default_rng(seed)
    chosen, chance = screening.choose(np.array(sizes), rng.random(len(sizes)), 8, rng)
    assert len(set(chosen)) == 8
    assert ((chance > 0) & (chance <= 1)).all()
    assert np.argmax(sizes) in chosen or max(sizes) < sum(sizes) / 8 * (1 + 1e-9)


def test_each_candidate_is_chosen_as_often_as_its_stated_chance():
    rng, sizes = np.random.default_rng(1), np.array([30.0, 1, 2, 3, 4, 5, 1, 4])
    totals, key = np.zeros(8), rng.random(8)
    for _ in range(4000):
        chosen, chance = screening.choose(sizes, key, 3, rng)
        totals[chosen] += 1 / chance
    assert totals / 4000 == pytest.approx(1, abs=0.15)


def test_kriging_finds_a_smooth_function_and_the_scatter_about_it():
    rng = np.random.default_rng(2)
    x, asked = rng.uniform(-2, 2, (400, 3)), np.array([[-1.7, 0.0, 0.0], [1.7, 0.5, 1.0]])

    def exact(x):
        return 3 * x[:, :1] + np.sin(2 * x[:, 1:2])

    scatter_at = 0.03 + 0.2 * (x[:, :1] > 0)
    mean, std = Kriging(x, exact(x) + scatter_at * rng.standard_normal((400, 1))).predict(asked)
    assert mean == pytest.approx(exact(asked), abs=0.15)
    assert std[:, 0] == pytest.approx([0.03, 0.23], abs=0.04)
