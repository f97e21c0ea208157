"""The loss of two lines against a Monte Carlo whose lines break: python -m tests.benchmarks.second_line

In one sea state the direct run gives the probability itself. In a climate it gives that of the second line
given the first, which does not depend on the length of the year when the strength has no scatter.
"""

import tempfile
from pathlib import Path

import numpy as np

from campaign import damaged_study, run_study, summarise
from campaign.estimates.printing import describe
from tests.campaign.weak_mooring import CLIMATE, weak_study
from uq import WeightedSamples

IN_A_CLIMATE = CLIMATE | {"line_types.chain.breaking_strength": 1.45e6, "strength": {"cov": 0.0}}
CASES = {
    "one sea state": ({}, {"name": "monte-carlo", "samples": 1000}),
    "climate": (IN_A_CLIMATE, {"name": "subset", "samples": 500, "levels": 4}),
}


def run(study, out):
    return run_study(study, out, workers=0, progress=False)


def share(name, event):
    found = WeightedSamples.equal(len(event)).probability(event)
    return f"{name}: {found.value:.4f} ({found.interval[0]:.4f} to {found.interval[1]:.4f}) of {len(event):,}"


def compare(folder, changes, method):
    intact = run(weak_study(folder, changes | {"method": method}), folder / "intact")
    damaged = run(damaged_study(intact.directory, samples=1000), folder / "damaged")
    breaking = {"damage.break_at_strength": True, "method.samples": 5000, "method.seed": 2}
    direct = run(weak_study(folder, changes | breaking), folder / "direct")
    broken = np.isfinite(direct.samples["break_time"].values).sum(axis=1)
    print(*map(describe, summarise(damaged).figures), sep="\n")
    print(share("Direct, two lines in a sea state", broken >= 2))
    print(share("Direct, a second given the first", broken[broken > 0] >= 2))
    print(
        f"A third line, given the first: {summarise(damaged).table('lines_lost').records()[2]['given_first']}"
    )
    print(share("Direct, a third given the first", broken[broken > 0] >= 3))
    print(f"Failed simulations: {intact.failed + damaged.failed + direct.failed}")


if __name__ == "__main__":
    for name, case in CASES.items():
        print(f"\n{name}")
        with tempfile.TemporaryDirectory() as scratch:
            compare(Path(scratch), *case)
