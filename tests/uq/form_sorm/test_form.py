import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import uq


def paraboloid(u):
    return u[:, 0] - 0.1 * u[:, 1] ** 2 + 0.05 * u[:, 2] ** 2


@given(st.floats(0.05, 0.5), st.floats(0.05, 0.5), st.floats(-0.6, 0.8), st.floats(1.1, 2))
def test_lognormal_load_and_strength_have_their_closed_form_index(cov_load, cov_strength, rho, margin):
    marginals = {
        "load": uq.distribution("lognormal", 1e6, cov=cov_load),
        "strength": uq.distribution("lognormal", 1.5e6 * margin, cov=cov_strength + 0.15),
    }
    covs = np.array([cov_load, cov_strength + 0.15])
    logs = np.log1p(covs**2)
    exact = math.log(1.5 * margin) + (logs[0] - logs[1]) / 2
    exact /= math.sqrt(logs.sum() - 2 * math.log1p(rho * covs.prod()))
    found = uq.form(lambda x: x[:, 0] - x[:, 1], uq.Variables(marginals, [[1, rho], [rho, 1]]), threshold=0)
    assert (found.beta, found.beta_sorm) == pytest.approx((exact, exact), abs=1e-4)
    assert found.design_point["load"] == pytest.approx(found.design_point["strength"], rel=1e-4)
    assert [*found.importance.values()] == pytest.approx(logs / logs.sum(), abs=1e-3)


def test_sorm_has_the_curvatures_of_a_paraboloid_and_nears_the_true_probability():
    found = uq.form(paraboloid, 3, threshold=4, samples=50_000)
    assert_allclose(found.curvatures, [-0.1, 0.2], atol=1e-6)
    assert found.pf_breitung == pytest.approx(stats.norm.sf(4) / math.sqrt(0.6 * 1.8))
    nodes, weights = np.polynomial.hermite_e.hermegauss(60)
    exact = weights @ stats.norm.sf(4 + 0.1 * nodes[:, None] ** 2 - 0.05 * nodes**2) @ weights / (2 * np.pi)
    assert found.pf_sorm == pytest.approx(exact, rel=0.02)
    assert found.sampled.interval[0] < exact < found.sampled.interval[1]


@pytest.mark.parametrize("unused", [1, 40])
def test_unused_variables_change_nothing(unused):
    def function(u):
        return u[:, -1] + 0.5 * u[:, -2] + 0.1 * u[:, -3] * u[:, -1] - 0.05 * u[:, -2] ** 2

    alone, padded = (uq.form(function, dim, threshold=3.5) for dim in (3, 3 + unused))
    assert (padded.beta, padded.beta_sorm) == pytest.approx((alone.beta, alone.beta_sorm), abs=1e-6)
    assert [*padded.importance.values()] == pytest.approx([0] * unused + [*alone.importance.values()])


def test_the_line_search_converges_where_plain_steps_oscillate():
    # Wang and Grandhi's cubic. The reference is the nearest of many points along the limit curve.
    variables = {"a": uq.distribution("normal", 10, 5), "b": uq.distribution("normal", 9.9, 5)}
    a = np.linspace(-5, 5, 200_001)
    exact = np.hypot(a - 10, np.cbrt(18 - a**3) - 9.9).min() / 5
    assert uq.form(lambda x: -(x**3).sum(axis=1), variables, threshold=-18).beta == pytest.approx(exact, 1e-6)


@pytest.mark.filterwarnings("ignore::uq.sampling.SamplingWarning")
def test_a_saddle_is_not_taken_for_the_design_point():
    found = uq.form(lambda u: u[:, 0] + 0.5 * u[:, 1] ** 2, 2, threshold=4)
    assert found.beta == pytest.approx(math.sqrt(7), abs=1e-5)


def test_the_sampling_check_finds_a_nearer_failure_region():
    def function(u):
        return np.maximum(u[:, 0] / 4.5, (u[:, 1] / 3) ** 3)

    assert uq.form(function, 2, threshold=1).beta == pytest.approx(4.5)
    assert uq.form(function, 2, threshold=1, samples=2000).beta == pytest.approx(3)


def test_the_sampling_check_warns_of_other_design_points():
    with pytest.warns(uq.SamplingWarning, match="several design points"):
        found = uq.form(lambda u: np.abs(u - 0.001).max(axis=1), 2, threshold=3, samples=20_000)
    assert found.sampled.value == pytest.approx(4 * stats.norm.sf(3), rel=0.1)


def test_a_median_that_fails_has_a_negative_index():
    with pytest.warns(uq.SamplingWarning, match="medians lie in the failure domain"):
        found = uq.form(lambda u: u[:, 0], 1, threshold=-1.5, samples=5000)
    assert (found.beta, found.beta_sorm) == pytest.approx((-1.5, -1.5))
    assert found.sampled.value == pytest.approx(stats.norm.cdf(1.5), abs=0.01)


@pytest.mark.parametrize(
    ("function", "status"),
    [
        (lambda u: np.tanh(u[:, 0]), "no failure domain"),
        (lambda u: -((u - 1) ** 2).sum(axis=1), "no failure domain"),
        (lambda u: 5.0 * (u[:, 0] > 3), "not converged"),
        (lambda u: np.where(u[:, 0] > 1, np.inf, u[:, 0]), "not converged"),
    ],
)
def test_a_search_that_fails_gives_no_number(function, status):
    with pytest.warns(uq.SamplingWarning, match="has not converged"):
        found = uq.form(function, 2, threshold=2)
    assert found.status == status
    assert np.isnan([found.beta, found.pf, found.pf_sorm, *found.design_point.values()]).all()


def test_a_nan_response_is_refused():
    with pytest.raises(uq.InputError, match="NaN"):
        uq.form(lambda u: np.where(u[:, 0] > 1, np.nan, u[:, 0]), 2, threshold=3)
