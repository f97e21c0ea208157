"""What the estimates assume, and how much of them rests on samples that cannot be trusted."""

import math

import numpy as np
from numpy.typing import NDArray

from campaign.estimates.figures import Cell, Column, Table
from campaign.estimates.loads import Loads, sea_states_per_year
from campaign.estimates.sampling.lasting import lasting_names
from campaign.estimates.sampling.line_failure import Failure
from campaign.estimates.sampling.weights import CLIMATE_DURATION, Sampling
from campaign.study import Study
from uq.sampling import WeightedSamples

_SAMPLING_ALONE = (
    "Intervals cover sampling error alone. They do not cover errors in the climate's tail, the model or the "
    "strength distribution."
)
_WITH_THE_CLIMATE = (
    "Values are for the best-fit climate. Total intervals cover sampling error and the distribution of Hs. "
    "They do not cover errors in any bound on Hs, in the period, wind and current that come with it, in the "
    "model or in the strength distribution, or a change of climate."
)


def assumptions(study: Study, loads: Loads, sampling: Sampling, with_strength: bool) -> list[str]:
    found = [_WITH_THE_CLIMATE if sampling.limits else _SAMPLING_ALONE]
    if loads.annual:
        found.append(counting_assumption(study, sampling.histories is not None))
    else:
        found.append("The study has no climate: probabilities are for one simulation, and are not annual.")
    if loads.annual and study.settings.current:
        found.append("The current is the study's own, and replaces any that the climate's file describes.")
    if with_strength:
        strength = loads.strength
        found.append(
            f"A line's strength is drawn once{' for the year' * loads.annual}: {strength.distribution}, "
            f"with mean {strength.bias:g} times the minimum breaking load (MBL) and CoV {strength.cov:g}. "
            "The sections of a line share one draw, and the correlation between lines is "
            f"{strength.correlation:g}. The mooring counts as failed when its first line breaks."
        )
    if loads.annual and (lasting := lasting_names(study)):
        found.append(
            f"Uncertain properties ({', '.join(lasting)}) are drawn anew for each sea state, not once for "
            "the year, which overstates the annual failure probability. The verdict's lower limit allows "
            "for that."
        )
    return found


def counting_assumption(study: Study, by_storms: bool) -> str:
    if by_storms:
        return (
            "Annual figures count each storm once, however many of its sea states exceed a load. Storms rise "
            'and fall as those of the record do. reliability.count = "sea-states" counts as design codes do.'
        )
    return (
        f"A year is taken as {sea_states_per_year(study):,.0f} independent sea states of "
        f"{study.settings.simulation.duration / 3600:.3g} h. Real storms last longer than one sea state, so "
        "the annual figures err on the safe side."
    )


def climate_warnings(study: Study, sampling: Sampling) -> list[str]:
    if not study.annual:
        return []
    certain = (
        "The intervals leave the climate out: its file states no uncertainty, although that is usually the "
        "largest error. A climate from `moorcast metocean fit` has one."
    )
    return [*([] if sampling.limits else [certain]), *_duration_warnings(study, sampling)]


def _duration_warnings(study: Study, sampling: Sampling) -> list[str]:
    duration = study.settings.simulation.duration
    if math.isclose(duration, CLIMATE_DURATION) or (sampling.histories and duration < CLIMATE_DURATION):
        return []
    effect = "more independent storms than the site has" if duration < CLIMATE_DURATION else "too few storms"
    return [
        f"Simulations last {duration:,.0f} s, but the climate describes 3-hour sea states. A year of such "
        f"simulations holds {effect}, so use the annual figures for comparison, not for design."
    ]


def flagged_samples(
    loads: Loads, samples: WeightedSamples, failure: Failure | None, level: float, level_name: str
) -> tuple[list[Table], list[str]]:
    """What failed and nonlinear samples contribute to the failure probability and to exceeding `level`."""
    kinds = {
        "Failed simulations": (loads.failed, "count as exceeding every tension and breaking every line"),
        "Samples outside linear hydrodynamics": (loads.outside_linear, "are used as they were computed"),
    }
    weight = samples.per_sample(len(loads.failed))
    rows: list[list[Cell]] = []
    warnings = []
    for kind, (flagged, treatment) in kinds.items():
        if not flagged.any():
            continue
        of_failure = failure.share_from(flagged) if failure else math.nan
        of_level = (
            _share(weight, flagged, (loads.response > level) | loads.failed)
            if not math.isnan(level)
            else math.nan
        )
        probability = float(weight[flagged].sum())
        rows.append([kind, int(flagged.sum()), probability, 100 * of_failure, 100 * of_level])
        shares = {"the failure probability": of_failure, f"the exceedances of {level_name}": of_level}
        parts = [f"{_percent(share)} of {what}" for what, share in shares.items() if not math.isnan(share)]
        effect = f" They make up {' and '.join(parts)}." if parts else ""
        if not probability:
            effect = " None has weight in these estimates, as with the pilot rounds of a method."
        warnings.append(f"{kind} ({flagged.sum():,}) {treatment}.{effect}")
    columns = [
        Column("kind", "Kind"),
        Column("samples", "Samples"),
        Column("probability", "Probability in one simulation", "1"),
        Column("share_of_failure", "Share of failure probability", "%"),
        Column("share_of_exceedances", f"Share of exceedances of {level_name}", "%"),
    ]
    title = "Failed simulations and samples outside linear hydrodynamics"
    return [Table("flagged", title, columns, rows, detail=True)] if rows else [], warnings


def _share(weight: NDArray[np.float64], part: NDArray[np.bool_], whole: NDArray[np.bool_]) -> float:
    total = weight[whole].sum()
    return float(weight[whole & part].sum() / total) if total else math.nan


def _percent(share: float) -> str:
    return "under 1 %" if share < 0.01 else f"{100 * share:.0f} %"
