"""Secant hyperplanes over rising thresholds, each placed so that it has the response's own tail probability.

For a tail F and a half-space H at the distance beta, P(F) = Phi(-beta) P(F | H) / P(H | F). Both shares are
measured, so an imperfect plane costs accuracy but brings little bias. The share of the previous tail that
passes the new threshold gives a second estimate, and the two are weighted by their variances.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from uq.reading import InputError
from uq.sampling.response import Response, check_target, whole_number
from uq.sampling.result import finish
from uq.sampling.weighted import Floats
from uq.tpelm_method.population import STEPS, Population
from uq.tpelm_method.result import Secant, TpelmResult

MAX_DIM = 5000
SAMPLES = (100, 2000)
SHARE = 1 / (STEPS + 1)
"""Of each threshold's tail, the part that passes the next."""

_MOST_THRESHOLDS = 30
_NEAR = 1.25
# A half-space this much likelier than the guess contains a nearly linear tail, so that the answer rests on
# the independent points and not on the chains.
_HALF_SPACE_FACTOR = 1.5
# Chains share ancestors, and so say less than as many independent ones, least of all about the directions
# in which a tail lies. These factors on their variances give 95 % coverage on the vessel and riser model.
_INFLATION_IN_PASSING, _INFLATION_IN_DIRECTION = 2.0, 8.0


def tpelm(
    response: Response,
    dim: int,
    *,
    threshold: float | None = None,
    probability: float | None = None,
    samples: int = 500,
    seed: int = 0,
    progress: Callable[[TpelmResult], object] | None = None,
) -> TpelmResult:
    """Estimate the tail of a response at one instant by tail probability equivalent linearisation (TPELM).

    At each of a rising series of thresholds, a linear support-vector classifier fits a hyperplane in
    standard normal space. Its normal defines an equivalent linear system. For the tail `F`, and the
    half-space `H` beyond a plane at the distance `beta`:

        P(F) = Phi(-beta) P(F | H) / P(H | F)

    Both conditional probabilities are sampled, and the result is combined with the fraction of the
    previous tail that exceeds the new threshold. Each threshold is about five times rarer than the one
    before. The run ends at `threshold` or near `probability`, whichever comes first.

    Args:
        response: A function that takes an array of shape (n, dim) of independent standard normal variables
            and returns n values. It returns +inf for a failed evaluation, which counts as an exceedance.
        dim: The number of standard normal variables.
        threshold: The value whose probability of exceedance is wanted, in the unit of the response.
        probability: The probability of exceedance near which to stop.
        samples: The evaluations for each threshold, from 100 to 2000. The plain samples that give the
            first direction cost as many.
        seed: The seed of the random numbers. The same seed gives the same points.
        progress: A function that is called with the result so far after each threshold.

    Returns:
        The tail probability and the hyperplane of each threshold.

    Raises:
        InputError: If an argument is out of range, or the response is NaN or has the wrong shape.

    References:
        The method is Alibrandi and Mosalam's. The correction by the two conditional probabilities is an
        addition to it.

    Examples:
        >>> import moorcast
        >>> result = moorcast.uq.tpelm(lambda u: u.sum(axis=1) / 3, 9, threshold=3.0)
        >>> round(result.last.beta, 1)  # the response is standard normal, so exactly 3
        3.0
    """
    return finish(tpelm_stages(response, dim, threshold, probability, samples, seed), progress)


def tpelm_stages(
    response: Response, dim: int, threshold: float | None, probability: float | None, samples: int, seed: int
) -> Iterator[TpelmResult]:
    check_target(threshold, probability)
    if threshold is None and probability is None:
        raise InputError("TPELM needs a `threshold` or a `probability` at which to stop.")
    chains = whole_number("samples", samples, *SAMPLES) // (STEPS + 1)
    population = Population(response, whole_number("dim", dim, 1, MAX_DIM), chains, seed)
    result = _start(population)
    log_p = variance = 0.0
    while not result.finished:
        y = population.states.y
        wanted = (probability or 0.0) / math.exp(log_p)
        level = min(_passed_by(y, min(max(wanted, SHARE), 0.9)), math.inf if threshold is None else threshold)
        if stalled := _reason_to_stop(y, level, len(result.secants)):
            yield replace(result, finished=True, stalled=stalled)
            return
        passed, passed_variance = _log_share((y > level).reshape(-1, chains), bool(result.secants))
        guess, variance = log_p + passed, variance + passed_variance
        beta = round(float(-ndtri_exp(min(guess + math.log(_HALF_SPACE_FACTOR), -1e-6))), 3)
        exceeds, along = population.advance(level, beta)
        log_p, variance = _corrected(guess, variance, beta, exceeds, (along > beta).mean(axis=0))
        plane, held = population.plane(level), float(np.mean(along > -ndtri_exp(log_p)))
        found = Secant(
            level, math.exp(log_p), math.sqrt(variance), plane.distance, plane.margin, held, plane.normal
        )
        result = replace(
            result,
            secants=(*result.secants, found),
            calls=population.calls,
            failed=population.failed,
            finished=level == threshold or wanted >= SHARE or found.pf <= _NEAR * (probability or 0.0),
        )
        yield result


def threshold_count(probability: float) -> int:
    """The thresholds that reaching a probability is expected to take."""
    return max(1, math.ceil(math.log(probability) / math.log(SHARE)))


def _start(population: Population) -> TpelmResult:
    y = population.states.y
    finite = y[np.isfinite(y)]
    mean, deviation = (float(finite.mean()), float(finite.std())) if len(finite) else (math.nan, math.nan)
    return TpelmResult((), _passed_by(y, 0.5), mean, deviation, population.calls, population.failed, False)


def _passed_by(y: Floats, share: float) -> float:
    return float(np.sort(y)[-1 - round(share * len(y))])


def _reason_to_stop(y: Floats, level: float, done: int) -> str:
    if level == math.inf:
        return "failed runs make up the tail from here on"
    if not (y > level).any():
        return f"no response passed {level:.6g}, where it may be flat or bounded"
    if done == _MOST_THRESHOLDS:
        return f"{done} thresholds reached only {level:.6g}, which is rarer than 1e-20"
    return ""


def _log_share(passes: np.ndarray, chained: bool) -> tuple[float, float]:
    """The logarithm of the share of (step, chain) that passes, and its variance."""
    shares = passes.mean(axis=0) if chained else passes.ravel()
    variance = float(shares.var() / (len(shares) * shares.mean() ** 2))
    return math.log(shares.mean()), variance * (_INFLATION_IN_PASSING if chained else 1.0)


def _corrected(
    guess: float, variance: float, beta: float, exceeds: np.ndarray, held: Floats
) -> tuple[float, float]:
    """Correct the guessed log probability by the overlap of tail and half-space."""
    if not (exceeds.any() and held.any()):
        return guess, variance
    measured = float(log_ndtr(-beta)) + math.log(exceeds.mean() / held.mean())
    # The independent points are stratified, so their variance is estimated from neighbours.
    noise = _log_variance(exceeds, float(np.mean(exceeds[1:] != exceeds[:-1])) / 2)
    noise += _INFLATION_IN_DIRECTION * _log_variance(held, float(held.var()))
    gain = variance / (variance + noise)
    return float(min(guess + gain * (measured - guess), 0.0)), float(gain * noise)


def _log_variance(shares: np.ndarray, variance: float) -> float:
    """The variance of the logarithm of the mean share. Half a miss is added, so that it is never zero."""
    return float((variance + 0.5 / len(shares)) / (len(shares) * shares.mean() ** 2))
