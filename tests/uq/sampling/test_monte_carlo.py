import numpy as np
import pytest
from scipy import stats

import uq
from tests.uq.sampling.problems import linear

ESTIMATORS = {
    "monte-carlo": uq.monte_carlo,
    "subset": uq.subset_simulation,
    "guided": lambda *arguments, **options: uq.guided_sampling(*arguments, long_term=1, **options),
}


def test_the_estimate_and_its_interval_are_the_exact_binomial_ones():
    result = uq.monte_carlo(linear, 3, threshold=2.0, samples=20_000, seed=4)
    count = int((result.responses > 2.0).sum())
    assert result.calls == 20_000
    assert result.pf == pytest.approx(count / 20_000)
    assert result.cov == pytest.approx(np.sqrt((1 - result.pf) / count))
    assert result.interval == pytest.approx(tuple(stats.binomtest(count, 20_000).proportion_ci()))
    assert result.interval[0] < stats.norm.sf(2.0) < result.interval[1]


def test_no_failures_give_an_upper_limit_and_a_warning():
    with pytest.warns(uq.SamplingWarning, match="No sample exceeded"):
        result = uq.monte_carlo(linear, 2, threshold=9.0, samples=1000, seed=1)
    assert (result.pf, result.cov) == (0.0, np.inf)
    assert result.interval == pytest.approx((0.0, 1 - 0.025 ** (1 / 1000)))


def test_all_failures_give_a_lower_limit():
    result = uq.monte_carlo(linear, 2, threshold=-9.0, samples=1000, seed=1)
    assert result.pf == 1.0
    assert result.interval == pytest.approx((0.025 ** (1 / 1000), 1.0))


def test_a_longer_run_begins_with_the_points_of_a_shorter_one():
    short = uq.monte_carlo(linear, 5, samples=700, seed=2)
    long = uq.monte_carlo(linear, 5, threshold=3.0, samples=60_000, seed=2, target_cov=0.2)
    assert np.array_equal(long.responses[:700], short.responses)


def test_calls_are_wide_but_bounded_in_memory(monkeypatch):
    monkeypatch.setattr("uq.sampling.response._BYTES_PER_CALL", 8 * 100 * 300)
    rows = []
    uq.monte_carlo(lambda u: rows.append(len(u)) or u[:, 0], 100, samples=1000)
    assert rows == [300, 300, 300, 100]


def test_a_target_cov_stops_the_run_soon_after_it_is_met():
    seen = []
    result = uq.monte_carlo(linear, 1, threshold=2.0, samples=10**6, target_cov=0.05, progress=seen.append)
    needed = stats.norm.cdf(2.0) / stats.norm.sf(2.0) / 0.05**2
    assert seen[-1].cov <= 0.05 < seen[-2].cov
    assert 0.85 * needed < result.calls < 1.4 * needed


def test_a_target_that_is_missed_is_reported():
    with pytest.warns(uq.SamplingWarning, match="target CoV"):
        uq.monte_carlo(linear, 1, threshold=2.0, samples=1000, target_cov=0.01)


@pytest.mark.parametrize("estimate", ESTIMATORS.values(), ids=ESTIMATORS)
class TestEveryEstimator:
    def test_the_seed_settles_the_result(self, estimate):
        first, again, other = (
            estimate(linear, 1, threshold=2.0, samples=600, seed=seed) for seed in (1, 1, 2)
        )
        assert np.array_equal(first.responses, again.responses)
        assert not np.array_equal(first.responses, other.responses)

    def test_a_failed_evaluation_counts_as_an_exceedance(self, estimate):
        result = estimate(lambda u: np.where(u[:, 0] < -2, np.inf, u[:, 0]), 2, threshold=2.0, samples=4000)
        assert result.pf == pytest.approx(2 * stats.norm.sf(2.0), abs=3 * result.estimate.error)
        assert result.cov < 0.2

    def test_a_response_may_overwrite_its_argument(self, estimate):
        def destructive(u):
            y = linear(u)
            u[:] = 0.0
            return y

        spoiled, clean = (estimate(f, 1, threshold=2.0, samples=600) for f in (destructive, linear))
        assert np.array_equal(spoiled.responses, clean.responses)

    @pytest.mark.parametrize(
        ("response", "options", "message"),
        [
            (lambda u: np.where(u[:, 0] > 1, np.nan, 0.0), {}, "NaN at sample"),
            (lambda u: 1.0, {}, "one value for each row"),
            (lambda u: u[1:, 0], {}, "one value for each row"),
            (linear, {"samples": 0}, "`samples`"),
            (linear, {"samples": 500.5}, "`samples`"),
            (linear, {"samples": 10**12}, "`samples`"),
            (linear, {"seed": -1}, "`seed`"),
            (linear, {"threshold": np.nan}, "`threshold`"),
            (linear, {"probability": 2.0}, "`probability`"),
        ],
    )
    def test_bad_input_is_refused(self, estimate, response, options, message):
        with pytest.raises(uq.InputError, match=message):
            estimate(response, 2, **{"threshold": 2.0, "samples": 500} | options)
