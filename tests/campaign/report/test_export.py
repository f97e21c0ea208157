import numpy as np
import pandas as pd
import pytest

from campaign import export_results, summarise
from tests.campaign.cli.commands import moorcast
from tests.campaign.methods import toy_mooring
from tests.campaign.report.reading import rows_of


def test_the_files_hold_the_summary_to_the_last_digit(toy, tmp_path):
    files, summary = {path.stem: path for path in export_results(toy, tmp_path)}, summarise(toy)
    assert {table.key for table in summary.tables} < files.keys()
    estimates = {row["key"]: row for row in rows_of(files["estimates"])}
    answer = summary.figure("annual_failure_probability")
    assert [float(estimates[answer.key][key]) for key in ("value", "lower", "upper")] == [
        answer.value,
        *answer.interval,
    ]
    tensions = [float(row["tension (N)"]) for row in rows_of(files["return_tensions"])]
    assert tensions == [row["tension"] for row in summary.table("return_tensions").records()]
    assert [row["text"] for row in rows_of(files["notes"])] == [*summary.warnings, *summary.assumptions]
    west = [row for row in rows_of(files["line_exceedance_curves"]) if row["curve"] == "west"]
    assert [float(row["upper"]) for row in west] == summary.plot("line_exceedance").curves[1].upper.tolist()


@pytest.mark.parametrize("scale", [1.5, 1.35])
def test_the_weights_of_the_samples_give_the_closed_form(toy, tmp_path, scale):
    (tmp_path / "other.toml").write_text(toy_mooring.climate_text(scale=scale))
    other = ["--climate", tmp_path / "other.toml"] * (scale != 1.5)
    assert moorcast("export", toy.directory, "--out", tmp_path, *other).code == 0
    samples = pd.read_csv(tmp_path / "samples.csv", float_precision="round_trip")
    east = samples["max_tension[east] (N)"]
    assert np.array_equal(east, toy.samples["max_tension"].sel(line="east"))
    assert samples["weight"][east > 3e6].sum() == pytest.approx(
        toy_mooring.exceedance(3e6, "east", scale), rel=0.25
    )


def test_failed_samples_are_listed_with_their_reason(tmp_path):
    changes = {"response.parameters.fails_above": 3.0}
    results = toy_mooring.run_toy(tmp_path, {"name": "monte-carlo", "samples": 100}, changes)
    export_results(results)
    rows = rows_of(tmp_path / "out" / "export" / "samples.csv")
    failed = [row for row in rows if row["status"] != "ok"]
    assert len(rows) == 100 and failed and failed == [row for row in rows if float(row["hs (m)"]) > 3]
    assert all(row["reason"] and row["response"] == "inf" for row in failed)
