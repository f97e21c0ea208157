"""The hindcast method, against counting the same record by hand."""

import numpy as np
import pandas as pd
import pytest

from campaign import InputError, load_study, open_results, recover_inputs, run_study, summarise
from campaign.report.subject import open_subject
from tests.campaign.cli.commands import moorcast
from tests.campaign.estimates import known_seas as known
from tests.uq.metocean.storm_processes import PER_YEAR, light_tailed
from uq.metocean import fit_climate, read_records

pytestmark = pytest.mark.filterwarnings("ignore:.*(climate|Hs|method.records)")

YEARS = 12
MODEL = """
def run(inputs):
    return (1e5 * inputs["hs"] ** 1.5 + 1e2 * inputs["wind_speed"] ** 2)[:, None]
"""
STUDY = """
[response]
function = "model.py:run"
vectorised = true
normals = 1
lines = ["line"]
breaking_strength = 1e7
[method]
name = "hindcast"
records = "record.csv"
"""


@pytest.fixture(scope="module")
def record():
    random = np.random.default_rng(3)
    hs = (0.2 + light_tailed(random, YEARS)).round(2)
    columns = {
        "time": pd.date_range("2001", periods=len(hs), freq="3h"),
        "hs": hs,
        "tp": ((4.5 + 3 * np.sqrt(hs)) * random.lognormal(0, 0.05, len(hs))).round(2),
        "wind_speed": ((2 + 2.2 * hs) * random.lognormal(0, 0.1, len(hs))).round(1),
    }
    return pd.DataFrame(columns)


@pytest.fixture(scope="module")
def folder(tmp_path_factory, record):
    folder = tmp_path_factory.mktemp("hindcast")
    (folder / "model.py").write_text(MODEL)
    (folder / "study.toml").write_text(STUDY)
    record.to_csv(folder / "record.csv", index=False)
    with known.without_scoring():
        fit_climate(read_records(folder / "record.csv")).climate.save(folder / "climate.toml")
    return folder


def run(folder, out, changes=None):
    study = load_study(folder, {"climate.file": str(folder / "climate.toml")} | (changes or {}))
    return run_study(study, out, workers=0, progress=False)


@pytest.fixture(scope="module")
def hindcast(folder):
    return run(folder, folder / "hindcast")


def tensions(record):
    return 1e5 * record["hs"] ** 1.5 + 1e2 * record["wind_speed"] ** 2


def test_annual_maxima_are_those_of_the_whole_record(hindcast, record):
    rows = summarise(hindcast).table("annual_maxima").records()
    expected = tensions(record).groupby(record["time"].dt.year).max()
    assert [row["year"] for row in rows] == [str(year) for year in expected.index]
    assert [row["tension"] for row in rows] == pytest.approx(expected.tolist(), rel=1e-6)
    assert hindcast.simulations < 0.02 * len(record)


def test_return_tensions_count_storms_and_stop_at_the_length_of_the_record(hindcast, record):
    loads = tensions(record)
    peaks = np.sort(loads[loads == loads.rolling(33, center=True, min_periods=1).max()])[::-1]
    summary = summarise(hindcast)
    assert [figure.key for figure in summary.figures] == ["tension_1_years", "tension_10_years"]
    assert summary.figure("tension_1_years").value == pytest.approx(peaks[YEARS], rel=0.01)
    assert summary.figure("tension_10_years").value == pytest.approx(peaks[1], rel=1e-6)
    # Twelve years may well hold no 10-year storm, so nothing bounds that tension from above.
    assert summary.figure("tension_10_years").interval[1] == np.inf


def test_the_seas_are_the_records_own_whatever_the_climate(folder, hindcast, record, tmp_path):
    known.fitted("hurricanes", 0).save(tmp_path / "other.toml")
    with pytest.warns(match="holds wind"):
        other = run(folder, tmp_path / "out", {"climate.file": str(tmp_path / "other.toml")})
    assert np.array_equal(other.samples["response"], hindcast.samples["response"])
    recorded = set(zip(record["hs"], record["tp"], strict=True))
    assert set(zip(other.samples["hs"].values, other.samples["tp"].values.round(2), strict=True)) <= recorded


def test_a_study_needs_no_climate_and_takes_its_records_in_pieces(
    folder, hindcast, record, tmp_path, monkeypatch
):
    for part, rows in enumerate((record[:9000], record[9000:])):
        rows.rename(columns={"hs": "Height"}).to_csv(tmp_path / f"part{part}.csv", index=False, sep=";")
    monkeypatch.chdir(tmp_path)
    with known.without_scoring():
        study = load_study(folder, ["method.records=part*.csv", "method.columns.hs=Height"])
    results = run_study(study, tmp_path / "out", workers=0, progress=False)
    assert np.array_equal(results.samples["response"], hindcast.samples["response"])
    with pytest.raises(InputError, match="Load the study from its file again"):
        run_study(study.changed({"method.anemometer_height": 4.0}), tmp_path / "again", workers=0)


def test_more_realisations_extend_the_store_without_narrowing_the_interval(folder, hindcast, tmp_path):
    first = run(folder, tmp_path)
    inputs = recover_inputs(first, [5])
    more = run(folder, tmp_path, {"method.realisations": 3})
    assert more.simulations == 3 * hindcast.simulations
    assert np.array_equal(recover_inputs(open_results(tmp_path), [5]), inputs)
    once, thrice = (summarise(one).figure("tension_1_years") for one in (hindcast, more))
    assert (thrice.value, *thrice.interval) == pytest.approx((once.value, *once.interval))


def test_too_small_a_share_is_noticed(folder, hindcast, tmp_path):
    few = summarise(run(folder, tmp_path, {"method.share": 0.0005}))
    assert [
        any("Raise method.share" in text for text in one.warnings) for one in (few, summarise(hindcast))
    ] == [
        True,
        False,
    ]


def test_gaps_do_not_count_as_calm_years(folder, record, tmp_path):
    kept = record[(np.arange(len(record)) // PER_YEAR) % 2 == 0]
    kept.to_csv(tmp_path / "gaps.csv", index=False)
    summary = summarise(run(folder, tmp_path / "out", {"method.records": str(tmp_path / "gaps.csv")}))
    assert summary.assumptions[0].startswith("Of 6.0 recorded years")
    assert [figure.key for figure in summary.figures] == ["tension_1_years"]


def test_the_report_lays_the_hindcast_over_a_campaign(folder, hindcast, tmp_path):
    campaign = run(folder, tmp_path, {"method": {"name": "guided", "samples": 1500, "probability": 1e-6}})
    summary = open_subject(campaign, None, hindcast).summary
    assert [row["agree"] for row in summary.table("against_hindcast").records()] == [True, True]
    assert summary.plot("response_exceedance").curves[-1].label == "Hindcast"
    printed = moorcast("report", tmp_path, "--hindcast", hindcast.directory, "--json")
    assert "against_hindcast" in printed.json["tables"]
    assert "Return values beside the hindcast" in (tmp_path / "report.html").read_text("utf-8")
    with pytest.raises(InputError, match="holds no hindcast"):
        open_subject(campaign, None, campaign)
    other = run(folder, tmp_path / "other", {"response.normals": 2})
    with pytest.raises(InputError, match=r"another study: response\.normals"):
        open_subject(campaign, None, other)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"method.records": "lost.csv"}, r"method\.records names .*lost\.csv, which does not exist"),
        ({"method.records": None}, r"method\.records"),
        ({"method.at": [95.0, 0.0]}, r"--at is method\.at"),
        ({"sea_state": {"hs": 5.0, "tp": 9.0, "waves_from": 0.0}}, r"Remove \[sea_state\]"),
    ],
)
def test_bad_settings_name_their_key(folder, changes, words):
    with pytest.raises(InputError, match=words):
        load_study(folder, changes)
