import shutil
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm, weibull_min

from campaign import run_study, summarise, write_report
from campaign.estimates import Column, Curve, Figure, Plot, Summary, Table
from campaign.estimates.printing import format_number
from campaign.report.answer import pointing_to_warnings
from campaign.report.causes import find_causes
from campaign.report.document import save_report
from campaign.report.subject import Subject, open_subject
from tests.campaign.cli.commands import moorcast
from tests.campaign.methods import toy_mooring
from tests.campaign.methods.toy_mooring import climate_text, run_toy, toy_study
from tests.campaign.report.reading import drawn_plots, text_of


def test_the_answer_comes_first_and_every_plot_shows_something(toy, tmp_path):
    summary, path = summarise(toy), write_report(toy, tmp_path / "report.html")
    text, answer = text_of(path), summary.figures[0]
    lower, upper = map(format_number, answer.interval)
    top = text[: text.index("Exceedance")]
    assert f"{format_number(answer.value)} 95 %: {lower} to {upper}" in top
    assert toy_mooring.annual_failure("any") > 1e-5 and "Misses the target" in top
    assert all(part in text for part in (*summary.assumptions, *(table.title for table in summary.tables)))
    assert all(part in text for part in ("The climate's tail", "samples = 2000", "method.p0 = 0.2", "numpy"))
    plots = drawn_plots(path)
    assert plots["Exceedance: largest tension of each line"]["x"] == "Tension (kN)"
    assert {"Each line against the target", "Hs against Tp", "Moves of the chains"} <= plots.keys()


def test_the_seas_that_cause_failure_are_those_of_the_closed_form(tmp_path):
    """With one known strength and rare failure, they are the seas whose load passes that strength."""
    changes = {"strength.cov": 0.0, "response.breaking_strength": 7e6}
    subject = open_subject(run_toy(tmp_path, {"samples": 5000, "levels": 10}, changes), None)
    causes, hs = find_causes(subject), np.linspace(0.01, 40, 4000)
    breaking = [norm.sf(np.log(6e6 / (4e5 * share * hs)) / 0.1) for share in (1.0, 0.9)]
    by_line = np.cumsum(weibull_min.pdf(hs, 1.2, scale=1.5) * breaking, axis=1)
    either = by_line.sum(axis=0)
    expected = np.interp([0.05, 0.5, 0.95], either / either[-1], hs)
    assert causes.quantiles(subject.values("hs")) == pytest.approx(expected, rel=0.05)
    east = causes.share[subject.values("waves_from") < 180].sum()
    assert east == pytest.approx(by_line[0, -1] / either[-1], abs=0.12)


def test_failed_simulations_lead_the_page(tmp_path):
    results = run_toy(
        tmp_path, {"name": "monte-carlo", "samples": 500}, {"response.parameters.fails_above": 4.0}
    )
    path = write_report(results)
    text = text_of(path)
    assert results.failed and path == tmp_path / "out" / "report.html"
    assert text.index(f"{results.failed} of 500 simulations FAILED") < text.index("Annual failure")
    assert all(
        warning in text[: text.index("The 95 % intervals cover")] for warning in summarise(results).warnings
    )
    assert "count as breaking every line, account for" in text
    drawn_plots(path)


def test_a_report_never_runs_the_users_function(tmp_path):
    study, mark = toy_study(tmp_path, {"name": "guided", "samples": 400}), tmp_path / "ran"
    study.files["function/model.py"] += f"\nopen({str(mark)!r}, 'w').close()\n".encode()
    (tmp_path / "other.toml").write_text(climate_text(scale=1.45))
    run_study(study, tmp_path / "out", workers=0, progress=False)
    mark.unlink()
    # In a new process, since this one has imported the function already.
    script = "import campaign as c; c.write_report('out', climate='other.toml'); c.export_results('out')"
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True, timeout=600)
    assert not mark.exists()
    assert "The worst sample" not in text_of(tmp_path / "out" / "report-other.html")


@pytest.mark.parametrize(("calls", "expected"), [(0, "no headline estimate"), (8, "Exceedance")])
def test_a_campaign_that_has_not_finished_says_so(tmp_path, calls, expected):
    study = toy_study(tmp_path, {"samples": 200})
    stopping = f"""
calls, whole = [], run
def run(inputs):
    calls.append(1)
    if len(calls) > {calls}:
        raise KeyboardInterrupt
    return whole(inputs)
"""
    study.files["function/model.py"] += stopping.encode()
    with pytest.raises(KeyboardInterrupt):
        run_study(study, tmp_path / "out", workers=0, progress=False)
    text = text_of(write_report(tmp_path / "out"))
    assert "NOT FINISHED" in text and "Provisional" in text and expected in text
    assert moorcast("export", tmp_path / "out").code == 0


def test_what_a_new_method_reports_is_shown_and_empty_plots_are_not(toy, tmp_path):
    axis, x = Column("x", "Force", "N"), np.array([1e3, 2e3])
    plots = [
        Plot(key, key, axis, axis, [Curve("c", x, y)], log_y=True)
        for key, y in (("seen", x), ("void", 0 * x))
    ]
    summary = Summary("new", tables=[Table("novel", "A novel table", [axis], [[7e3]])], plots=plots)
    path, _ = save_report(replace(open_subject(toy, None), summary=summary), tmp_path / "r.html", True)
    assert "A novel table Force (kN) 7" in text_of(path)
    assert ('"seen"' in path.read_text("utf-8"), '"text": "void"' in path.read_text("utf-8")) == (True, False)


@pytest.mark.parametrize(
    ("interval", "warnings", "table", "words", "tone"),
    [
        ((1e-7, 9e-6), 0, None, "Meets", "good"),
        ((1e-7, 9e-6), 2, None, "2 warnings", "unsure"),
        ((1e-7, 2e-5), 0, None, "Undecided", "unsure"),
        ((2e-5, 1e-4), 1, None, "Misses", "bad"),
        (
            (0, 1e-6),
            0,
            ("failure_by_year", "year lower upper", (7, 2e-4, 1e-3)),
            "is above the target from year 7",
            "bad",
        ),
        ((0, 1e-6), 0, ("failure_by_year", "year lower upper", (7, 0.0, 1e-3)), "may be above", "unsure"),
        ((0, 1e-6), 0, ("design_checks", "met", (False,)), "not met: 1 of 1", "bad"),
    ],
)
def test_the_verdict_goes_by_the_interval_and_by_all_else_that_is_known(
    toy, interval, warnings, table, words, tone
):
    tables = (
        [Table(table[0], "", [Column(key, key) for key in table[1].split()], [table[2]])] if table else []
    )
    figure = Figure("annual_failure_probability", "", interval[0], interval)
    found = pointing_to_warnings(Subject(toy, Summary("subset", [figure], tables=tables), None), warnings)
    assert (words in found.text, found.tone) == (True, tone)


def test_another_climate_gets_its_own_page_with_both_answers(toy, tmp_path):
    folder = shutil.copytree(toy.directory, tmp_path / "run")
    (tmp_path / "mild.toml").write_text(climate_text(scale=1.35))
    plain = moorcast("report", folder, "--json").json
    before = (folder / "report.html").read_bytes()
    mild = moorcast("report", folder, "--climate", tmp_path / "mild.toml", "--json").json
    assert (mild["report"], (folder / "report.html").read_bytes()) == (
        str(folder / "report-mild.html"),
        before,
    )
    answers = [found["estimates"]["annual_failure_probability"] for found in (mild, plain)]
    lower, upper = answers[0]["interval"]
    assert lower < toy_mooring.annual_failure("any", scale=1.35) < upper < answers[1]["value"]
    text = text_of(folder / "report-mild.html")
    assert "REWEIGHTED" in text and "Effective samples" in text
    assert all(format_number(answer["value"]) in text for answer in answers)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["report", "nowhere"], "no results in"),
        (["export", "nowhere"], "no results in"),
        (["report", "run", "--out", "calm.toml"], "ends in .html"),
        (["export", "run", "--out", "calm.toml"], "Name a folder"),
        (["report", "run", "--climate", "absent.toml"], "absent.toml"),
        (["report", "run", "--climate", "calm.toml"], "Too few effective samples"),
    ],
)
def test_bad_input_is_refused_and_nothing_is_written(toy, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(toy.path, tmp_path / "run" / "results.zarr")
    (tmp_path / "calm.toml").write_text(calm := climate_text(scale=1.5).replace("[1.0, 0.5,", "[1.6, 0.5,"))
    before = set(tmp_path.rglob("*"))
    finished = moorcast(*arguments)
    assert (finished.code, message in finished.err) == (2, True), finished.err
    assert (set(tmp_path.rglob("*")), (tmp_path / "calm.toml").read_text()) == (before, calm)


def test_the_report_of_a_system_is_its_page(tmp_path):
    assert moorcast("run", "substation", "--out", tmp_path).code == 0
    assert moorcast("report", tmp_path).code == 0
    assert drawn_plots(tmp_path / "report.html")
