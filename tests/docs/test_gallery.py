"""The gallery's scripts run, and give what closed forms do."""

import runpy

import numpy as np
import pytest
from scipy.special import ndtri

from tests.docs.pages import PAGES, ROOT

pytestmark = pytest.mark.filterwarnings("ignore::solvers.ModelWarning")


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda name: runpy.run_path(str(ROOT / "docs" / "gallery" / f"{name}.py"))


def test_every_script_is_listed_and_tested():
    for script in (ROOT / "docs" / "gallery").glob("*.py"):
        assert script.name in PAGES["gallery"].read_text("utf-8")
        assert f"test_{script.stem}" in globals()


def test_restoring_force(run):
    names = run("restoring_force")
    weight = 9.81 * (names["chain"].mass - 1025 * np.pi / 4 * names["chain"].diameter ** 2)
    # Along any catenary, the tension rises by the wet weight of the height that it climbs.
    assert [top - bottom for bottom, top in names["tensions"].values()] == pytest.approx(
        [200 * weight] * 3, rel=0.02
    )


def test_design_basis(run):
    assert run("design_basis")["climate"].hs.return_level([1, 10, 100]) == pytest.approx(
        [7.5, 9.6, 11.6], rel=0.01
    )


def test_own_solver(run):
    spread = np.sqrt(np.log1p(0.08**2))
    strength = 2e6 * np.exp(spread**2 / 2 - ndtri(1e-3) * np.hypot(0.25, spread))
    assert run("own_solver")["sized"].design == {
        "response.breaking_strength": pytest.approx(strength, rel=0.03)
    }
