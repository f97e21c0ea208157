"""The kernel has sixteen lanes with AVX-512 and eight without, and lays out its loads to suit."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest

from solvers import Case, Jonswap, SeaState, Settings, Simulator
from solvers.kernel.lanes import WIDTH
from tests.solvers import turbines
from tests.solvers.floaters import drag, spread, system

EIGHT_LANES = "from tests.solvers.kernel.test_lane_count import *; print(json.dumps([WIDTH, tensions()]))"


def tensions():
    turret = system(spread(fairlead=(5.0, -14.0), centre=30.0), turret=(30.0, 0.0), wind=drag(1e3))
    found = []
    for floating in (system(wind=drag(1e3)), turret, system(turbine=turbines.turbine())):
        simulator, rng = Simulator(floating, Settings(200.0, 100.0)), np.random.default_rng(1)
        seas = [SeaState(Jonswap(5.0, 10.0), 40.0 * n, 11.0, 40.0 * n + 20, True) for n in range(9)]
        outcomes = simulator.run([Case(sea, rng.standard_normal(simulator.dim)) for sea in seas])
        found.append([outcome.std_tension.tolist() for outcome in outcomes])
    return found


def test_eight_lanes_give_the_results_of_this_processor():
    narrower = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "+avx2,+fma"} if WIDTH > 8 else {}
    done = subprocess.run([sys.executable, "-c", EIGHT_LANES], env=os.environ | narrower, capture_output=True)
    assert not done.returncode, done.stderr.decode()
    width, found = json.loads(done.stdout)
    assert width == 8
    assert np.array(found) == pytest.approx(np.array(tensions()), rel=5e-3)
