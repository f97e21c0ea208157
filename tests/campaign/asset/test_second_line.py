import shutil

import numpy as np
import pytest

from campaign import InputError, damaged_study, open_results, run_study, summarise
from campaign.models.mooring import MooringModel
from tests.campaign.cli.commands import moorcast
from tests.campaign.weak_mooring import weak_study


def run(study, out):
    return run_study(study, out, workers=0, progress=False)


@pytest.fixture(scope="module")
def intact(tmp_path_factory):
    folder = tmp_path_factory.mktemp("one_sea_state")
    return run(weak_study(folder, {"method.samples": 200}), folder / "intact")


@pytest.fixture(scope="module")
def damaged(intact):
    return run(damaged_study(intact.directory, samples=320), intact.directory.parent / "damaged")


@pytest.fixture(scope="module")
def annual_damaged(annual):
    finished = moorcast("damaged", annual.directory, "--samples", 48, "--workers", 0, "--json")
    return open_results(finished.json["store"])


def system(folder, **keys):
    lines = ["service_life = 1", "[moorings.m]", *(f"{key} = '{value}'" for key, value in keys.items())]
    (folder / "system.toml").write_text("\n".join(lines))
    return moorcast("system", folder, "--json")


def test_two_lines_fail_as_often_as_in_a_monte_carlo_whose_lines_break(damaged, tmp_path):
    changes = {"damage.break_at_strength": True, "method.samples": 1200, "method.seed": 2}
    direct = run(weak_study(tmp_path, changes), tmp_path / "direct")
    broken = np.isfinite(direct.samples["break_time"].values).sum(axis=1)
    summary = summarise(damaged)
    assert direct.failed == damaged.failed == 0

    two, given = (broken >= 2).mean(), (broken >= 2).sum() / (broken >= 1).sum()
    lower, upper = summary.figure("conditional_two_line_probability").interval
    assert summarise(direct).figure("two_breaks_probability").interval[0] < upper
    assert summarise(direct).figure("two_breaks_probability").interval[1] > lower
    assert summary.figure("conditional_two_line_probability").value == pytest.approx(two, rel=0.25)
    assert summary.figure("second_line_probability").value == pytest.approx(given, abs=0.1)
    assert 0.2 < given < 0.8


def test_each_draw_repeats_its_stored_storm_until_a_line_breaks(annual, annual_damaged):
    stored = annual.samples.isel(sample=annual_damaged.tables["first_failures"]["intact_sample"].values)
    again = annual_damaged.samples
    np.testing.assert_array_equal(again["hs"], stored["hs"])
    breaks = again["break_time"].values
    assert np.isfinite(breaks).any(axis=1).all()
    first = np.arange(len(breaks)), np.nanargmin(breaks, axis=1)
    assert (again["max_tension"].values[first] <= stored["max_tension"].values[first] * (1 + 1e-9)).all()


def test_a_damaged_campaign_is_extended_after_its_intact_one_has_moved(intact, tmp_path):
    first = run(damaged_study(intact.directory, samples=8), tmp_path / "out")
    shutil.copytree(intact.directory, tmp_path / "moved")
    more = run(damaged_study(tmp_path / "moved", samples=16), tmp_path / "out")
    assert [record.simulations for record in more.runs] == [8, 8]
    np.testing.assert_array_equal(more.samples["break_time"][:8], first.samples["break_time"])


def test_a_failed_simulation_loses_every_line(intact, tmp_path, monkeypatch):
    def fail(self, cases, rows):
        rows["status"][:], rows["reason"][:] = 4, "diverged"

    monkeypatch.setattr(MooringModel, "_run", fail)
    summary = summarise(run(damaged_study(intact.directory, samples=8), tmp_path / "out"))
    assert summary.table("lines_lost").records()[7]["given_first"] == 1
    assert "8 of 8 simulations FAILED" in summary.warnings[0]


def test_a_study_that_is_not_the_intact_ones_twin_is_refused(intact, tmp_path):
    with pytest.raises(InputError, match=r"strength.cov was 0.3 and is now 0.1"):
        run(damaged_study(intact.directory).changed({"strength.cov": 0.1}), tmp_path / "out")


def test_a_mooring_block_takes_its_probability_from_the_campaigns(annual, annual_damaged, tmp_path):
    first = summarise(annual).figure("annual_failure_probability")
    both = summarise(annual_damaged).figure("annual_two_line_probability")
    for expected, keys in ((first, {}), (both, {"damaged": annual_damaged.directory})):
        tables = system(tmp_path, intact=annual.directory, **keys).json["tables"]
        probabilities = [row["annual_probability"] for row in tables["moorings"]["rows"]]
        assert probabilities == pytest.approx([expected.value, *expected.interval])
        assert [row["failure_probability"] for row in tables["results"]["rows"]] == pytest.approx(
            expected.interval
        )


def test_campaigns_that_do_not_belong_together_are_refused(annual, intact, damaged, tmp_path):
    for keys, message in (
        ({"intact": intact.directory}, "not annual"),
        ({"intact": damaged.directory}, "has damaged lines"),
        ({"intact": annual.directory, "damaged": damaged.directory}, "drawn from other samples"),
        ({"intact": annual.directory, "damaged": annual.directory}, "does not follow first failures"),
    ):
        finished = system(tmp_path, **keys)
        assert (finished.code, message in finished.err) == (2, True), finished.err


def test_an_unfinished_campaign_is_refused(tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(MooringModel, "_run", interrupt)
    with pytest.raises(KeyboardInterrupt):
        run(weak_study(tmp_path), tmp_path / "stopped")
    for finished in (system(tmp_path, intact="stopped"), moorcast("damaged", tmp_path / "stopped")):
        assert finished.code == 2
        assert "is unfinished" in finished.err


def test_a_finished_campaign_is_not_passed_off_as_that_of_a_longer_intact_one(tmp_path):
    study = weak_study(tmp_path, {"method.samples": 16})
    run(study, tmp_path / "intact")
    run(damaged_study(tmp_path / "intact", samples=4), tmp_path / "damaged")
    run(study.changed({"method.samples": 24}), tmp_path / "intact")
    with pytest.raises(InputError, match="drawn from other samples"):
        run(damaged_study(tmp_path / "intact", samples=4), tmp_path / "damaged")
