"""The sampling methods in a study, through the real store, against a mooring in closed form."""

import json

import numpy as np
import pytest
from scipy import stats

from campaign import InputError, open_results, run_study
from campaign.methods import live_curve, method_of, recover_inputs, summarise, weighted_samples
from campaign.methods.registry import METHODS
from campaign.study.schema.methods import METHOD_SETTINGS
from tests.campaign.cli.commands import moorcast
from tests.campaign.methods import toy_mooring as toy

pytestmark = pytest.mark.filterwarnings("ignore:.*(climate|Hs)")

SEA_STATE = {"climate": None, "sea_state": {"hs": 16.0, "tz": 12.0, "waves_from": 90.0}}


def holds(figure, truth):
    return figure.interval[0] <= truth <= figure.interval[1]


def warned(summary, text):
    return any(text in warning for warning in summary.warnings)


@pytest.fixture(scope="module")
def subset(tmp_path_factory):
    return toy.run_toy(tmp_path_factory.mktemp("subset"), {"samples": 3000, "levels": 11})


@pytest.fixture(scope="module")
def guided(tmp_path_factory):
    return toy.run_toy(tmp_path_factory.mktemp("guided"), {"name": "guided"})


@pytest.fixture(scope="module")
def screened(tmp_path_factory):
    return toy.run_toy(tmp_path_factory.mktemp("screened"), {"name": "screened", "samples": 4100})


@pytest.mark.parametrize("method", ["subset", "guided", "screened"])
def test_annual_figures_match_the_closed_form(method, request):
    summary = summarise(request.getfixturevalue(method))
    answer, beta = summary.figures[:2]
    assert answer.key == "annual_failure_probability"
    assert holds(answer, toy.annual_failure("any"))
    assert answer.interval[1] < 6 * answer.interval[0]
    assert beta.value == pytest.approx(stats.norm.isf(answer.value))
    for row in summary.table("failure_by_line").records():
        assert row["lower"] < toy.annual_failure(row["line"]) < row["upper"]
    rows = summary.table("return_tensions").records()
    truths = [toy.return_tension(row["return_period"], row["line"]) for row in rows]
    assert [row["tension"] for row in rows] == pytest.approx(truths, rel=0.03)
    assert sum(row["lower"] < truth < row["upper"] for row, truth in zip(rows, truths, strict=True)) >= 5
    assert not any(row["note"] for row in rows)


def test_curves_and_their_bands_follow_each_line(subset):
    plot = summarise(subset).plot("line_exceedance")
    assert plot.marks["100 years"] == pytest.approx(3.42e-6, rel=1e-3)
    for curve in plot.curves:
        truth = toy.exceedance(curve.x, curve.label)
        assert np.mean((curve.lower <= truth) & (truth <= curve.upper)) > 0.8
    assert live_curve(subset).curves[0].y.min() < 1e-9


def test_the_table_of_levels_has_both_covs(subset):
    levels = summarise(subset).table("levels").records()
    assert subset.simulations == 3000 + 10 * 2400
    assert [level["probability"] for level in levels] == pytest.approx(0.2 ** np.arange(11))
    assert 0 < levels[-1]["textbook_cov"] < levels[-1]["cov"]


@pytest.mark.parametrize("method", ["subset", "guided", "screened"])
def test_replay_recovers_a_stored_sample(method, request):
    results = request.getfixturevalue(method)
    u = recover_inputs(results, [last := results.simulations - 100])
    assert results.study.climate.sea_states(u[:, :3]).hs == results.samples["hs"].values[last]


def test_the_summary_prints_and_is_strict_json(subset):
    printed = moorcast("status", subset.directory).out
    assert "Annual failure probability, any line" in printed
    assert "Tension (kN)" in printed
    assert "independent sea states" in printed
    plain = json.loads(json.dumps(summarise(subset).to_json(), allow_nan=False))
    assert plain["tables"]["return_tensions"]["units"]["tension"] == "N"


def test_monte_carlo_says_what_it_cannot_reach(tmp_path):
    summary = summarise(toy.run_toy(tmp_path, {"name": "Monte_Carlo", "samples": 2000, "threshold": 0.3}))
    answer = summary.figure("annual_failure_probability")
    assert np.isnan(answer.value)
    assert holds(answer, toy.annual_failure("any"))
    assert summary.figure("tension_100_years").note == "beyond the samples"
    assert warned(summary, "nothing is extrapolated")
    assert warned(summary, "limited by how far")
    assert holds(summary.figure("exceedance_probability"), toy.exceedance(0.3 * toy.STRENGTH, "any"))


def test_failed_simulations_count_and_their_share_is_given(tmp_path):
    results = toy.run_toy(tmp_path, {"samples": 2000}, {"response.parameters.fails_above": 13.0})
    summary = summarise(results)
    from_failures = toy.SEA_STATES_A_YEAR * np.exp(-((13 / 1.5) ** 1.2))
    assert "FAILED" in summary.warnings[0]
    assert from_failures / 2.5 < summary.figures[0].value < 2.5 * from_failures
    assert summary.table("flagged").records()[0]["share_of_failure"] > 95
    assert summary.figure("tension_1000_years").note == "set by failed simulations"


def test_samples_outside_linear_hydrodynamics_are_accounted_for(subset):
    results = open_results(subset.directory)
    results.samples["outside_linear"] = (results.samples["waves_from"] >= 180).astype(float)
    row = summarise(results).table("flagged").records()[0]
    assert row["share_of_failure"] == pytest.approx(
        100 * toy.annual_failure("west") / toy.annual_failure("any"), abs=8
    )
    assert row["probability"] == pytest.approx(0.5, abs=0.05)


def test_a_line_that_did_not_drive_the_run_is_not_passed_off_as_safe(tmp_path):
    summary = summarise(toy.run_toy(tmp_path, {"samples": 1000}, {"response.line": "east"}))
    assert summary.figures[0].key == "driving_line_failure_probability"
    assert holds(summary.figures[0], toy.annual_failure("east"))
    assert warned(summary, "Line east drove this run")
    for row in summary.table("return_tensions").records():
        assert bool(row["note"]) == (row["line"] == "west")
        assert row["upper"] > toy.return_tension(row["return_period"], row["line"])


def test_a_design_sea_state_gives_a_conditional_probability(tmp_path):
    summary = summarise(toy.run_toy(tmp_path, {"levels": 4}, SEA_STATE))
    strength = stats.lognorm(np.sqrt(np.log1p(0.01)), scale=toy.STRENGTH / np.sqrt(1.01))
    truth = stats.norm.expect(lambda z: strength.cdf(1e6 + 6.4e6 * np.exp(0.1 * z)), lb=-8, ub=8)
    assert summary.figures[0].key == "conditional_failure_probability"
    assert "not annual" in summary.figures[0].label
    assert holds(summary.figures[0], truth)
    assert summary.table("quantiles").records()[0]["tension"] == pytest.approx(7.4e6, rel=0.01)


def test_short_simulations_make_more_sea_states_and_a_warning(tmp_path):
    summary = summarise(toy.run_toy(tmp_path, {"levels": 1}, {"simulation.duration": 1800}))
    assert warned(summary, "the climate describes 3-hour sea states")
    assert summary.plots[0].marks["10 years"] == pytest.approx(1 / (10 * 6 * toy.SEA_STATES_A_YEAR))


@pytest.mark.parametrize(
    ("first", "more"),
    [
        ({"name": "monte-carlo", "samples": 300}, {"samples": 700}),
        (
            {"name": "monte-carlo", "samples": 9000, "threshold": 0.25, "target_cov": 0.2},
            {"target_cov": 0.08},
        ),
        ({"name": "subset", "samples": 200, "levels": 2}, {"levels": 4}),
    ],
)
def test_a_finished_run_is_extended(tmp_path, first, more):
    before = toy.run_toy(tmp_path, first)
    after = toy.run_toy(tmp_path, first | more)
    assert after.runs[-1].simulations == after.simulations - before.simulations > 0
    assert weighted_samples(after).index.max() > before.simulations
    assert not method_of(before.study).extends(after.study.method)


@pytest.mark.parametrize(
    ("name", "stored", "new", "extends"),
    [
        ("subset", {}, {"samples": 2000}, False),
        ("subset", {}, {"probability": 1e-9}, True),
        ("subset", {}, {"levels": 12, "threshold": 1.0}, False),
        ("monte-carlo", {}, {"seed": 2}, False),
        ("monte-carlo", {}, {"threshold": 1.0}, True),
        ("monte-carlo", {}, {"threshold": 1.0, "target_cov": 0.1}, False),
        ("guided", {}, {"samples": 9000}, True),
        ("screened", {"samples": 2000}, {"samples": 9000}, True),
        ("screened", {}, {"samples": 9000}, False),
        ("guided", {"samples": 1000}, {"samples": 9000}, False),
    ],
)
def test_only_more_of_the_same_samples_extends_a_run(name, stored, new, extends):
    settings = METHOD_SETTINGS[name]
    assert METHODS[name](settings(**new)).extends(settings(**stored)) == extends


@pytest.mark.parametrize(
    ("method", "changes", "message"),
    [
        ({"name": "monte-carlo", "target_cov": 0.1}, {}, "needs a threshold"),
        ({"samples": 5}, {}, "two chains"),
        ({"name": "guided"}, SEA_STATE, "this study has 0"),
    ],
)
def test_a_method_that_cannot_work_is_refused(tmp_path, method, changes, message):
    with pytest.raises(InputError, match=message):
        run_study(toy.toy_study(tmp_path, method, changes), tmp_path / "out", workers=0, progress=False)


@pytest.mark.parametrize("name", ["monte-carlo", "subset", "guided", "screened"])
@pytest.mark.parametrize("fails_above", [0.0, 1000.0])
def test_the_smallest_runs_give_a_summary_even_if_every_simulation_fails(tmp_path, name, fails_above):
    changes = {"response.parameters.fails_above": fails_above, "response.line": "east"}
    results = toy.run_toy(tmp_path, {"name": name, "samples": 10}, changes)
    summary = summarise(results)
    json.dumps(summary.to_json(), allow_nan=False)
    summary.show()
    answer = summary.figure("annual_failure_probability")
    assert holds(answer, toy.annual_failure("any") if fails_above else 1.0)
    assert warned(summary, "drove this run") == (name == "subset")


def test_a_study_with_its_own_current_is_not_said_to_have_none(tmp_path, subset):
    current = {"speed": {"distribution": "weibull", "mean": 0.4, "deviation": 0.2}, "towards": 0.0}
    results = toy.run_toy(tmp_path, {"name": "monte-carlo", "samples": 100}, {"current": current})
    assert "The climate has no current." in summarise(subset).warnings
    (said,) = (text for text in summarise(results).assumptions if "current" in text)
    assert "the study's own" in said
