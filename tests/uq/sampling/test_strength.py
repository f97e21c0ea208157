import numpy as np
import pytest
from scipy import stats

import uq

YEAR = 2922


def exact_samples(count=4000):
    """A fine grid of a standard normal, as weighted samples with next to no sampling error."""
    edges = np.linspace(-6, 9, count + 1)
    index, weight = np.arange(count), -np.diff(stats.norm.sf(edges))
    return uq.WeightedSamples(index, weight, index, count, weight), (edges[1:] + edges[:-1]) / 2


def load(u):
    return 0.2 * np.exp(0.28 * u)


def chance(strength):
    return stats.norm.sf(np.log(strength / 0.2) / 0.28)


def lognormal(mean, cov):
    return stats.lognorm(np.sqrt(np.log1p(cov**2)), scale=mean / np.sqrt(1 + cov**2))


def annual(reference):
    return reference.expect(lambda s: 1 - (1 - chance(s)) ** YEAR, lb=0.2, ub=3)


def test_one_exposure_gives_the_closed_form_of_a_lognormal_load_and_strength():
    samples, u = exact_samples()
    spread = np.sqrt(np.log1p(0.15**2))
    beta = (np.log(1.1 / 0.2) - spread**2 / 2) / np.hypot(spread, 0.28)
    found = uq.failure_probability(samples, load(u), uq.Strength(bias=1.1, cov=0.15), 1)
    assert found.any_line.value == pytest.approx(stats.norm.sf(beta), rel=0.005)


@pytest.mark.parametrize(
    ("strength", "reference"),
    [(uq.Strength(cov=0.25), lognormal(1, 0.25)), (uq.Strength("normal", 1.1, 0.15), stats.norm(1.1, 0.165))],
)
def test_strength_is_drawn_once_for_the_year(strength, reference):
    samples, u = exact_samples()
    found = uq.failure_probability(samples, load(u), strength, YEAR).any_line.value
    assert found == pytest.approx(annual(reference), rel=0.005)
    assert found < 0.99 * (1 - (1 - reference.expect(chance, lb=0.2, ub=3)) ** YEAR)


def test_a_known_strength_needs_no_integral():
    samples, u = exact_samples()
    found = uq.failure_probability(samples, np.column_stack([load(u), load(u) / 2]), uq.Strength(cov=0), YEAR)
    assert found.any_line.value == pytest.approx(1 - (1 - chance(1.0)) ** YEAR, rel=0.02)


@pytest.mark.parametrize("correlation", [0.0, 0.6, 0.95, 1.0])
def test_any_of_several_lines_matches_a_direct_draw_of_their_strengths(correlation):
    samples, u = exact_samples()
    shares, strength = np.array([1.0, 1.0, 0.95, 0.6]), uq.Strength(cov=0.1, correlation=correlation)
    covariance = correlation + (1 - correlation) * np.eye(4)
    z = np.random.default_rng(1).multivariate_normal(np.zeros(4), covariance, 400_000)
    weakest = (lognormal(1, 0.1).ppf(stats.norm.cdf(z)) / shares).min(axis=1)
    found = uq.failure_probability(samples, load(u)[:, None] * shares, strength, YEAR)
    assert found.any_line.value == pytest.approx(np.mean(1 - (1 - chance(weakest)) ** YEAR), rel=0.03)
    assert found.lines[0].value == pytest.approx(annual(lognormal(1, 0.1)), rel=0.005)


def test_intervals_from_subset_simulation_hold_the_truth():
    truth, found = annual(lognormal(1, 0.1)), []
    for seed in range(60):
        result = uq.subset_simulation(lambda u: load(u[:, 0]), 3, levels=13, seed=seed)
        found.append(uq.failure_probability(result.samples, result.responses, uq.Strength(cov=0.1), YEAR))
    values = np.array([one.any_line.value for one in found])
    assert abs(values.mean() - truth) < 3 * values.std() / np.sqrt(60)
    assert np.mean([low <= truth <= high for low, high in (one.any_line.interval for one in found)]) >= 0.9
    assert all(one.beyond_reach < one.any_line.value for one in found)


def test_samples_that_stop_short_leave_the_truth_under_the_upper_limit():
    result = uq.subset_simulation(lambda u: load(u[:, 0]), 3, levels=3)
    found = uq.failure_probability(result.samples, result.responses, uq.Strength(cov=0.05), YEAR)
    assert found.any_line.value < annual(lognormal(1, 0.05)) < found.any_line.interval[1]
    assert found.beyond_reach > 100 * found.any_line.value


def test_a_failed_sample_breaks_every_line_but_counts_once():
    utilisation = np.r_[np.full((999, 3), 0.1), np.full((1, 3), np.inf)]
    found = uq.failure_probability(uq.WeightedSamples.equal(1000), utilisation, uq.Strength(), 1)
    assert [one.value for one in (*found.lines, found.any_line)] == pytest.approx([1e-3] * 4)


@pytest.mark.parametrize(
    "options", [{"cov": -0.1}, {"bias": 0}, {"correlation": 2}, {"distribution": "gumbel"}]
)
def test_an_impossible_strength_is_refused(options):
    with pytest.raises(uq.InputError):
        uq.Strength(**options)
