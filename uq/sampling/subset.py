"""Subset simulation: a small probability as a product of larger conditional ones."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from uq.reading import InputError
from uq.sampling.chains import Chains, Population
from uq.sampling.points import Stream
from uq.sampling.response import Response, check_target, generator, whole_number
from uq.sampling.result import SamplingResult, finish
from uq.sampling.walks import KeyedChains, KeyedResponse
from uq.sampling.weighted import WeightedSamples

MOST_LEVELS = 100
SMALLEST_PROBABILITY = 1e-16
_MOST_SEED_BYTES = 4e9
_FEW_ANCESTORS = 5
_FLATTENING = 0.4  # For a normal response the rise is never under 0.7 of that of the level before.
_LOW_ACCEPTANCE = 0.1


@dataclass(frozen=True)
class Level:
    """One level of subset simulation. Level 0 is plain Monte Carlo.

    Args:
        threshold: The value above which the level's samples lie, in the unit of the response.
        probability: The probability of exceeding `threshold`.
        cov: The coefficient of variation of `probability`, correlation between levels included.
        textbook_cov: The same by Au and Beck's formula, which treats the levels as independent.
        acceptance: The fraction of the chains' moves that were accepted.
        step: The mean step size of the chains, in standard normal space.
        correlation: Gamma, where correlation along the chains multiplies the variance of the next level's
            conditional probability by `1 + gamma`.
        ancestors: The number of samples of level 0 from which this level descends.
    """

    threshold: float
    probability: float
    cov: float
    textbook_cov: float
    acceptance: float
    step: float
    correlation: float
    ancestors: int


@dataclass(frozen=True, repr=False)
class SubsetResult(SamplingResult):
    """The result of `subset_simulation`: a `SamplingResult` with these further fields.

    Args:
        levels: A description of each level.
        textbook_cov: The coefficient of variation of `pf` by Au and Beck's formula.
        stalled: Whether the response stopped rising, so that no further level could be made.
        finished: False in the partial results that `progress` receives.
    """

    levels: tuple[Level, ...]
    textbook_cov: float
    stalled: bool
    finished: bool

    @property
    def warnings(self) -> tuple[str, ...]:
        """Reasons not to take the estimate at face value, including chains that mix poorly."""
        return (*super().warnings, *chain_warnings(self.levels, self.stalled))


def subset_simulation(
    response: Response,
    dim: int,
    *,
    threshold: float | None = None,
    samples: int = 1000,
    p0: float = 0.2,
    seed: int = 1,
    levels: int | None = None,
    probability: float | None = None,
    progress: Callable[[SubsetResult], object] | None = None,
) -> SubsetResult:
    """Estimate a small `P(response(u) > threshold)` as a product of larger conditional probabilities.

    The fraction `p0` of each level's samples with the highest responses seed the Markov chains of the next
    level, and are not evaluated again. The run ends at the first level in which that fraction exceeds
    `threshold` or is as rare as `probability`, or after `levels` levels. With `m` levels:

        pf = p0^(m - 1) (fraction of the last level above the threshold)
        cov^2 = sum over the samples of level 0 of (its descendants' share of pf - 1 / samples)^2

    This `cov` includes the correlation between levels, which `textbook_cov` (Au and Beck's formula) leaves
    out.

    Args:
        response: A function that takes an array of shape (n, dim) of independent standard normal variables
            and returns n values. It returns +inf for a failed evaluation, which counts as an exceedance.
        dim: The number of standard normal variables.
        threshold: The value whose probability of exceedance is wanted, in the unit of the response.
        samples: The number of samples in each level. Each level after the first costs `samples (1 - p0)`
            evaluations.
        p0: The conditional probability of each level, above 0 and at most 0.5.
        seed: The seed of the random numbers. The same seed gives the same points.
        levels: The largest number of levels, from 1 to 100, the first (plain Monte Carlo) included.
        probability: The smallest probability of exceedance to resolve.
        progress: A function that is called with the result so far after each level.

    Returns:
        The estimate, its 95 % interval, the weighted samples, and a description of each level.

    Raises:
        InputError: If an argument is out of range, or the response is NaN or has the wrong shape.

    References:
        The method is Au and Beck's. The chains use the adaptive conditional sampling of Papaioannou and
        others (2015).

    Examples:
        >>> import moorcast
        >>> result = moorcast.uq.subset_simulation(lambda u: u.sum(axis=1) / 10, 100, threshold=4.0)
        >>> lower, upper = result.interval
        >>> lower < 3.17e-5 < upper  # exactly Phi(-4)
        True
        >>> len(result.levels), result.calls
        (7, 5800)
    """
    return finish(subset_stages(response, dim, threshold, samples, p0, seed, levels, probability), progress)


def subset_stages(
    response: Response | KeyedResponse,
    dim: int,
    threshold: float | None,
    samples: int,
    p0: float,
    seed: int,
    levels: int | None,
    probability: float | None,
) -> Iterator[SubsetResult]:
    dim, samples = whole_number("dim", dim, 1), whole_number("samples", samples, 4)
    check_target(threshold, probability)
    if threshold is None and levels is None and probability is None:
        raise InputError(
            "Say where subset simulation should stop: give `threshold`, `probability` or `levels`."
        )
    count = chain_count(samples, p0)
    most = level_count(count / samples, levels, probability)

    chains = _chains(response, dim, samples, count, seed)
    populations = [chains.first_level()]
    described = [_describe(populations[0], [])]
    while True:
        last = populations[-1]
        reached = threshold is not None and (last.y > threshold).sum() >= count
        finished = reached or len(populations) == most
        stalled = not finished and (last.y.min() == last.y.max() or last.next_threshold == math.inf)
        exceeding = _seed_mask(last) if threshold is None else last.y > threshold
        yield SubsetResult(
            _weigh(populations),
            np.concatenate(chains.responses),
            threshold,
            max(probability or 0.0, described[-1].probability * count / samples),
            tuple(described),
            math.hypot(described[-1].textbook_cov, _share_cov(exceeding, last)),
            bool(stalled),
            bool(finished or stalled),
        )
        if finished or stalled:
            return
        populations.append(chains.next_level(last))
        described.append(_describe(populations[-1], described))


def chain_count(samples: int, p0: float) -> int:
    if not 0 < p0 <= 0.5:
        raise InputError(f"`p0` must be above 0 and at most 0.5, not {p0}. Usual values are 0.1 and 0.2.")
    if samples * p0 < 2:
        raise InputError(f"{samples} samples a level with p0 = {p0} give under two chains. Raise `samples`.")
    return min(round(samples * p0), samples // 2)


def level_count(p0: float, levels: int | None, probability: float | None) -> int:
    """The levels of a run that meets no threshold first."""
    most = MOST_LEVELS if levels is None else whole_number("levels", levels, 1, MOST_LEVELS)
    if probability is None and levels is not None:
        return most
    needed = math.log(probability or SMALLEST_PROBABILITY) / math.log(p0)
    return max(1, min(most, math.ceil(needed - 1e-9)))


def chain_warnings(levels: Sequence[Level], stalled: bool) -> list[str]:
    found = []
    if stalled:
        found.append(
            f"Subset simulation stopped at level {len(levels) - 1}, where the response no longer rises: "
            "it is flat there, or failed evaluations fill the level."
        )
    if len(levels) > 1 and levels[-1].ancestors < _FEW_ANCESTORS:
        found.append(
            f"The last level descends from only {levels[-1].ancestors} of the first level's samples, so the "
            "intervals of the rarest levels are unreliable and a failure mode may have been missed. "
            "Raise `samples`."
        )
    if (flat := _flattening(levels)) is not None:
        found.append(
            f"The response flattens abruptly after level {flat}. The chains follow a way of failing that "
            "then barely rises, and may have left behind one that overtakes it, so the rarer levels cannot "
            "be trusted. Compare several seeds, or study each way of failing by itself."
        )
    stuck = [number for number, level in enumerate(levels) if level.acceptance < _LOW_ACCEPTANCE]
    if stuck:
        found.append(
            f"The chains of level {stuck[0]} accepted under {_LOW_ACCEPTANCE:.0%} of their moves. "
            "The response may be noisy, or depend on randomness that is not in u."
        )
    return found


def _flattening(levels: Sequence[Level]) -> int | None:
    """The first level whose threshold rose far more than those of the three or more levels after it."""
    thresholds = np.array([level.threshold for level in levels[1:]])
    rises = np.diff(thresholds[np.isfinite(thresholds)])
    flat = (at for at in range(len(rises) - 3) if rises[at + 1 :].max() < _FLATTENING * rises[at])
    return next((at + 2 for at in flat), None)


def _chains(
    response: Response | KeyedResponse, dim: int, samples: int, count: int, seed: int
) -> Chains | KeyedChains:
    if isinstance(response, KeyedResponse):
        return KeyedChains(response, Stream(seed, dim), samples, count)
    if 8 * count * dim > _MOST_SEED_BYTES:
        raise InputError(f"{count:,} chains in {dim:,} dimensions need over 4 GB. Lower `samples` or `p0`.")
    return Chains(response, dim, samples, count, generator(seed))


def _seed_mask(population: Population) -> NDArray[np.bool_]:
    mask = np.zeros(len(population.y), dtype=bool)
    mask[population.seeds] = True
    return mask


def _share_cov(inside: NDArray[np.bool_], population: Population) -> float:
    """The CoV of the share of a level that is `inside`, were its chains independent."""
    if not inside.any():
        return math.inf
    excess = np.bincount(population.chain, inside - inside.mean())
    return math.sqrt((excess**2).sum()) / int(inside.sum())


def _describe(population: Population, earlier: Sequence[Level]) -> Level:
    size = len(population.y)
    p0 = len(population.seeds) / size
    independent = (1 - p0) / (size * p0)
    descendants = np.bincount(population.ancestor, minlength=size)
    return Level(
        threshold=population.threshold,
        probability=p0 ** len(earlier),
        cov=math.sqrt(((descendants - 1.0) ** 2).sum()) / size,
        textbook_cov=math.sqrt(sum(independent * (1 + level.correlation) for level in earlier)),
        acceptance=population.acceptance,
        step=population.step,
        correlation=_share_cov(_seed_mask(population), population) ** 2 / independent - 1 if earlier else 0.0,
        ancestors=int(np.count_nonzero(descendants)),
    )


def _weigh(populations: Sequence[Population]) -> WeightedSamples:
    """Each level stands for the responses below the next; its seeds hand their weight to their chains."""
    size, count = len(populations[0].y), len(populations[0].seeds)
    parts = []
    for number, population in enumerate(populations):
        kept = np.ones(size, dtype=bool) if population is populations[-1] else ~_seed_mask(population)
        probability = np.full(int(kept.sum()), (count / size) ** number)
        resolution = probability / (count if number else size)
        parts.append((population.index[kept], probability / size, population.ancestor[kept], resolution))
    index, weight, group, resolution = (np.concatenate(column) for column in zip(*parts, strict=True))
    return WeightedSamples(index, weight, group, size, resolution)
