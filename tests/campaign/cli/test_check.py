import math

import pytest

from campaign.models.checks import share_outside
from solvers import Jonswap
from tests.campaign.cli.commands import moorcast
from tests.campaign.study.studies import CLIMATE, normal, write_study


def test_check_gives_statics_periods_seas_cost_and_convergence(tmp_path):
    path = write_study(tmp_path, CLIMATE | {"site.depth": normal(200, 2), "simulation.duration": 300})
    found = moorcast("check", path, "--convergence", "--json").json
    at_rest = moorcast("static", path, "--json").json["lines"]
    assert [line["pretension"] for line in found["lines"]] == [line["tension_b"] for line in at_rest]
    assert found["natural_periods"]["heave"] == pytest.approx(25.1, rel=0.02)  # the free hull's
    assert [sea["return_period"] for sea in found["sea_states"]] == [10, 100, 1000]
    assert found["cpu_time"] == pytest.approx(16 * found["cpu_time_per_simulation"])
    assert found["parameters"][0]["deviation"] == 2
    assert found["convergence"]["sea_state"]["hs"] == found["sea_states"][1]["hs"]
    assert 0 < found["convergence"]["largest_change"] < 0.05


def test_check_warns_of_a_coarse_mesh_a_narrow_band_and_a_tight_line(tmp_path):
    changes = {"lines.leg.sections": [{"type": "chain", "length": 850.0, "segments": 3}]}
    changes |= {
        "simulation": {"duration": 200, "wave_band": [0.15, 0.9]},
        "line_types.chain.breaking_strength": 3e6,
    }
    finished = moorcast("check", write_study(tmp_path, changes), "--convergence")
    assert finished.code == 0
    assert "Pretension (kN)" in finished.out and "conditional, not annual" in finished.out
    for warning in ("outside simulation.wave_band", "of its MBL at rest", "refining moves a peak"):
        assert warning in finished.err


def test_energy_outside_the_band_is_pierson_and_moskowitzs():
    def below(ratio):
        return math.exp(-1.25 / ratio**4)

    share = share_outside(Jonswap(5.0, 2 * math.pi, gamma=1.0), (0.8, 2.0))
    assert share == pytest.approx(1 - below(2.0) + below(0.8), rel=1e-4)


def test_check_refuses_a_sea_that_the_solver_cannot_make(tmp_path):
    path = write_study(tmp_path, {"sea_state": {"height": 0.1, "period": 1.0, "waves_from": 0}})
    finished = moorcast("check", path)
    assert (finished.code, "wave band" in finished.err) == (2, True)
