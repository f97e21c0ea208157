"""Recovering the inputs of stored samples, which are too large to keep, by running the method again."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from campaign.methods.method import Method
from campaign.models import StudyModel
from campaign.models.contract import Rows
from campaign.store import Results
from campaign.store.digest import first_differing, input_digests, other_inputs, replay_mismatch
from uq.reading import InputError
from uq.sampling.points import Points
from uq.sampling.walks import Walks


def replay_inputs(
    method: Method[Any],
    model: StudyModel,
    results: Results,
    samples: Sequence[int],
    columns: slice = slice(None),
) -> NDArray[np.float64]:
    """The rows of `u` behind these samples, in the order given. Nothing is simulated."""
    wanted = np.asarray(samples, dtype=np.intp).reshape(-1)
    size = results.samples.sizes["sample"]
    if (outside := wanted[(wanted < 0) | (wanted >= size)]).size:
        held = f"samples 0 to {size - 1}" if size else "no samples yet"
        raise InputError(f"There is no sample {outside[0]} in {results.directory}: it holds {held}.")
    replay = _Replay(results, model, wanted, columns)
    if (points := method.points_of(model, replay.stream, wanted)) is not None:
        replay.require_same_inputs(wanted, points)
        return _columns_of(points, columns)
    if wanted.size:
        with suppress(_Found):
            method.run(model, replay)
            raise replay_mismatch(results.path, f"it ends after {replay.count} samples")
    return replay.found


def _columns_of(u: NDArray[np.float64] | Points, columns: slice) -> NDArray[np.float64]:
    if not isinstance(u, Points):
        return u[:, columns]
    wanted = np.arange(u.stream.dim)[columns]
    return u.normals(int(wanted.max(initial=0)) + 1)[:, wanted]


class _Found(BaseException):
    """Stops the method once it has asked for the last wanted sample."""


class _Replay:
    """A context that answers from stored results."""

    def __init__(self, results: Results, model: StudyModel, wanted: NDArray[np.intp], columns: slice) -> None:
        self.count, self.stream = 0, int(results.samples.attrs.get("stream", 1))
        self.found = np.empty((wanted.size, len(range(model.dim)[columns])))
        self._path = results.path
        self._names = (*model.layout.variables, "status", "reason")
        self._stored = results.samples.variables
        self._wanted, self._columns = wanted, columns

    def evaluate(self, u: NDArray[np.float64] | Points, names: Sequence[str] | None = None) -> Rows:
        start, self.count = self.count, self.count + len(u)
        samples = np.arange(start, min(self.count, len(self._stored["status"])))
        self.require_same_inputs(samples, u[: len(samples)])
        here = (self._wanted >= start) & (self._wanted < self.count)
        if here.any():
            self.found[here] = _columns_of(u[self._wanted[here] - start], self._columns)
        if self.count > self._wanted.max():
            raise _Found
        return self._rows(samples, names or self._names)

    def require_same_inputs(self, samples: NDArray[np.intp], u: NDArray[np.float64] | Points) -> None:
        if (
            row := first_differing(self._rows(samples, ("status", "input_digest")), input_digests(u))
        ) is not None:
            raise other_inputs(self._path, int(samples[row]))

    def prepare(self, walks: Walks) -> None:
        pass

    def announce(self, stage: str, planned_total: int | None = None) -> None:
        pass

    def publish(self, name: str, table: xr.Dataset) -> None:
        pass

    def _rows(self, samples: NDArray[np.intp], names: Sequence[str]) -> Rows:
        return {name: self._stored[name][samples].values for name in names if name in self._stored}
