import math
import shutil

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

import uq
from campaign import InputError, run_study, summarise
from campaign.estimates.service_life.fatigue import Fatigue, annual_damage
from campaign.methods import weighted_samples
from campaign.study.corrosion import damage_years, years_to_damage
from campaign.study.schema.life_and_design import LifeSettings
from tests.campaign.weak_mooring import CLIMATE, weak_study

pytestmark = pytest.mark.filterwarnings("ignore:The climate's current is an assumption")


def summary_with(results, folder, changes):
    shutil.copytree(results.directory, folder)
    again = run_study(results.study.changed(changes), folder, workers=0, progress=False)
    assert sum(run.simulations for run in again.runs) == results.simulations
    return summarise(again)


@given(st.sampled_from([0, 1e-9, 0.001, 0.02]), st.sampled_from([3, 4.8, 13.46]), st.floats(0.1, 40))
def test_corroded_damage_is_the_integral_of_the_rising_stress(share, exponent, years):
    shares, exponents = np.array([share]), np.array([exponent])
    as_new = damage_years(shares, exponents, years)
    assert as_new == pytest.approx(quad(lambda t: (1 - share * t) ** (-2 * exponent), 0, years)[0], rel=1e-7)
    assert years_to_damage(shares, exponents, as_new) == pytest.approx(years)


@pytest.mark.parametrize(
    "estimator",
    [
        lambda response: uq.monte_carlo(response, 2, samples=20_000, seed=1),
        lambda response: uq.subset_simulation(response, 2, samples=4000, levels=5, seed=1),
        lambda response: uq.guided_sampling(response, 2, long_term=1, probability=1e-5, samples=8000, seed=1),
    ],
    ids=["monte-carlo", "subset", "guided"],
)
def test_each_methods_weights_give_the_long_term_damage(estimator):
    result = estimator(lambda u: np.exp(0.4 * u[:, 0] + 0.1 * u[:, 1]))
    value, lower, upper = annual_damage(result.samples, result.responses[:, None] ** 3, 2922)[:, 0]
    exact = 2922 * math.exp(9 * 0.17 / 2)
    assert lower < exact < upper
    assert value == pytest.approx(exact, rel=0.1)


def test_a_failed_simulation_takes_the_worst_damage():
    damage = np.array([[1.0], [4.0], [np.nan], [3.0]])
    assert annual_damage(uq.WeightedSamples.equal(4), damage, 1)[0] == pytest.approx([3])


def test_the_fatigue_failure_probability_matches_drawn_curves_and_loads():
    fatigue = Fatigue(np.tile([0.03, 0.02], (3, 1)), np.array([3.0, 4.8]), np.zeros(2))
    curve, miner, ranges = np.random.default_rng(0).standard_normal((3, 200_000, 2))
    damage = 25 * fatigue.annual[0] * np.exp(math.sqrt(math.log(1.01)) * ranges) ** fatigue.exponents
    failed = damage / 10 ** (0.2 * (2 + curve)) > np.exp(math.sqrt(math.log(1.09)) * miner)
    probability = -math.expm1(-fatigue.hazard(LifeSettings(), 25)[0])
    assert probability == pytest.approx(failed.any(axis=1).mean(), rel=0.03)


def test_without_corrosion_life_follows_from_the_stored_rainflow_sums(annual, tmp_path):
    summary = summary_with(annual, tmp_path / "copy", {"life": {"years": 10}})
    weights = weighted_samples(annual).per_sample(annual.simulations)
    stress = annual.samples["equivalent_range"].values / (
        2 * math.pi / 4 * 120**2
    )  # MPa in two bars of 120 mm
    damage = 365.25 * 86400 / 200 * weights @ stress**3 / 6.0e10
    assert [row["life"] for row in summary.table("fatigue").records()] == pytest.approx(1 / damage)
    assert summary.figure("fatigue_life").value == pytest.approx(1 / damage.max())
    years = summary.table("failure_by_year").records()
    as_new = summary.figure("annual_failure_probability").value
    assert [row["overload"] for row in years] == pytest.approx([as_new] * 10)
    survived = np.prod([(1 - row["overload"]) * (1 - row["fatigue"]) for row in years])
    assert summary.figure("life_failure_probability").value == pytest.approx(1 - survived)


def test_samples_that_miss_the_storms_of_the_service_life_set_no_least_fatigue_life(annual, tmp_path):
    deep = summary_with(annual, tmp_path / "deep", {"life": {"years": 10}})
    assert deep.figure("fatigue_life").interval[0] > 0
    plain = annual.study.changed({"life": {"years": 10}, "method": {"name": "monte-carlo", "samples": 16}})
    shallow = summarise(run_study(plain, tmp_path / "plain", workers=0, progress=False))
    assert shallow.figure("fatigue_life").interval[0] == 0
    assert any("leaves out the worst of the 10 years" in warning for warning in shallow.warnings)


def test_a_corroded_year_fails_as_a_mooring_that_much_weaker(annual, tmp_path):
    years = summary_with(annual, tmp_path / "corroded", {"life": {"corrosion": 0.0004}}).table(
        "failure_by_year"
    )
    for year, tolerance in ((25, 1e-3), (13, 0.03)):
        weaker = summary_with(annual, tmp_path / str(year), {"strength.bias": (1 - 0.4 * year / 120) ** 2})
        expected = weaker.figure("annual_failure_probability").value
        assert years.records()[year - 1]["overload"] == pytest.approx(expected, rel=tolerance)
    assert years.records()[24]["overload"] > 1.2 * years.records()[0]["overload"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (CLIMATE | {"life.corrosion": 0.4}, r"0\.4 mm is 0\.0004"),
        (CLIMATE | {"life.corrosion.chian": 0.0004}, "Did you mean 'chain'"),
        (CLIMATE | {"life.corrosion": 0.005}, "leaves nothing"),
        ({"life.years": 20}, r"without a \[climate\]"),
    ],
)
def test_a_life_that_cannot_be_assessed_is_refused(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        weak_study(tmp_path, changes)
