"""The last check on a model's results before they are stored."""

import numpy as np
from numpy.typing import NDArray

from campaign.errors import CampaignError
from campaign.models.contract import Layout, Rows, Status
from uq.reading import InputError

_REASON_LENGTH = 1000


def checked_rows(rows: Rows, layout: Layout, samples: NDArray[np.int64]) -> Rows:
    """The layout's variables, status and reason, with every failure an exceedance that has a reason."""
    count = len(samples)
    shapes = {**row_shapes(layout), "status": (), "reason": ()}
    for name, shape in shapes.items():
        if name not in rows or np.shape(rows[name]) != (count, *shape):
            raise CampaignError(f"The model did not return {name!r} with shape {(count, *shape)}.")
    status = np.asarray(rows["status"])
    if not ((status > Status.PENDING) & (status <= max(Status))).all():
        raise CampaignError("The model returned a status that is neither a success nor a failure.")
    failed = status >= Status.NO_EQUILIBRIUM
    response = np.where(failed, np.inf, rows["response"])
    if np.isnan(response).any():
        sample = samples[int(np.argmax(np.isnan(response)))]
        raise InputError(f"The response of sample {sample} is NaN. It must be a number, or a stated failure.")
    reason = np.array(rows["reason"], dtype=object)
    for row in np.flatnonzero(reason != ""):
        reason[row] = _storable(str(reason[row]))
    for row in np.flatnonzero(failed & (reason == "")):
        reason[row] = Status(status[row]).name.lower().replace("_", " ")
    return {name: np.asarray(rows[name]) for name in shapes} | {"response": response, "reason": reason}


def row_shapes(layout: Layout) -> dict[str, tuple[int, ...]]:
    sizes = {coordinate.dim: len(coordinate.values) for coordinate in layout.coordinates.values()}
    return {name: tuple(sizes[dim] for dim in variable.dims) for name, variable in layout.variables.items()}


def _storable(text: str) -> str:
    """An outside solver's message may be of any length and encoding."""
    return text[:_REASON_LENGTH].replace("\0", " ").encode(errors="replace").decode()
