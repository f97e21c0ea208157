"""Hindcasts, in-situ files and tables as engineers receive them, beside what xarray or pandas read."""

import numpy as np
import pandas as pd
import pytest

import campaign
from tests.campaign.cli.commands import moorcast
from tests.campaign.weak_mooring import weak_study
from uq.metocean import fit_scatter, load_climate, read_records


@pytest.fixture
def files(reference):
    return lambda pattern: sorted((reference / "site_records").glob(pattern))


@pytest.mark.parametrize(
    ("pattern", "options", "expected"),
    [
        ("era5_dutch.nc", ["--at", "52.5,3.5"], {"rows": 67, "max_hs": 4.517}),
        ("cmems_*.nc", [], {"max_hs": 3.62, "mean_wind_speed": 5.344, "max_current_speed": 2.04}),
        ("nora3_*", [], {"rows": 8784, "max_hs": 4.67}),
        ("era5_vietnam_*", [], {"rows": 96_432, "max_hs": 8.07}),
        ("coastdat2_*", [], {"rows": 8760, "max_hs": 8.357}),
        ("bideford/*", ["--good-flag", 0], {"max_hs": 7.5}),
    ],
)
def test_inspect_finds_what_xarray_and_pandas_do(files, pattern, options, expected):
    found = moorcast("metocean", "inspect", *files(pattern), *options, "--json").json
    assert {key: found[key] for key in expected} == pytest.approx(expected, abs=5e-4)


def test_means_senses_and_heights(files):
    assert read_records(files("era5_dutch.nc"), at=(52.5, 3.5)).surface["hs"].mean() == pytest.approx(
        2.650, abs=5e-4
    )
    nora, written = read_records(files("nora3_*")).surface, pd.read_csv(files("nora3_*")[0], comment="#")
    assert nora["hs"].mean() == pytest.approx(1.158, abs=5e-4)
    assert np.allclose(np.cos(np.radians(nora["waves_from"] - written["thq"])), -1)
    assert np.allclose(nora["tz"], written["tm2"])
    assert set(read_records(files("coastdat2_*")).surface["wind_height"]) == {90}


@pytest.mark.parametrize(
    ("pattern", "words"),
    [
        ("era5_dutch.nc", ["latitudes 50 to 55", "--at"]),
        ("bideford/*", ["largest Hs 12.25 m", "--good-flag"]),
    ],
)
def test_what_the_file_does_not_say_is_asked(files, pattern, words):
    finished = moorcast("metocean", "inspect", *files(pattern))
    assert finished.code and all(word in " ".join(finished.err.split()) for word in words)


def test_the_scatter_table_gives_the_sums_in_its_labels(files):
    path = files("scatter_hs_tp.csv")[0]
    labels = (
        pd.read_csv(path).iloc[:, 0].str.extract(r"([\d.]+)-([\d.]+) *\| *([\d.]+)").dropna().astype(float)
    )
    low, high, per_cent = labels.to_numpy().T
    hs = fit_scatter(path, 30, resamples=0).climate.hs
    assert len(low) > 8
    assert 100 * (hs.exceedance(low) - hs.exceedance(high)) == pytest.approx(per_cent, abs=0.03)


@pytest.mark.filterwarnings("ignore::solvers.ModelWarning", "ignore::uq.SamplingWarning")
@pytest.mark.parametrize(
    ("pattern", "options"),
    [
        ("nora3_*", []),
        ("scatter_hs_tp.csv", ["--years", 30]),
    ],
)
def test_a_hindcast_and_a_table_give_a_climate_that_runs_a_campaign(files, tmp_path, pattern, options):
    model = tmp_path / "site.toml"
    assert moorcast("metocean", "fit", *files(pattern), *options, "--out", model, "--json").json["hs"]
    assert load_climate(model).uncertainty
    short = {"simulation.duration": 20, "simulation.transient": 20, "method.samples": 16}
    study = weak_study(tmp_path, {"sea_state": None, "climate": {"file": str(model)}} | short)
    results = campaign.run_study(study, tmp_path / "out", workers=0, progress=False)
    assert (results.complete, results.simulations, results.failed) == (True, 16, 0)
