"""Offset, anchor and seabed limits, against plain Monte Carlo and statics."""

import shutil

import numpy as np
import pytest

import solvers
from campaign import InputError, build_model, run_study, summarise, write_report
from tests.campaign.report.reading import text_of
from tests.campaign.weak_mooring import CLIMATE, weak_study

pytestmark = pytest.mark.filterwarnings("ignore:.*(climate|Hs)")

SHORT = {"simulation": {"duration": 60, "transient": 40}, "line_types.chain.breaking_strength": 2e7}


def run(study, out):
    return run_study(study, out, workers=0, progress=False)


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plain")
    changes = SHORT | {"method": {"name": "monte-carlo", "samples": 1500}, "response.quantity": "tension"}
    return run(weak_study(folder, changes), folder / "out")


@pytest.fixture(scope="module")
def limits(plain):
    largest = {
        "offset": plain.samples["max_offset"],
        "anchor_tension": plain.samples["anchor_tension"].max("line"),
    }
    return {key: float(np.quantile(values, 0.98)) for key, values in largest.items()}


def test_stored_samples_are_judged_by_new_limits_and_the_total_is_their_union(plain, limits, tmp_path):
    folder = shutil.copytree(plain.directory, tmp_path / "out")
    results = run(plain.study.changed({"limits": limits}), folder)
    summary, stored = summarise(results), plain.samples
    passed = (stored["max_offset"] > limits["offset"]) | (
        stored["anchor_tension"] > limits["anchor_tension"]
    ).any("line")
    assert summary.figure("conditional_failure_probability").value == pytest.approx(
        float(passed.mean()), rel=1e-3
    )
    assert summary.figure("offset_failure_probability").value == pytest.approx(0.02)
    assert summary.figure("line_failure_probability").interval[1] < 0.005
    with pytest.raises(InputError, match="other limits now steer the sampling"):
        run(results.study.changed({"response.quantity": None}), folder)


@pytest.mark.parametrize("quantity", ["all", "offset"])
def test_subset_simulation_agrees_with_monte_carlo(plain, limits, tmp_path, quantity):
    changes = {
        "limits": limits,
        "response.quantity": quantity,
        "method": {"name": "subset", "samples": 200, "levels": 3},
    }
    summary = summarise(run(plain.study.changed(changes), tmp_path))
    for key in ["offset", "anchor_tension"] if quantity == "all" else ["offset"]:
        figure = summary.figure(f"{key}_failure_probability")
        assert figure.interval[0] < 0.02 < figure.interval[1] < 0.1
    assert any("did not search" in text for text in summary.warnings) == (quantity != "all")


def test_calm_water_gives_the_static_clearance_and_anchor_tension(tmp_path):
    line = next(iter(weak_study(tmp_path).document["lines"].items()))
    length = sum(section["length"] for section in line[1]["sections"])
    sections = [{"type": "chain", "length": 0.9 * length}, {"type": "chain", "length": 0.1 * length}]
    changes = {f"lines.{line[0]}.sections": sections, "sea_state": {"wind_speed": 0.0}, "current": None}
    model = build_model(weak_study(tmp_path, SHORT | changes))
    outcome = model.simulate(np.zeros(model.dim))
    mooring, shape = model.system.mooring, outcome.series.shapes[0]
    assert outcome.anchor_tension == pytest.approx(solvers.solve_statics(mooring).tension_a, rel=0.03)
    assert outcome.section_clearance[0] == 0
    assert np.abs(shape[:, 2] + mooring.depth - outcome.section_clearance[1]).min() < 0.05
    assert outcome.section_clearance[1] > 10


def test_a_rope_on_the_seabed_fails_for_certain(plain, tmp_path):
    changes = {
        "limits": {"rope_clearance": 0.0, "rope_types": ["chain"]},
        "response.quantity": None,
        "method.samples": 8,
    }
    summary = summarise(run(plain.study.changed(changes), tmp_path))
    assert summary.figure("rope_clearance_failure_probability").value == 1
    assert summary.figures[0].value == pytest.approx(1)


def test_the_report_draws_the_watch_circle_and_tables_the_anchor_loads(tmp_path):
    changes = CLIMATE | SHORT | {"limits.offset": 15.0, "reliability.return_periods": [0.001, 0.01]}
    results = run(
        weak_study(tmp_path, changes | {"method": {"name": "guided", "samples": 200}}), tmp_path / "out"
    )
    page = write_report(results, series=False)
    assert "Watch circle" in page.read_text("utf-8")
    assert all(words in text_of(page) for words in ("Anchor tension: return values", "or passing a limit"))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"limits.rope_clearance": 0.0}, "limits.rope_types"),
        ({"limits.rope_types": ["chian"]}, "Did you mean"),
        ({"response.quantity": "offset", "response.line": "x"}, "remove line"),
    ],
)
def test_limits_that_cannot_be_judged_are_refused(tmp_path, changes, words):
    with pytest.raises(InputError, match=words):
        weak_study(tmp_path, changes)
