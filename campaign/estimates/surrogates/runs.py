"""The runs that a surrogate is fitted to, and the studies that it can stand for."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from campaign.estimates.surrogates.limits import Limit
from campaign.models.contract import Rows, Status
from campaign.store import Results
from campaign.study import Study
from solvers.arrays import Floats
from uq.reading import InputError
from uq.variables import Variables
from uq.variables.calling import describe_point

_REALISATIONS = 8
READ = ("status", "reason", "parameter_value", "response", "section_max", "outside_linear")


@dataclass(frozen=True)
class Runs:
    """`maxima` is by limit, point and realisation. `failure` describes the failed runs, if there are any."""

    points: Floats
    maxima: Floats
    failure: str = ""


def variables_of(study: Study) -> Variables:
    """The study's uncertain parameters. Raises InputError if no surrogate of them can represent the study."""
    method = f"The method {study.method.name}"
    require_one_sea_state(study)
    if study.settings.response.riser:
        raise InputError(f"{method} is for maxima, and the riser model gives one instant. Use tpelm.")
    if study.variables is None:
        raise InputError(
            f"{method} needs uncertain parameters. Give a number as a distribution, as in "
            'depth = {distribution = "normal", mean = 30, deviation = 2}.'
        )
    return study.variables


def require_one_sea_state(study: Study) -> None:
    method = f"The method {study.method.name}"
    if study.annual:
        raise InputError(
            f"{method} works in one design sea state. Replace [climate] by [sea_state], or use guided or "
            "subset for annual figures."
        )
    if study.settings.damage.break_at_strength:
        raise InputError(f"{method} needs a smooth response. Remove damage.break_at_strength.")


def has_random_waves(study: Study) -> bool:
    if not study.settings.response.uses_mooring:
        return study.settings.response.normals > 0
    seas = [each.settings.sea_state for each in study.by_direction or (study,)]
    return any(sea and (sea.hs or (sea.gusts and sea.wind_speed)) for sea in seas)


def realisation_count(study: Study, given: int | None) -> int:
    if has_random_waves(study):
        return given or _REALISATIONS
    if given not in (None, 1):
        raise InputError(
            "method.realisations would repeat the same run: the study has no random waves or gusts, "
            "and no response.normals. Remove it."
        )
    return 1


def stored_rows(results: Results) -> Rows:
    return {name: results.samples[name].values[: results.settled] for name in READ if name in results.samples}


def read_runs(rows: Rows, span: slice, count: int, limits: Sequence[Limit], names: Sequence[str]) -> Runs:
    points, failed = (
        rows["parameter_value"][span],
        np.flatnonzero(rows["status"][span] >= Status.NO_EQUILIBRIUM),
    )
    columns = [
        rows["response"][span] if limit.section is None else rows["section_max"][span, limit.section]
        for limit in limits
    ]
    failure = ""
    if len(failed):
        failure = (
            f"{len(failed):,} of its {len(points):,} simulations failed, the first at "
            f"{describe_point(names, points[failed[0]])} ({rows['reason'][span][failed[0]]})"
        )
    return Runs(points[::count], np.reshape(columns, (len(limits), -1, count)), failure)


def run_warnings(study: Study, rows: Rows, count: int) -> list[str]:
    found = []
    if count == 1 and has_random_waves(study):
        found.append(
            "One realisation stands for the random sea, so the variability of the maxima is left out and "
            "every figure depends on the seed. Raise method.realisations."
        )
    if flagged := int(np.sum(rows.get("outside_linear", 0))):
        found.append(
            f"{flagged:,} of {len(rows['status']):,} simulations left the range of linear hydrodynamics, "
            "and went into the estimates as they were computed."
        )
    return found
