"""Lines under prescribed motion against results recorded by other programs."""

import warnings

import numpy as np
import pandas as pd
import pytest
from scipy.interpolate import CubicSpline

from solvers import (
    Line,
    LineType,
    ModelWarning,
    Mooring,
    Point,
    RegularWave,
    SeaState,
    Section,
    drive,
    read_moordyn,
    solve_statics,
)
from tests.solvers.moorings import smooth_start
from tests.validation.peers import run_moordyn


def read_quietly(path, depth=None):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ModelWarning)
        return read_moordyn(path, depth)


def test_oc4_s_recorded_motion_gives_its_fairlead_tensions(reference):
    table = pd.read_csv(reference / "oc4_semi/fast_test25_series.csv")
    time = table["Time_s"].to_numpy()
    ours = drive(
        read_quietly(reference / "oc4_semi/MoorDyn.dat", 200.0), time, table.filter(like="Ptfm").to_numpy()
    )
    ours, recorded = ours[time >= 10], table.filter(like="FAIRTEN").to_numpy()[time >= 10]
    assert ours.mean(axis=0) == pytest.approx(recorded.mean(axis=0), rel=0.01)
    assert ours.std(axis=0) == pytest.approx(recorded.std(axis=0), rel=0.05)


class HeavedChain:
    def __init__(self, reference, depth, amplitude):
        folder, name = reference / "line_orcaflex_chain", f"ZZP1_A{1 if amplitude == 2 else 2}.txt"
        scores = pd.read_csv(folder / "moordyn_2.7.2_scores.csv", index_col=[0, 1])
        self.score, self.record = scores.loc[depth, amplitude], np.loadtxt(folder / name)
        self.mooring = read_quietly(folder / f"WD{depth:04}_Chain.txt")
        self.range = 1e3 * np.ptp(np.loadtxt(folder / f"WD{depth:04}_Chain_{name}")[:, 3])

    def points_off(self, tension):
        return 100 * abs(np.ptp(tension) / self.range - 1)

    def ours(self):
        time, motion = self.record[:, 0], self.record[:, 1:]
        return self.points_off(drive(self.mooring, time, motion)[time >= 0])

    def moordyn(self, exchange):
        """With the motion handed over every `exchange` seconds, and the tension read every 0.1 s."""
        shift = CubicSpline(self.record[:, 0] + 10, self.record[:, 1:4])
        run = run_moordyn(self.mooring, shift, 30.0, 1e-3, exchange, 20.0, {"TmaxIC": 0})
        return self.points_off(run.tension[run.time > 9.999][:: round(0.1 / exchange)])


@pytest.mark.parametrize("depth", [50, 200, 600])
def test_a_chain_s_static_tension_is_orcaflex_s(reference, depth):
    chain = HeavedChain(reference, depth, 2)
    assert solve_statics(chain.mooring).tension_b[0] == pytest.approx(
        1e3 * chain.score.ref_static_kN, rel=0.015
    )


@pytest.mark.parametrize(("depth", "amplitude"), [(50, 2), (50, 5), (200, 5), (600, 2), (600, 5)])
def test_a_heaved_chain_s_range_is_as_near_to_orcaflex_as_moordyn_s(reference, depth, amplitude):
    chain = HeavedChain(reference, depth, amplitude)
    assert chain.ours() <= chain.score.range_error_pct + 2


def test_the_one_score_that_we_miss_comes_from_moordyn_s_coarse_motion(reference):
    """Its score comes back only when the motion is in straight pieces of 0.1 s, read at their ends."""
    pytest.importorskip("moordyn", reason="MoorDyn is not installed")
    chain = HeavedChain(reference, 200, 2)
    assert chain.moordyn(exchange=0.1) == pytest.approx(chain.score.range_error_pct, abs=0.3)
    assert chain.ours() <= chain.moordyn(exchange=0.005) + 2


def jumper():
    """Low and Langley's flexible jumper, less its bending stiffness."""
    pipe = LineType("pipe", 0.396, 165.0, 500e6, 1.0, 0.0, 1.0, 0.0, damping_ratio=0.5)
    points = Point("1", "fixed", (-100.0, 0, -55)), Point("2", "floater", (0.0, 0, -5))
    return Mooring(
        points,
        (Line("1", "1", "2", (Section(pipe, 170.0, 68),)),),
        100.0,
        water_density=1000.0,
        gravity=9.807,
    )


def jumper_tension(case, times):
    """At the reference's `times`, which count from the end of the lead-in."""
    lead = 54.0 if case <= 3 else 40.0
    time = np.arange(-lead, times[-1] + 0.1, 0.05)
    motion, sea = np.zeros((len(time), 6)), None
    if case <= 3:
        motion[:, case - 1] = 10 * smooth_start(time + lead, 27.0)[:, 0] * np.sin(2 * np.pi * time / 27)
    else:
        heading, phase = {4: (0.0, 230.0), 5: (45.0, 165.0), 6: (90.0, 0.0)}[case]
        # The reference's surface is cos(kx - omega t + phase), so its crest comes this much later.
        time, sea = time + phase / 36, SeaState(RegularWave(10.0, 10.0), heading)
    return np.interp(times, time, drive(jumper(), time, motion, sea=sea)[:, 0])


def test_the_jumper_s_static_tensions():
    statics = solve_statics(jumper())
    assert [*statics.tension_a, *statics.tension_b] == pytest.approx(
        np.hypot(11.4e3, [24.04e3, 45.71e3]), abs=200
    )


@pytest.mark.parametrize("case", range(1, 7))
def test_the_jumper_s_top_tension_without_its_bending_stiffness(reference, case):
    times, recorded = np.loadtxt(reference / f"line_low_langley_2006/case_{case}.csv", delimiter=",").T
    ours = jumper_tension(case, times) / 1e3
    assert ours.max() == pytest.approx(recorded.max(), rel=0.02)
    assert np.sqrt(np.mean((ours - recorded) ** 2)) < 0.1 * np.ptp(recorded)
