import numpy as np
import pytest
from scipy import stats

import uq
from tests.uq.sampling.problems import Storms, linear, scatter
from uq.sampling.mixture import Mixture

STORMS = Storms()
quiet = pytest.mark.filterwarnings("ignore::uq.sampling.SamplingWarning")


def guided(problem, **options):
    return uq.guided_sampling(problem, problem.dim, long_term=6, **options)


@quiet
def test_two_storm_directions_are_both_found_and_weighed_without_bias():
    results = [guided(STORMS, threshold=STORMS.threshold(3.4e-7), seed=seed) for seed in range(8)]
    bias, cov, coverage = scatter(results, 3.4e-7)
    assert {result.calls for result in results} == {4100}
    assert abs(bias) < 0.15
    assert cov < 0.22
    assert coverage >= 0.75
    assert np.median([result.effective_samples for result in results]) > 35


@quiet
def test_one_run_gives_the_whole_curve():
    tail = guided(STORMS, probability=[1e-7, 1e-6, 1e-5, 1e-4]).tail
    for probability in (3.42e-5, 3.42e-6, 3.42e-7):
        found = tail.quantile(probability)
        assert found.value == pytest.approx(STORMS.threshold(probability), rel=0.05)
        assert found.cov < 0.04


def test_further_columns_are_resolved_too():
    columns = []

    def response(u):
        columns.append(np.column_stack([u[:, 0], -u[:, 0]]) + 0.2 * u[:, 2:])
        return columns[-1]

    result = uq.guided_sampling(response, 3, long_term=2, probability=1e-6, samples=2000)
    other = uq.Tail(result.samples, np.concatenate(columns)[:, 1]).quantile(1e-6)
    assert other.value == pytest.approx(np.hypot(1, 0.2) * stats.norm.isf(1e-6), rel=0.02)


def test_subset_simulation_is_advised_when_the_waves_decide_the_extreme():
    waves = Storms(severity=0.1, waves=100)
    with pytest.warns(uq.SamplingWarning) as caught:
        guided(waves, threshold=waves.threshold(3.4e-7))
    assert "Subset simulation is the safer choice" in str(caught[-1].message)


def test_the_defensive_share_bounds_every_weight():
    result = uq.guided_sampling(linear, 2, long_term=2, threshold=4.0, samples=1000)
    assert result.samples.weight.max() * result.samples.groups <= 10
    assert result.samples.weight.sum() == pytest.approx(1.0, abs=0.35)


def test_a_target_cov_stops_the_run_and_more_samples_extend_it():
    options = {"long_term": 2, "threshold": 4.0}
    early = uq.guided_sampling(linear, 2, samples=50_000, target_cov=0.1, **options)
    short, long = (uq.guided_sampling(linear, 2, samples=samples, **options) for samples in (3000, 4000))
    assert early.calls < 3000
    assert early.cov <= 0.1
    assert np.array_equal(long.responses[:3000], short.responses)
    assert np.array_equal(long.responses[: early.calls], early.responses)


def test_rounding_errors_in_the_fit_do_not_change_the_points():
    """A run may be resumed on a processor whose linear algebra differs in the last digits."""

    def points(noise):
        asked = []
        uq.guided_sampling(
            lambda u: asked.append(u) or linear(u) * (1 + noise * u[:, 0]),
            3,
            long_term=3,
            probability=1e-5,
            samples=1000,
        )
        return np.concatenate(asked)

    assert np.array_equal(points(0.0), points(1e-14))


@quiet
@pytest.mark.parametrize("value", [0.0, 3.0, np.inf])
def test_a_response_that_never_varies_does_no_harm(value):
    result = uq.guided_sampling(lambda u: np.full(len(u), value), 3, long_term=2, threshold=1.0, samples=400)
    assert result.interval[0] <= (value > 1) <= result.interval[1]


def test_a_mixture_draws_from_the_density_that_it_states():
    factors = np.array([[[1.0, 0.0], [0.5, 0.6]], [[2.0, 0.0], [0.0, 1.5]]])
    mixture = Mixture(np.array([0.3, 0.7]), np.array([[1.0, -1.0], [0.0, 0.5]]), factors)
    x = mixture.draw(100_000, np.random.default_rng(1))
    parts = zip(mixture.shares, mixture.means, factors, strict=True)
    density = sum(share * stats.multivariate_normal(mean, f @ f.T).pdf(x) for share, mean, f in parts)
    assert mixture.log_ratio(x) == pytest.approx(np.log(density) - stats.norm.logpdf(x).sum(axis=1))
    assert np.exp(-mixture.log_ratio(x)) @ (x[:, 1] > 1) / len(x) == pytest.approx(stats.norm.sf(1), rel=0.03)
