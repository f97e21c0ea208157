"""The distributions of Hs that a record gives, each scored on the years that it has not seen."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from uq.metocean.fitting import height_families as families
from uq.metocean.fitting.height_sample import Blocks, HeightSample
from uq.metocean.fitting.posterior import Knowledge, posterior
from uq.metocean.fitting.storm_peaks import RecordedStorms
from uq.metocean.heights import HeightModel
from uq.metocean.parts import Floats
from uq.reading import InputError

_THRESHOLDS = (0.1, 0.05, 0.02, 0.01, 0.005, 0.002, 0.001)
_FEWEST_STORMS, _FEWEST_ROWS = 8, 30
_SCORED = np.array([0.9, 0.5, 0.1, 3e-2, 1e-2, 3e-3, 1e-3, 3e-4, 1e-4, 3e-5])
_MOST_FOLDS, _FOLDS_TO_SHOW = 25, 6
_DRAWS_IN_A_FOLD = 200

STORM_PEAKS = "Storm peaks"

Chosen = NDArray[np.bool_]
Fitter = Callable[[Chosen], HeightModel]
"""Fits the record without some of its blocks."""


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


def compare(
    blocks: Blocks,
    storms: RecordedStorms,
    knowledge: Knowledge,
    from_peaks: HeightModel | None,
    to_choose: bool = True,
) -> list[Candidate]:
    """`from_peaks` is the fit to the storm peaks of the whole record, if it has enough of them.

    Scores that are only shown, and not used `to_choose`, leave out several blocks at a time.
    """
    sample = blocks.sample()
    by_family = _fitters(sample, knowledge.upper_bound)
    fitters: dict[str, Fitter] = {
        label: partial(_from_hours, blocks, fit) for label, fit in by_family.items()
    }
    models = {label: fit(sample) for label, fit in by_family.items()}
    if from_peaks is not None:
        # Stated return values are left out of the folds, so that the score is that of the record alone.
        unaided = Knowledge(knowledge.shape, knowledge.upper_bound)
        fitters[STORM_PEAKS], models[STORM_PEAKS] = partial(_from_peaks, blocks, storms, unaided), from_peaks
    levels = _SCORED[_SCORED * sample.total >= 2 * sample.step]
    folds = np.arange(len(blocks)) % (_MOST_FOLDS if to_choose else _FOLDS_TO_SHOW)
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
    for (label, model), loss, contender in zip(models.items(), losses.sum(axis=1), contenders, strict=True):
        misfit = np.mean(np.abs(model.exceeded(levels) / sample.exceeded(levels) - 1))
        candidates.append(Candidate(label, model, float(loss), float(misfit), bool(contender)))
    return candidates


def choose(candidates: list[Candidate], family: str | None) -> Candidate:
    """The fit to storm peaks, unless a family is named or the record has too few storms.

    Otherwise, of those that predict unseen years as well as any, the one nearest to the record.
    """
    if family is None and candidates[-1].label == STORM_PEAKS:
        return candidates[-1]
    allowed = [one for one in candidates if family in (None, one.model.family)]
    if not allowed:
        raise InputError(f"A Pareto tail needs at least {_FEWEST_STORMS} storms. Choose another tail.")
    return min(allowed, key=lambda one: (0, one.misfit) if one.contender else (1, one.loss))


def _from_peaks(
    blocks: Blocks, storms: RecordedStorms, knowledge: Knowledge, left_out: Chosen
) -> HeightModel:
    kept = storms.taken(~left_out[blocks.of_row[storms.rows]])
    return posterior(blocks.without(left_out), kept, knowledge, _DRAWS_IN_A_FOLD, seed=0).best_fit()


def _from_hours(blocks: Blocks, fit: Callable[[HeightSample], HeightModel], left_out: Chosen) -> HeightModel:
    return fit(blocks.sample(np.where(left_out, 0.0, 1.0)))


def _fitters(sample: HeightSample, bound: float | None) -> dict[str, Callable[[HeightSample], HeightModel]]:
    fitters: dict[str, Callable[[HeightSample], HeightModel]] = {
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


def _held_out_loss(fit: Fitter, blocks: Blocks, left_out: Chosen, levels: Floats) -> float:
    """The pinball loss on these blocks of a fit to the others, beyond that of the record's own quantiles."""
    whole, hours = blocks.sample(), left_out @ blocks.hours

    def pinball(quantiles: Floats) -> Floats:
        return np.asarray(
            hours.sum() * quantiles + np.maximum(blocks.heights - quantiles[:, None], 0) @ hours / levels
        )

    predicted, seen = fit(left_out).exceeded(levels), whole.exceeded(levels)
    return float(np.mean((pinball(predicted) - pinball(seen)) / seen) / whole.total)
