"""Choosing among the distributions of Hs by cross-validation, and the chosen one's uncertainty."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from itertools import cycle

import numpy as np

from uq.metocean.fitting import height_families as families
from uq.metocean.fitting.height_sample import Blocks, HeightSample
from uq.metocean.heights import HeightModel
from uq.metocean.parts import Floats
from uq.reading import InputError

_THRESHOLDS = (0.1, 0.05, 0.02, 0.01, 0.005, 0.002, 0.001)
_FEWEST_STORMS, _FEWEST_ROWS = 8, 30
_SCORED = np.array([0.9, 0.5, 0.1, 3e-2, 1e-2, 3e-3, 1e-3, 3e-4, 1e-4, 3e-5])
_MOST_FOLDS = 25

Fitter = Callable[..., HeightModel]


@dataclass(frozen=True, eq=False)
class Candidate:
    """One distribution of Hs, fitted to the record and scored.

    `loss` is the excess quantile loss on years left out of the fit, and `misfit` the error on the whole
    record. Both are fractions of Hs. `contender` says whether the loss is within a standard error of the
    smallest.
    """

    label: str
    model: HeightModel
    loss: float
    misfit: float
    contender: bool
    refit: Fitter = field(repr=False)


def compare(blocks: Blocks, bound: float | None) -> list[Candidate]:
    sample = blocks.sample()
    fitters = _fitters(sample, bound)
    levels = _SCORED[_SCORED * sample.total >= 2 * sample.step]
    folds = np.arange(len(blocks)) % _MOST_FOLDS
    losses = np.array(
        [
            [_held_out_loss(fit, blocks, folds == k, levels) for k in np.unique(folds)]
            for fit in fitters.values()
        ]
    )
    # Years differ far more than candidates do, so the error is that of the paired differences.
    behind = losses - losses[np.argmin(losses.sum(axis=1))]
    contenders = behind.sum(axis=1) <= behind.std(axis=1, ddof=1) * np.sqrt(losses.shape[1])
    candidates = []
    for (label, fit), loss, contender in zip(fitters.items(), losses.sum(axis=1), contenders, strict=True):
        model = fit(sample)
        misfit = np.mean(np.abs(model.exceeded(levels) / sample.exceeded(levels) - 1))
        candidates.append(Candidate(label, model, float(loss), float(misfit), bool(contender), fit))
    return candidates


def choose(candidates: list[Candidate], family: str | None) -> Candidate:
    """Of those that predict unseen years as well as any, the one nearest to the record."""
    allowed = [one for one in candidates if family in (None, one.model.family)]
    if not allowed:
        raise InputError(f"A Pareto tail needs at least {_FEWEST_STORMS} storms. Choose another tail.")
    return min(allowed, key=lambda one: (0, one.misfit) if one.contender else (1, one.loss))


def resample(candidates: list[Candidate], blocks: Blocks, count: int, seed: int) -> list[HeightModel]:
    """Block bootstrap: refit the candidates in turn to whole blocks drawn with replacement."""
    random = np.random.default_rng(seed)
    draws = random.multinomial(len(blocks), np.full(len(blocks), 1 / len(blocks)), count)
    models = []
    for candidate, counts in zip(cycle(candidates), draws):
        # The prior is uncertain too. Held at zero, it would make the refits agree too well.
        prior = {"prior_shape": random.normal(0, families.SHAPE_PRIOR_STD)}
        options = prior if candidate.model.family == "pareto-tail" else {}
        sample = blocks.sample(counts.astype(float)).with_new_peaks(random, candidate.model.upper_bound)
        models.append(candidate.refit(sample, **options))
    return models


def _fitters(sample: HeightSample, bound: float | None) -> dict[str, Fitter]:
    fitters: dict[str, Fitter] = {
        "Ochi-Whalen": partial(families.fit_ochi_whalen, bound=bound),
        "3-parameter Weibull": partial(families.fit_weibull, bound=bound),
        "Exponentiated Weibull": partial(families.fit_exponentiated_weibull, bound=bound),
    }
    for share in _THRESHOLDS:
        storms, rows = sample.storms_above(float(sample.exceeded(share))), share * sample.total / sample.step
        if storms >= _FEWEST_STORMS and rows >= _FEWEST_ROWS:
            label = f"Pareto, top {100 * share:g} %"
            fitters[label] = partial(families.fit_pareto_tail, bound=bound, probability=share)
    return fitters


def _held_out_loss(fit: Fitter, blocks: Blocks, left_out: Floats, levels: Floats) -> float:
    """The pinball loss on these blocks of a fit to the others, beyond that of the record's own quantiles."""
    whole, hours = blocks.sample(), left_out @ blocks.hours

    def pinball(quantiles: Floats) -> Floats:
        return np.asarray(
            hours.sum() * quantiles + np.maximum(blocks.heights - quantiles[:, None], 0) @ hours / levels
        )

    predicted, seen = fit(blocks.sample(1.0 - left_out)).exceeded(levels), whole.exceeded(levels)
    return float(np.mean((pinball(predicted) - pinball(seen)) / seen) / whole.total)
