import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import uq

VARIABLES = {
    name: uq.distribution("normal", mean, cov=0.1) for name, mean in {"h": 8, "v": 0.5, "d": 0.06}.items()
}


def test_three_variables_take_the_twelve_edges_and_the_centre():
    levels = np.rint((uq.box_behnken(VARIABLES) / [8, 0.5, 0.06] - 1) / 0.1)
    assert len({tuple(row) for row in levels}) == len(levels) == 13
    assert np.abs(levels).sum(axis=1).tolist() == [2] * 12 + [0]


@given(st.integers(1, 7), st.integers(0, 1000))
def test_a_quadratic_is_recovered_from_its_design(dim, seed):
    rng = np.random.default_rng(seed)
    form, slope = rng.standard_normal((dim, dim)), rng.standard_normal(dim)

    def quadratic(x):
        return 3 + x @ slope + np.einsum("ij,jk,ik->i", x, form, x)

    names = "abcdefg"[:dim]
    points = uq.box_behnken(dict.fromkeys(names, uq.distribution("lognormal", 2, 1)), centre={"a": 5.0})
    surface = uq.fit_surface(points, quadratic(points), names)
    x = 10 * rng.standard_normal((5, dim))
    assert points[-1, 0] == pytest.approx(5)
    assert_allclose(surface(x), quadratic(x), rtol=1e-7)
    assert [surface.coefficients[term][0] for term in ("1", "a", "a*a")] == pytest.approx(
        [3, slope[0], form[0, 0]]
    )


def test_the_errors_are_those_of_repeated_noisy_fits():
    points, far, rng = uq.box_behnken(VARIABLES), [[10, 0.5, 0.045]], np.random.default_rng(1)
    fits = [uq.fit_surface(points, 2 * rng.standard_normal(13), "hvd") for _ in range(1000)]

    def root_mean_square(values):
        return np.sqrt(np.mean(np.square(values), axis=0))

    assert root_mean_square([fit.residual for fit in fits]) == pytest.approx(2, rel=0.05)
    assert_allclose(*root_mean_square([(fit(far), fit.error(far)) for fit in fits]), rtol=0.1)
    assert_allclose(*root_mean_square([[*fit.coefficients.values()] for fit in fits]).T, rtol=0.1)


def test_centring_again_mends_an_extrapolation():
    def growth(u):
        return np.exp(0.4 * u[:, 0] + 0.3 * u[:, 1])

    with pytest.warns(uq.SamplingWarning, match="outside the fitted box.*recentre"):
        first = uq.response_surface(growth, 2, threshold=np.exp(2))
    moved = uq.response_surface(growth, 2, threshold=np.exp(2), recentre=5, spread=0.5)
    assert abs(first.form.beta - 4) > 0.5
    assert moved.form.beta == pytest.approx(4, abs=0.02)
    assert not moved.outside
    assert moved.calls == 9 * len(moved.betas)
    assert moved.form.sampled.value == pytest.approx(stats.norm.sf(4), rel=0.1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda x, y: (x[:9], y[:9]), "from 10 to"),
        (lambda x, y: (x[:12], y[:12]), "do not determine a quadratic"),
        (lambda x, y: (x * [1, 0, 1], y), "three or more values of v"),
        (lambda x, y: (x, np.r_[y[:12], np.nan]), "NaN at h = 8, v = 0.5"),
        (lambda x, y: (x, np.r_[np.inf, y[1:]]), "cannot leave out a failed run"),
    ],
)
def test_runs_that_cannot_be_fitted_are_refused(change, message):
    with pytest.raises(uq.InputError, match=message):
        uq.fit_surface(*change(uq.box_behnken(VARIABLES), np.arange(13.0)), "hvd")
