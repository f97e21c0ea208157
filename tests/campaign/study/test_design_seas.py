import numpy as np
import pytest
from scipy import integrate, stats

from campaign import InputError
from campaign.study.design_seas import design_seas
from tests.campaign.weak_mooring import DESIGN, weak_study

pytestmark = pytest.mark.filterwarnings("ignore::solvers.ModelWarning")

SITE = """
hs = {family = "weibull", scale = 2.8, shape = 1.5}
tz = {log_mean = [1.5, 0.3, 0.45], log_deviation = [0.05, 0.1, -0.2], gamma = 1.0}
wind = {shape = [3.0, 0.3, 1.0], scale = [3.0, 2.0, 1.0]}
"""
CONTOUR = {"return_period": 100, "waves_from": 225}
HS = stats.weibull_min(1.5, scale=2.8)


def seas_of(folder, design, **others):
    (folder / "site.toml").write_text(SITE)
    study = weak_study(folder, {"sea_state": None, "climate.file": "site.toml", "design": design} | others)
    return {sea.name: sea for sea in design_seas(study.settings, study.climate, study.parameters)}


def wind_given(hs):
    return stats.weibull_min(3 + 0.3 * hs, scale=3 + 2 * hs)


def test_every_sea_lies_on_the_contour(tmp_path):
    seas = seas_of(tmp_path, CONTOUR)
    hs, tp, wind = np.array([sea[1:4] for sea in seas.values()]).T
    tz = stats.lognorm(0.05 + 0.1 * np.exp(-0.2 * hs), scale=np.exp(1.5 + 0.3 * hs**0.45))
    normals = stats.norm.isf([HS.sf(hs), tz.sf(0.7117741 * tp), wind_given(hs).sf(wind)])
    assert np.linalg.norm(normals, axis=0) == pytest.approx(stats.norm.isf(1 / 292_200), rel=1e-5)
    assert len(seas) == 7
    assert seas["highest Hs"].hs == pytest.approx(HS.isf(1 / 292_200))
    assert seas["shorter period 2"].tp < seas["highest Hs"].tp < seas["longer period 1"].tp
    assert seas["highest wind"].wind_speed == wind.max()


def test_a_code_s_combination_takes_the_return_values_of_wind_and_current(tmp_path):
    current = {"speed": {"distribution": "lognormal", "mean": 0.3, "cov": 0.3}, "relative_direction": 0}
    design = CONTOUR | {"wind_return_period": 50, "current_return_period": 10}
    seas = seas_of(tmp_path, design, current=current)
    ((wind, speed),) = {(sea.wind_speed, sea.current_speed) for sea in seas.values()}
    exceeded = integrate.quad(lambda hs: HS.pdf(hs) * wind_given(hs).sf(wind), 0, 30, epsabs=0)[0]
    assert exceeded * 2922 * 50 == pytest.approx(1, rel=0.002)
    lognormal = stats.lognorm(np.log(1.09) ** 0.5, scale=0.3 / 1.09**0.5)
    assert speed == pytest.approx(lognormal.isf(1 / 29_220))
    assert len(seas) == 5

    free = seas_of(tmp_path, CONTOUR, current=current)
    assert free["highest Hs"].current_speed == pytest.approx(lognormal.median())
    assert free["highest current"].current_speed == pytest.approx(lognormal.isf(1 / 292_200))


def test_the_study_s_steady_current_is_in_every_sea(tmp_path):
    seas = seas_of(tmp_path, CONTOUR, current={"speed": 0.7, "relative_direction": 0})
    assert {sea.current_speed for sea in seas.values()} == {0.7}


@pytest.mark.parametrize(
    ("design", "message"),
    [
        (CONTOUR | {"hs": 9}, "only one of hs and return_period"),
        (CONTOUR | {"tp": 9}, "remove tp"),
        (CONTOUR | {"wind_speed": 30, "wind_return_period": 100}, "only one of wind_speed and"),
        (CONTOUR | {"current_return_period": 10}, "Give design.current_speed"),
        (CONTOUR | {"rotations": [0, 10, 20, 30, 40]}, "5,040 simulations"),
        ({"return_period": 100}, "design.waves_from is missing"),
        (DESIGN | {"contour_points": 3}, "remove contour_points"),
        ({"hs": 9, "tp": 12, "waves_from": 0}, "needs wind_speed and current_speed"),
    ],
)
def test_a_faulty_contour_is_refused(tmp_path, design, message):
    with pytest.raises(InputError, match=message):
        seas_of(tmp_path, design)


def test_a_contour_needs_a_climate(tmp_path):
    with pytest.raises(InputError, match=r"needs a \[climate\]"):
        weak_study(tmp_path, {"design": CONTOUR})
