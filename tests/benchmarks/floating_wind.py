"""What a turbine and members add to a simulation's cost, and both samplers on the `floating-wind` example.

python -m tests.benchmarks.floating_wind cost
python -m tests.benchmarks.floating_wind regimes FOLDER
"""

import sys
import warnings
from dataclasses import replace
from functools import partial
from pathlib import Path
from time import process_time
from timeit import timeit

import numpy as np

from campaign import build_model, load_study, run_study, summarise
from solvers import Case, Jonswap, Member, SeaState, Settings, Simulator, System
from tests.solvers import floaters
from tests.solvers.turbines import turbine

METHODS = {
    "guided": {"method.samples": 3000},
    "subset": {"method.name": "subset", "method.samples": 2000},
}
FIGURES = ("annual_failure_probability", "tension_10_years", "tension_1000_years", "fatigue_life")


def twenty_members():
    """Four columns through the surface, four pontoons, four level braces and eight diagonal ones."""
    corners, members = [(30, 30), (-30, 30), (-30, -30), (30, -30)], []
    for a, b in zip(corners, corners[1:] + corners[:1], strict=True):
        middle = np.add(a, b) / 2
        members += [
            Member((*a, -25), (*a, 15), (13, 13), 0.8),
            Member((*a, -21), (*b, -21), (9, 9), 1.2),
            Member((*a, -12), (*b, -12), (2, 2), 0.8),
            *(Member((*end, -17), (*middle, 12), (2, 2), 0.8) for end in (a, b)),
        ]
    return tuple(members)


def cost(count=16):
    """On the three catenaries of the solver's benchmark, for three hours at rated wind."""
    bare = replace(build_model(load_study("demo")).system.floater, static_load=None)
    fittings = {"turbine": turbine(), "members": twenty_members()}
    variants = {"neither": {}, **{name: {name: one} for name, one in fittings.items()}, "both": fittings}
    mooring, runs = floaters.spread(fairlead=(40.868, -14.0), segments=20), {}
    seas = [SeaState(Jonswap(6.0, 11.0), 22.0 * i, 11.0, 22.0 * i, True, 0.6) for i in range(count)]
    for name, changes in variants.items():
        simulator = Simulator(System(mooring, replace(bare, **changes)), Settings(10800.0))
        normals = np.random.default_rng(0).standard_normal((count, simulator.dim))
        runs[name] = partial(simulator.run, list(map(Case, seas, normals)))
        assert not any(outcome.failure for outcome in runs[name]())
    # The variants take turns, so that a change in the machine's speed meets them all.
    seconds = np.array(
        [[timeit(run, timer=process_time, number=1) for run in runs.values()] for _ in range(7)]
    )
    ratios = np.median(seconds / seconds[:, :1], axis=0)
    for name, each, ratio in zip(runs, np.median(seconds, axis=0), ratios, strict=True):
        print(f"{name}: {1e3 * each / count:.1f} ms, {ratio:.2f} times")


def regimes(folder):
    for name, changes in METHODS.items():
        study = load_study("floating-wind", changes | {"simulation.duration": 3600})
        results = run_study(study, folder / name, workers=0, progress=False)
        summary = summarise(results)
        print(f"{name}: {results.simulations} simulations, {results.failed} failed")
        for figure in map(summary.figure, FIGURES):
            print(
                f"  {figure.key}: {figure.value:.4g} ({figure.interval[0]:.4g} to {figure.interval[1]:.4g})"
            )
        for row in summary.table("failure_by_regime").records():
            print("  {regime}: {probability:.3g} ({lower:.3g} to {upper:.3g})".format(**row), flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    cost() if sys.argv[1] == "cost" else regimes(Path(sys.argv[2]))
