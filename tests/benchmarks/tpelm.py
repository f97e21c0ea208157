"""TPELM over seeds: a linear system against its exact tail, and the riser model against sampling."""

import argparse
import warnings

import numpy as np
from scipy.special import ndtr

import uq
from tests.uq.tpelm_method.systems import Oscillator, riser_response

PLAIN, FEWEST_EVENTS = 50_000, 25


def report(name, secants, references):
    ratio = np.array([secant.pf for secant in secants]) / references
    plain = np.array([secant.classifier_pf for secant in secants]) / references

    def holds(limits):
        lower, upper = np.transpose(limits)
        return np.mean((lower <= references) & (references <= upper))

    print(
        f"{name:26} {len(ratio):4} thresholds; ratio {np.median(ratio):.2f} ({ratio.min():.2f} to "
        f"{ratio.max():.2f}), within a factor of two {np.mean(np.abs(np.log2(ratio)) < 1):.0%}; interval "
        f"holds {holds([s.interval for s in secants]):.0%}; classifier alone {np.median(plain):.2f}, its "
        f"bounds hold {holds([s.bounds for s in secants]):.0%}"
    )


def linear(seeds):
    system = Oscillator()
    threshold = system.deviation * 4.753424
    last = [uq.tpelm(system, system.dim, threshold=threshold, seed=seed).last for seed in range(seeds)]
    report("linear, at 1e-6", last, np.full(seeds, ndtr(-4.753424)))


def nonlinear(output, seeds, subset_runs):
    response, dim = riser_response(output)
    plain = uq.monte_carlo(response, dim, samples=PLAIN, seed=1000).responses
    tails = [
        uq.subset_simulation(response, dim, probability=1e-6, samples=5000, seed=2000 + seed).tail
        for seed in range(subset_runs)
    ]
    results = [uq.tpelm(response, dim, probability=1e-6, seed=seed) for seed in range(seeds)]
    secants = np.array([secant for result in results for secant in result.secants])
    events = np.array([(plain > secant.threshold).sum() for secant in secants])
    seen = events >= FEWEST_EVENTS
    report(f"{output}, Monte Carlo", secants[seen], events[seen] / PLAIN)
    deep = np.array(
        [[tail.exceedance(secant.threshold).value for tail in tails] for secant in secants[~seen]]
    )
    report(f"{output}, subset to 1e-6", secants[~seen], deep.mean(axis=1))
    error = np.median(deep.std(axis=1, ddof=1) / deep.mean(axis=1)) / np.sqrt(subset_runs)
    held = np.median([result.last.held for result in results])
    print(f"{'':26} the subset reference's own CoV is {error:.0%}; the last plane holds {held:.0%}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--subset-runs", type=int, default=4)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", uq.SamplingWarning)
    linear(arguments.seeds)
    for output in ("vessel", "riser"):
        nonlinear(output, arguments.seeds, arguments.subset_runs)


if __name__ == "__main__":
    main()
