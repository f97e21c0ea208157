import numpy as np
import pytest
from scipy import stats

import uq
from tests.uq.tpelm_method.systems import Oscillator, riser_response

quiet = pytest.mark.filterwarnings("ignore::uq.sampling.SamplingWarning")


@pytest.fixture(scope="module")
def linear():
    system = Oscillator()
    return system, uq.tpelm(system, system.dim, threshold=system.deviation * stats.norm.isf(1e-6), seed=3)


def test_a_linear_system_has_its_exact_tail_at_every_threshold(linear):
    system, result = linear
    assert result.pf == pytest.approx(1e-6, rel=0.2)
    assert result.bounds[0] < 1e-6 < result.bounds[1]
    assert result.calls == 500 * (1 + len(result.secants))
    levels = np.linspace(1, 4.7, 20)
    assert result.exceedance(levels * system.deviation) == pytest.approx(stats.norm.sf(levels), rel=0.2)
    assert np.isnan(result.exceedance(6 * system.deviation))


def test_the_equivalent_system_of_a_linear_one_is_itself(linear):
    system, result = linear
    found = result.linear_system(np.repeat(system.frequencies, 2))
    assert found.gains(system.amplitudes) == pytest.approx(np.abs(system.transfer), rel=0.04, abs=0.01)
    rice = system.zero_crossing_rate * np.exp(-(stats.norm.isf(1e-6) ** 2) / 2)
    assert found.crossing_rate == pytest.approx(rice, rel=0.2)
    assert found.first_passage(10_800) == pytest.approx(1 - np.exp(-rice * 10_800), rel=0.2)
    assert found.first_passage(0) == pytest.approx(result.pf)
    with pytest.raises(uq.InputError, match="a frequency for each of the 200 normals"):
        result.linear_system(system.frequencies)


def test_a_tail_that_no_plane_holds_keeps_its_probability_and_is_flagged():
    threshold = stats.chi2.isf(1e-4, 12)
    with pytest.warns(uq.SamplingWarning, match="holds only"):
        results = [uq.tpelm(lambda u: (u**2).sum(axis=1), 12, threshold=threshold, seed=k) for k in range(6)]
    assert np.mean([result.pf for result in results]) == pytest.approx(1e-4, rel=0.35)


@quiet
def test_the_interval_holds_a_tail_that_no_plane_holds():
    threshold = stats.chi2.isf(1e-4, 12)
    runs = (uq.tpelm(lambda u: (u**2).sum(axis=1), 12, threshold=threshold, seed=k) for k in range(20))
    assert sum(run.interval[0] < 1e-4 < run.interval[1] for run in runs) >= 17


@quiet
@pytest.mark.parametrize("output", ["vessel", "riser"])
def test_the_riser_model_is_within_a_factor_of_two_of_subset_simulation(output):
    response, dim = riser_response(output)
    tail = uq.subset_simulation(response, dim, probability=1e-5, samples=3000, seed=1).tail
    for secant in uq.tpelm(response, dim, probability=1e-5, seed=1).secants:
        assert 0.5 < secant.pf / tail.exceedance(secant.threshold).value < 2


def test_a_threshold_below_the_median_takes_one_plane():
    result = uq.tpelm(lambda u: u[:, 0], 3, threshold=-1.0)
    assert len(result.secants) == 1
    assert result.pf == pytest.approx(stats.norm.cdf(1), rel=0.03)


def test_failed_runs_count_as_exceedances():
    with pytest.warns(uq.SamplingWarning, match="failed runs count"):
        result = uq.tpelm(lambda u: np.where(u[:, 1] > 2.5, np.inf, u[:, 0]), 5, threshold=2.5)
    assert result.pf == pytest.approx(2 * stats.norm.sf(2.5), rel=0.35)


@pytest.mark.parametrize(
    ("response", "reason"),
    [
        (lambda u: np.minimum(u[:, 0], 2.0), "flat or bounded"),
        (lambda u: np.where(u[:, 0] > 2, np.inf, u[:, 0]), "failed runs make up the tail"),
    ],
)
def test_a_run_that_cannot_go_on_gives_no_probability(response, reason):
    with pytest.warns(uq.SamplingWarning) as caught:
        result = uq.tpelm(response, 4, probability=1e-6, samples=200)
    assert reason in str(caught[0].message)
    assert np.isnan(result.pf)


def test_the_seed_fixes_the_result():
    first, again, other = (
        uq.tpelm(lambda u: u[:, 0], 4, threshold=2, samples=100, seed=k) for k in (1, 1, 2)
    )
    assert first.secants == again.secants != other.secants


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"response": lambda u: np.full(len(u), np.nan)}, "NaN"),
        ({"threshold": None}, "needs a `threshold` or a `probability`"),
        ({"samples": 10}, "from 100 to 2,000"),
        ({"dim": 10_000}, "from 1 to 5,000"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(uq.InputError, match=message):
        uq.tpelm(**{"response": lambda u: u[:, 0], "dim": 3, "threshold": 2.0} | arguments)
