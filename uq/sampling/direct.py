"""Plain Monte Carlo."""

from collections.abc import Callable, Iterator

import numpy as np

from uq.sampling.response import Response, check_aim, evaluate, generator, rows_per_call, whole_number
from uq.sampling.result import SamplingResult, finish
from uq.sampling.weighted import WeightedSamples

_FIRST_CHECK = 500


def monte_carlo(
    response: Response,
    dim: int,
    *,
    threshold: float | None = None,
    samples: int = 10_000,
    seed: int = 1,
    probability: float | None = None,
    target_cov: float | None = None,
    progress: Callable[[SamplingResult], object] | None = None,
) -> SamplingResult:
    """Estimate P(response(u) > threshold) for `dim` independent standard normals u.

    pf is the share of exceedances, cov^2 = (1 - pf) / (samples pf), and the interval is the exact binomial
    one. Point i depends on the seed alone, so a longer run begins with the points of a shorter one.
    With `target_cov` the run stops once it is that accurate, and `samples` is the most it may take.
    `progress` is given the result so far from time to time.
    """
    stages = monte_carlo_stages(response, dim, threshold, samples, seed, probability, target_cov)
    return finish(stages, progress)


def monte_carlo_stages(
    response: Response,
    dim: int,
    threshold: float | None,
    samples: int,
    seed: int,
    probability: float | None,
    target_cov: float | None,
) -> Iterator[SamplingResult]:
    dim, samples = whole_number("dim", dim, 1), whole_number("samples", samples, 1)
    check_aim(threshold, probability, target_cov)
    rng, width = generator(seed), rows_per_call(dim)
    responses = np.empty(samples)
    done = 0
    while done < samples:
        # The checks fall at counts that depend on neither the total nor the target, so a run can be extended.
        stage = max(_FIRST_CHECK if target_cov else width, done // 4)
        end = min(done + stage, samples)
        for start in range(done, end, width):
            rows = min(width, end - start)
            responses[start : start + rows] = evaluate(response, rng.standard_normal((rows, dim)), start)
        done = end
        result = SamplingResult(
            WeightedSamples.equal(done), responses[:done], threshold, probability, target_cov=target_cov
        )
        yield result
        if result.meets_target:
            return
