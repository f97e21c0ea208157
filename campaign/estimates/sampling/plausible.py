"""The failure probability over all the climates that the records leave plausible."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr

from campaign.estimates.figures import Figure
from campaign.estimates.sampling.line_failure import Failure
from campaign.estimates.sampling.weights import rarity
from campaign.study import Study
from uq.metocean.heights import HeightModel
from uq.sampling.breakage import Breakage
from uq.sampling.clustering import Clustering
from uq.sampling.weighted import Z_95, Floats

_CLASSES = 400  # of Hs, within each of which one factor reweights the samples
_HIGHEST_SEA = 25.0  # m; no higher Hs has been measured
_MOST_OF_DEPTH = 0.6  # Seas higher than this share of the depth break.
_NOTABLE_SHARE = 0.01


def predictive_failure(failure: Failure) -> Failure:
    assert failure.sampling.seas is not None
    heights = failure.sampling.seas.climate.predictive().hs
    return Failure.estimate(failure.loads, failure.sampling.with_heights(heights))


def chance_of_meeting(predictive: Failure, target: float) -> Figure:
    """The share of the plausible climates in which the probability is below the target.

    Its interval puts every climate's probability at the upper, and then the lower, sampling limit.
    """
    found, unseen = predictive.found.any_line, predictive.found.beyond_reach
    lower, upper = found.interval
    by_draw = _relative_by_draw(predictive) if found.value > 0 else np.ones(200)
    highest, lowest = by_draw * max(upper - unseen, found.value) + unseen, by_draw * lower
    error = math.log(max(upper - unseen, 1.001 * found.value) / found.value) / Z_95 if found.value else 1.0
    met = ndtr(-np.log(np.maximum(by_draw * found.value / target, 1e-300)) / error)
    # Half a draw is held back at either end, since a finite number of draws proves no certainty.
    value, least, most = (
        (one.sum() + 0.5) / (len(met) + 1) for one in (met, highest <= target, lowest <= target)
    )
    unknown = predictive.limited and upper > target
    return Figure(
        "chance_of_meeting_target",
        f"Chance that the target of {target:.2g} is met",
        math.nan if unknown else float(value),
        (float(min(least, value)), float(max(most, value))),
        note="not resolved by these samples" if unknown else "",
    )


def failure_coverage_warnings(severe: Failure, target: float) -> list[str]:
    """Say if the samples leave the severe climate's probability in doubt, and it may miss the target."""
    in_doubt = severe.loose and severe.found.any_line.interval[1] > target
    return _not_covered(severe.sampling.advice) if in_doubt else []


def return_coverage_warnings(figures: Sequence[Figure], advice: str) -> list[str]:
    """Say if a return value has an upper limit in the best-fit climate, but none in the severe one."""
    open_ended = any(
        one.interval and one.total_interval and one.interval[1] < one.total_interval[1] == math.inf
        for one in figures
        if one.units != "1"
    )
    return _not_covered(advice) if open_ended else []


def _not_covered(advice: str) -> list[str]:
    return [
        "The samples do not cover all the plausible climates: too few of them reach the storms of the severe "
        f"ones. The upper limits allow for this, and are higher than they need be. {advice}"
    ]


def range_warnings(predictive: Failure, study: Study) -> list[str]:
    """Say how much of the answer comes from seas that the solver cannot stand for."""
    seas = predictive.sampling.seas
    if seas is None or not study.uses_solver:
        return []
    depth = study.mooring.depth if study.settings.response.uses_mooring else math.inf
    highest = min(_HIGHEST_SEA, _MOST_OF_DEPTH * depth)
    beyond = (seas.hs > highest) & ~predictive.loads.failed
    if not beyond.any() or not (share := predictive.share_from(beyond)) > _NOTABLE_SHARE:
        return []
    return [
        f"Seas with Hs above {highest:.3g} m make up {100 * share:.0f} % of the predictive failure "
        "probability. They are beyond the range of the solver, and perhaps of the site. If the depth or the "
        "fetch limits Hs, give that limit as hs.upper_bound in the climate."
    ]


def _relative_by_draw(predictive: Failure) -> Floats:
    """The failure probability in each plausible climate, over the predictive one."""
    loads, sampling = predictive.loads, predictive.sampling
    assert sampling.seas and sampling.heights and sampling.seas.climate.plausible_heights
    models: list[HeightModel] = [sampling.heights, *sampling.seas.climate.plausible_heights.draws]
    hs = np.nan_to_num(sampling.seas.hs)
    edges = np.linspace(0, hs.max(), _CLASSES + 1)
    shares = np.array([-np.diff(model.exceedance(edges)) for model in models]).clip(0)
    ratios = np.divide(shares, shares[0], out=np.ones_like(shares), where=shares[0] > 0)
    storms = None
    if sampling.histories:
        rarities = np.array([rarity(model, edges[1:] - edges[1] / 2) for model in models])
        storms = Clustering(rarities, sampling.histories.storms_per_sea_state)
    breakage = Breakage(
        sampling.samples.per_sample(len(hs)), loads.utilisation, loads.strength, loads.exposures
    )
    found = breakage.in_classes(np.searchsorted(edges[1:-1], hs), ratios, storms)
    return np.asarray(found[1:] / found[0]) if found[0] > 0 else np.ones(len(found) - 1)
