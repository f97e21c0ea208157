from itertools import islice

import numpy as np
import pytest
from scipy import stats

from uq.reading import InputError
from uq.sampling.strength import Strength
from uq.sampling.weighted import WeightedSamples
from uq.system.first_failure import first_failures, share_of_draws

# Six kinds of sea state, their probabilities, and the utilisation of three lines in each.
WEIGHTS = np.array([0.8, 0.15, 0.03, 0.012, 0.006, 0.002])
LOADS = np.array(
    [[0.5, 0.5, 0.4], [0.7, 0.65, 0.5], [0.85, 0.8, 0.3], [0.4, 0.5, 0.95], [1.0, 1.05, 0.6], [1.3, 1.2, 1.1]]
)
SAMPLES = WeightedSamples(np.arange(6), WEIGHTS, np.arange(6), 6, WEIGHTS)


def factors(strength, shared, own):
    return strength.factor(np.sqrt(strength.correlation) * shared + np.sqrt(1 - strength.correlation) * own)


def lived_through(strength, exposures, years=60_000):
    """The sea state and the strengths at the first failure, by living through year after year."""
    random = np.random.default_rng(3)
    strengths = factors(strength, random.standard_normal((years, 1)), random.standard_normal((years, 3)))
    seas = random.choice(6, (years, exposures), p=WEIGHTS)
    breaks = (LOADS[seas] > strengths[:, None]).any(axis=2)
    failed = breaks.any(axis=1)
    return seas[failed, breaks[failed].argmax(axis=1)], strengths[failed]


@pytest.mark.parametrize(
    ("strength", "exposures"),
    [
        (Strength(cov=0.2), 60),
        (Strength(cov=0.15, correlation=0.6), 60),
        (Strength("normal", bias=1.1, cov=0.2, correlation=1), 5),
        (Strength(cov=0, bias=0.9), 20),
    ],
)
def test_draws_match_years_lived_through(strength, exposures):
    draws = list(islice(first_failures(SAMPLES, LOADS, strength, exposures, seed=1), 4000))
    seas = np.array([draw.entry for draw in draws])
    strengths = np.array([factors(strength, draw.shared, draw.own) for draw in draws])
    true_seas, true_strengths = lived_through(strength, exposures)

    assert (LOADS[seas] > strengths).any(axis=1).all()
    shares = [np.bincount(drawn, minlength=6) / len(drawn) for drawn in (seas, true_seas)]
    np.testing.assert_allclose(*shares, atol=0.03)
    np.testing.assert_allclose(strengths.mean(axis=0), true_strengths.mean(axis=0), atol=0.012)
    two = [
        ((LOADS[s] > r).sum(axis=1) > 1).mean() for s, r in ((seas, strengths), (true_seas, true_strengths))
    ]
    assert two[0] == pytest.approx(two[1], abs=0.03)


def test_a_failed_simulation_is_drawn_as_a_failure():
    loads = np.where(np.arange(6)[:, None] == 2, np.inf, LOADS / 10)
    assert {draw.entry for draw in islice(first_failures(SAMPLES, loads, Strength(), 10, 1), 50)} == {2}


def test_loads_that_break_nothing_are_refused():
    with pytest.raises(InputError, match="no stored sea state"):
        next(first_failures(SAMPLES, LOADS / 10, Strength(cov=0), 10, 1))


def test_independent_draws_get_clopper_and_pearsons_interval():
    found = share_of_draws(np.arange(1000) < 300, np.arange(1000))
    assert found.interval == pytest.approx(stats.binomtest(300, 1000).proportion_ci(), abs=1e-3)


@pytest.mark.parametrize("storms", [1, 3, 10, 50])
def test_the_interval_holds_the_truth_however_few_storms_the_draws_share(storms):
    random, held = np.random.default_rng(storms), 0
    for _ in range(300):
        chances, group = random.beta(0.6, 1.4, storms), random.integers(storms, size=500)
        lower, upper = share_of_draws(random.random(500) < chances[group], group).interval
        held += lower <= 0.3 <= upper
    assert held >= 270


def test_weights_make_the_draws_stand_for_another_distribution():
    x = np.random.default_rng(4).standard_normal(20_000)
    found = share_of_draws(x > 1, np.arange(len(x)), np.exp(0.5 * x))
    assert found.interval[0] < stats.norm.sf(0.5) < found.interval[1] < 1.1 * found.interval[0]
    assert share_of_draws(x > 1, np.arange(len(x)), np.zeros(len(x))).interval == (0, 1)
