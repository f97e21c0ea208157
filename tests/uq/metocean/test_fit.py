import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tests.uq.metocean.known import HEIGHTS, frame, known, records, turn
from uq.metocean import Records, fit_climate, parse_climate
from uq.reading import InputError

HS = np.array([0.7, 1.5, 3.0, 5.0])
SURFACE = ("hs", "tz", "wind_speed", "wind_from", "waves_from")
TRUTH = known()


@pytest.fixture(scope="module")
def fit():
    table = frame(TRUTH, 60_000)
    both = records(table, *SURFACE)
    for depth in (0, 20, 50, 80, 95):
        share = 0.2 + 0.8 * (1 - depth / 100) ** (1 / 3)
        level = table.assign(depth=depth, current_speed=share * table["current_speed"])
        both += records(level, "depth", "current_speed", "current_towards")
    return fit_climate(both, depth=100, anemometer_height=10, resamples=40)


@pytest.fixture(scope="module")
def short():
    return frame(TRUTH, 1500)


def test_the_default_tail_is_recovered_within_its_interval(fit):
    levels = [0.9, 0.5, 0.01, 1e-3, 1e-4]
    assert fit.climate.hs.exceeded(levels) == pytest.approx(TRUTH.hs.exceeded(levels), rel=0.04)
    low, high = fit.return_interval(100)
    assert low < TRUTH.hs.return_level(100) < high
    # Fits to 20 years vary by 11 %, so limits that hold the truth 19 times in 20 are 1.55 times apart.
    assert high / low == pytest.approx(1.55, abs=0.15)


@pytest.mark.parametrize("family", HEIGHTS)
def test_each_family_recovers_itself(family):
    truth = known(family).hs
    table = frame(known(family), 30_000, step="1h")
    # Exact quantiles in random order, so that only the fit can be in error.
    table["hs"] = truth.exceeded((table["hs"].rank(ascending=False) - 0.5) / len(table))
    fitted = fit_climate(records(table, "hs", "tz"), tail=family, resamples=0).climate.hs
    levels = [0.5, 0.01, 1e-4, 3.4e-6]
    assert fitted.family == family
    assert fitted.exceeded(levels) == pytest.approx(truth.exceeded(levels), rel=0.015)


def test_period_and_wind_given_hs_are_recovered(fit):
    tz, wind = fit.climate.tz, fit.climate.wind
    assert tz.mean(HS) == pytest.approx(TRUTH.tz.mean(HS), abs=0.01)
    assert tz.deviation(HS) == pytest.approx(TRUTH.tz.deviation(HS), rel=0.04)
    (scale, shape), (true_scale, true_shape) = wind.scale_and_shape(HS), TRUTH.wind.scale_and_shape(HS)
    assert scale == pytest.approx(true_scale, rel=0.02)
    assert shape == pytest.approx(true_shape, rel=0.05)


@pytest.mark.parametrize(("part", "speeds"), [("wind", [3.0, 8.0, 15.0]), ("current", [0.1, 0.3, 0.6])])
def test_direction_given_speed_is_recovered(fit, part, speeds):
    bearings = np.arange(360.0)
    for speed in speeds:
        fitted, true = (
            np.exp(getattr(climate, part).direction.circle().log_density(bearings, np.full(360, speed)))
            for climate in (fit.climate, TRUTH)
        )
        assert np.abs(fitted - true).sum() / 2 < 0.03


def test_wave_direction_is_recovered(fit):
    hs, wind = np.repeat(HS, 3), np.tile([20.0, 170.0, 280.0], 4)
    (centre, spread), (true_centre, true_spread) = (
        climate.wave_direction.centre_and_concentration(hs, wind) for climate in (fit.climate, TRUTH)
    )
    assert np.abs(turn(centre, true_centre)).max() < 4
    assert spread == pytest.approx(true_spread, rel=0.12)


def test_current_speed_and_profile_are_recovered(fit):
    current = fit.climate.current
    shape, _, scale = stats.weibull_min.fit(fit.current.rows["current_speed"], floc=0)
    assert (current.speed.scale, current.speed.shape) == pytest.approx((scale, shape), rel=1e-3)
    assert (scale, shape) == pytest.approx((0.3, 1.8), rel=0.01)
    assert (current.profile.surface, current.profile.seabed, current.profile.exponent) == pytest.approx(
        (1, 0.2, 3), rel=1e-3
    )
    assert not current.assumed


def test_the_fitted_model_is_what_its_file_holds(fit):
    assert parse_climate(fit.climate.to_toml(), "c.toml") == fit.climate
    assert fit.warnings == ()


def test_mixing_hourly_and_three_hourly_years_does_not_bias_the_fit():
    calm, rough = frame(TRUTH, 8760, step="1h"), frame(TRUTH, 2920, seed=1)
    rough = rough.assign(
        time=rough["time"] + pd.Timedelta(days=365), hs=2 * rough["hs"], tz=1.4 * rough["tz"]
    )
    fitted = fit_climate(records(pd.concat([calm, rough]), "hs", "tz"), resamples=0).climate.hs
    assert fitted.exceedance(2.0) == pytest.approx(TRUTH.hs.exceedance([2.0, 1.0]).mean(), rel=0.05)


def test_tp_is_converted_aloud_and_comes_back(short):
    fit = fit_climate(records(short, "hs", "tp"), resamples=0)
    assert any("give Tp, not Tz" in text for text in fit.warnings)
    assert np.median(fit.climate.sample(9999, 0).tp) == pytest.approx(short["tp"].median(), rel=0.02)


def test_wind_is_corrected_from_each_height_in_its_time(short):
    speed, low = short["wind_speed"], short["time"] < "1990-04-01"
    measured = short.assign(
        wind_speed=speed * (1 + 0.0573 * np.sqrt(1 + 0.15 * speed) * np.log(np.where(low, 0.4, 3)))
    )
    heights = {"1990-02-01": 4, "1990-04-01": 30}
    fit = fit_climate(records(measured, *SURFACE), anemometer_height=heights, resamples=0)
    assert np.allclose(fit.waves["wind_speed"], speed)


def test_a_short_record_with_a_runaway_tail_is_warned_of_and_can_be_bounded(short):
    heavy = records(short.assign(hs=short["hs"] ** 1.5, tz=2 * short["tz"]), "hs", "tz")
    warnings = " ".join(fit_climate(heavy, resamples=0).warnings)
    assert all(word in warnings for word in ("record is short", "seasons", "implausible", "NO WIND"))
    bounded = fit_climate(heavy, upper_bound=24, resamples=20)
    assert bounded.climate.hs.return_level(1e6) <= bounded.return_interval(1e6)[1] <= 24


def test_a_current_that_no_sgld_fits_says_so(short):
    random = np.random.default_rng(0)
    east, north = np.clip(0.03 * random.standard_t(2.2, (2, 750)), -1, 1)
    meter = Records.from_arrays(
        short["time"], current_east=np.r_[east, -east], current_north=np.r_[north, -north]
    )
    fit = fit_climate(records(short, "hs", "tz") + meter, resamples=0)
    assert any("No SGLD" in text for text in fit.warnings)
    assert np.isfinite(fit.climate.log_density(fit.climate.sample(100, 0))).all()


@pytest.mark.parametrize(
    ("columns", "rows", "options", "message"),
    [
        (("hs", "tz"), 50, {}, "too few"),
        (("wind_speed",), 500, {}, "0 usable rows of Hs"),
        (("hs",), 500, {}, "--column tz=NAME"),
        (("hs", "tz"), 500, {"upper_bound": 2}, "above the record's highest"),
        (("hs", "tz"), 500, {"tail": "gumbel"}, "ochi-whalen"),
        (("hs", "tz"), 500, {"upper_bond": 20}, "Did you mean 'upper_bound'"),
        (("hs", "tz"), 500, {"anemometer_height": -5}, "anemometer_height"),
        (("hs", "tz"), 500, {"resamples": 3}, "at least 20"),
    ],
)
def test_what_cannot_be_fitted_is_refused(short, columns, rows, options, message):
    with pytest.raises(InputError, match=message):
        fit_climate(records(short[:rows], *columns), **options)
