import numpy as np
import pytest

from campaign import Summary, compare_campaigns
from campaign.asset.comparison import _apart
from campaign.estimates import Figure
from tests.campaign.cli.commands import moorcast
from tests.campaign.methods import toy_mooring as toy
from tests.campaign.report.reading import text_of

pytestmark = pytest.mark.filterwarnings("ignore:.*(climate|Hs)")

GUIDED = {"name": "guided", "samples": 1000, "probability": 1e-8}


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    root = tmp_path_factory.mktemp("compared")
    changes = {"first": {}, "reseeded": {"method.seed": 2}, "weaker": {"response.breaking_strength": 7e6}}
    return [
        toy.run_toy(root / name, GUIDED, one).directory.rename(root / f"{name}<b>")
        for name, one in changes.items()
    ]


def test_only_a_real_difference_exceeds_its_error(folders):
    summary = compare_campaigns(folders)
    assert isinstance(summary, Summary)
    rows = {(row["key"], row["campaign"]): row for row in summary.table("figures").records()}
    reseeded, weaker = (rows["annual_failure_probability", f"{name}<b>"] for name in ("reseeded", "weaker"))
    assert (reseeded["exceeds_error"], weaker["exceeds_error"]) == (False, True)
    assert weaker["ratio"] == pytest.approx(
        toy.annual_failure("any", strength=7e6) / toy.annual_failure("any"), rel=0.4
    )
    assert rows["tension_100_years", "weaker<b>"]["exceeds_error"] is False
    assert [row[1].split()[0] for row in summary.table("differences").rows] == [
        "method.seed",
        "response.breaking_strength",
    ]
    assert len(summary.plot("response_exceedance").curves) == 3


def test_the_command_prints_kilonewtons_and_writes_a_page(folders, tmp_path):
    finished = moorcast("compare", *folders, "--out", tmp_path / "both.html")
    assert "(kN)" in finished.out
    assert "weaker<b>" in text_of(tmp_path / "both.html")
    assert "warnings" in moorcast("compare", *folders[:2], "--out", tmp_path / "two.html", "--json").json
    assert "from 2 to 12" in moorcast("compare", folders[0]).err


def test_equal_figures_are_called_different_one_time_in_twenty():
    values = np.exp(0.2 * np.random.default_rng(0).standard_normal((2000, 2)))
    pairs = [[Figure("", "", v, (v / np.exp(0.392), v * np.exp(0.392))) for v in pair] for pair in values]
    assert np.mean([_apart(*pair) for pair in pairs]) == pytest.approx(0.05, abs=0.015)
