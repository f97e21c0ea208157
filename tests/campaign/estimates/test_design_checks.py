import math
import shutil

import numpy as np
import pytest
import xarray as xr
from scipy import stats

from campaign import InputError, run_study, summarise
from campaign.estimates.design_checks import design_checks
from campaign.models import design_cases
from campaign.study.schema.life_and_design import DesignSettings
from tests.campaign.cli.commands import moorcast
from tests.campaign.weak_mooring import DESIGN, weak_study

pytestmark = pytest.mark.filterwarnings("ignore:The climate's current is an assumption")

MBL = 10e6


def gumbel_cases():
    """Section b has a mean of 2 MN and maxima of mode 4 MN; with line a missing, 3 and 6.5 MN."""
    variation = stats.gumbel_r(scale=3e5).ppf((np.arange(2000) + 0.5) / 2000)[:, None]
    maxima = np.array([variation + np.array([3e6, 4e6]), (variation + 6.5e6) * [0, 1]])[:, None]
    means = np.broadcast_to(np.array([[2e6, 2e6], [0, 3e6]])[:, None, None], maxima.shape)
    dims = ("missing", "rotation", "realisation", "section")
    return xr.Dataset(
        {"section_max": (dims, maxima), "section_mean": (dims, means)},
        {"missing": ["", "a"], "rotation": [0]},
    )


def checked(cases, **settings):
    return design_checks(
        DesignSettings(**DESIGN, **settings), cases, "ab", np.array([MBL, MBL]), (2e-4, 3e-5)
    )


def column(summary, key, table="design_checks"):
    return [row[key] for row in summary.table(table).records()]


def test_utilisations_follow_the_codes_formulas():
    summary, mean_over_mode = checked(gumbel_cases()), np.euler_gamma * 0.3
    dnv = np.array([1.1 * 2 + 1.5 * 2, 1.4 * 2 + 2.1 * 2, 3 + 1.1 * 3.5, 3 + 1.25 * 3.5]) / 9.5
    api = [1.67 * (4 + mean_over_mode) / 10, 1.25 * (6.5 + mean_over_mode) / 10]
    assert column(summary, "utilisation") == pytest.approx([*dnv, *api], rel=1e-3)
    assert column(summary, "annual_probability") == [2e-4, 2e-4, 3e-5, 3e-5, 2e-4, 3e-5]
    assert column(summary, "target") == [1e-4, 1e-5, 1e-4, 1e-5, None, None]
    assert column(summary, "missing", "design_tensions") == ["", "", "a", "a", "", "a"]


def test_floating_wind_has_its_own_higher_factors():
    summary = checked(gumbel_cases(), dnv={"floating_wind": {"als_class_2": {"mean": 1.2}}})
    wind = np.array([1.3 * 2 + 1.75 * 2, 1.5 * 2 + 2.2 * 2, 3 + 1.1 * 3.5, 1.2 * 3 + 1.25 * 3.5]) / 9.5
    assert column(summary, "utilisation")[:4] == pytest.approx(wind, rel=1e-3)
    assert column(summary, "check")[0] == "DNV-ST-0119 ULS class 1"
    assert column(summary, "utilisation")[4:] == column(checked(gumbel_cases()), "utilisation")
    assert "not been checked against the standard" in summary.assumptions[0]
    assert "only renames" in checked(gumbel_cases(), dnv={"edition": "DNVGL-ST-0119"}).warnings[0]


def test_a_factor_is_replaced_alone():
    summary = checked(
        gumbel_cases(), dnv={"uls_class_1": {"dynamic": 4}, "edition": "ours"}, api={"intact": 3}
    )
    first = summary.table("design_checks").records()[0]
    assert (first["check"], first["target"]) == ("ours ULS class 1", 1e-4)
    assert first["utilisation"] == pytest.approx((1.1 * 2 + 4 * 2) / 9.5, rel=1e-3)
    assert column(summary, "met") == [False, True, True, True, False, True]


def test_the_limits_hold_the_true_utilisation_about_95_times_in_100():
    cases, random, held = gumbel_cases(), np.random.default_rng(0), 0
    for _ in range(200):
        row = checked(cases.isel(realisation=random.choice(2000, 16))).table("design_checks").records()[0]
        held += row["lower"] < 5.2 / 9.5 < row["upper"]
    assert 180 <= held <= 198


def test_a_failed_simulation_fails_the_checks_that_need_it():
    cases = gumbel_cases()
    cases["section_max"][1, 0, 7] = math.nan
    summary = checked(cases)
    assert column(summary, "met") == [True, True, False, False, True, False]
    assert "FAILED (a missing" in summary.warnings[0]


def test_checks_added_to_a_finished_campaign_show_from_its_store(annual, tmp_path, monkeypatch):
    folder = shutil.copytree(annual.directory, tmp_path / "copy")
    design = DESIGN | {"duration": 200, "realisations": 8, "missing": ["left3"], "rotations": [0, 90]}
    results = run_study(annual.study.changed({"design": design}), folder, workers=0, progress=False)
    status = moorcast("status", folder, "--json").json
    rows = status["tables"]["design_checks"]["rows"]
    assert rows[0]["annual_probability"] == status["estimates"]["annual_failure_probability"]["value"]
    assert status["tables"]["design_tensions"]["rows"][2]["section"] == "right3/1 chain"

    # Weather from the south-west loads the third corner; turned clockwise, from the north-west, the second.
    means = results.tables["design_cases"]["section_mean"].values[0].mean(axis=1)
    assert [int(row.argmax()) % 4 + 1 for row in means] == [3, 2]

    monkeypatch.delattr(design_cases, "_simulate")
    changes = {"design.api.intact": 2 * 1.67, "life.corrosion": 0.0004}
    again = summarise(run_study(results.study.changed(changes), folder, workers=0, progress=False))
    assert column(again, "utilisation")[4] == pytest.approx(2 * rows[4]["utilisation"] * (120 / 110) ** 2)

    monkeypatch.undo()
    rougher = summarise(run_study(results.study.changed({"design.hs": 8}), folder, workers=0, progress=False))
    assert column(rougher, "utilisation")[4] > 1.02 * rows[4]["utilisation"]


def test_the_worst_sea_of_a_contour_governs_and_an_end_of_it_is_warned_of():
    cases = xr.concat([gumbel_cases() * factor for factor in (0.7, 0.8, 1.0)], "sea").transpose(
        "missing", ...
    )
    cases = cases.assign({key: ("sea", [1.0, 2.0, 3.0]) for key in design_cases.SEA_UNITS})
    design = DesignSettings(return_period=100, contour_points=3, waves_from=3)
    summary = design_checks(design, cases, "ab", np.array([MBL, MBL]), (2e-4, 3e-5))
    assert column(summary, "utilisation") == column(checked(gumbel_cases()), "utilisation")
    assert [text.count(";") for text in column(summary, "governs", "design_seas")] == [0, 0, 5]
    assert "design.contour_points" in summary.warnings[-1]


def test_a_contour_is_simulated_stored_and_shown(annual, tmp_path):
    folder = shutil.copytree(annual.directory, tmp_path / "copy")
    design = {"return_period": 1, "contour_points": 1, "duration": 60, "realisations": 4, "missing": []}
    design |= {"current_speed": 0.5}
    results = run_study(annual.study.changed({"design": design}), folder, workers=0, progress=False)
    status = moorcast("status", folder, "--json").json
    seas = status["tables"]["design_seas"]["rows"]
    assert [sea["sea"] for sea in seas] == ["highest Hs", "high wind and Hs", "highest wind"]
    assert seas[0]["hs"] == pytest.approx(annual.study.climate.hs.return_level(1))
    assert len(np.unique(results.tables["design_cases"]["section_mean"].values[0, :, 0, 0, 0])) == 3
    assert any("cover one direction" in text for text in status["warnings"])


def test_a_typed_sea_keeps_the_signature_that_release_0_1_0_stored():
    assert design_cases.design_signature(DesignSettings(**DESIGN)) == (
        '{"current_speed": 0.5, "current_towards": null, "duration": 10800.0, "gamma": null, "hs": 6.0, '
        '"missing": null, "realisations": 16, "rotations": [0.0], "tp": 11.0, "tz": null, '
        '"waves_from": 225.0, "wind_from": null, "wind_speed": 20.0}'
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"missing": ["lefd3"]}, "Did you mean 'left3'"),
        ({"hs": 12, "tp": 5}, "so steep"),
        ({"rotations": list(range(72))}, "10,368 simulations"),
        ({"dnv": {"uls_class_1": {"dinamic": 2}}}, "Did you mean 'dynamic'"),
    ],
)
def test_a_faulty_design_is_refused(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        weak_study(tmp_path, {"design": DESIGN | changes})
