"""Uncertain properties that a structure keeps all year, although each sample draws them anew."""

import numpy as np

from campaign.estimates.sampling.line_failure import Failure
from campaign.store import Results
from campaign.study import Study
from uq.sampling.breakage import Breakage

_NOTABLE = 0.5


def lasting_names(study: Study) -> list[str]:
    return [parameter.name for parameter in study.parameters if not parameter.per_sea_state]


def kept_over_redrawn(results: Results, failure: Failure) -> float:
    """The annual probability with those properties drawn once, over that with them drawn for each sea state.

    It is never above 1, since the probability of a first failure is concave in the rate of failures.
    """
    study, loads = results.study, failure.loads
    kept = [i for i, parameter in enumerate(study.parameters) if not parameter.per_sea_state]
    if not (kept and study.variables and loads.annual and failure.value > 0):
        return 1.0
    values = results.samples["parameter_value"].values[: results.settled]
    own = np.column_stack([study.parameters[i].distribution.to_normal(values[:, i]) for i in kept])
    factor = study.variables.factor[kept]
    normals = np.linalg.solve(np.linalg.cholesky(factor @ factor.T), np.nan_to_num(own).clip(-9, 9).T).T
    weight = failure.sampling.samples.per_sample(len(values))
    breakage = Breakage(weight, loads.utilisation, loads.strength, loads.exposures)
    return breakage.kept_over_redrawn(normals, failure.sampling.storms)


def lasting_warnings(study: Study, kept: float) -> list[str]:
    if kept > _NOTABLE:
        return []
    return [
        f"The annual failure probability is an upper bound, because {', '.join(lasting_names(study))} is "
        f"drawn anew for each sea state. Drawn once a year, it would be about {kept:.2g} times as large."
    ]
