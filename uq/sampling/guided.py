"""Importance sampling of the few long-term variables, guided by a regression of the response on them."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray
from scipy.special import logsumexp

from uq.reading import InputError
from uq.sampling.guide import DEFENSIVE_SHARE, Region, Targets, exploring, refine, with_defensive_share
from uq.sampling.mixture import Mixture
from uq.sampling.points import Stream
from uq.sampling.regimes import resolution_beyond
from uq.sampling.response import (
    Response,
    check_target,
    evaluate_columns,
    generator,
    rows_per_call,
    whole_number,
)
from uq.sampling.result import SamplingResult, finish
from uq.sampling.walks import KeyedResponse
from uq.sampling.weighted import Floats, WeightedSamples

PILOT_ROUNDS = 3
FEWEST_SAMPLES = 10
MOST_LONG_TERM = 30
_LARGEST_PILOT_ROUND = 300
_LEARNING_ENDS = 2500
_FEWEST_EFFECTIVE = 25
_HEAVIEST_SHARE = 0.15
# An operating turbine does most of its fatigue damage in everyday weather, which plain samples cover.
PLAIN_SHARE_OF_TWO_REGIMES = 0.2


@dataclass(frozen=True, repr=False)
class GuidedResult(SamplingResult):
    """The result of `guided_sampling`: a `SamplingResult` with one more field.

    Args:
        rounds: The number of samples in each round. The first are pilot rounds, which carry no weight.
    """

    rounds: tuple[int, ...]
    _method: ClassVar[str] = "guided"

    @property
    def effective_samples(self) -> float:
        """The exceedances of equal weight that would carry as much information as those found."""
        return self.samples.effective_count(self.responses > self.threshold)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Reasons not to take the estimate at face value, including very uneven weights."""
        return (
            *super().warnings,
            *weight_warnings(self.samples, self.responses, self.threshold, self._method),
        )


def guided_sampling(
    response: Response,
    dim: int,
    *,
    long_term: int,
    threshold: float | None = None,
    samples: int = 4100,
    seed: int = 1,
    probability: float | Sequence[float] | None = None,
    target_cov: float | None = None,
    progress: Callable[[GuidedResult], object] | None = None,
) -> GuidedResult:
    """Estimate `P(response(u) > threshold)` by importance sampling of the long-term variables.

    Three pilot rounds find the regions that matter and carry no weight. Each later round is drawn from a
    density `q` that was fixed before the round began, so this estimate is unbiased:

        pf = mean(1[response > threshold] phi(x) / q(x))

    Here `x` holds the first `long_term` variables and `phi` is their standard normal density. The other
    variables, such as wave amplitudes, are sampled plainly. Where those decide the extreme response, use
    `subset_simulation`.

    Args:
        response: A function that takes an array of shape (n, dim) of independent standard normal variables
            and returns n values. It returns +inf for a failed evaluation, which counts as an exceedance.
        dim: The number of standard normal variables.
        long_term: How many of the first variables are guided, from 1 to 30.
        threshold: The value whose probability of exceedance is wanted, in the unit of the response.
        samples: The number of evaluations, pilot rounds included, or the most allowed if `target_cov` is
            given.
        seed: The seed of the random numbers. The same seed gives the same points.
        probability: One or more probabilities of exceedance at which to resolve the response. The response
            may then return further columns, whose tails are resolved too.
        target_cov: Stop once the coefficient of variation is this small (0.1 is 10 %) at the threshold, or
            else at the smallest probability.
        progress: A function that is called with the result so far after each round that follows the pilot
            rounds.

    Returns:
        The estimate, its 95 % interval, and the weighted samples.

    Raises:
        InputError: If an argument is out of range, or the response is NaN or has the wrong shape.

    Examples:
        >>> import moorcast
        >>> result = moorcast.uq.guided_sampling(lambda u: u[:, 0], 5, long_term=2, threshold=4.0)
        >>> print(f"{result.pf:.0e}")  # exactly Phi(-4) = 3.17e-05
        3e-05
    """
    stages = guided_stages(response, dim, long_term, threshold, samples, seed, probability, target_cov)
    return finish((result for result in stages if result is not None), progress)


def guided_stages(
    response: Response | KeyedResponse,
    dim: int,
    long_term: int,
    threshold: float | None,
    samples: int,
    seed: int,
    probability: float | Sequence[float] | None,
    target_cov: float | None,
    regime: Region | None = None,
) -> Iterator[GuidedResult | None]:
    """None when the pilot rounds are over, and then the result so far after each round.

    A `regime` and the rest of the space each get a guide of their own and half of the guided samples. One
    guide would settle on the regime with the higher common responses, and never see the other's tail. The
    response then ends with a column that is 1 where the sample was truly in the regime.
    """
    dim, samples = whole_number("dim", dim, 1), whole_number("samples", samples, FEWEST_SAMPLES)
    long_term = whole_number("long_term", long_term, 1, min(dim, MOST_LONG_TERM))
    targets = checked_targets(threshold, probability, target_cov)
    rarest = min(targets.probabilities, default=None)
    # Separate streams, so that a round cut short by `samples` begins with the points of a whole one.
    steering, drawing, noise = generator(seed).spawn(3)

    regions = [regime, lambda points: ~regime(points)] if regime else [None]
    guides = [exploring(long_term) for _ in regions]
    densities: list[Mixture] = []
    x, y, weight = np.empty((0, long_term)), np.empty((0, 0)), np.empty(0)
    inside = np.empty(0, dtype=bool)
    rounds: list[int] = []
    for size in round_sizes(samples):
        if 0 < len(x) < _LEARNING_ENDS:
            pooled = _pooled_weights(x, densities, rounds)
            guides = [
                refine(guide, x[own], y[own], pooled[own], targets, steering, region)
                for guide, region, own in zip(guides, regions, (inside, ~inside), strict=False)
            ]
        guide = guides[0].blended(guides[1], 0.5) if regime else guides[0]
        share = PLAIN_SHARE_OF_TWO_REGIMES if regime and len(rounds) >= PILOT_ROUNDS else DEFENSIVE_SHARE
        densities.append(with_defensive_share(guide, share))
        points = densities[-1].draw(size, drawing)[: samples - len(x)]
        found = simulate(response, points, Stream(seed, dim), len(x), noise)
        inside = np.r_[inside, found[:, -1] == 1 if regime else np.ones(len(found), dtype=bool)]
        found = found[:, :-1] if regime else found
        x, y = np.r_[x, points], np.r_[y, found] if len(y) else found
        weight = np.r_[weight, np.exp(-densities[-1].log_ratio(points))]
        rounds.append(len(points))
        if len(rounds) == PILOT_ROUNDS:
            yield None
        elif len(rounds) > PILOT_ROUNDS:
            weighted = _weigh(weight, y[:, 0], sum(rounds[:PILOT_ROUNDS]), targets)
            if regime:
                weighted = with_unseen_tails(weighted, y[weighted.index, 0], inside[weighted.index])
            result = GuidedResult(weighted, y[:, 0], threshold, rarest, tuple(rounds), target_cov=target_cov)
            yield result
            if result.meets_target:
                return


def pilot_round(samples: int) -> int:
    return min(samples // 10, _LARGEST_PILOT_ROUND)


def round_sizes(samples: int) -> Iterator[int]:
    """The sizes of the rounds until `samples` is passed."""
    pilot, done = pilot_round(samples), 0
    while done < samples:
        size = max(pilot, done // PILOT_ROUNDS)
        yield size
        done += size


def weight_warnings(samples: WeightedSamples, responses: Floats, threshold: float, method: str) -> list[str]:
    """Advice when the weights above the threshold are too uneven for their own variance to be trusted."""
    effective = samples.effective_count(responses > threshold)
    weight = samples.weight[responses[samples.index] > threshold]
    if effective >= _FEWEST_EFFECTIVE and weight.max() <= _HEAVIEST_SHARE * weight.sum():
        return []
    heaviest = (
        f", and one sample makes up {weight.max() / weight.sum():.0%} of the estimate" if effective else ""
    )
    return [
        f"{method.capitalize()} sampling has only {effective:.0f} effective exceedances{heaviest}, so its "
        "estimate cannot be trusted and its interval may be too narrow. That happens with too few samples, "
        "and when the waves or other unguided variables decide the extreme more than the long-term ones. "
        "Subset simulation is the safer choice here."
    ]


def checked_targets(
    threshold: float | None, probability: float | Sequence[float] | None, target_cov: float | None
) -> Targets:
    probabilities = [] if probability is None else [float(value) for value in np.ravel(probability)]
    if threshold is None and not probabilities:
        raise InputError("The sampling needs a target: give `threshold` or `probability`.")
    check_target(threshold, min(probabilities, default=None), target_cov)
    check_target(threshold, max(probabilities, default=None))
    return Targets(threshold, probabilities)


def simulate(
    response: Response | KeyedResponse, points: Floats, stream: Stream, first: int, rng: np.random.Generator
) -> Floats:
    if isinstance(response, KeyedResponse):
        keys = np.arange(first, first + len(points))
        return evaluate_columns(response.evaluate, stream.points(keys, points), first)
    found, dim = [], stream.dim
    for piece in np.array_split(points, math.ceil(len(points) / rows_per_call(dim))):
        u = rng.standard_normal((len(piece), dim))
        u[:, : piece.shape[1]] = piece
        found.append(evaluate_columns(response, u, first))
        first += len(piece)
    return np.concatenate(found)


def _pooled_weights(x: Floats, densities: Sequence[Mixture], rounds: Sequence[int]) -> Floats:
    """Weights as if all rounds were one mixture: steady, but slightly biased, so they serve only to guide."""
    terms = [density.log_ratio(x) + math.log(size) for density, size in zip(densities, rounds, strict=True)]
    return np.asarray(np.exp(-logsumexp(terms, axis=0)))


def with_unseen_tails(samples: WeightedSamples, y: Floats, inside: NDArray[np.bool_]) -> WeightedSamples:
    """One regime's light samples must not make the other's tail look resolved above its largest sample."""
    unseen = [resolution_beyond(y[own], samples.weight[own], y) for own in (inside, ~inside)]
    return replace(samples, grain=np.max([samples.grain, *unseen], axis=0))


def _weigh(ratio: Floats, y: Floats, pilot: int, targets: Targets) -> WeightedSamples:
    count = len(ratio) - pilot
    weight = ratio[pilot:] / count
    # A lone sample far beyond the target has a tiny weight, which would overstate the resolution there.
    rarest = min(targets.probabilities, default=weight[y[pilot:] > (targets.threshold or 0.0)].sum())
    resolution = np.maximum(weight, rarest / 100)
    return WeightedSamples(np.arange(pilot, len(ratio)), weight, np.arange(count), count, resolution)
