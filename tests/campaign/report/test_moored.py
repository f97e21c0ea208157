"""Reports of campaigns that ran the solver."""

import csv
from dataclasses import replace

import pytest

from campaign import CampaignError, export_results, load_study, run_study, write_report
from campaign.report import worst
from tests.campaign.cli.commands import moorcast
from tests.campaign.report.reading import drawn_plots, text_of
from tests.campaign.study.studies import CLIMATE, FROM_MOORDYN, MOORDYN, MOORED, moored, write_study

STUDY = "</title></script><b id='bold'>$$x$$ {{ 1 + 1 }}"
LINE = "=1+1;@SUM(A1)<img id='bold' src=x>$$y$$"
TYPE = "-2+3<i id='bold'>"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder, leg = tmp_path_factory.mktemp("moored"), MOORED["lines"]["leg"]
    changes = {
        "name": STUDY,
        "line_types": {TYPE: MOORED["line_types"]["chain"] | {"breaking_strength": 5e6}},
        "lines": {LINE: leg | {"sections": [{"type": TYPE, "length": 850.0, "segments": 10}]}},
        "simulation": {"duration": 200.0, "transient": 100.0},
        "strength.cov": 0.2,
        "life": {"years": 5},
        "design": {"hs": 6.0, "tp": 11.0, "waves_from": 225, "wind_speed": 20.0, "current_speed": 0.5},
        "design.realisations": 4,
        "design.duration": 200.0,
        "method": {"name": "subset", "samples": 40, "levels": 4},
    }
    return run_study(moored(folder, CLIMATE | changes), folder / "out", workers=0, progress=False)


def test_the_page_has_every_section_and_names_stay_text(results, tmp_path):
    def inspect(page):
        assert page.title() == page.inner_text("h1") == STUDY
        assert page.locator("#bold").count() == 0
        assert f"{LINE}1" in page.locator("td").all_inner_texts()
        assert page.pdf().startswith(b"%PDF")

    path = write_report(results, tmp_path / "report.html")
    plots, text = drawn_plots(path, inspect), text_of(path)
    assert {"Plan", "Tension at the upper end", "Probability of losing a line, by year"} <= plots.keys()
    assert any(title.startswith("Side") for title in plots)
    assert all(part in text for part in ("reproduces every line's", "Fatigue by the", "Design checks", TYPE))


def test_names_stay_text_in_every_csv_file(results, tmp_path):
    files = export_results(results, tmp_path)
    assert sum("SUM(A1)" in path.read_text("utf-8") for path in files) >= 5
    for path in files:
        for separator in ",;":
            cells = [
                cell
                for row in csv.reader(path.read_text("utf-8").splitlines(), delimiter=separator)
                for cell in row
            ]
            assert not [cell for cell in cells if cell.lstrip('" ').startswith(("=", "@", "+", "-2+3"))], path


def test_a_worst_sample_that_comes_out_otherwise_is_a_warning_at_the_top(results, tmp_path):
    stored = results.samples
    altered = replace(results, samples=stored.assign(max_tension=1.01 * stored["max_tension"]))
    text = text_of(write_report(altered, tmp_path / "report.html"))
    assert text.index("does NOT reproduce") < text.index("The 95 % intervals cover")
    assert "reproduces every line's" not in text


def test_the_report_goes_on_when_the_worst_sample_cannot_be_repeated(results, monkeypatch):
    def refuse(*_):
        raise CampaignError("it strays")

    monkeypatch.setattr(worst, "simulate_sample", refuse)
    assert "could not be simulated again: it strays" in moorcast("report", results.directory).out
    assert "again" not in moorcast("report", results.directory, "--no-series").out


def test_what_the_readers_said_of_the_files_is_repeated(tmp_path):
    (tmp_path / "lines.dat").write_text(MOORDYN.replace("0 writeLog", "1 WaveKin"))
    changes = FROM_MOORDYN | {"simulation": {"duration": 20.0, "transient": 10.0}, "method.samples": 2}
    with pytest.warns(UserWarning, match="WaveKin"):
        run_study(load_study(write_study(tmp_path, changes)), tmp_path / "out", workers=0, progress=False)
    text = text_of(write_report(tmp_path / "out", series=False))
    assert text.lower().index("wavekin") < text.index("The 95 % intervals cover")


@pytest.mark.parametrize(
    ("example", "smaller", "plot"),
    [
        ("riser-tpelm", {"method.samples": 200, "method.probability": 1e-2}, "The tail of the response"),
        ("calm-buoy", {"method.directions": None, "simulation.duration": 30.0}, "Plan"),
        (
            "p60-chaos",
            {"method": {"name": "chaos", "degree": 2, "realisations": 2}, "simulation.duration": 100.0},
            "Decay of the coefficients",
        ),
    ],
)
def test_the_examples_of_the_other_methods_draw(tmp_path, example, smaller, plot):
    path = write_report(run_study(load_study(example, smaller), tmp_path, workers=0, progress=False))
    assert plot in drawn_plots(path)
    assert "are not annual" in text_of(path) and "NOT reproduce" not in text_of(path)
