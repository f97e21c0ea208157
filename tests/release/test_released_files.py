"""Stores and files written by each release open whole. The fixtures are never edited or written again."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import campaign
from campaign.store.manifest import FORMAT_VERSION
from deploy import load_profile
from tests.release.summary_numbers import numbers

RELEASED = sorted(Path(__file__).parent.glob("format-*"))

pytestmark = pytest.mark.filterwarnings("ignore::solvers.ModelWarning")


@pytest.fixture(params=RELEASED, ids=lambda path: path.name)
def folder(request, tmp_path):
    shutil.copytree(request.param, tmp_path, dirs_exist_ok=True)
    shutil.unpack_archive(tmp_path / "campaign.zip", tmp_path)
    return tmp_path


def test_the_current_format_has_its_fixture():
    assert f"format-{FORMAT_VERSION}" in [path.name for path in RELEASED]


def test_the_store_opens_whole(folder):
    expected, results = (
        json.loads((folder / "expected.json").read_text()),
        campaign.open_results(folder / "out"),
    )
    assert (results.complete, results.failed, results.simulations) == (True, 0, expected["simulations"])
    assert set(results.samples.variables) >= set(expected["variables"])
    assert set(results.tables) >= set(expected["tables"])
    assert {figure.key for figure in campaign.summarise(results).figures} >= set(expected["figures"])
    for samples in (results.samples, xr.open_zarr(folder / "out/results.zarr")):
        assert samples["max_tension"].max("sample").values.tolist() == expected["peak_tensions"]


def test_its_samples_are_replayed_reported_and_exported(folder):
    results = campaign.open_results(folder / "out")
    last = results.simulations - 1
    model = campaign.build_model(results.study)
    again = model.evaluate(campaign.recover_inputs(results, [last]))
    assert again["hs"][0] == pytest.approx(float(results.samples["hs"][last]))
    assert again["max_tension"][0] == pytest.approx(results.samples["max_tension"][last].values, rel=0.02)
    assert results.study.name in campaign.write_report(results).read_text("utf-8")
    assert "samples.csv" in [path.name for path in campaign.export_results(results)]


def test_the_study_file_goes_on_from_the_store(folder):
    stored = campaign.open_results(folder / "out")
    study = campaign.load_study(folder / "study.toml", {"method.levels": 4})
    deeper = campaign.run_study(study, folder / "out", workers=0, progress=False, mix_versions=True)
    assert deeper.complete and deeper.runs[-1].simulations == deeper.simulations - stored.simulations > 0


def test_the_system_file_and_the_profile_are_read(folder):
    rows = campaign.assess_system(campaign.load_system(folder / "system.toml")).table("results").records()
    assert rows and load_profile(folder / "site.toml").jobs == 4


def test_the_estimates_have_the_values_that_the_release_gave(folder):
    for archive in folder.glob("*.zip"):
        shutil.unpack_archive(archive, folder)
    for name, released in json.loads((folder / "estimates.json").read_text()).items():
        if name.endswith(".toml"):
            found = numbers(campaign.assess_system(campaign.load_system(folder / name)))
        else:
            found = numbers(campaign.summarise(campaign.open_results(folder / name)))
        for key, values in released["figures"].items():
            assert_same(found["figures"][key], values, f"{name}: {key}")
        for key, columns in released["tables"].items():
            for column, values in columns.items():
                assert_same(found["tables"][key][column], values, f"{name}: {key}, {column}")


def test_screened_sampling_picks_the_samples_that_it_picked_for_the_release(tmp_path):
    shutil.unpack_archive(Path(__file__).parent / "format-2" / "campaign.zip", tmp_path)
    results = campaign.open_results(tmp_path / "screened")
    u = campaign.recover_inputs(results, range(results.simulations))
    seas = campaign.build_model(results.study).conditions(u)
    assert seas["hs"] == pytest.approx(results.samples["hs"].values)


def assert_same(found, released, place):
    # None becomes NaN. The last digits depend on the processor and on the versions of NumPy and SciPy.
    np.testing.assert_allclose(np.array(found, float), np.array(released, float), rtol=1e-7, err_msg=place)
