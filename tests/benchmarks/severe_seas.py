"""Convergence in the worst 1e-4 of a study's climate, at the chosen step and at half of it.

python -m tests.benchmarks.severe_seas STUDY [SEA_STATES]
"""

import sys
from dataclasses import replace

import numpy as np
from scipy import stats

from campaign import build_model, load_study
from solvers import Simulator


def main(study, count=2000):
    model, rng = build_model(load_study(study)), np.random.default_rng(1)
    chosen = model.simulator
    halved = Simulator(
        chosen.system, replace(chosen.settings, step=chosen.step / 2, transient=chosen.transient)
    )
    outcomes, heights = ([], []), []
    for start in range(0, int(count), 200):
        u = rng.standard_normal((min(200, int(count) - start), model.dim))
        u[:, 0] = stats.norm.isf(1e-4 * rng.random(len(u)))  # The first variable is Hs.
        cases = [model.case(row) for row in u]
        heights += [case.sea.waves.hs for case in cases]
        for found, simulator in zip(outcomes, (chosen, halved), strict=True):
            found += simulator.run(cases)
    print(f"{len(heights)} sea states, Hs {min(heights):.1f} to {max(heights):.1f} m")
    maxima = np.array([[outcome.max_tension.max() for outcome in found] for found in outcomes])
    for name, found, values in zip(("chosen step", "half of it"), outcomes, maxima, strict=True):
        failed, retried = (
            sum(bool(getattr(outcome, flag)) for outcome in found) for flag in ("failure", "retried")
        )
        print(
            f"{name}: {failed} failed, {retried} retried, 99th percentile {np.percentile(values, 99):.4g} N"
        )
    change = maxima[0] / maxima[1] - 1
    print(f"99th percentile moves by {np.percentile(maxima[1], 99) / np.percentile(maxima[0], 99) - 1:+.2%}")
    print(
        f"single maxima differ by {change.mean():+.2%} on average, and by {np.abs(change).max():.2%} at most"
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
