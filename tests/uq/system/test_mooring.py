import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from uq.reading import InputError
from uq.system import LoadAndStrength, corner_tensions, line_failures


def lognormal(mean, cov):
    return stats.lognorm(np.sqrt(np.log1p(cov**2)), scale=mean / np.sqrt(1 + cov**2))


@pytest.mark.parametrize("distribution", ["normal", "lognormal"])
@pytest.mark.parametrize(("load", "cov"), [(700, 0.3), (400, 0.01), (200, 0.1)])
def test_load_against_strength_matches_the_integral_over_the_load(distribution, load, cov):
    loads = stats.norm(load, cov * load) if distribution == "normal" else lognormal(load, cov)
    x = np.linspace(*loads.ppf([1e-15]), loads.isf(1e-30), 20_001)
    expected = integrate.simpson(lognormal(1000, 0.2).cdf(x) * loads.pdf(x), x=x)
    probability = LoadAndStrength(1000, 0.2, cov, distribution).failure_probability(load)
    assert probability == pytest.approx(expected, rel=1e-5, abs=0)


@given(st.sampled_from(["normal", "lognormal"]), st.floats(0.05, 0.8), st.floats(200, 600))
def test_calibration_recovers_the_cov_of_the_load(distribution, cov, load):
    observed = LoadAndStrength(1000, 0.2, cov, distribution).failure_probability(load)
    calibrated = LoadAndStrength(1000, 0.2, 0, distribution).calibrated(load, observed)
    assert calibrated.load_cov == pytest.approx(cov, rel=1e-6)


@pytest.mark.parametrize(("load", "message"), [(900, "strength alone"), (0.5, "same unit")])
def test_a_probability_that_no_cov_gives_is_refused(load, message):
    with pytest.raises(InputError, match=message):
        LoadAndStrength(1000, 0.2).calibrated(load, 0.01)


def test_two_corners_overlap_by_the_chance_that_the_last_line_follows():
    model = LoadAndStrength(1000, 0.2, 0.3)
    first, second, last = map(model.failure_probability, (500, 750, 1200))
    result = line_failures(model, [500, 750], last_line_tension=1200)
    assert result.approximate == pytest.approx(2 * first * second)
    assert result.probability == pytest.approx(2 * first * second - first * second * last)


def test_lines_past_the_known_tensions_share_the_corners_load():
    assert corner_tensions([300, 400], 4) == (300, 400, 600, 1200)
    model = LoadAndStrength(1000, 0.2, 0.3)
    three = line_failures(model, corner_tensions([300, 400], 3), loaded_corners=1)
    assert three.probability == pytest.approx(
        np.prod([model.failure_probability(t) for t in (300, 400, 800)])
    )
