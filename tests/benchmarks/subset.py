"""Subset simulation on a linear limit state: bias and coverage over seeds, and CPU time against OpenTURNS."""

import argparse
import time

import numpy as np
import openturns as ot
from scipy.special import ndtri

import uq
from tests.uq.sampling.problems import linear, scatter

DIM, TRUTH, SAMPLES, P0 = 1000, 3.4e-7, 5000, 0.2
THRESHOLD = float(-ndtri(TRUTH))


class Timed:
    """The limit state, keeping the time spent in it apart from the estimator's own."""

    spent = 0.0

    def __call__(self, u):
        start = time.process_time()
        y = linear(np.asarray(u))
        self.spent += time.process_time() - start
        return y


def ours(seed):
    response, start = Timed(), time.process_time()
    result = uq.subset_simulation(response, DIM, threshold=THRESHOLD, samples=SAMPLES, p0=P0, seed=seed)
    return result, time.process_time() - start - response.spent


def openturns():
    response = Timed()
    function = ot.PythonFunction(DIM, 1, func_sample=lambda u: response(u)[:, None])
    output = ot.CompositeRandomVector(function, ot.RandomVector(ot.Normal(DIM)))
    algorithm = ot.SubsetSampling(ot.ThresholdEvent(output, ot.Greater(), THRESHOLD), 2.0, P0)
    algorithm.setBlockSize(int(SAMPLES * P0))
    algorithm.setMaximumOuterSampling(int(1 / P0))
    start = time.process_time()
    algorithm.run()
    own = time.process_time() - start - response.spent
    return algorithm.getResult().getProbabilityEstimate(), function.getEvaluationCallsNumber(), own


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=100)
    parser.add_argument("--no-peer", action="store_true", help="leave out OpenTURNS")
    options = parser.parse_args()
    results, times = zip(*map(ours, range(options.seeds)), strict=True)
    bias, cov, coverage = scatter(results, TRUTH)
    calls = sorted(result.calls for result in results)
    print(f"{len(results)} seeds: bias {bias:+.1%}, real CoV {cov:.1%}, coverage {coverage:.0%}")
    print(f"calls: {dict(zip(*map(np.ndarray.tolist, np.unique(calls, return_counts=True)), strict=True))}")
    print(f"mean reported CoV {np.mean([result.cov for result in results]):.1%}", end=", ")
    print(f"textbook {np.mean([result.textbook_cov for result in results]):.1%}")
    if options.no_peer:
        return
    pf, peer_calls, peer = openturns()
    print(f"OpenTURNS {ot.__version__}: pf {pf:.3g}, {peer_calls} calls, own CPU {peer:.1f} s")
    print(f"moorcast: own CPU {np.median(times):.2f} s, {np.median(times) / peer:.3f} of OpenTURNS's")


if __name__ == "__main__":
    main()
