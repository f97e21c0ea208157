import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

from uq import InputError, Variables, distribution
from uq.variables import from_scipy

FAMILIES = ["normal", "lognormal", "gumbel", "weibull", "uniform", "exponential"]
PEERS = {
    "normal": stats.norm(5, 2),
    "lognormal": stats.lognorm(0.4, scale=3),
    "gumbel": stats.gumbel_r(4, 0.7),
    "weibull": stats.weibull_min(1.7, scale=3),
    "uniform": stats.uniform(0, 3),
    "exponential": stats.expon(0, 2),
}


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.sampled_from(FAMILIES), st.floats(1e-3, 1e9), st.floats(1e-4, 1.5))
def test_a_variable_has_the_mean_and_cov_asked_for(family, mean, cov):
    nodes, weights = np.polynomial.hermite_e.hermegauss(120)
    weights /= weights.sum()
    values = distribution(family, mean, cov=cov).from_normal(nodes)
    assert weights @ values == pytest.approx(mean, rel=1e-8)
    assert math.sqrt(weights @ (values - mean) ** 2) == pytest.approx(cov * mean, rel=1e-6)


@pytest.mark.parametrize("family", FAMILIES)
def test_both_tails_match_scipy_far_beyond_the_rounding_of_one_minus_p(family):
    peer = PEERS[family]
    z = np.linspace(0.1, 5 if family == "uniform" else 20, 12)
    for ours in (distribution(family, peer.mean(), peer.std()), from_scipy(peer)):
        assert_allclose(ours.from_normal(z), peer.isf(stats.norm.sf(z)), rtol=1e-8)
        assert_allclose(ours.from_normal(-z), peer.ppf(stats.norm.sf(z)), rtol=1e-8)
        assert_allclose(ours.to_normal(ours.from_normal([z, -z])), [z, -z], rtol=1e-8)


def test_other_ways_to_give_a_variable():
    assert distribution("Log-Normal", 2, cov=0.25) == distribution("lognormal", 2, 0.5)
    assert distribution("exponential", 3).from_normal(0) == pytest.approx(3 * math.log(2))
    assert distribution("uniform", lower=1, upper=5).from_normal([-40, 0, 40]).tolist() == [1, 3, 5]
    assert distribution("normal", -10, cov=0.1).deviation == 1


@pytest.mark.skipif(not hasattr(stats, "Normal"), reason="needs SciPy 1.15")
def test_scipys_newer_variables_are_taken_too():
    assert from_scipy(stats.Normal(mu=2, sigma=3)).from_normal([-9, 9]) == pytest.approx([-25, 29])


def test_two_lognormals_need_the_closed_form_correlation_of_their_logarithms():
    marginals = {"a": distribution("lognormal", 1, 0.5), "b": distribution("lognormal", 3, 3)}
    exact = math.log1p(0.6 * 0.5) / math.sqrt(math.log(1.25) * math.log(2))
    assert Variables(marginals, [[1, 0.6], [0.6, 1]]).factor[1, 0] == pytest.approx(exact, rel=1e-9)


def test_samples_show_the_correlation_and_map_back():
    wanted = np.array([[1, 0.7, -0.4], [0.7, 1, 0], [-0.4, 0, 1]])
    marginals = {"a": distribution("gumbel", 5, 2), "b": stats.gamma(2), "c": distribution("uniform", 0, 1)}
    variables = pickle.loads(pickle.dumps(Variables(marginals, wanted)))
    u = np.random.default_rng(1).standard_normal((100_000, 3))
    x = variables.from_normal(u)
    assert_allclose(np.corrcoef(x.T), wanted, atol=0.01)
    assert_allclose(variables.to_normal(x[:500]), u[:500], atol=1e-9)
    assert (variables.from_normal(u[7]) == x[7]).all()


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("normal", {"mean": 1, "deviation": -1}, "deviation must be positive"),
        ("normal", {"mean": 1, "cov": 0}, "cov must be positive"),
        ("normal", {"mean": 1, "cov": 10}, "10 % is 0.1"),
        ("normal", {"mean": 0, "cov": 0.1}, "mean of zero"),
        ("normal", {"mean": 1}, "either a standard deviation .* or a CoV"),
        ("normal", {"mean": 1, "cov": 0.1, "deviation": 1}, "not both"),
        ("normal", {"mean": math.nan, "cov": 0.1}, "finite"),
        ("normal", {"mean": 1, "cov": 0.1, "lower": 0}, "no lower or upper"),
        ("weibull", {"mean": -1, "cov": 0.1}, "is positive"),
        ("uniform", {"lower": 2, "upper": 1}, "below the upper"),
        ("uniform", {"lower": 2}, "both lower and upper"),
        ("gauss", {"mean": 1, "cov": 0.1}, "Choose from: normal"),
    ],
)
def test_a_senseless_distribution_is_refused(name, arguments, message):
    with pytest.raises(InputError, match=message):
        distribution(name, **arguments)


@pytest.mark.parametrize("given", [stats.poisson(3), stats.gamma, stats.norm(0, -1), stats.norm([0, 1]), 3.0])
def test_what_is_not_one_continuous_distribution_is_refused(given):
    with pytest.raises(InputError):
        Variables({"x": given})


@pytest.mark.parametrize(
    ("correlation", "message"),
    [
        ([[1, 1.2, 0], [1.2, 1, 0], [0, 0, 1]], "1.2 between a and b is impossible"),
        ([[1, 0.9, 0.9], [0.9, 1, 0], [0.9, 0, 1]], "a, b, c are impossible together"),
        ([[1, -0.8, 0], [-0.8, 1, 0], [0, 0, 1]], r"allow only -0\.645"),  # 1 - pi^2 / 6
        ([[1, 0.5, 0], [0.4, 1, 0], [0, 0, 1]], "symmetric"),
        ([[1, 0.5], [0.5, 1]], "3 x 3"),
    ],
)
def test_an_impossible_correlation_is_refused(correlation, message):
    with pytest.raises(InputError, match=message):
        Variables(dict.fromkeys("abc", distribution("exponential", 1)), correlation)


def test_a_value_that_the_variable_cannot_take_is_refused():
    with pytest.raises(InputError, match="size = -1 lies outside"):
        Variables({"size": distribution("lognormal", 1, 0.1)}).to_normal([[1.0], [-1.0]])


def test_an_inverse_that_scipy_lacks_beyond_rounding_stays_finite_and_rising():
    class Logistic(stats.rv_continuous):
        def _cdf(self, x):
            return 1 / (1 + np.exp(-x))

        def _ppf(self, p):
            return np.log(p / (1 - p))

        def _stats(self):
            return 0.0, math.pi**2 / 3, 0.0, 1.2

    values = from_scipy(Logistic()()).from_normal([5, 8, 12])
    assert values[0] == pytest.approx(stats.logistic.isf(stats.norm.sf(5)))
    assert values[0] < values[1] == values[2] < math.inf
