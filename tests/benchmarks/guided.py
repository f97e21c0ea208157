"""Guided or screened sampling on a long-term problem with two storm directions, over many seeds."""

import argparse
import warnings

import numpy as np

import uq
from tests.uq.sampling.problems import Storms, scatter

METHODS = {"guided": uq.guided_sampling, "screened": uq.screened_sampling}
TRUTH = 3.4e-7
RETURN_PROBABILITIES = {10: 3.42e-5, 100: 3.42e-6, 1000: 3.42e-7}
CURVE = [1e-7, 1e-6, 1e-5, 1e-4, 1e-3]


def runs(method, problem, seeds, **aim):
    return [METHODS[method](problem, problem.dim, long_term=6, seed=seed, **aim) for seed in range(seeds)]


def at_threshold(method, name, problem, seeds):
    threshold = problem.threshold(TRUTH)
    results = runs(method, problem, seeds, threshold=threshold)
    bias, cov, coverage = scatter(results, TRUTH)
    chance, mass = problem.conditional(threshold)
    best = np.sqrt(((np.sqrt(chance) * mass).sum() ** 2 / TRUTH**2 - 1) / results[0].calls)
    warned = np.mean([bool(result.warnings) for result in results])
    print(f"{name}, {seeds} seeds: bias {bias:+.1%}, real CoV {cov:.1%} (the best density gives {best:.1%}),")
    print(f"  coverage {coverage:.0%}, subset simulation advised in {warned:.0%}")


def whole_curve(method, problem, seeds):
    results = runs(method, problem, seeds, probability=CURVE)
    for years, probability in RETURN_PROBABILITIES.items():
        truth = problem.threshold(probability)
        found = [result.tail.quantile(probability) for result in results]
        errors = np.array([estimate.value / truth - 1 for estimate in found])
        coverage = np.mean([estimate.interval[0] <= truth <= estimate.interval[1] for estimate in found])
        print(
            f"{years}-year value: bias {errors.mean():+.2%}, CoV {errors.std():.2%}, coverage {coverage:.0%}"
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=100)
    parser.add_argument("--method", choices=METHODS, default="guided")
    seeds, method = parser.parse_args().seeds, parser.parse_args().method
    warnings.simplefilter("ignore", uq.SamplingWarning)
    at_threshold(method, "The climate dominates", Storms(), seeds)
    at_threshold(method, "The largest wave dominates", Storms(severity=0.15), seeds // 5)
    whole_curve(method, Storms(), seeds // 4)


if __name__ == "__main__":
    main()
