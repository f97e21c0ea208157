"""The method that a study names, and the inputs of its stored samples."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from campaign.methods.chaos import Chaos
from campaign.methods.damaged import Damaged
from campaign.methods.method import Method
from campaign.methods.replay import replay_inputs
from campaign.methods.response_surface import ResponseSurface
from campaign.methods.samplers import SAMPLERS
from campaign.methods.tpelm import Tpelm
from campaign.models import StudyModel, build_model
from campaign.store import Results
from campaign.study import Study

METHODS: dict[str, type[Method[Any]]] = {
    **SAMPLERS,
    "damaged": Damaged,
    "chaos": Chaos,
    "response-surface": ResponseSurface,
    "tpelm": Tpelm,
}


def method_of(study: Study) -> Method[Any]:
    return METHODS[study.method.name](study.method)


def recover_inputs(
    results: Results, samples: Sequence[int], columns: slice = slice(None), model: StudyModel | None = None
) -> NDArray[np.float64]:
    """The rows of `u` behind these samples, in the order given. Nothing is simulated."""
    model = model or build_model(results.study)
    return replay_inputs(method_of(results.study), model, results, samples, columns)
