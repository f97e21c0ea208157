"""Simulating chosen values of the parameters, with the same random waves at each."""

import numpy as np

from campaign.estimates.surrogates.runs import READ
from campaign.methods.context import Context
from campaign.models import StudyModel
from campaign.models.contract import Rows
from solvers.arrays import Floats
from uq.sampling.response import generator, rows_per_call


def simulate(
    model: StudyModel, context: Context, normals: Floats, count: int, directions: np.ndarray | None = None
) -> Rows:
    """Each row of the parameters' `normals` in `count` realisations, which the study's seed fixes."""
    inputs, parts = model.inputs, []
    shared = generator(model.study.method.seed).standard_normal((count, model.dim))
    for first in range(0, len(normals) * count, step := rows_per_call(model.dim)):
        point, realisation = np.divmod(np.arange(first, min(first + step, len(normals) * count)), count)
        u = shared[realisation]
        u[:, inputs.parameters] = normals[point]
        u[:, inputs.climate] = 0 if directions is None else directions[point, None]
        parts.append(context.evaluate(u))
    return {name: np.concatenate([part[name] for part in parts]) for name in READ if name in parts[0]}
