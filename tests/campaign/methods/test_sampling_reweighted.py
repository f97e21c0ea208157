import numpy as np
import pytest

from campaign import InputError, open_results
from campaign.methods import reweight, reweighted_samples, summarise
from tests.campaign.methods import toy_mooring as toy

pytestmark = pytest.mark.filterwarnings("ignore:.*(climate|Hs)")

SUBSET = {"samples": 2000, "levels": 11}


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    return toy.run_toy(tmp_path_factory.mktemp("first"), SUBSET)


@pytest.mark.parametrize("scale", [1.4, 1.7])
def test_reweighting_agrees_with_a_fresh_campaign_and_the_closed_form(stored, tmp_path, scale):
    moved = reweight(stored, toy.climate(scale=scale))
    fresh = summarise(toy.run_toy(tmp_path, SUBSET | {"seed": 2}, scale=scale))
    for ours, theirs in zip(moved.figures, fresh.figures, strict=True):
        assert abs(ours.value - theirs.value) < np.hypot(np.ptp(ours.interval), np.ptp(theirs.interval)) / 2
    lower, upper = moved.figures[0].interval
    assert lower < toy.annual_failure("any", scale) < upper
    assert not lower < toy.annual_failure("any") < upper
    assert moved.figure("tension_100_years").value == pytest.approx(
        toy.return_tension(100, "east", scale), rel=0.03
    )


def test_the_same_climate_changes_nothing(stored):
    assert reweight(stored, toy.climate()).figures == summarise(stored).figures


def test_too_few_effective_samples_are_refused(stored):
    with pytest.raises(InputError, match="Too few effective samples"):
        reweight(stored, toy.climate(scale=5.0))


def test_sea_states_that_were_never_drawn_are_refused(tmp_path):
    bounded = toy.run_toy(tmp_path, {"levels": 1}, upper_bound=12.0)
    with pytest.raises(InputError, match="could never draw"):
        reweight(bounded, toy.climate())


def test_a_sample_whose_sea_state_was_lost_keeps_its_weight(stored):
    results, other = open_results(stored.directory), toy.climate(scale=1.6)
    results.samples["hs"].values[7] = np.nan
    assert np.array_equal(reweighted_samples(results, other).weight, reweighted_samples(stored, other).weight)


def test_a_campaign_without_a_climate_is_refused(tmp_path):
    results = toy.run_toy(
        tmp_path, {"levels": 1}, {"climate": None, "sea_state": {"hs": 9.0, "tz": 9.0, "waves_from": 0.0}}
    )
    with pytest.raises(InputError, match="without a climate"):
        reweight(results, toy.climate())
