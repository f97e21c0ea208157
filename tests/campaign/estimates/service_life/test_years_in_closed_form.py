"""A campaign's tables of fatigue and of failure by year, against quadrature of the rising stress."""

import shutil

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import quad

from campaign import open_results, run_study, summarise
from campaign.models.contract import Status

pytestmark = pytest.mark.filterwarnings("ignore::solvers.ModelWarning")

# The curve's scatter is wide, so that fatigue is neither certain nor negligible in any year.
LIFE = {"years": 20, "corrosion": 0.001, "curve_deviation": 1.0, "curve_margin": 0.5, "range_cov": 0.3}


@pytest.fixture(scope="module")
def corroding(annual, tmp_path_factory):
    folder = shutil.copytree(annual.directory, tmp_path_factory.mktemp("life") / "copy")
    return run_study(annual.study.changed({"life": LIFE}), folder, workers=0, progress=False)


@pytest.fixture(scope="module")
def summary(corroding):
    return summarise(corroding)


def column(summary, table, key):
    return np.array([row[key] for row in summary.table(table).records()])


def years_as_new(years):
    """The 120 mm chain loses 1 mm a year. Stress goes with the inverse area, and damage with its cube."""
    return quad(lambda t: (120 / (120 - t)) ** 6, 0, years)[0]


def survival(summary, years):
    spread = np.sqrt(np.log(10) ** 2 + np.log(1.09) + 3**2 * np.log(1.09))
    damage = column(summary, "fatigue", "annual_damage") * years_as_new(years)
    return stats.lognorm(spread, scale=10**0.5).sf(damage).prod()


def test_corrosion_raises_the_fatigue_damage_and_shortens_the_life(summary):
    annual, lives = (column(summary, "fatigue", key) for key in ("annual_damage", "life"))
    np.testing.assert_allclose(column(summary, "fatigue", "damage"), annual * years_as_new(20), rtol=1e-6)
    np.testing.assert_allclose(annual * [years_as_new(life) for life in lives], 1, rtol=1e-6)
    shortest = summary.figure("fatigue_life")
    assert shortest.interval[0] < shortest.value == lives.min() < shortest.interval[1]


def test_a_years_fatigue_probability_is_that_of_failing_in_it_having_survived_until_then(summary):
    survived = np.array([survival(summary, years) for years in range(21)])
    assert 0.01 < survived[-1] < 0.99
    fatigue = column(summary, "failure_by_year", "fatigue")
    np.testing.assert_allclose(fatigue, 1 - survived[1:] / survived[:-1], rtol=1e-6)


def test_both_causes_count_in_each_year_and_over_the_life(summary):
    overload, fatigue, either, so_far = (
        column(summary, "failure_by_year", key) for key in ("overload", "fatigue", "annual", "cumulative")
    )
    np.testing.assert_allclose(either, overload + fatigue - overload * fatigue, rtol=1e-9)
    np.testing.assert_allclose(so_far, 1 - np.cumprod(1 - either), rtol=1e-9)
    assert summary.figure("life_failure_probability").value == so_far[-1]


def test_a_failed_simulation_counts_as_a_broken_line_in_every_year(corroding, summary):
    results = open_results(corroding.directory)
    status = results.samples["status"].values.copy()
    status[results.samples["response"].values[: results.settled].argmin()] = Status.NO_EQUILIBRIUM
    results.samples["status"].values = status
    # The calmest sample stands for many of a year's sea states, so the year is certain to hold one.
    assert column(summary, "failure_by_year", "overload")[0] < 0.9
    assert column(summarise(results), "failure_by_year", "overload") == pytest.approx(1)
