import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import special, stats

import uq
from uq.chaos import ChaosDesign, most_probable_maximum, normal_margin

MARGINALS = [
    uq.distribution("normal", 3, 0.5),
    uq.distribution("uniform", lower=-1, upper=2),
    uq.distribution("exponential", 2),
    uq.distribution("gumbel", 2, 0.4),
    uq.distribution("weibull", 1, 0.3),
    stats.gamma(3),
    stats.beta(2, 5),
]
ANGLES = dict.fromkeys("abc", uq.distribution("uniform", lower=-math.pi, upper=math.pi))


def ishigami(x):
    return np.sin(x[:, 0]) * (1 + 0.1 * x[:, 2] ** 4) + 7 * np.sin(x[:, 1]) ** 2


@given(
    st.lists(st.sampled_from(MARGINALS), min_size=1, max_size=3),
    st.integers(1, 4),
    st.sampled_from(["quadrature", "regression"]),
    st.integers(0, 1000),
)
def test_a_polynomial_is_recovered_exactly(marginals, degree, fit, seed):
    variables, rng = uq.Variables(dict(zip("abc", marginals, strict=False))), np.random.default_rng(seed)
    factors = rng.standard_normal((degree, variables.dim))

    def polynomial(x):
        return np.prod(1 + x @ factors.T, axis=1)

    expansion = uq.polynomial_chaos(polynomial, variables, degree=degree, fit=fit, seed=seed)
    x = variables.from_normal(2 * rng.standard_normal((20, variables.dim)))
    assert_allclose(expansion(x), polynomial(x), rtol=1e-7, atol=1e-7 * expansion.deviation)
    assert expansion.validation_error < 1e-7


@pytest.mark.parametrize(
    ("marginal", "family", "rule"),
    [
        (uq.distribution("normal", 0, 1), "Hermite", special.roots_hermitenorm(9)),
        (uq.distribution("uniform", lower=-1, upper=1), "Legendre", special.roots_legendre(9)),
        (uq.distribution("exponential", 1), "Laguerre", special.roots_laguerre(9)),
        (stats.gamma(3), "Laguerre", special.roots_genlaguerre(9, 2)),
        (stats.beta(2, 5, -1, 2), "Jacobi", special.roots_jacobi(9, 4, 1)),
    ],
)
def test_the_wiener_askey_families_have_their_classical_gauss_rules(marginal, family, rule):
    basis = ChaosDesign({"x": marginal}, 8).basis
    nodes, weights = basis.gauss_grid()
    assert basis.polynomials[0].family == family
    assert_allclose(nodes[:, 0], rule[0], atol=1e-9)
    assert_allclose(weights, rule[1] / rule[1].sum(), rtol=1e-8)


@pytest.mark.parametrize("settings", [{"degree": 10}, {"degree": 10, "fit": "regression"}])
def test_ishigamis_sobol_indices_are_within_one_per_cent(settings):
    alone, second, joint = (1 + 0.1 * math.pi**4 / 5) ** 2 / 2, 49 / 8, 0.08 * math.pi**8 / 225
    variance = alone + second + joint
    found = uq.polynomial_chaos(ishigami, ANGLES, **settings)
    assert (found.mean, found.deviation**2) == pytest.approx((3.5, variance), rel=0.005)
    assert_allclose([*found.sobol_first.values()], np.array([alone, second, 0]) / variance, 0.01, 1e-5)
    assert_allclose([*found.sobol_total.values()], np.array([alone + joint, second, joint]) / variance, 0.01)
    assert found.decay[1] == pytest.approx(math.sqrt(6 * alone) / math.pi, rel=0.01)
    assert found.decay[10] < found.decay[8] < found.decay[6]


def test_both_errors_tell_the_truth_about_a_poor_expansion():
    with pytest.warns(uq.SamplingWarning, match="misses the response"):
        found = uq.polynomial_chaos(ishigami, ANGLES, degree=5, samples=400, validation=2000)
    x = np.random.default_rng(5).uniform(-math.pi, math.pi, (20_000, 3))
    true = np.sqrt(np.mean((found(x) - ishigami(x)) ** 2)) / found.deviation
    assert (found.fit_error, found.validation_error) == pytest.approx((true, true), rel=0.15)


def test_the_q_norm_drops_interactions_first_and_many_variables_go_by_regression():
    assert [len(ChaosDesign(2, 5, q_norm=q).basis) for q in (1, 0.5, 0.1)] == [21, 12, 11]
    assert ChaosDesign(2, 5).nodes == 36
    found = uq.polynomial_chaos(lambda u: u**3 @ np.arange(30), 30, degree=3, q_norm=0.4)
    assert found.calls == 3 * 91 + 10
    assert found.deviation**2 == pytest.approx(15 * np.sum(np.arange(30) ** 2))


def test_correlated_lognormals_give_the_mean_of_their_product():
    marginals = {"a": uq.distribution("lognormal", 2, 0.4), "b": uq.distribution("lognormal", 5, 1.5)}
    variables = uq.Variables(marginals, [[1, 0.6], [0.6, 1]])
    with pytest.warns(uq.SamplingWarning, match="depend on their order"):
        found = uq.polynomial_chaos(lambda x: x.prod(axis=1), variables, degree=6)
    assert found.mean == pytest.approx(10 + 0.6 * 0.4 * 1.5, rel=1e-8)


def test_a_variable_without_higher_moments_is_expanded_in_its_normal():
    found = uq.polynomial_chaos(lambda x: stats.norm.isf(stats.t.sf(x[:, 0], 3)), {"x": stats.t(3)}, degree=3)
    assert (found.mean, found.deviation) == pytest.approx((0, 1), abs=1e-8)


def test_a_constant_has_no_variance_to_share():
    found = uq.polynomial_chaos(lambda x: np.full(len(x), 7.0), 2, degree=3)
    assert found.deviation == 0
    assert math.isnan(found.sobol_total["u1"])


def test_the_published_tables_give_the_published_index():
    # Tables III and IV of Moura Paredes, Thomsen, Ferri and Eskilsson.
    strength = uq.distribution("normal", 10.300e6, 1.030e6)
    beta, pf = normal_margin(5.575e6, 2.066e5, strength)
    assert (round(beta, 3), f"{pf:.2e}") == (4.498, "3.43e-06")
    load = uq.polynomial_chaos(lambda u: 5.575e6 + 2.066e5 * u @ [0.6, 0.8], 2, degree=5)
    chain = uq.load_reliability(load.sample(), strength)
    assert chain.beta == pytest.approx(4.498, abs=0.005)
    assert chain.direct.interval[0] < pf < chain.direct.interval[1] < 1.02 * pf


def test_a_skewed_load_is_mirrored_about_its_mode_and_also_integrated():
    load, strength = stats.gumbel_r(10, 1), stats.norm(20, 2)
    found = uq.load_reliability(load.rvs(1_000_000, random_state=1), strength)
    mirrored = math.sqrt(load.expect(lambda x: (x - 10) ** 2, lb=10, ub=60, conditional=True))
    assert (found.mode, found.deviation) == pytest.approx((10, mirrored), abs=0.04)
    exact = load.expect(strength.cdf, lb=5, ub=60)
    assert found.direct.value == pytest.approx(exact, rel=0.1)
    assert found.pf < exact / 3


def test_the_most_probable_maximum_is_a_gumbel_distributions_mode():
    mode, scale = most_probable_maximum(stats.gumbel_r(5, 0.5).rvs((2, 50_000), random_state=2))
    assert_allclose([mode, scale], [[5, 5], [0.5, 0.5]], atol=0.01)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"variables": 8, "degree": 6, "fit": "quadrature"}, "has 5,764,801 points"),
        ({"variables": 500, "degree": 9, "fit": "quadrature"}, r"10\^500 points"),
        ({"variables": 100, "degree": 20}, "more than 2,000 terms"),
        ({"function": lambda x: np.where(x[:, 0] > 1, np.nan, 0)}, "NaN at u1 = "),
        ({"function": lambda x: np.where(x[:, 0] > 1, np.inf, 0)}, "cannot leave out a failed run"),
        ({"function": lambda x: x}, "one value for each"),
        ({"samples": 5}, "from 12 to"),
        ({"q_norm": 0}, "q_norm"),
        ({"degree": 0}, "degree"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(uq.InputError, match=message):
        uq.polynomial_chaos(**{"function": lambda x: x[:, 0], "variables": 2, "degree": 3} | arguments)
