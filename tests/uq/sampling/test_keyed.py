"""Random numbers that are keyed by sample, and the estimators that run on descriptions of points."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from tests.uq.sampling.problems import Storms, linear, scatter
from uq.sampling.direct import monte_carlo_stages
from uq.sampling.guided import guided_stages
from uq.sampling.points import Stream
from uq.sampling.subset import subset_stages
from uq.sampling.walks import KeyedResponse


def keyed(response):
    return KeyedResponse(lambda points: response(points.normals()))


def last(stages):
    *_, result = stages
    return result


def test_neighbouring_keys_and_seeds_give_independent_standard_normals():
    u, other = (Stream(seed, 8).normals(np.arange(20_000)) for seed in (1, 2))
    assert min(stats.kstest(column, "norm").pvalue for column in u.T) > 1e-3
    correlation = np.corrcoef(np.column_stack([u[1:], u[:-1], other[1:]]).T)
    assert np.abs(correlation - np.eye(24)).max() < 4.5 / np.sqrt(len(u))


@given(st.lists(st.integers(0, 10**7), min_size=1, max_size=6), st.integers(1, 40))
def test_a_vector_depends_on_neither_the_other_keys_nor_the_dimension(keys, dim):
    together = Stream(5, 40).normals(np.array(keys))
    for key, row in zip(keys, together, strict=True):
        assert Stream(5, dim).normals(np.array([key]))[0].tolist() == row[:dim].tolist()


def test_monte_carlo_finds_a_normal_tail():
    result = last(monte_carlo_stages(keyed(linear), 3, 2.0, 40_000, 1, None, None))
    assert result.pf == pytest.approx(stats.norm.sf(2.0), rel=3 * result.cov)


@pytest.mark.parametrize(
    ("response", "threshold", "truth", "samples", "p0"),
    [
        (linear, 4.0, stats.norm.sf(4.0), 500, 0.2),
        (linear, 3.0, stats.norm.sf(3.0), 377, 0.3),
        (lambda u: np.floor(linear(u)), 2.0, stats.norm.sf(3.0), 500, 0.1),
    ],
    ids=["plane", "unequal chains", "ties"],
)
def test_subset_simulation_is_unbiased_and_its_intervals_hold(response, threshold, truth, samples, p0):
    results = [
        last(subset_stages(keyed(response), 5, threshold, samples, p0, seed, None, None))
        for seed in range(40)
    ]
    bias, cov, coverage = scatter(results, truth)
    assert abs(bias) < 3 * cov / np.sqrt(len(results))
    assert coverage >= 0.85


def test_guided_sampling_finds_the_tail_of_storms():
    storms = Storms(waves=20)
    result = last(guided_stages(keyed(storms), storms.dim, 6, storms.threshold(1e-4), 4000, 1, None, None))
    assert result.cov < 0.2 and result.pf == pytest.approx(1e-4, rel=3 * result.cov)


def test_chains_that_walk_apart_meet_the_very_points_that_the_estimator_asks_for():
    walked, asked = {}, []

    def prepare(walks):
        for part in (walks[:7], walks[7:]):

            def respond(chains, turn, _, u, part=part):
                walked.update(zip(part.samples[chains, turn].tolist(), u.tolist(), strict=True))
                return linear(u)

            part.walk(respond)

    def evaluate(points):
        asked.extend(points.normals().tolist())
        return linear(points.normals())

    last(subset_stages(KeyedResponse(evaluate, prepare), 4, None, 110, 0.2, 3, 5, None))
    assert walked == dict(list(enumerate(asked))[110:]) and len(walked) == 4 * 88
