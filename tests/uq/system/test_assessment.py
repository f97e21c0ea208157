import math

import numpy as np
import pytest

from tests.uq.system.test_diagram import BRIDGE
from uq.reading import InputError
from uq.system import Block, Diagram, Lifetime, assess

TIME = np.linspace(1, 25, 25)


def assessed(block, lifetimes, time=TIME):
    return assess(Diagram("top", {"top": block}, lifetimes), lifetimes, time)


def alone(lifetime, time=TIME):
    return assess(Diagram("a", {}, ["a"]), {"a": lifetime}, time)


@pytest.mark.parametrize("scale", [1, 1e-12])
def test_rates_in_series_add_and_share_the_risk_in_proportion(scale):
    result = assessed(Block.series("a", "b"), {"a": Lifetime(0.01 * scale), "b": Lifetime(0.03 * scale)})
    np.testing.assert_allclose(result.failure_rate, 0.04 * scale, rtol=1e-12)
    np.testing.assert_allclose(result.failure_probability, -np.expm1(-0.04 * scale * TIME), rtol=1e-12)
    assert result.mttf == pytest.approx(25 / scale, rel=1e-8)
    assert result.risk_shares == pytest.approx({"a": 0.25, "b": 0.75})


@pytest.mark.parametrize("rate", [0.05, 4e-8])
def test_two_in_parallel(rate):
    result = assessed(Block.parallel("a", "b"), dict.fromkeys("ab", Lifetime(rate)))
    down = -np.expm1(-rate * TIME)
    np.testing.assert_allclose(result.failure_probability, down**2, rtol=1e-12)
    np.testing.assert_allclose(result.failure_rate, 2 * rate * down / (1 + down), rtol=1e-12)
    assert result.mttf == pytest.approx(1.5 / rate, rel=1e-8)


@pytest.mark.parametrize(("needed", "count"), [(2, 3), (3, 10), (100, 200)])
def test_the_mttf_of_k_of_n_is_a_harmonic_sum(needed, count):
    lifetimes = {f"p{index}": Lifetime(0.02) for index in range(count)}
    result = assessed(Block(needed, tuple(lifetimes)), lifetimes)
    assert result.mttf == pytest.approx(sum(50 / left for left in range(needed, count + 1)), rel=1e-7)


def test_a_diagram_with_shared_and_ageing_parts_matches_simulated_lifetimes():
    lifetimes = {
        "a": Lifetime(0.03),
        "b": Lifetime(0.002, 2),
        "c": Lifetime.linear_growth(0.05),
        "d": Lifetime(0.1, 0.7),
        "e": Lifetime(0.01),
        "f": Lifetime(0.02),
    }
    blocks = BRIDGE | {"vote": Block(2, ("top", "a", "f"))}
    result = assess(Diagram("vote", blocks, lifetimes), lifetimes, TIME)

    random, count = np.random.default_rng(0), 400_000
    ends = {
        name: ((random.random(count) if life.linear else random.exponential(size=count)) / life.rate)
        ** (1 / life.shape)
        for name, life in lifetimes.items()
    }
    for name in ("ad", "be", "ace", "bcd", "top", "vote"):
        ends[name] = np.sort([ends[member] for member in blocks[name].members], axis=0)[-blocks[name].needed]
    end = ends["vote"]

    np.testing.assert_allclose(result.reliability, (end > TIME[:, None]).mean(axis=1), atol=0.003)
    assert result.mttf == pytest.approx(end.mean(), abs=4 * end.std() / math.sqrt(count))
    assert result.failure_rate[9] == pytest.approx((abs(end - 10) < 0.5).sum() / (end > 10).sum(), rel=0.04)
    assert result.availability == pytest.approx(np.minimum(end, 25).mean() / 25, abs=0.002)
    shares = {name: (ends[name] == end)[end < 25].mean() for name in lifetimes}
    assert result.risk_shares == pytest.approx(shares, abs=0.004)


def test_a_failure_near_1e_12_matches_simulated_lifetimes():
    # Lifetimes are drawn a million times shorter than they are, and weighted back.
    rate, tilted, count = 2.8e-8, 0.03, 400_000
    a, b, c, d, e = ends = np.random.default_rng(1).exponential(1 / tilted, (5, count))
    end = np.max([np.min(path, axis=0) for path in ((a, d), (b, e), (a, c, e), (b, c, d))], axis=0)
    ratio = np.where(ends < 25, rate / tilted, 1) * np.exp((tilted - rate) * np.minimum(ends, 25))
    weights = ratio.prod(axis=0) * (end < 25)
    result = assess(Diagram("top", BRIDGE, "abcde"), dict.fromkeys("abcde", Lifetime(rate)), [25])
    assert result.failure_probability[0] == pytest.approx(weights.mean(), rel=0.025, abs=0)
    assert weights.mean() == pytest.approx(1e-12, rel=0.1, abs=0)


def test_availability_with_repair_matches_the_two_state_markov_chain():
    rate, repair = 0.02, 6.0
    total = rate + repair
    result = alone(Lifetime(rate, repair_time=1 / repair))
    assert result.unavailability == pytest.approx(rate / total * (1 + math.expm1(-25 * total) / (25 * total)))
    pair = assessed(Block.parallel("a", "b"), dict.fromkeys("ab", Lifetime(1e-6, repair_time=1e-3)))
    assert pair.unavailability == pytest.approx(1e-18, rel=1e-3, abs=0)


def test_the_constant_conversion_fails_the_annual_probability_a_year_on_average():
    result = alone(Lifetime.constant(0.01, 25))
    assert result.failure_probability[-1] == pytest.approx(0.25)
    np.testing.assert_allclose(result.failure_rate, -math.log(0.75) / 25)


def test_the_linear_conversion_ends_in_certain_failure():
    result = alone(Lifetime.linear_growth(0.05), [1, 10, 19, 25])
    np.testing.assert_allclose(result.failure_probability, [0.05, 0.5, 0.95, 1])
    np.testing.assert_allclose(result.failure_rate, [0.05 / 0.95, 0.1, 1, np.nan])
    assert [result.mttf, Lifetime.linear_growth(0.05).mttf] == pytest.approx([10, 10])
    assert result.availability == pytest.approx(0.4)


@pytest.mark.parametrize(
    ("annual", "final", "exponent", "mttf"),
    [(0.0014, 0.9, 0.808, 33.6), (0.00818, 0.999, 0.645, 16.6), (5.06e-4, 0.9, 1.057, 35.4)],
)
def test_the_wear_out_conversion_is_a_weibull_law_through_both_points(annual, final, exponent, mttf):
    lifetime = Lifetime.wear_out(annual, 60, final)
    result = alone(lifetime, [1, 60])
    np.testing.assert_allclose(result.failure_probability, [annual, final])
    assert lifetime.shape - 1 == pytest.approx(exponent, abs=1e-3)
    assert result.mttf == pytest.approx(mttf, abs=0.05)
    assert result.mttf == pytest.approx(lifetime.mttf)


def test_a_part_that_never_fails_lasts_for_ever():
    result = alone(Lifetime(0))
    assert (result.mttf, result.availability, result.risk_shares) == (math.inf, 1, {"a": 0})


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Lifetime.constant(1.2, 25), "between 0 and 1"),
        (lambda: Lifetime.linear_growth(-0.1), "between 0 and 1"),
        (lambda: Lifetime.constant(0.05, 25), "adds up to 1.25"),
        (lambda: Lifetime.wear_out(0.5, 60, 0.1), "wear-out needs"),
        (lambda: Lifetime(math.nan), "failure rate"),
        (lambda: alone(Lifetime(1), [0, 1]), "above zero"),
    ],
)
def test_impossible_numbers_are_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()
