"""Each step from stored tensions to a reported probability, against a count or a closed form."""

import numpy as np
import pytest
import xarray as xr
from scipy import stats

from campaign import build_model, run_study, summarise
from campaign.estimates.lines_lost import LinesLost
from campaign.estimates.loads import line_utilisation, sea_states_per_year
from campaign.models.contract import Status
from tests.campaign.methods import toy_mooring as toy
from tests.campaign.study.studies import moored
from uq.sampling import Estimate

pytestmark = pytest.mark.filterwarnings("ignore::solvers.ModelWarning")

SUBSET = {"samples": 400, "levels": 11}


@pytest.fixture(scope="module")
def summary(tmp_path_factory):
    return summarise(toy.run_toy(tmp_path_factory.mktemp("toy"), SUBSET))


def test_a_year_has_2922_sea_states_of_three_hours(tmp_path):
    assert sea_states_per_year(toy.toy_study(tmp_path, {})) == 2922


def test_a_lines_utilisation_is_that_of_its_worst_section():
    stored = xr.Dataset(
        {
            "section_max": (("sample", "section"), [[4.0, 3.0, 1.0], [8.0, 1.0, 2.0]]),
            "breaking_strength": (("sample", "section"), [[10.0, 5.0, 4.0]] * 2),
            "section_line": ("section", ["a", "a", "b"]),
        }
    )
    assert line_utilisation(stored, ("a", "b")).tolist() == [[0.6, 0.25], [0.8, 0.5]]
    assert line_utilisation(stored, ("a", "b"), np.array([0.5, 1, 1])).tolist() == [[0.8, 0.25], [1.6, 0.5]]


def test_lines_that_fail_in_different_weather_add_up(tmp_path):
    sea = {"hs": 19.0, "tz": 14.0, "waves_from": {"distribution": "uniform", "lower": 0, "upper": 360}}
    changes = {"climate": None, "sea_state": sea, "strength.cov": 0.0}
    found = summarise(toy.run_toy(tmp_path, {"name": "monte-carlo", "samples": 4000}, changes))
    east, west = stats.norm.sf(np.log(20 / 19 / np.array([1, 0.9])) / 0.1) / 2
    lines = [row["probability"] for row in found.table("failure_by_line").records()]
    assert lines == pytest.approx([east, west], abs=0.015)
    assert found.figure("conditional_failure_probability").value == pytest.approx(sum(lines))


def test_the_index_has_the_limits_of_the_probability(summary):
    lower, upper = summary.figure("annual_failure_probability").interval
    assert summary.figure("reliability_index").interval == pytest.approx(stats.norm.isf([upper, lower]))


def test_a_return_tension_is_that_of_the_worst_line(summary):
    rows = [row for row in summary.table("return_tensions").records() if row["return_period"] == 10]
    assert summary.figure("tension_10_years").value == max(row["tension"] for row in rows)


def test_a_target_is_met_or_missed_only_by_the_whole_interval(summary, tmp_path):
    found = summary.figure("annual_failure_probability")
    lower, upper = found.interval
    for target, verdict in (
        (0.9 * lower, "MISSES"),
        (1.1 * lower, "spans"),
        (0.9 * upper, "spans"),
        (1.1 * upper, "meets"),
    ):
        again = summarise(toy.run_toy(tmp_path, SUBSET, {"reliability.target": target}))
        assert verdict in again.figure("annual_failure_probability").note


def test_breaks_are_counted_with_the_failed_simulations_and_without_the_planned_ones(tmp_path):
    damage = {"break_at_strength": True, "break_times": {"leg3": 1.0}}
    short = {"simulation": {"duration": 5.0, "transient": 5.0}, "method.samples": 8, "damage": damage}
    results = run_study(moored(tmp_path, short), tmp_path / "out", workers=0, progress=False)
    times, status = np.full((8, 3), np.nan), results.samples["status"].values.copy()
    times[:, 2], times[:3, 0], times[2:4, 1], status[7] = 1.0, 2.0, 3.0, Status.NO_EQUILIBRIUM
    results.samples["break_time"].values, results.samples["status"].values = times, status
    found = summarise(results)
    assert found.figure("one_break_probability").value == pytest.approx(5 / 8)
    assert found.figure("two_breaks_probability").value == pytest.approx(2 / 8)


def test_the_strengths_at_which_lines_break_have_the_stated_scatter_and_correlation(tmp_path):
    strength = {"bias": 1.1, "cov": 0.2, "correlation": 0.4}
    model = build_model(moored(tmp_path, {"strength": strength, "damage.break_at_strength": True}))

    def log_strengths(column):
        u = 1.0 * (np.arange(model.dim) == column)
        return np.log(model.case(u).break_tensions[::2])

    columns = range(model.dim)[model.inputs.strengths]
    slopes = np.array([log_strengths(column) - log_strengths(-1) for column in columns])
    assert slopes.T @ slopes == pytest.approx(np.log(1.04) * (0.4 + 0.6 * np.eye(3)))
    mbl = 27.4 * 160**2 * (44 - 0.08 * 160)
    assert np.exp(log_strengths(-1)) == pytest.approx(1.1 * mbl / np.sqrt(1.04))


def test_losing_two_lines_is_the_first_failure_times_the_share_that_lose_another():
    counts = np.repeat([1, 2, 3], [700, 200, 100])
    lost = LinesLost(Estimate.between(1e-4, 5e-5, 2e-4), counts, np.arange(1000))
    assert [lost.probability(lines).value for lines in (1, 2, 3)] == pytest.approx([1e-4, 3e-5, 1e-5])
    share = stats.binomtest(300, 1000).proportion_ci()
    assert lost.probability(2).interval == pytest.approx((5e-5 * share.low, 2e-4 * share.high), rel=0.01)


@pytest.mark.parametrize("correlation", [0.0, 1.0])
def test_the_study_s_strength_distribution_is_the_one_that_is_used(tmp_path, correlation):
    strength = {"distribution": "normal", "bias": 1.2, "cov": 0.2, "correlation": correlation}
    # Each line carries about its MBL.
    sea = {"hs": 20.0, "tz": 14.0, "waves_from": 90}
    changes = {"climate": None, "sea_state": sea, "strength": strength}
    changes["response.breaking_strength"] = [9e6, 3.16e6]
    results = toy.run_toy(tmp_path, {"name": "monte-carlo", "samples": 200}, changes)
    broken = stats.norm(1.2, 0.24).cdf(results.samples["max_tension"].values / [9e6, 3.16e6])
    either = broken.max(axis=1) if correlation else 1 - (1 - broken).prod(axis=1)
    found = summarise(results).figure("conditional_failure_probability").value
    assert found == pytest.approx(either.mean(), rel=0.02)
