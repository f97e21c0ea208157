"""Peak tension at our default step against MoorDyn, run here at a step short enough to have converged."""

import pytest

from solvers import CurrentProfile, SeaState, drive
from tests.solvers import moorings
from tests.solvers.moorings import circles, sampled, storm
from tests.validation.peers import run_moordyn

pytest.importorskip("moordyn", reason="MoorDyn is not installed")

# The mooring, its motion, the duration, and MoorDyn's step.
CASES = {
    "nylon": (moorings.taut_leg(), storm(1.0), 300.0, 2e-3),
    "chain-polyester-chain": (moorings.deep_water_leg(), storm(1.6), 300.0, 2e-3),
    "two stiffnesses": (moorings.deep_water_leg(moorings.TWO_STIFFNESS), storm(1.6), 300.0, 2e-3),
    "clump and float": (moorings.clump_and_float(), storm(1.2), 300.0, 2e-3),
    "bridle": (moorings.bridle(), storm(1.2), 200.0, 1e-3),
    "snap": (moorings.model_chain(), circles(0.2, 1.25), 6.0, 2e-4),
}


def compare(mooring, shift, duration, step, sea=None, hold=0.1, **peer):
    reference = run_moordyn(mooring, shift, duration, step, 10 * step, hold * duration, **peer).tension
    ours = drive(mooring, *sampled(shift, duration, duration / 6000), sea=sea)
    return ours, reference


@pytest.mark.parametrize("severity", [0.5, 1.0, 1.6])
def test_a_catenary_in_a_storm(severity):
    ours, reference = compare(moorings.catenary(), storm(severity), 600.0, 1e-3)
    assert ours.max() == pytest.approx(reference.max(), rel=0.01)


@pytest.mark.parametrize("name", CASES)
def test_other_moorings(name):
    ours, reference = compare(*CASES[name])
    assert ours.max(axis=0) == pytest.approx(reference.max(axis=0), rel=0.02)
    assert ours.std(axis=0) == pytest.approx(reference.std(axis=0), rel=0.02)
    if name == "snap":
        assert reference.min() < 0.01 * reference.max()


def test_a_line_in_a_sheared_current():
    mooring, shift = moorings.taut_leg(length=485.0), storm(0.3)
    sea = SeaState(
        current_speed=3.0, current_heading=90.0, current_profile=CurrentProfile((0.0, 300.0), (1.0, 0.2))
    )
    profile = {"current_profile.txt": "current\nz x y z\n(m) (m/s) (m/s) (m/s)\n-300 0 0.6 0\n0 0 3 0"}
    ours, reference = compare(
        mooring, shift, 300.0, 2e-3, sea, 1.0, options={"Currents": 1}, side_files=profile
    )
    assert ours.max() == pytest.approx(reference.max(), rel=0.02)
    assert ours.max() > 1.1 * drive(mooring, *sampled(shift, 300.0, 0.25)).max()
