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
from campaign.store.digest import input_digests, replay_mismatch, require_same_inputs
from uq.reading import InputError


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
    if wanted.size:
        with suppress(_Found):
            method.run(model, replay)
            raise replay_mismatch(results.path, f"it ends after {replay.count} samples")
    return replay.found


class _Found(BaseException):
    """Stops the method once it has asked for the last wanted sample."""


class _Replay:
    """A context that answers from stored results."""

    def __init__(self, results: Results, model: StudyModel, wanted: NDArray[np.intp], columns: slice) -> None:
        self.count = 0
        self.found = np.empty((wanted.size, len(range(model.dim)[columns])))
        self._path = results.path
        self._names = (*model.layout.variables, "status", "reason")
        self._stored = {
            str(name): variable.values
            for name, variable in results.samples.variables.items()
            if "sample" in variable.dims
        }
        self._wanted, self._columns = wanted, columns

    def evaluate(self, u: NDArray[np.float64]) -> Rows:
        start, self.count = self.count, self.count + len(u)
        stored = {name: column[start : self.count] for name, column in self._stored.items()}
        require_same_inputs(self._path, stored, input_digests(u[: len(stored["status"])]))
        here = (self._wanted >= start) & (self._wanted < self.count)
        self.found[here] = u[self._wanted[here] - start, self._columns]
        if self.count > self._wanted.max():
            raise _Found
        return {name: stored[name].copy() for name in self._names if name in stored}

    def announce(self, stage: str, planned_total: int | None = None) -> None:
        pass

    def publish(self, name: str, table: xr.Dataset) -> None:
        pass
