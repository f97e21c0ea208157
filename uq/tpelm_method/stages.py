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
from uq.sampling.response import Response, check_aim, whole_number
from uq.sampling.weighted import Floats
from uq.tpelm_method.population import STEPS, Population
from uq.tpelm_method.result import Secant, TpelmResult
from uq.variables.calling import announce

MAX_DIM = 5000
SAMPLES = (100, 2000)
SHARE = 1 / (STEPS + 1)
"""Of each threshold's tail, the part that passes the next."""

_MOST_THRESHOLDS = 30
_NEAR = 1.25
# A half-space this much likelier than the guess contains a nearly linear tail, so that the answer rests on
# the independent points and not on the chains.
_ROOMIER = 1.5
# Chains share ancestors, and so say less than as many independent ones, least of all about the directions
# in which a tail lies. These factors on their variances give 95 % coverage on the vessel and riser model.
_KINSHIP_IN_PASSING, _KINSHIP_IN_DIRECTION = 2.0, 8.0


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
    """The tail of a response at one instant, and an equivalent linear system at each threshold on the way.

    Each threshold is five times rarer than the last and costs `samples` runs, as do the plain samples that
    give the first direction. The run ends at `threshold` or near `probability`, whichever comes first.
    """
    for result in tpelm_stages(response, dim, threshold, probability, samples, seed):
        if progress is not None:
            progress(result)
    announce(result.warnings)
    return result


def tpelm_stages(
    response: Response, dim: int, threshold: float | None, probability: float | None, samples: int, seed: int
) -> Iterator[TpelmResult]:
    check_aim(threshold, probability)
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
        if stalled := _obstacle(y, level, len(result.secants)):
            yield replace(result, finished=True, stalled=stalled)
            return
        passed, passed_variance = _log_share((y > level).reshape(-1, chains), bool(result.secants))
        guess, variance = log_p + passed, variance + passed_variance
        beta = round(float(-ndtri_exp(min(guess + math.log(_ROOMIER), -1e-6))), 3)
        exceeds, along = population.advance(level, beta)
        log_p, variance = _bridged(guess, variance, beta, exceeds, (along > beta).mean(axis=0))
        plane, held = population.plane(level), float(np.mean(along > -ndtri_exp(log_p)))
        found = Secant(
            level,
            math.exp(log_p),
            math.sqrt(variance),
            plane.distance,
            plane.margin,
            held,
            plane.normal,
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


def _obstacle(y: Floats, level: float, done: int) -> str:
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
    return math.log(shares.mean()), variance * (_KINSHIP_IN_PASSING if chained else 1.0)


def _bridged(
    guess: float, variance: float, beta: float, exceeds: np.ndarray, held: Floats
) -> tuple[float, float]:
    """Correct the guessed log probability by the overlap of tail and half-space."""
    if not (exceeds.any() and held.any()):
        return guess, variance
    measured = float(log_ndtr(-beta)) + math.log(exceeds.mean() / held.mean())
    # The independent points are stratified, so their scatter is that between neighbours.
    noise = _log_variance(exceeds, float(np.mean(exceeds[1:] != exceeds[:-1])) / 2)
    noise += _KINSHIP_IN_DIRECTION * _log_variance(held, float(held.var()))
    gain = variance / (variance + noise)
    return float(min(guess + gain * (measured - guess), 0.0)), float(gain * noise)


def _log_variance(shares: np.ndarray, scatter: float) -> float:
    """Of their mean. Half a miss is allowed for, so that no share claims to be exact."""
    return float((scatter + 0.5 / len(shares)) / (len(shares) * shares.mean() ** 2))
