import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from campaign import InputError, run_study
from campaign.single_case.simulation_page import thinned
from campaign.single_case.weather import describe_weather, in_one_sea_state
from campaign.study.assembly.sea import design_weather
from tests.campaign.cli.commands import moorcast
from tests.campaign.html.browser import open_page
from tests.campaign.study.studies import CLIMATE, MOORED, moored, normal, write_study

pytestmark = pytest.mark.filterwarnings("ignore::solvers.ModelWarning")


def test_simulate_writes_the_sea_that_was_asked_for(tmp_path):
    path = write_study(tmp_path, CLIMATE | {"simulation.duration": 3600})
    options = "--hs", 5, "--tp", 9, "--waves-from", 270, "--current-speed", 0
    found = moorcast("simulate", path, *options, "--out", tmp_path / "one", "--json").json
    assert [found["sea_state"][key] for key in ("hs", "tp", "wind_from", "current_speed")] == [5, 9, 270, 0]
    series = np.genfromtxt(found["series"], delimiter=",", names=True)
    assert 4 * np.interp(np.arange(0, 3600, 0.5), series["time"], series["elevation"]).std() == pytest.approx(
        5, rel=0.1
    )
    assert series["surge"].mean() > 1
    assert series["tension_leg2"].max() == pytest.approx(found["lines"][1]["max_tension"], rel=0.01)


def test_a_stored_sample_is_repeated_exactly_and_its_page_keeps_names_as_text(tmp_path):
    name = "<img src=x onerror=alert(1)>$$a$$"
    changes = {"name": name, "lines": {name: MOORED["lines"]["leg"]}, "site.depth": normal(200, 1)}
    stored = run_study(moored(tmp_path, changes), tmp_path / "run", workers=0).samples
    worst = int(stored.response.values.argmax())
    found = moorcast(
        "simulate", tmp_path / "run", "--sample", "worst", "--out", tmp_path / "again", "--json"
    ).json
    assert [line["max_tension"] for line in found["lines"]] == stored.max_tension.values[worst].tolist()
    assert found["parameters"] == {"site.depth": stored.parameter_value.values[worst, 0]}
    assert "0 to 15" in moorcast("simulate", tmp_path / "run", "--sample", 16).err
    assert moorcast("simulate", tmp_path / "run", "--sample", 1, "--hs", 3).code == 2
    with open_page(tmp_path / "again/simulation.html") as (page, errors):
        assert name in page.inner_text("h1")
        assert (page.locator("img").count(), errors) == (0, [])


def test_the_default_sea_has_the_climates_100_year_height(tmp_path):
    study = moored(tmp_path, CLIMATE | {"life.years": 25})
    settings = in_one_sea_state(study).settings
    assert study.climate.hs.exceedance(settings.sea_state.hs) == pytest.approx(1 / (100 * 2922), rel=0.01)
    assert settings.current.towards == (settings.sea_state.waves_from + 180) % 360
    assert settings.current.shares == study.climate.current_profile(200)[1]


@pytest.mark.parametrize(
    ("waves", "text"),
    [({"height": 2, "period": 9, "waves_from": 45}, "waves from 45 deg"), ({}, "still water")],
)
def test_waves_without_a_spectrum_are_described_too(tmp_path, waves, text):
    assert text in describe_weather(design_weather(moored(tmp_path, {"sea_state": waves}).settings.sea_state))


def test_a_return_period_needs_a_climate(tmp_path):
    with pytest.raises(InputError, match="return period"):
        in_one_sea_state(moored(tmp_path), return_period=50)


@given(st.lists(st.floats(-1e6, 1e6), min_size=1, max_size=200))
def test_thinning_keeps_the_extremes(values):
    kept = np.array(values)[thinned(np.array(values), most=10)]
    assert (len(kept) <= 10, kept.min(), kept.max()) == (True, min(values), max(values))
