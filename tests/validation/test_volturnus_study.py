"""A real floater's own files, from the study to an exceedance curve."""

from pathlib import Path

import pytest

from campaign import check_study, load_study, run_study
from campaign.examples import ROOT
from campaign.methods import weighted_samples
from uq import Tail

pytestmark = pytest.mark.filterwarnings("ignore::solvers.ModelWarning")


@pytest.fixture(scope="module")
def study(reference):
    overrides = {
        "floater.hydrodynamics.wamit": reference / "volturnus_s/IEA-15-240-RWT-UMaineSemi",
        "mooring.file": reference / "volturnus_s/MoorDyn.dat",
        "climate.file": ROOT / "climates/gulf-42040.toml",
        "simulation.duration": 600,
    }
    return load_study(Path(__file__).with_name("volturnus_study.toml"), overrides)


def test_check_gives_the_published_pretension_strength_and_periods(study):
    found = check_study(study)
    assert [line.pretension for line in found.lines] == pytest.approx([2437e3] * 3, rel=0.005)
    assert found.lines[0].breaking_strength == pytest.approx(22_286e3, rel=1e-3)
    periods = [found.natural_periods[name] for name in ("surge", "heave", "pitch", "yaw")]
    assert periods == pytest.approx([134.9, 20.4, 27.1, 88.2], rel=0.03)


def test_subset_simulation_and_monte_carlo_agree_where_they_overlap(study, tmp_path):
    intervals = []
    for method in ({"name": "monte-carlo", "samples": 300}, {"name": "subset", "samples": 80, "levels": 3}):
        results = run_study(study.changed({"method": method}), tmp_path / method["name"], workers=0)
        assert results.failed == 0
        intervals.append(
            Tail(weighted_samples(results), results.samples.response.values).quantile(0.03).interval
        )
    (low, high), (other_low, other_high) = intervals
    assert 2437 / 22_286 < max(low, other_low) < min(high, other_high) < 0.3
