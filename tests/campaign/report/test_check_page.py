import numpy as np
import pytest

from campaign import InputError, build_model, write_check_page
from campaign.report import hull
from tests.campaign.cli.commands import moorcast
from tests.campaign.html.browser import open_page
from tests.campaign.study.studies import moored, write_study

pytestmark = pytest.mark.filterwarnings("ignore::solvers.ModelWarning")


def test_check_draws_the_hull_and_the_mooring_with_the_warnings(tmp_path):
    changes = {"name": "<b>semi</b>", "simulation.duration": 100, "floater.hydrodynamics.slow_drift": "none"}
    found = moorcast("check", write_study(tmp_path, changes), "--out", tmp_path / "pages", "--json").json
    assert found["page"] == str(tmp_path / "pages/check.html")
    with open_page(tmp_path / "pages/check.html") as (page, errors):
        assert page.locator("h2").all_inner_texts() == ["RAOs", "Radiation fit", "The mooring"]
        assert page.locator("h1").inner_text() == "<b>semi</b>"
        assert 'slow_drift = "none" leaves out' in page.inner_text("body")
        assert page.evaluate("Bokeh.documents.length") == 12
    assert errors == []


def test_the_drawn_raos_follow_long_waves_and_peak_at_the_natural_period(tmp_path):
    class Plots:
        def __init__(self):
            self.drawn, self.heading, self.text = {}, print, print

        def plots(self, *plots, caption=""):
            self.drawn |= {plot.title.text.text: plot.renderers[0].data_source.data for plot in plots}

    page = Plots()
    hull.add_hull(page, build_model(moored(tmp_path, {"simulation.wave_band": [0.1, 2.5]})))
    omega, heave = page.drawn["Heave"]["x"], page.drawn["Heave"]["y"]
    assert heave[0] == pytest.approx(1, abs=0.05)
    assert 2 * np.pi / omega[heave.argmax()] == pytest.approx(25.1, rel=0.06)  # the free hull's
    assert page.drawn["Sway"]["y"].max() < 0.01 < page.drawn["Surge"]["y"].max()


def test_a_page_that_cannot_be_written_does_not_fail_the_check(tmp_path):
    path = write_study(tmp_path, {"simulation.duration": 100})
    found = moorcast("check", path, "--out", path / "check.html", "--json").json
    assert found["page"] is None
    assert any("could not be written" in text for text in found["warnings"])


def test_a_study_without_a_mooring_has_no_page(tmp_path):
    with pytest.raises(InputError, match="no hull or mooring"):
        write_check_page("riser-tpelm", tmp_path / "check.html")
