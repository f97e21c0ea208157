"""Plain Monte Carlo."""

from collections.abc import Callable, Iterator

import numpy as np

from uq.sampling.points import Stream
from uq.sampling.response import Response, check_target, evaluate, generator, rows_per_call, whole_number
from uq.sampling.result import SamplingResult, finish
from uq.sampling.walks import KeyedResponse
from uq.sampling.weighted import Floats, WeightedSamples

_FIRST_CHECK = 500
# Workers wait for each other at the end of a call, so it should last minutes on a thousand of them.
_KEYED_ROWS = 4_000_000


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
    """Estimate `P(response(u) > threshold)` by plain Monte Carlo sampling.

    `pf` is the fraction of samples that exceed the threshold, with `cov^2 = (1 - pf) / (samples pf)`. The
    interval is the exact binomial (Clopper-Pearson) one. A longer run with the same seed begins with the
    points of a shorter one.

    Args:
        response: A function that takes an array of shape (n, dim) of independent standard normal variables
            and returns n values. It returns +inf for a failed evaluation, which counts as an exceedance.
        dim: The number of standard normal variables.
        threshold: The value whose probability of exceedance is wanted, in the unit of the response.
        samples: The number of evaluations, or the most allowed if `target_cov` is given.
        seed: The seed of the random numbers. The same seed gives the same points.
        probability: In place of `threshold`, report on the response that is exceeded with this
            probability.
        target_cov: Stop once the coefficient of variation of the estimate is this small (0.1 is 10 %).
        progress: A function that is called from time to time with the result so far.

    Returns:
        The estimate, its 95 % interval, and the samples.

    Raises:
        InputError: If an argument is out of range, or the response is NaN or has the wrong shape.

    Examples:
        >>> import moorcast
        >>> result = moorcast.uq.monte_carlo(lambda u: u[:, 0], 1, threshold=2.0, samples=100_000)
        >>> round(result.pf, 3)  # exactly Phi(-2) = 0.02275
        0.023
    """
    stages = monte_carlo_stages(response, dim, threshold, samples, seed, probability, target_cov)
    return finish(stages, progress)


def monte_carlo_stages(
    response: Response | KeyedResponse,
    dim: int,
    threshold: float | None,
    samples: int,
    seed: int,
    probability: float | None,
    target_cov: float | None,
) -> Iterator[SamplingResult]:
    dim, samples = whole_number("dim", dim, 1), whole_number("samples", samples, 1)
    check_target(threshold, probability, target_cov)
    rng, stream = generator(seed), Stream(seed, dim)
    width = _KEYED_ROWS if isinstance(response, KeyedResponse) else rows_per_call(dim)

    def responses_from(start: int, stop: int) -> Floats:
        if isinstance(response, KeyedResponse):
            return evaluate(response.evaluate, stream.points(np.arange(start, stop)), start)
        return evaluate(response, rng.standard_normal((stop - start, dim)), start)

    responses = np.empty(samples)
    done = 0
    while done < samples:
        # The checks fall at counts that depend on neither the total nor the target, so a run can be extended.
        stage = max(_FIRST_CHECK if target_cov else width, done // 4)
        end = min(done + stage, samples)
        for start in range(done, end, width):
            stop = min(start + width, end)
            responses[start:stop] = responses_from(start, stop)
        done = end
        result = SamplingResult(
            WeightedSamples.equal(done), responses[:done], threshold, probability, target_cov=target_cov
        )
        yield result
        if result.meets_target:
            return
