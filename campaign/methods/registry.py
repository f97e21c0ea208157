"""The method that a study names, and the inputs of its stored samples."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from campaign.methods.chaos import Chaos
from campaign.methods.damaged import Damaged
from campaign.methods.hindcast import Hindcast
from campaign.methods.method import Method
from campaign.methods.repeat import Repeat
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
    "hindcast": Hindcast,
    "repeat": Repeat,
    "chaos": Chaos,
    "response-surface": ResponseSurface,
    "tpelm": Tpelm,
}


def method_of(study: Study) -> Method[Any]:
    return METHODS[study.method.name](study.method)


def recover_inputs(
    results: Results, samples: Sequence[int], columns: slice = slice(None), model: StudyModel | None = None
) -> NDArray[np.float64]:
    """Recover the random inputs of stored samples, without simulating anything.

    The inputs are too large to store, so the method is run again against the stored results.

    Args:
        results: The campaign, from `open_results` or `run_study`.
        samples: The numbers of the samples, counted from 0.
        columns: The columns of the input vector `u` to return. By default, all of them.
        model: The study's model from `build_model`, to save building it again.

    Returns:
        The standard normal inputs `u` (dimensionless), with one row per sample in the order given.

    Raises:
        InputError: If the campaign has no sample with one of these numbers.
    """
    model = model or build_model(results.study)
    return replay_inputs(method_of(results.study), model, results, samples, columns)
