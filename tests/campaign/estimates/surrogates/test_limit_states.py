"""How a surrogate's loads meet the strengths, and how the lines add up, against closed forms."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

from campaign.estimates.surrogates.failure_summary import by_line
from campaign.estimates.surrogates.limits import limits_of
from tests.campaign.estimates.surrogates.toys import run_toy
from tests.campaign.study.studies import moored, normal

# The east line's load is normal (5, 0.5) MN, and the west line's is half of that.
EQUALLY_LOADED = {"response.breaking_strength": [7e6, 3.5e6]}


def probability(summary, key):
    return summary.figure(f"{key}_failure_probability").value


@pytest.mark.parametrize(("name", "cov"), [("chaos", 0.1), ("response-surface", 0.0)])
def test_any_line_is_the_sum_over_lines_of_biased_strength(tmp_path, name, cov):
    changes = EQUALLY_LOADED | {"strength.bias": 1.1, "strength.cov": cov}
    _, summary = run_toy(tmp_path, changes, name=name)
    one = stats.norm.sf((7.7 - 5) / math.hypot(0.5, 7.7 * cov))
    assert probability(summary, "driving_line") / one == pytest.approx(1, abs=0.06)
    assert probability(summary, "conditional") / one == pytest.approx(2, abs=0.12)
    lower, upper = summary.figure("conditional_failure_probability").interval
    assert lower < 1.06 * one and 1.9 * one < upper


def test_any_line_is_taken_in_the_worst_direction(tmp_path):
    directions = [{"waves_from": 90, "hs": 3.0}, {"waves_from": 270, "hs": 5.0}]
    _, summary = run_toy(tmp_path, name="response-surface", directions=directions)
    exact = stats.norm.sf(3 / math.sqrt(0.25 + 0.09 + 0.81))
    assert probability(summary, "conditional") == pytest.approx(exact, rel=0.06)


def test_the_scatter_of_maxima_is_the_gumbel_of_their_moments_and_few_of_them_widen_the_interval(tmp_path):
    changes = {"response.normals": 1, "strength.cov": 0.0, "response.breaking_strength": 7e6}
    results, summary = run_toy(tmp_path, changes, realisations=12)
    stored = results.samples.isel(sample=slice(12))
    noise = stored["max_tension"].values[:, 0] / 1e6 - stored["parameter_value"].values @ [1, 1e-6]
    scale = noise.std(ddof=1) * math.sqrt(6) / math.pi
    maxima = stats.gumbel_r(noise.mean() - np.euler_gamma * scale, scale)
    exact = maxima.expect(lambda extra: stats.norm.sf((2 - extra) / 0.5), lb=-2, ub=8)
    found = summary.figure("driving_line_failure_probability")
    assert found.value == pytest.approx(exact, rel=0.1)
    assert found.interval[1] > 2 * found.value


def test_a_line_is_judged_by_its_worst_section():
    sections = [
        SimpleNamespace(limit=SimpleNamespace(line=line), probability=SimpleNamespace(value=value))
        for line, value in zip("aaabb", (1e-5, 1e-3, 1e-4, 1e-2, 1e-6), strict=True)
    ]
    assert [line.probability.value for line in by_line(sections)] == [1e-3, 1e-2]


@pytest.mark.parametrize(
    ("key", "mean", "drawn", "strength"),
    [("breaking_strength", 2e7, 1.7e7, 1.7e7), ("size", 0.16, 0.14, 27.4 * 140**2 * (44 - 0.08 * 140))],
)
def test_the_capacity_follows_an_uncertain_strength_or_size(tmp_path, key, mean, drawn, strength):
    study = moored(tmp_path, {f"line_types.chain.{key}": normal(mean, 0.03 * mean)})
    capacities = [limit.capacity(np.array([[drawn]]))[0] for limit in limits_of(study, None)]
    assert capacities == pytest.approx([strength] * 6)


@pytest.mark.filterwarnings("ignore::solvers.ModelWarning")
def test_an_absent_line_has_no_limit_state_and_the_others_keep_their_sections(tmp_path):
    limits = limits_of(moored(tmp_path, {"damage.absent": ["leg2"]}), None)
    assert [(limit.line, limit.section) for limit in limits] == [
        ("leg1", 0),
        ("leg1", 1),
        ("leg3", 4),
        ("leg3", 5),
    ]
