"""A warning is raised once, stored with the campaign, and shown by every command."""

import csv
import shutil
import warnings
from dataclasses import replace

import pytest

import campaign
from campaign.store.record import read_record, write_record
from solvers import ModelWarning
from tests.campaign.cli.commands import moorcast
from tests.campaign.study.studies import CLIMATE, write_study

SHORT = {"simulation": {"duration": 100.0, "transient": 50.0}, "method.samples": 8}
WEAKENED = SHORT | {
    "floater.hydrodynamics.slow_drift": "none",
    "damage.absent": ["leg2"],
    "simulation.wave_band": [0.15, 0.9],
    "line_types.chain.breaking_strength": 3e6,
}
CAUSES = ("slow_drift", "damage.absent", "simulation.wave_band", "leg1 is at")
NO_STRENGTH = {"line_types.chain": {"diameter": 0.3, "mass": 512, "stiffness": 2e9}}


def times_named(texts):
    return [sum(cause in text for text in texts) for cause in CAUSES]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("weakened")
    finished = moorcast(
        "run", write_study(folder, WEAKENED), "--out", folder / "out", "--workers", 0, "--json"
    )
    assert times_named(finished.json["warnings"]) == times_named(finished.err.splitlines()) == [1, 1, 1, 1]
    return folder


@pytest.mark.parametrize(
    "command",
    ["check study.toml", "simulate study.toml", "simulate out", "status out", "export out", "report out"],
)
def test_every_command_gives_each_warning_once(folder, monkeypatch, command):
    monkeypatch.chdir(folder)
    assert times_named(moorcast(*command.split(), "--json").json["warnings"]) == [1, 1, 1, 1]
    if command.startswith("report"):
        assert all(cause in (folder / "out/report.html").read_text("utf-8") for cause in CAUSES)
    elif command.startswith(("status", "export")):
        shown = moorcast(*command.split())
        assert times_named((shown.out + shown.err).splitlines()) == [1, 1, 1, 1]


def test_the_exported_notes_hold_them(folder):
    notes = {path.name: path for path in campaign.export_results(folder / "out")}["notes.csv"]
    rows = csv.DictReader(notes.read_text("utf-8-sig").splitlines())
    assert times_named([row["text"] for row in rows if row["kind"] == "warning"]) == [1, 1, 1, 1]


def test_a_store_that_kept_no_warnings_gets_them_from_its_study(folder, tmp_path):
    store = shutil.copytree(folder / "out/results.zarr", tmp_path / "results.zarr")
    write_record(store, replace(read_record(store), warnings=None))
    assert times_named(moorcast("status", tmp_path, "--json").json["warnings"]) == [1, 1, 1, 1]


def test_python_raises_each_once_and_keeps_them_whatever_the_filters(folder):
    with pytest.warns(ModelWarning) as caught:
        campaign.simulate(folder / "study.toml", hs=7.0)
    assert times_named([str(item.message) for item in caught]) == [1, 1, 1, 1]
    with warnings.catch_warnings(action="ignore"):
        assert times_named(campaign.simulate(folder / "study.toml").warnings) == [1, 1, 1, 1]


@pytest.mark.parametrize("command", ["init --list", "system substation", "static lines.dat"])
def test_any_json_has_its_list_of_warnings(folder, monkeypatch, command):
    monkeypatch.chdir(folder)
    assert isinstance(moorcast(*command.split(), "--json").json["warnings"], list)


@pytest.mark.parametrize("site", [{}, CLIMATE], ids=["sea state", "climate"])
@pytest.mark.parametrize("command", ["check", "simulate", "run"])
def test_a_band_in_hertz_is_refused_before_anything_is_written(tmp_path, monkeypatch, command, site):
    monkeypatch.chdir(tmp_path)
    finished = moorcast(command, write_study(tmp_path, SHORT | site | {"simulation.wave_band": [0.04, 0.4]}))
    assert finished.code == 2
    assert "simulation.wave_band" in finished.err and "write [0.251, 2.51]" in finished.err
    assert not [path for path in tmp_path.iterdir() if path.is_dir()]


def test_run_refuses_a_regular_wave_outside_the_band_at_once(tmp_path):
    path = write_study(tmp_path, SHORT | {"sea_state": {"height": 0.1, "period": 1.0, "waves_from": 0}})
    finished = moorcast("run", path, "--out", tmp_path / "out", "--workers", 0)
    assert (finished.code, "wave band" in finished.err, (tmp_path / "out").exists()) == (2, True, False)


@pytest.mark.parametrize(
    ("lacking", "named"),
    [
        ({"method": None}, "needs a [method]"),
        (NO_STRENGTH, "'chain' has no strength"),
        (NO_STRENGTH | CLIMATE | {"life.years": 20}, "need the strength of every line"),
    ],
)
def test_only_a_campaign_demands_a_method_and_a_strength(tmp_path, monkeypatch, lacking, named):
    monkeypatch.chdir(tmp_path)
    path = write_study(tmp_path, SHORT | lacking)
    simulated = moorcast("simulate", path, "--json").json
    assert simulated["lines"][0]["max_tension"] > 1e6 and named not in str(simulated["warnings"])
    assert any(named in text for text in moorcast("check", path, "--json").json["warnings"])
    refused = moorcast("run", path, "--workers", 0)
    assert (refused.code, named in refused.err) == (2, True)


def test_simulating_one_sea_of_a_climate_does_not_call_the_annual_target_unused(tmp_path):
    path = write_study(tmp_path, SHORT | CLIMATE | {"reliability.target": 1e-5})
    with warnings.catch_warnings(action="ignore"):
        assert "reliability" not in str(campaign.simulate(path).warnings)
