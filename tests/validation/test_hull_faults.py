"""Every public hull passes the checks against physics, and each fault made in its files is named."""

import math
import warnings
from functools import cache

import numpy as np
import pytest

from solvers import read_capytaine, read_nemoh, read_wamit
from solvers.floater.radiation import fit_radiation
from tests.campaign.study.hull_checks.faults import findings, table_row
from tests.campaign.study.hull_checks.hull_files import GRAVITY, Run, thinned

SPHERES = "sphere_capytaine_nemoh"
# The program and its files; the mass, the height of its centre, the radius of gyration, and the run's depth.
HULLS = {
    "ITI barge": ("wamit", "iti_barge_fast/barge", 6.15e6, 8.0, 15.4, math.inf),
    "OC3 spar": ("wamit", "oc3_spar/spar", 8.23e6, -78.0, 4.5, 320.0),
    "OC4 semi": ("wamit", "oc4_semi/marin_semi", 1.427e7, -9.89, 29.5, 200.0),
    "VolturnUS-S": ("wamit", "volturnus_s/IEA-15-240-RWT-UMaineSemi", 2.07e7, -2.32, 34.3, 200.0),
    "WAMIT sphere": ("wamit", "sphere_wamit_mean_drift/sphere", 2140.0, 0.0, 0.63, math.inf),
    "Nemoh spar": ("nemoh", "nemoh_oc3_spar", 3.288e7, -78.0, 9.2, math.inf),
    "Nemoh VolturnUS-S": ("nemoh", "nemoh_volturnus", 2.06e7, -2.32, 34.3, 200.0),
    "Nemoh sphere": ("nemoh", f"{SPHERES}/nemoh_v2", 261364.0, -2.0, 2.7, 50.0),
    "Capytaine sphere": (
        "capytaine",
        f"{SPHERES}/capytaine/sphere_hydrodynamics.nc",
        261364.0,
        -2.0,
        2.7,
        50.0,
    ),
}


@cache
def run_of(reference, name):
    program, path, *body = HULLS[name]
    with warnings.catch_warnings(action="ignore"):  # Of their mean drift, and of skipped frequencies.
        if program == "wamit":
            files = {"3": reference / "oc4_semi_computed_excitation/oc4_computed.3"} if "OC4" in name else {}
            hull = read_wamit(reference / path, gravity=GRAVITY, drift="none", files=files)
        elif program == "nemoh":
            hull = read_nemoh(reference / path)
        else:
            hull = read_capytaine(reference / path, rotation_centre=(0, 0, -2))
    return program, Run(hull, *body, density=hull.water_density or 1025.0)


@pytest.mark.parametrize("name", HULLS)
def test_a_clean_hull_raises_no_alarm_wherever_its_frequencies_start(reference, tmp_path, name):
    program, run = run_of(reference, name)
    for lowest in (0.0, 0.09, 0.19, 0.29):
        cut = run.with_hull(thinned(run.hull, lowest))
        assert findings(tmp_path, program, cut, cut) == []


@pytest.mark.parametrize("name", HULLS)
def test_each_fault_is_named_and_cured_by_its_key(reference, tmp_path, name):
    program, run = run_of(reference, name)
    assert table_row(tmp_path, program, run.with_hull(thinned(run.hull))) == {}


@pytest.mark.filterwarnings("error")
def test_the_iti_barge_is_fitted_below_its_resonance(reference):
    radiation = run_of(reference, "ITI barge")[1].hull.radiation
    model = fit_radiation(radiation, np.diag([5.452e6] * 3 + [7.269e8, 7.269e8, 1.4539e9]))
    added_mass, damping = model.coefficients(radiation.frequencies[3:40])
    for mode in (0, 2, 4):
        for fitted, given in ((added_mass, radiation.added_mass), (damping, radiation.damping)):
            wanted = given[3:40, mode, mode]
            assert fitted[:, mode, mode] == pytest.approx(wanted, abs=0.03 * wanted.max())
