"""The climate's uncertainty and its storms reach fatigue, the second line and a system."""

import numpy as np
import pytest

from campaign import damaged_study, summarise
from campaign.methods import weighted_samples
from tests.campaign.asset.test_second_line import run, system
from tests.campaign.weak_mooring import CLIMATE, weak_study
from uq.metocean import load_climate
from uq.metocean.storms import Storms
from uq.metocean.uncertainty import Uncertainty

FIRST, BOTH = "annual_failure_probability", "annual_two_line_probability"


@pytest.fixture(scope="module")
def intact(tmp_path_factory):
    folder = tmp_path_factory.mktemp("uncertain")
    parts = {
        "uncertainty": Uncertainty.stated({100: 0.1}, "the test"),
        "storms": Storms(histories=[(6, 9, 11, 11.8, 12, 11.8, 11, 9, 6)]),
    }
    load_climate(CLIMATE["climate"]["file"]).model_copy(update=parts).save(folder / "climate.toml")
    changes = {
        "climate.file": "climate.toml",
        "line_types.chain.breaking_strength": 9e6,
        "strength": {"cov": 0.1},
        "life.years": 2,
        "method": {"name": "subset", "samples": 100, "p0": 0.1, "levels": 6},
    }
    return run(weak_study(folder, CLIMATE | changes), folder / "intact")


@pytest.fixture(scope="module")
def damaged(intact):
    return run(damaged_study(intact.directory, samples=48), intact.directory.parent / "damaged")


def test_every_figure_has_a_total_interval_round_its_own(intact, damaged):
    figures = [figure for results in (intact, damaged) for figure in summarise(results).figures]
    assert {"fatigue_life", "life_failure_probability", BOTH} <= {figure.key for figure in figures}
    for figure in figures:
        assert (
            figure.total_interval[0] <= figure.interval[0] <= figure.interval[1] <= figure.total_interval[1]
        )


def test_fatigue_counts_every_sea_state_of_the_best_fit_climate(intact):
    weights = weighted_samples(intact).per_sample(intact.simulations)
    year = 365.25 * 86_400 / intact.study.settings.simulation.duration
    rows = summarise(intact).table("fatigue").records()
    expected = year * weights @ intact.samples["fatigue_damage"].values
    assert [row["annual_damage"] for row in rows] == pytest.approx(expected[~np.isnan(expected)])


def test_a_damaged_campaign_counts_as_its_study_says(intact, damaged):
    by_storms, first = summarise(damaged), summarise(intact)
    assert by_storms.figure(FIRST).total_interval == pytest.approx(first.figure(FIRST).total_interval)
    again = run(damaged.study.changed({"reliability.count": "sea-states"}), damaged.directory)
    by_sea_states = summarise(again)
    run(damaged.study, damaged.directory)
    assert by_sea_states.figure(FIRST).value == first.figure("sea_state_failure_probability").value
    assert by_storms.figure(FIRST).value < by_sea_states.figure(FIRST).value
    assert by_storms.figure(BOTH).value <= by_sea_states.figure(BOTH).value
    assert (
        by_storms.figure("second_line_probability").value
        >= by_sea_states.figure("second_line_probability").value
    )
    assert not any("count each storm once" in text for text in by_sea_states.assumptions)


def test_a_system_takes_the_total_interval(intact, damaged, tmp_path):
    first, both = summarise(intact).figure(FIRST), summarise(damaged).figure(BOTH)
    for expected, keys in ((first, {}), (both, {"damaged": damaged.directory})):
        rows = system(tmp_path, intact=intact.directory, **keys).json["tables"]["moorings"]["rows"]
        assert [row["annual_probability"] for row in rows] == pytest.approx(
            [expected.value, *expected.total_interval]
        )
