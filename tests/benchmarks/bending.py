"""Low and Langley's jumper: our error without bending, and what bending changes in MoorDyn.

MOORCAST_REFERENCE_DATA=... python -m tests.benchmarks.bending
"""

import os
from pathlib import Path

import numpy as np

from tests.solvers.moorings import smooth_start
from tests.validation.peers import run_moordyn
from tests.validation.test_recorded_lines import jumper, jumper_tension

BENDING_STIFFNESS, LEAD = 120.8e3, 54.0


def moordyn_tension(axis, times, bending):
    def shift(time):
        return np.outer(10 * smooth_start(time, 27.0)[:, 0] * np.sin(2 * np.pi * time / 27), np.eye(3)[axis])

    run = run_moordyn(jumper(), shift, LEAD + times[-1] + 0.1, 2.5e-4, 0.005, bending=bending)
    return np.interp(times + LEAD, run.time, run.tension[:, 0]) / 1e3


def difference(found, expected):
    miss = found - expected
    return (
        f"peak {found.max() / expected.max() - 1:+.2%}, "
        f"rms {np.sqrt(np.mean(miss**2)):.2f} kN, worst {np.abs(miss).max():.2f} kN"
    )


if __name__ == "__main__":
    folder = Path(os.environ["MOORCAST_REFERENCE_DATA"], "line_low_langley_2006")
    for case in range(1, 7):
        times, recorded = np.loadtxt(folder / f"case_{case}.csv", delimiter=",").T
        print(
            f"case {case}: ours against the paper: {difference(jumper_tension(case, times) / 1e3, recorded)}"
        )
        if case <= 3:
            limp, stiff = (moordyn_tension(case - 1, times, bending) for bending in (0.0, BENDING_STIFFNESS))
            print(f"  MoorDyn without bending against MoorDyn with it: {difference(limp, stiff)}", flush=True)
