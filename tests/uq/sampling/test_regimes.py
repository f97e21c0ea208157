"""Two regimes: a ridge that governs common responses, and a storm that takes over among the rarest."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from tests.uq.sampling.problems import scatter
from uq.sampling.guided import guided_stages
from uq.sampling.regimes import highest_of_each
from uq.sampling.subset import subset_stages
from uq.sampling.walks import KeyedResponse

CUT_OUT, THRESHOLD = 2.3, 8.0


def mean_response(wind, sea):
    return np.where(wind < CUT_OUT, 6 - 0.5 * (wind - 0.3) ** 2 + 0.4 * sea, 4 * (wind - 2.9))


def respond(u):
    wind, sea, waves = u.T
    return np.column_stack([mean_response(wind, sea) + 0.15 * waves, wind < CUT_OUT])


def exact():
    """The probabilities of exceedance while operating and while parked."""
    edges = np.linspace(-3, 8, 5501)
    wind, mass = (edges[1:] + edges[:-1]) / 2, -np.diff(stats.norm.sf(edges))
    operating = wind < CUT_OUT
    terms = mass * stats.norm.sf(THRESHOLD, mean_response(wind, 0), np.hypot(0.4 * operating, 0.15))
    return terms[operating].sum(), terms[~operating].sum()


def subset(seed, two_regimes):
    columns = slice(None) if two_regimes else 0
    response = KeyedResponse(lambda points: respond(points.normals())[:, columns], two_regimes=two_regimes)
    *_, result = subset_stages(response, 3, THRESHOLD, 1000, 0.2, seed, None, None)
    return result


def test_subset_simulation_keeps_the_storm_that_one_threshold_loses():
    truth = sum(exact())
    assert 0.1 < exact()[0] / truth < 0.5
    results = [subset(seed, True) for seed in range(20)]
    bias, cov, coverage = scatter(results, truth)
    assert abs(bias) < 3 * cov / np.sqrt(len(results)) and coverage >= 0.85
    assert np.median([subset(seed, False).pf for seed in range(5)]) < 0.6 * truth


@pytest.mark.parametrize("seed", [1, 2])
def test_guided_sampling_finds_each_regimes_probability(seed):
    seen = []

    def evaluate(points):
        seen.append(respond(points.normals()))
        return seen[-1]

    arguments = THRESHOLD, 1500, seed, None, None, lambda x: x[:, 0] < CUT_OUT
    *_, result = guided_stages(KeyedResponse(evaluate), 3, 2, *arguments)
    y, operating = np.concatenate(seen).T
    for regime, truth in zip((1, 0), exact(), strict=True):
        found = result.samples.probability((y > THRESHOLD) & (operating == regime))
        assert 0 < found.interval[0] < truth < found.interval[1]
    assert result.cov < 0.3


def test_light_storm_samples_do_not_close_the_interval_above_the_operating_ones():
    """Here unguided turbulence decides the operating regime's tail, and no sample reaches far into it."""

    def evaluate(points):
        wind, _, turbulence = points.normals().T
        return np.c_[np.where(wind < CUT_OUT, 6 + 0.2 * turbulence, 4 * (wind - 3.5)), wind < CUT_OUT]

    arguments = None, 1000, 1, 1e-7, None, lambda x: x[:, 0] < CUT_OUT
    *_, result = guided_stages(KeyedResponse(evaluate), 3, 2, *arguments)
    found, truth = result.tail.quantile(1e-5), 6 + 0.2 * stats.norm.isf(1e-5)
    assert found.value < truth < found.interval[1] < 8


@given(st.lists(st.tuples(st.integers(0, 5), st.booleans()), min_size=4, max_size=30))
def test_each_regime_gives_its_highest_and_half_of_the_seeds_if_it_can(rows):
    y, count = np.array(rows, dtype=float), 2 * (len(rows) // 4)
    chosen = np.isin(np.arange(len(y)), highest_of_each(y, np.linspace(0, 1, len(y)), count))
    assert chosen.sum() == count
    for own in (y[:, 1] == 0, y[:, 1] == 1):
        assert chosen[own].sum() >= min(own.sum(), count // 2)
        assert y[own & chosen, 0].min(initial=9) >= y[own & ~chosen, 0].max(initial=0)
