"""The weather of the design cases, and the section that governs a check."""

import numpy as np
import pytest
import xarray as xr

from campaign import run_study
from campaign.estimates.design_checks import design_checks
from campaign.models.design_cases import design_sea
from campaign.study.design_seas import design_seas
from campaign.study.schema.life_and_design import DesignSettings
from tests.campaign.weak_mooring import DESIGN, weak_study

pytestmark = pytest.mark.filterwarnings("ignore::solvers.ModelWarning")


# The waves come from the south-west. A heading is anticlockwise from x, which points east.
@pytest.mark.parametrize(
    ("given", "rotation", "headings"),
    [
        ({}, 0, (45, 45, 45)),
        ({}, 30, (15, 15, 15)),
        ({"wind_from": 270, "current_towards": 0}, 0, (45, 0, 90)),
        ({"wind_from": 270, "current_towards": 0}, 90, (315, 270, 0)),
    ],
)
def test_wind_and_current_go_with_the_waves_unless_given_and_all_turn_clockwise(
    tmp_path, given, rotation, headings
):
    study = weak_study(tmp_path, {"design": DESIGN | given})
    (typed,) = design_seas(study.settings, None, ())
    sea = design_sea(study, study.settings.design, typed, rotation)
    assert (sea.wave_heading, sea.wind_heading, sea.current_heading) == pytest.approx(headings)
    assert (sea.waves.hs, sea.waves.tp, sea.wind_speed, sea.current_speed) == (6, 11, 20, 0.5)


def test_the_cases_last_as_long_as_the_design_says(tmp_path):
    def dynamic_tension(duration):
        design = DESIGN | {"duration": duration, "realisations": 4, "missing": []}
        study = weak_study(tmp_path, {"design": design, "method.samples": 2})
        cases = run_study(study, tmp_path / "out", workers=0, progress=False).tables["design_cases"]
        return float((cases["section_max"] - cases["section_mean"]).mean())

    assert dynamic_tension(400) > 2 * dynamic_tension(5)


def test_the_section_nearest_its_strength_governs_with_the_mean_of_its_realisations():
    dims = ("missing", "rotation", "realisation", "section")
    means = np.reshape([4e6, 0.8e6, 4e6, 1.2e6], (1, 1, 2, 2))
    cases = xr.Dataset(
        {"section_max": (dims, np.broadcast_to([6e6, 2e6], means.shape)), "section_mean": (dims, means)},
        {"missing": [""], "rotation": [0]},
    )
    summary = design_checks(DesignSettings(**DESIGN), cases, ["chain", "rope"], np.array([2e7, 4e6]), (0, 0))
    first = summary.table("design_tensions").records()[0]
    assert (first["section"], first["factored"], first["allowed"]) == ("rope", pytest.approx(2.6e6), 3.8e6)


def test_the_mode_of_few_maxima_uses_their_sample_standard_deviation():
    dims = ("missing", "rotation", "realisation", "section")
    maxima = np.reshape([5e6, 6e6, 7e6], (1, 1, 3, 1))
    cases = xr.Dataset(
        {"section_max": (dims, maxima), "section_mean": (dims, np.full(maxima.shape, 2e6))},
        {"missing": [""], "rotation": [0]},
    )
    summary = design_checks(DesignSettings(**DESIGN), cases, ["chain"], np.array([2e7]), (0, 0))
    assert summary.table("design_tensions").records()[0]["maximum"] == pytest.approx(6e6 - 0.45e6, rel=1e-4)
