import json
import math

import numpy as np
import pytest
from scipy import stats

from campaign import InputError, load_study, run_study
from campaign.methods import summarise
from campaign.store import open_results
from tests.campaign.estimates.surrogates.toys import run_toy

# The toy's load is normal (5, 0.5) MN and its strength normal (9, 0.9) MN.
SCATTER = math.hypot(0.5, 0.9)
BETA = 4 / SCATTER
SURFACE = "response-surface"


@pytest.mark.parametrize("name", ["chaos", SURFACE])
def test_a_linear_load_has_its_exact_probability_and_importance(tmp_path, name):
    _, summary = run_toy(tmp_path, name=name)
    answer = summary.figures[0]
    assert "line east" in answer.label and "not annual" in answer.label
    assert answer.value == pytest.approx(stats.norm.sf(BETA), rel=0.06)
    indices = [row["form_index"] for row in summary.table("failure_by_line").records()]
    assert indices == pytest.approx([BETA, 6.5 / math.hypot(0.25, 0.9)], abs=1e-4)
    importance = [row["importance"] for row in summary.table("design_point").records()]
    assert importance == pytest.approx(100 * np.array([0.16, 0.09, 0.81]) / SCATTER**2, abs=0.01)
    assert summary.plots and json.dumps(summary.to_json(), allow_nan=False)


def test_chaos_reports_moments_sobol_indices_and_the_mirrored_index(tmp_path):
    results, summary = run_toy(tmp_path, degree=5, validation=3)
    assert results.simulations == 39
    assert (summary.figure("mean").value, summary.figure("deviation").value) == pytest.approx((5e6, 5e5))
    assert [row["total"] for row in summary.table("sobol").records()] == pytest.approx([0.64, 0.36])
    assert summary.figure("mirrored_reliability_index").value == pytest.approx(BETA, abs=0.01)
    assert summary.figure("mode_failure_probability").value == pytest.approx(stats.norm.sf(BETA), rel=0.03)
    assert not summary.warnings


@pytest.mark.parametrize("name", ["chaos", SURFACE])
def test_every_point_meets_the_same_waves_and_the_scatter_of_maxima_counts(tmp_path, name):
    results, summary = run_toy(tmp_path, {"response.normals": 3}, name=name, realisations=100)
    stored = results.samples
    noise = (stored["max_tension"].values[:, 0] - stored["parameter_value"].values @ [1e6, 1]).reshape(
        -1, 100
    )
    assert np.ptp(noise, axis=0).max() < 1e-3 < noise.std()
    exact = stats.gumbel_r(0, 0.2).expect(lambda extra: stats.norm.sf((4 - extra) / SCATTER), lb=-1, ub=8)
    lower, upper = summary.figures[0].interval
    assert stats.norm.sf(BETA) < lower < exact < upper < 3 * exact


@pytest.mark.parametrize("name", ["chaos", SURFACE])
def test_a_failed_simulation_stops_the_fit_and_is_named(tmp_path, name):
    results, summary = run_toy(tmp_path, {"response.parameters.fails_above": 4.3}, name=name)
    assert results.failed
    assert [math.isnan(figure.value) for figure in summary.figures] == [True]
    assert any("the first at sea_state.hs = 4." in warning for warning in summary.warnings)


def test_each_direction_has_its_own_weather_and_scatter(tmp_path):
    directions = [{"waves_from": 90, "hs": 3.0}, {"waves_from": 270, "hs": 5.0, "tp": 14.0}]
    results, summary = run_toy(tmp_path, name=SURFACE, directions=directions)
    assert results.samples["tp"].values.tolist() == [12.0] * 9 + [14.0] * 9
    east, west = summary.table("index_by_direction").records()
    assert east["index_east"] == pytest.approx(5 / math.sqrt(0.09 + 0.09 + 0.81), abs=1e-4)
    assert west["index_west"] == pytest.approx(3 / math.sqrt(0.25 + 0.09 + 0.81), abs=1e-4)
    assert "line west in waves from 270 degrees" in summary.figures[0].label


def test_raising_recentre_keeps_the_runs_and_mends_the_extrapolation(tmp_path):
    changes = {
        "response.parameters.power": 6.0,
        "response.parameters.extra": 0.0,
        "response.breaking_strength": 1e6 * 5.6**6,
        "strength.cov": 0.0,
    }
    _, first = run_toy(tmp_path, changes, name=SURFACE)
    assert first.figure("form_reliability_index").value > 4.4
    assert any("Raise method.recentre" in warning for warning in first.warnings)
    results, moved = run_toy(tmp_path, changes, name=SURFACE, recentre=5)
    assert moved.figure("form_reliability_index").value == pytest.approx(4, abs=0.02)
    assert [run.simulations for run in results.runs] == [3, 3 * len(moved.table("centring").rows)]
    assert not any("outside" in warning for warning in moved.warnings)


def test_a_threshold_takes_the_place_of_strength(tmp_path):
    _, summary = run_toy(tmp_path, {"response.line": "east"}, threshold=7.5e6)
    assert summary.figure("exceedance_probability").value == pytest.approx(stats.norm.sf(5), rel=0.06)


def test_a_table_needs_no_model(tmp_path):
    rows = "".join(f"{h},{1000 * h}\n" for h in (3, 3.5, 4, 4.5, 5))
    (tmp_path / "runs.csv").write_text(f"H (m),bow (kN)\n{rows}")
    (tmp_path / "study.toml").write_text(
        '[response]\nlines = ["bow"]\nbreaking_strength = 6e6\n'
        'parameters.H = {distribution = "normal", mean = 4, deviation = 0.5}\n'
        '[strength]\ncov = 0\n[method]\nname = "response-surface"\nfile = "runs.csv"\n'
    )
    results = run_study(tmp_path / "study.toml", tmp_path / "out", progress=False)
    assert results.complete and results.simulations == 0
    assert summarise(results).figure("form_reliability_index").value == pytest.approx(4)


def test_tpelm_on_a_function_gives_the_tail_and_no_crossings(tmp_path):
    _, summary = run_toy(tmp_path, {"response.line": "east"}, name="tpelm", threshold=6.5e6, samples=200)
    assert summary.figures[0].value == pytest.approx(stats.norm.sf(3), rel=0.2)
    assert "crossing_rate" not in summary.to_json()["estimates"]


MANY = {f"response.parameters.p{k}": {"distribution": "normal", "mean": 0, "deviation": 1} for k in range(6)}


@pytest.mark.parametrize(
    ("method", "changes", "message"),
    [
        ({"degree": 6, "fit": "quadrature"}, MANY, "5,764,801 points"),
        (
            {},
            {"sea_state.hs": 4.0, "response.parameters.extra": 0.0, "response.normals": 1},
            "needs uncertain",
        ),
        ({"realisations": 4}, {}, "would repeat the same run"),
        ({"name": SURFACE}, {"response.breaking_strength": None, "response.line": "east"}, "needs a limit"),
        ({"name": SURFACE, "directions": [{"waves_from": 0}, {"waves_from": 360}]}, {}, "its own waves_from"),
        ({"name": SURFACE, "directions": [{"waves_from": 0, "height": 3}]}, {}, "method.directions.1"),
        ({}, {"sea_state.hs.cov": -0.1}, "cov must be positive"),
    ],
)
def test_refusals_come_before_any_simulation(tmp_path, method, changes, message):
    with pytest.raises(InputError, match=message):
        run_toy(tmp_path, changes, **method)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("name", ["chaos", SURFACE, "tpelm"])
def test_a_climate_is_refused(tmp_path, name):
    with pytest.raises(InputError, match="works in one design sea"):
        run_study(load_study("demo", {"method.name": name}), tmp_path, workers=0, progress=False)


@pytest.mark.parametrize("name", ["chaos", SURFACE])
def test_correlated_and_bounded_parameters_agree_with_sampling(tmp_path, name):
    changes = {
        "response.parameters.extra": {"distribution": "uniform", "lower": 0.0, "upper": 2e6},
        "correlations": [{"between": ["sea_state.hs", "response.parameters.extra"], "coefficient": 0.7}],
    }
    results, summary = run_toy(tmp_path, changes, name=name)
    load = results.study.variables.from_normal(np.random.default_rng(1).standard_normal((400_000, 2))) @ [
        1e6,
        1,
    ]
    lower, upper = summary.figures[0].interval
    assert lower < stats.norm.cdf(load, 9e6, 9e5).mean() < upper


def test_tpelm_gives_no_number_when_failed_simulations_fill_the_tail(tmp_path):
    _, summary = run_toy(tmp_path, {"response.parameters.fails_above": 4.0}, name="tpelm", samples=100)
    assert math.isnan(summary.figures[0].value)
    assert "failed runs make up the tail" in summary.figures[0].note


@pytest.mark.parametrize(
    ("method", "rows"),
    [
        ({"name": "chaos"}, 8),
        ({"name": SURFACE, "recentre": 2}, 4),
        ({"name": SURFACE, "recentre": 2}, 10),
        ({"name": "tpelm", "samples": 100, "probability": 0.01}, 230),
    ],
)
def test_an_interrupted_run_can_be_read_and_resumes_to_the_same_answer(tmp_path, monkeypatch, method, rows):
    changes = {"response.batch_size": 4}
    (tmp_path / "whole").mkdir()
    whole, expected = run_toy(tmp_path / "whole", changes, **method)
    monkeypatch.setenv("TOY_ROWS_LEFT", str(rows))
    with pytest.raises(KeyboardInterrupt):
        run_toy(tmp_path, changes, **method)
    monkeypatch.delenv("TOY_ROWS_LEFT")
    assert "not finished" in summarise(open_results(tmp_path / "out")).warnings[0]
    results, summary = run_toy(tmp_path, changes, **method)
    assert 0 < results.runs[-1].simulations < whole.simulations
    assert summary.to_json() == expected.to_json()
