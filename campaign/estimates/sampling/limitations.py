"""What the estimates assume, and how much of them rests on samples that cannot be trusted."""

import math

import numpy as np
from numpy.typing import NDArray

from campaign.estimates.figures import Cell, Column, Table
from campaign.estimates.loads import Loads
from campaign.estimates.sampling.line_failure import Failure
from campaign.study import Study
from uq.sampling import WeightedSamples

CLIMATE_DURATION = 10_800.0


def assumptions(study: Study, loads: Loads, with_strength: bool) -> list[str]:
    found = [
        "Intervals cover sampling error alone. They do not cover errors in the climate's tail, the model "
        "or the strength distribution."
    ]
    if loads.annual:
        hours = study.settings.simulation.duration / 3600
        found.append(
            f"A year is taken as {loads.exposures:,.0f} independent sea states of {hours:.3g} h. Real "
            "storms last longer than one sea state, so the annual figures err on the safe side."
        )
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
    lasting = [parameter.name for parameter in study.parameters if not parameter.per_sea_state]
    if loads.annual and lasting:
        found.append(
            f"Uncertain properties ({', '.join(lasting)}) are drawn anew for each sea state, "
            "not once for the year, which overstates the annual failure probability."
        )
    return found


def duration_warnings(study: Study) -> list[str]:
    duration = study.settings.simulation.duration
    if not study.annual or math.isclose(duration, CLIMATE_DURATION):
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
            effect = " None has weight in these estimates, as with the pilot rounds of guided sampling."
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
