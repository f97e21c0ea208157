import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, special, stats

from tests.uq.metocean.known import HEIGHTS, WIND_DIRECTION, known, turn
from uq.metocean import sgld
from uq.metocean.current import CurrentSpeed
from uq.metocean.directions import Angle, Components, VonMises
from uq.metocean.heights import OchiWhalen
from uq.metocean.periods import steepness
from uq.metocean.wind import wind_at_ten_metres

HS = np.array([0.4, 1.0, 3.0, 5.0, 12.0])


@pytest.mark.parametrize(
    ("family", "peer"),
    [
        ("weibull", stats.weibull_min(1.4, 0.3, 1.8)),
        ("exponentiated-weibull", stats.exponweib(4, 0.9, 0, 0.6)),
    ],
)
def test_weibull_families_match_scipy(family, peer):
    model = known(family).hs
    assert model.exceedance(HS) == pytest.approx(peer.sf(HS), rel=1e-7)
    assert model.log_density(HS) == pytest.approx(peer.logpdf(HS))


def test_the_pareto_tail_matches_scipy_above_its_threshold():
    assert known("pareto-tail").hs.exceedance(HS[3:]) == pytest.approx(
        0.02 * stats.genpareto(0.03, 4, 0.9).sf(HS[3:])
    )


@pytest.mark.parametrize("bound", [None, 9.0])
@pytest.mark.parametrize("family", HEIGHTS)
def test_the_density_of_hs_integrates_to_its_distribution(family, bound):
    model = known(family, bound).hs
    for top in (2.0, 6.0, 9.0):
        area = integrate.quad(
            lambda h: np.exp(model.log_density(np.array(h))), 0, top, points=[0.3, min(4, top)]
        )[0]
        assert area == pytest.approx(1 - model.exceedance(top), abs=1e-7)
    if bound:
        assert model.exceedance(9.1) == 0
        assert model.log_density(np.array(9.1)) == -np.inf
        assert model.from_normal(np.array(30.0)) <= bound


@given(st.floats(0.2, 3), st.floats(0.3, 3), st.floats(0, 2), st.floats(0.1, 2), st.sampled_from([1, -1]))
def test_ochi_whalen_inverts_its_formula(a, m, p, k, sign):
    p, k, u = sign * p, -sign * k, np.linspace(-8, 8, 17)
    h = OchiWhalen(a=a, m=m, p=p, k=k).from_normal(u)
    assert -a * h**m * np.exp(-p * h**k) == pytest.approx(special.log_ndtr(-u), rel=1e-8, abs=0)


def test_an_ochi_whalen_form_that_is_no_distribution_is_refused():
    with pytest.raises(ValueError, match="same sign"):
        OchiWhalen(a=1, m=1, p=0.1, k=1)


def test_period_is_lognormal_away_from_the_steepness_limit_and_never_passes_it():
    model, u = known().tz, np.linspace(-8, 8, 33)
    peer = stats.lognorm(0.06 + 0.12 * np.exp(-0.4), scale=np.exp(1.75))
    assert model.from_normal(u[12:25], np.ones(13)) == pytest.approx(peer.ppf(stats.norm.cdf(u[12:25])))
    steep = model.model_copy(update={"max_steepness": 0.04})
    assert 0.039 < steepness(8.0, steep.from_normal(u, np.full(33, 8.0))).max() < 0.04
    shortest = float(steep.shortest(np.array(8.0)))
    tz = shortest * (1 + np.geomspace(1e-4, 2, 4000))
    assert np.trapezoid(np.exp(steep.log_density(tz, np.full(4000, 8.0))), tz) == pytest.approx(1, abs=1e-4)


def test_sgld_has_the_moments_of_its_closed_form_distribution():
    # F = 1/2 + sign(z - 1) P(1/r, |ln z / s|^r / r) / 2 for s = 0.2 and r = 1.5.
    z = np.exp(np.linspace(-8, 8, 400_001))
    mass = np.diff(0.5 * np.sign(z - 1) * special.gammainc(1 / 1.5, np.abs(np.log(z) / 0.2) ** 1.5 / 1.5))
    middle = (z[1:] + z[:-1]) / 2
    mean = mass @ middle
    deviation = np.sqrt(mass @ (middle - mean) ** 2)
    standard = (middle - mean) / deviation
    s, r, fits = sgld.solve(mass @ standard**3, mass @ standard**4)
    assert (s, r, fits) == (pytest.approx(0.2, abs=1e-4), pytest.approx(1.5, abs=1e-3), True)
    near = np.abs(standard) < 3
    density = (mass / np.diff(z) * deviation)[near]
    assert np.allclose(np.exp(sgld.log_density(standard[near], 0.2, 1.5)), density, rtol=1e-4)
    assert np.allclose(np.exp(sgld.log_density(-standard[near], -0.2, 1.5)), density, rtol=1e-4)


def test_without_an_sgld_the_nearest_keeps_the_skewness():
    s, r, fits = sgld.solve(-0.1, 9.0)
    assert not fits
    assert sgld.moments(s, r)[2] == pytest.approx(-0.1)


def test_direction_given_speed_is_that_of_gaussian_vectors_with_that_speed():
    random = np.random.default_rng(0)
    along, across = random.normal(2, 8, 2_000_000), random.normal(-1.5, 6, 2_000_000)
    ring = np.abs(np.hypot(along, across) - 14) < 0.1
    bearings = (30 + np.degrees(np.arctan2(across, along)[ring])) % 360
    angle = Angle.of(Components(**WIND_DIRECTION), np.full(len(bearings), 14.0), None)
    assert stats.kstest(angle.to_normal(bearings), "norm").pvalue > 0.01


@pytest.mark.parametrize("concentration", [0.5, 4.0, 50.0])
def test_von_mises_directions_match_scipy(concentration):
    u = np.linspace(-2.5, 2.5, 11)
    drawn = Angle.of(VonMises(mean=350, concentration=concentration), np.ones(11), None).from_normal(u)
    assert turn(drawn, 350) == pytest.approx(
        np.degrees(stats.vonmises(concentration).ppf(stats.norm.cdf(u))), abs=0.2
    )


@pytest.mark.parametrize("distribution", ["weibull", "lognormal"])
def test_a_stated_current_has_its_mean_and_deviation(distribution):
    u, weights = np.polynomial.hermite_e.hermegauss(60)
    model = CurrentSpeed(distribution=distribution, mean=0.3, deviation=0.2, growth_with_hs=0.25)
    speed, weights = model.from_normal(u, np.full(60, 4.0)), weights / weights.sum()
    assert (weights @ speed, np.sqrt(weights @ (speed - 0.6) ** 2)) == pytest.approx((0.6, 0.4), rel=1e-4)


@given(st.floats(0, 70), st.floats(2, 200))
def test_the_height_correction_inverts_the_npd_profile(speed, height):
    measured = speed * (1 + 0.0573 * np.sqrt(1 + 0.15 * speed) * np.log(height / 10))
    assert wind_at_ten_metres(np.array(measured), height) == pytest.approx(speed, abs=1e-6)
