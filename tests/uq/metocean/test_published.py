"""Published joint models, typed in as printed, against their own formulas evaluated with SciPy."""

import pickle

import numpy as np
import pytest
from scipy import integrate, stats

from uq.metocean import iform_contour, parse_climate
from uq.reading import InputError

# Site 14 of Li, Gao and Moan (2013), in both of its forms.
WAVES_FIRST = """
[hs]
family = "lonowe"
log_mean = 0.871
log_deviation = 0.506
shift = 5.0
shape = 1.433
scale = 2.547
[tp]
log_mean = [1.886, 0.365, 0.312]
log_variance = [0.001, 0.105, -0.264]
"""
WIND_FIRST = """
[wind]
shape = 2.029
scale = 9.409
[hs]
family = "weibull-given-wind"
shape = [2.136, 0.013, 1.709]
scale = [1.816, 0.024, 1.787]
[tp]
mean = [8.0, 1.938, 0.486]
mean_wind = [2.5, 3.001, 0.745]
theta = -0.255
wind_exponent = 1.0
cov = [-0.001, 0.316, -0.145]
"""
# The northern North Sea, as in the defaults of WAFO's pdfseastate.
NORTH_SEA = """
[hs]
family = "lonowe"
log_mean = 0.836
log_variance = 0.376
shift = 3.27
scale = 2.822
shape = 1.547
[tp]
log_mean = [1.59, 0.42, 2]
mean_formula = "a + b*ln(Hs + c)"
log_variance = [0.005, 0.085, 0.13, 1.34]
spread_formula = "a + b exp(-c h^d)"
"""
ROUND_NUMBERS = """
[hs]
family = "lonowe"
log_mean = 0.8
log_deviation = 0.6
shift = 3.0
scale = 2.8
shape = 1.5
[tp]
log_mean = [1.1, 0.9, 0.22]
log_variance = [0.005, 0.12, -0.45]
"""
WIND = stats.weibull_min(2.029, scale=9.409)


def typed(text):
    return parse_climate(text, "site.toml")


def hs_in_wind(speed):
    return stats.weibull_min(2.136 + 0.013 * speed**1.709, scale=1.816 + 0.024 * speed**1.787)


def test_lonowe_is_lognormal_below_its_shift_and_weibull_above():
    hs = typed(WAVES_FIRST).hs
    low, high = np.array([0.5, 2.0, 4.0]), np.array([5.0, 10.0, 20.0])
    assert hs.exceedance(low) == pytest.approx(stats.lognorm.sf(low, 0.506, scale=np.exp(0.871)))
    assert hs.exceedance(high) == pytest.approx(stats.weibull_min.sf(high, 1.433, scale=2.547), abs=0)
    heights = np.linspace(0.01, 30, 60_000)
    assert np.trapezoid(np.exp(hs.log_density(heights)), heights) == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize(
    ("text", "mean", "variance"),
    [
        (WAVES_FIRST, lambda h: 1.886 + 0.365 * h**0.312, lambda h: 0.001 + 0.105 * np.exp(-0.264 * h)),
        (ROUND_NUMBERS, lambda h: 1.1 + 0.9 * h**0.22, lambda h: 0.005 + 0.12 * np.exp(-0.45 * h)),
        (NORTH_SEA, lambda h: 1.59 + 0.42 * np.log(h + 2), lambda h: 0.005 + 0.085 * np.exp(-0.13 * h**1.34)),
    ],
)
def test_the_peak_period_has_the_printed_mean_and_variance(text, mean, variance):
    seas = typed(text).sea_states([[0, 0, 0], [2, 1, 0], [4.5, -1, 0]])
    assert np.log(seas.tp) == pytest.approx(mean(seas.hs) + [0, 1, -1] * np.sqrt(variance(seas.hs)))


def test_a_wind_first_model_has_the_printed_joint_density():
    climate = typed(WIND_FIRST)
    hs, speed, tp = np.array([2.0, 6.0, 14.0]), np.array([6.0, 17.0, 30.0]), np.array([9.0, 12.0, 15.0])
    usual = 2.5 + 3.001 * hs**0.745
    mean = (8 + 1.938 * hs**0.486) * (1 - 0.255 * (speed - usual) / usual)
    spread = 1 + (-0.001 + 0.316 * np.exp(-0.145 * hs)) ** 2
    period = stats.lognorm(np.sqrt(np.log(spread)), scale=mean / np.sqrt(spread))
    ratio = (seas := climate.sample(1, 0)).tz / seas.tp
    found = climate.log_density({"hs": hs, "tz": tp * ratio, "wind_speed": speed, "waves_from": [0, 90, 200]})
    printed = WIND.pdf(speed) * hs_in_wind(speed).pdf(hs) * period.pdf(tp)
    assert np.exp(found) * 360 * ratio == pytest.approx(printed, rel=1e-6, abs=0)


def test_a_wind_first_model_keeps_both_marginal_distributions():
    climate = typed(WIND_FIRST)
    for years in (1, 100, 10_000):
        hs = float(climate.hs.return_level(years))
        speeds = np.linspace(0, 70, 3001)
        share = integrate.simpson(WIND.pdf(speeds) * hs_in_wind(speeds).sf(hs), x=speeds)
        assert share * 2922 * years == pytest.approx(1, rel=1e-3)
    seas = climate.sample(40_000, seed=1)
    assert stats.kstest(seas.wind_speed, WIND.cdf).pvalue > 0.01
    assert stats.kstest(hs_in_wind(seas.wind_speed).cdf(seas.hs), "uniform").pvalue > 0.01


@pytest.mark.parametrize("text", [WAVES_FIRST, WIND_FIRST, NORTH_SEA, ROUND_NUMBERS])
def test_a_typed_model_is_inverted_saved_and_sent_to_workers_unchanged(text):
    climate = typed(text + "[uncertainty]\ncov = 0.1\n")
    u = 1.5 * np.random.default_rng(2).standard_normal((300, climate.dim))
    seas = climate.sea_states(u)
    assert climate.normals(seas) == pytest.approx(u, abs=1e-4)
    for copy in (typed(climate.to_toml()), pickle.loads(pickle.dumps(climate))):
        assert copy == climate and np.array_equal(copy.sea_states(u).tp, seas.tp)
    assert iform_contour(climate, 100).hs[0] == pytest.approx(climate.hs.return_level(100))
    assert np.isfinite(climate.weights_from(climate.predictive(), seas)).all()


def test_a_stated_cov_is_that_of_the_100_year_hs():
    draws = typed(WAVES_FIRST + "[uncertainty]\ncov = 0.08\n").plausible_heights.draws
    assert stats.variation([draw.return_level(100) for draw in draws]) == pytest.approx(0.08, rel=0.02)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            WAVES_FIRST.replace("shape = 1.433\nscale", "scale = 1.433\nshape"),
            "hs: the two parts do not meet",
        ),
        (WAVES_FIRST.replace("log_deviation", "log_variance"), "standard deviation or a variance"),
        (WAVES_FIRST.replace("-0.264", "0.264"), "tp: log_variance gives the period a spread"),
        (WAVES_FIRST.replace("log_variance", "log_varience"), "tp.log_varience.*log_variance"),
        (WAVES_FIRST + "log_deviation = [0.1, 0.1, -0.3]", "give one of log_deviation and log_variance"),
        (WAVES_FIRST.partition("[tp]")[0], r"either \[tz\] or \[tp\]"),
        (WAVES_FIRST + "[wind]\nshape = 2\nscale = 9", "weibull-given-wind"),
        (WAVES_FIRST + "[uncertainty]\ncov = 10", "uncertainty.cov must be at most 0.3"),
        (WIND_FIRST.replace("wind_exponent", "gamma"), "tp.wind_exponent is missing"),
        (WIND_FIRST.replace("-0.145", "0.145"), "c is negative"),
        (WIND_FIRST.replace("shape = 2.029\nscale", "scale = 2.029\nshape"), "wind.shape must be at most 5"),
        ("[hs]" + WIND_FIRST.partition("[hs]")[2], r"needs a valid \[wind\]"),
        (WAVES_FIRST.partition("[tp]")[0] + "[tp]" + WIND_FIRST.partition("[tp]")[2], r"needs \[wind\]"),
    ],
)
def test_a_mistyped_model_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        typed(text)
