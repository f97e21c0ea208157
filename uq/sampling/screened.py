"""Screened sampling: many sea states are drawn, and a regression picks the few that are simulated."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from scipy.special import logsumexp, ndtri, softmax

from uq.sampling.guide import Targets, exploring, with_defensive_share
from uq.sampling.guided import (
    FEWEST_SAMPLES,
    MOST_LONG_TERM,
    PLAIN_SHARE_OF_TWO_REGIMES,
    GuidedResult,
    checked_targets,
    simulate,
    with_unseen_tails,
)
from uq.sampling.mixture import Mixture
from uq.sampling.points import Stream
from uq.sampling.response import Response, generator, whole_number
from uq.sampling.result import finish
from uq.sampling.screening import Hints, Screen, choose
from uq.sampling.walks import KeyedResponse
from uq.sampling.weighted import Floats, WeightedSamples

PILOT_ROUNDS = 2
GROUP, _FEWEST_GROUPS = 8, 24
_CANDIDATES = 32  # for each sample
_LARGEST_PILOT_ROUND, _LARGEST_ROUND = 256, 4096
_LEARNING_ENDS = 2500
_USUAL_RAREST = 1e-6
# The regression may be wrong, so these shares of the samples ignore it.
_PLAIN_SHARE, _UNSCREENED_SHARE = 0.07, 0.1


class ScreenedResult(GuidedResult):
    """The result of `screened_sampling`. It has the fields of a `GuidedResult`, and two pilot rounds."""

    _method = "screened"


def screened_sampling(
    response: Response,
    dim: int,
    *,
    long_term: int,
    threshold: float | None = None,
    samples: int = 1000,
    seed: int = 1,
    probability: float | Sequence[float] | None = None,
    target_cov: float | None = None,
    progress: Callable[[ScreenedResult], object] | None = None,
    features: Callable[[Floats], Floats] | None = None,
) -> ScreenedResult:
    """Estimate `P(response(u) > threshold)` from few evaluations, chosen among many candidates.

    For each evaluation, 32 candidates `x` of the first `long_term` variables are drawn from a density `q`. A
    regression on the evaluations so far gives each its `chance` of being picked, which is never zero:

        pf = sum(1[response > threshold] phi(x) / (q(x) chance)) / candidates

    This is unbiased however poor the regression is. Two pilot rounds carry no weight. The other variables,
    such as wave amplitudes, are sampled plainly. Where those decide the extreme response, the result warns
    that it cannot be trusted: use `subset_simulation` then.

    Args:
        response: A function that takes an array of shape (n, dim) of independent standard normal variables
            and returns n values. It returns +inf for a failed evaluation, which counts as an exceedance.
        dim: The number of standard normal variables.
        long_term: How many of the first variables are screened, from 1 to 30.
        threshold: The value whose probability of exceedance is wanted, in the unit of the response.
        samples: The number of evaluations, pilot rounds included, or the most if `target_cov` is given.
        seed: The seed of the random numbers.
        probability: One or more probabilities of exceedance at which to resolve the response, and any
            further columns that it returns.
        target_cov: Stop at this coefficient of variation, as in `guided_sampling`.
        progress: A function that is called with the result so far after each round that carries weight.
        features: A function of the (n, long_term) variables that returns quantities of which the response
            is a smoother function, such as the components of a wind. It bears on efficiency alone.

    Returns:
        The estimate, its 95 % interval, and the weighted samples.

    Raises:
        InputError: If an argument is out of range, or the response is NaN or has the wrong shape.

    Examples:
        >>> import moorcast
        >>> result = moorcast.uq.screened_sampling(lambda u: u[:, 0], 5, long_term=2, threshold=4.0)
        >>> print(f"{result.pf:.1e}")  # exactly Phi(-4) = 3.17e-05
        3.2e-05
    """
    targets = checked_targets(threshold, probability, target_cov)
    stages = screened_stages(
        response, dim, long_term, targets, samples, seed, target_cov, Hints(features or np.asarray)
    )
    return finish((result for result in stages if result is not None), progress)


def screened_stages(
    response: Response | KeyedResponse,
    dim: int,
    long_term: int,
    targets: Targets,
    samples: int,
    seed: int,
    target_cov: float | None,
    hints: Hints,
) -> Iterator[ScreenedResult | None]:
    """As `guided_stages`."""
    dim, samples = whole_number("dim", dim, 1), whole_number("samples", samples, FEWEST_SAMPLES)
    long_term = whole_number("long_term", long_term, 1, min(dim, MOST_LONG_TERM))
    rarest = min(targets.probabilities, default=None)
    # Separate streams, so that a round cut short by `samples` begins with the points of a whole one.
    steering, drawing, noise = generator(seed).spawn(3)

    regime = hints.regime
    regions = [regime, lambda points: ~regime(points)] if regime else [None]
    guides, screens = [_first_guide(long_term, rarest, hints) for _ in regions], list[Screen]()
    x, y, weight = np.empty((0, long_term)), np.empty((0, 0)), np.empty(0)
    inside = np.empty(0, dtype=bool)
    rounds: list[int] = []
    for size in round_sizes(samples):
        if 0 < len(x) < _LEARNING_ENDS:
            screens = []
            for number, (region, own) in enumerate(zip(regions, (inside, ~inside), strict=False)):
                if (own & np.isfinite(y).all(axis=1)).sum() >= 2 * (long_term + 2):
                    screens.append(Screen(x[own], y[own], targets, hints, region))
                    guides[number] = screens[-1].followed(guides[number], steering)
        guide = with_defensive_share(guides[0].blended(guides[1], 0.5) if regime else guides[0])
        plain = PLAIN_SHARE_OF_TWO_REGIMES if regime else _PLAIN_SHARE
        whole = len(screens) == len(regions)
        points, weights = _draw(
            guide, screens if whole else [], plain * (len(rounds) >= PILOT_ROUNDS), size, drawing
        )
        points, weight = points[: samples - len(x)], np.r_[weight, weights][:samples]
        found = simulate(response, points, Stream(seed, dim), len(x), noise)
        inside = np.r_[inside, found[:, -1] == 1 if regime else np.ones(len(found), dtype=bool)]
        found = found[:, :-1] if regime else found
        x, y = np.r_[x, points], np.r_[y, found] if len(y) else found
        rounds.append(len(points))
        if len(rounds) == PILOT_ROUNDS:
            yield None
        elif len(rounds) > PILOT_ROUNDS:
            weighted = _weigh(weight, y[:, 0], sum(rounds[:PILOT_ROUNDS]), targets)
            if regime:
                weighted = with_unseen_tails(weighted, y[weighted.index, 0], inside[weighted.index])
            result = ScreenedResult(
                weighted, y[:, 0], targets.threshold, rarest, tuple(rounds), target_cov=target_cov
            )
            yield result
            if result.meets_target:
                return


def pilot_round(samples: int) -> int:
    """An eighth of the samples, in whole batches of the solver if there are that many."""
    return min(32 * round(samples / 256) or samples // 8, _LARGEST_PILOT_ROUND)


def round_sizes(samples: int) -> Iterator[int]:
    """The sizes of the rounds until `samples` is passed. After the pilot rounds they are whole groups."""
    done = PILOT_ROUNDS * pilot_round(samples)
    yield from [pilot_round(samples)] * PILOT_ROUNDS
    while done < samples:
        size = min(GROUP * math.ceil(done / GROUP), _LARGEST_ROUND)
        yield size
        done += size


def _first_guide(dim: int, rarest: float | None, hints: Hints) -> Mixture:
    if not hints.rises_with_first:
        return exploring(dim)
    means = np.zeros((2, dim))
    means[:, 0] = -ndtri(rarest or _USUAL_RAREST) * np.array([0.55, 0.9])
    return Mixture(np.array([0.35, 0.65]), means, np.tile(np.diag([0.7] + [1.3] * (dim - 1)), (2, 1, 1)))


def _draw(
    guide: Mixture, screens: Sequence[Screen], plain: float, size: int, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """Points, group by group, and weights whose mean times any function of the points is unbiased."""
    if not screens:
        points = guide.draw(size, rng)
        return points, np.exp(-guide.log_ratio(points))
    groups = math.ceil(size / GROUP)
    candidates = guide.draw(groups * GROUP * _CANDIDATES, rng)
    log_ratio = guide.log_ratio(candidates)
    log_worths, responses = np.array([screen.judge(candidates) for screen in screens]).swapaxes(0, 1)
    worth = softmax(logsumexp(log_worths, axis=0) - log_ratio) * len(candidates)
    sizes = (1 - plain - _UNSCREENED_SHARE) * worth + plain * np.exp(-log_ratio) + _UNSCREENED_SHARE
    expected = np.take_along_axis(responses, log_worths.argmax(axis=0)[None], axis=0)[0]
    chosen, chances = [], []
    for group in np.split(np.arange(len(candidates)), groups):
        own, chance = choose(sizes[group], expected[group], GROUP, rng)
        chosen.append(group[own])
        chances.append(chance)
    picked, chance = np.concatenate(chosen)[:size], np.concatenate(chances)[:size]
    return candidates[picked], np.exp(-log_ratio[picked]) / (_CANDIDATES * chance)


def _weigh(ratio: Floats, y: Floats, pilot: int, targets: Targets) -> WeightedSamples:
    count = len(ratio) - pilot
    # A few groups would give a poor variance. Taking the samples as independent errs on the wide side.
    together = GROUP if count >= _FEWEST_GROUPS * GROUP else 1
    weight, group = ratio[pilot:] / count, np.arange(count) // together
    # A lone sample far beyond the target has a tiny weight, which would overstate the resolution there.
    rarest = min(targets.probabilities, default=weight[y[pilot:] > (targets.threshold or 0.0)].sum())
    resolution = np.maximum(weight, rarest / 100)
    return WeightedSamples(
        np.arange(pilot, len(ratio)), weight, group, math.ceil(count / together), resolution
    )
