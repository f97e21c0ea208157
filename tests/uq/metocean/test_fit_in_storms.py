"""What a record says of its storms reaches the climate: the period, the wind and the current."""

import numpy as np
import pandas as pd
import pytest
from scipy import special

from campaign import climate_page
from tests.campaign.report.reading import text_of
from tests.uq.metocean.storm_processes import light_tailed
from uq.metocean import Records, fit_climate, read_records
from uq.metocean.fitting.currents import fit_current
from uq.metocean.fitting.given_hs import fit_given_hs
from uq.metocean.fitting.settings import FitSettings
from uq.metocean.storm_weather import seas_with_height


def wind(hs, power):
    """Ordinary seas are mostly swell, and say little of the wind in storms."""
    return 12 * (hs / 3) ** np.where(hs < 3, 0.3, power)


def site(years, power=0.8):
    """Swell makes Tp 1.7 Tz, where a JONSWAP spectrum has 1.29. Storms drive the current."""
    random = np.random.default_rng(3)
    hs = 0.3 + 0.6 * light_tailed(random, years)
    a, b, c = random.lognormal(0, 0.08, (3, len(hs)))
    return pd.DataFrame(
        {
            "time": pd.date_range("2001-01-01", periods=len(hs), freq="3h"),
            "hs": hs,
            "tz": 4 * hs**0.4 * a,
            "tp": 1.7 * 4 * hs**0.4 * a,
            "wind_speed": wind(hs, power) * b,
            "current_speed": (0.05 + 0.11 * hs) * c,
        }
    )


@pytest.fixture(scope="module")
def fit():
    return fit_climate(Records.from_arrays(**site(2)), resamples=0)


def test_a_recorded_tp_sets_the_period_that_is_simulated(fit):
    assert np.median(seas_with_height(fit.climate, 5).tp) == pytest.approx(1.7 * 4 * 5**0.4, rel=0.03)


@pytest.mark.parametrize("hs", [1, 5, 9])
def test_a_current_that_storms_drive_grows_with_hs(fit, hs):
    assert seas_with_height(fit.climate, hs).current_speed.mean() == pytest.approx(0.05 + 0.11 * hs, rel=0.05)


def test_the_page_shows_how_wind_and_current_grow(fit, tmp_path):
    page = climate_page(fit).save(tmp_path / "page.html")
    assert f"to the power {fit.climate.wind.storm_exponent:.2f}" in text_of(page)
    assert all(title in page.read_text("utf-8") for title in ("Mean current", "Storm peaks"))


@pytest.mark.parametrize("power", [0.55, 0.9])
def test_the_wind_beyond_the_record_grows_as_it_does_in_storms(power):
    rows = Records.from_arrays(**site(15, power).drop(columns="current_speed")).cleaned
    fitted = fit_given_hs(rows.waves, rows.winds, rows.currents, FitSettings(), []).parts["wind"]
    scale, shape = fitted.scale_and_shape(np.array(13.0))
    assert rows.waves["hs"].max() < 9.5
    assert scale * special.gamma(1 + 1 / shape) == pytest.approx(wind(13, power), rel=0.1)


def test_a_tidal_current_depends_neither_on_hs_nor_on_a_column_of_water_depth(tmp_path):
    rows = site(1)[["time", "hs", "tz"]]
    tide = np.sin(np.arange(len(rows)) * 1.518)
    rows, fitted = rows.assign(current_speed=0.8 * np.abs(tide)), []
    for table in (rows, rows.assign(Depth=(60 + 3 * tide).round(2))):
        table.to_csv(tmp_path / "site.csv", index=False)
        cleaned = read_records(tmp_path / "site.csv").cleaned
        fitted.append(fit_current(cleaned.currents, None, [], cleaned.waves).current)
    assert fitted[0] == fitted[1]
    assert fitted[0].speed.growth_with_hs == 0


def test_a_fit_to_daily_means_warns_that_they_miss_the_peaks():
    daily = site(1)[["time", "hs", "tz"]].resample("D", on="time").mean().reset_index()
    climate = fit_climate(Records.from_arrays(**daily), resamples=0).climate
    assert any("miss the peaks of storms" in note for note in climate.notes)
    assert climate.storms is None
