"""How often the total intervals hold the truth, and how well storms are counted, on synthetic seas.

python -m tests.benchmarks.total_intervals [RECORDS]
"""

import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np

from tests.campaign.estimates import known_seas
from tests.uq.metocean.storm_processes import PROCESSES

YEARS = 400_000
SCATTERS = (0.0, 0.05, known_seas.SCATTER, 0.2)


def storm_counts(name, by_scatter):
    """Ours over direct counting, from the storms of 20 records, for loads with more and more scatter."""
    for scatter, maxima in by_scatter.items():
        for chance in (0.1, 0.01, 0.001):
            strength = known_seas.strength_for(maxima, chance)
            found = np.array([known_seas.counted(name, seed, scatter, strength) for seed in range(20)])
            storms, sea_states = (found / chance).T
            print(
                f"{name:13} scatter {scatter:4.2f} probability {chance:5g}: by storms {storms.mean():.2f} "
                f"({storms.min():.2f} to {storms.max():.2f}), by sea states {sea_states[0]:.2f}",
                flush=True,
            )


def coverage(name, maxima, records):
    strength = known_seas.strength_for(maxima, 3e-4)
    truths = {"tension_100_years": known_seas.return_tension(maxima, 100), "annual_failure_probability": 3e-4}
    figures = []
    for seed in range(records):
        with tempfile.TemporaryDirectory() as folder:
            summary = known_seas.campaign(Path(folder), known_seas.fitted(name, seed), strength, seed)
        figures.append([summary.figure(key) for key in truths])
    for (key, truth), own in zip(truths.items(), zip(*figures, strict=True), strict=True):
        total, sampling = np.array([(one.total_interval, one.interval) for one in own]).transpose(1, 2, 0)
        held = [np.mean((lower <= truth) & (truth <= upper)) for lower, upper in (total, sampling)]
        lower, upper = np.median(total / truth, axis=1)
        print(
            f"{name:13} {key:27} total holds {held[0]:.1%} (truth above it {np.mean(truth > total[1]):.1%}), "
            f"sampling alone {held[1]:.1%}; median limits {lower:.2g} and {upper:.3g} times the truth",
            flush=True,
        )


def main(records=200):
    warnings.simplefilter("ignore")
    for name in PROCESSES:
        maxima = known_seas.annual_maxima(name, YEARS, SCATTERS)
        storm_counts(name, maxima)
        coverage(name, maxima[known_seas.SCATTER], records)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
