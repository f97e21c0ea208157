"""The context that a running method sees: stored samples return at once, and the rest are simulated."""

import re
import time
from collections.abc import Generator
from contextlib import closing
from typing import Protocol

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from campaign.errors import CampaignError
from campaign.models.contract import Model, Rows, Status
from campaign.running.dispatch import Arrivals
from campaign.running.interrupts import Interrupts
from campaign.running.progress import Progress
from campaign.running.rows import checked_rows
from campaign.running.run_record import RunRecord
from campaign.store.digest import input_digests, replay_mismatch, require_same_inputs
from campaign.store.writer import Writer

_WRITE_SHARE = 0.02  # Of the driver's time. Results that arrive meanwhile are written together.
_WRITE_GAPS = (0.1, 5.0)
_COMMIT_GAP = 10.0


class Executor(Protocol):
    def simulate(self, u: NDArray[np.float64], rows: NDArray[np.intp], label: str) -> Generator[Arrivals]:
        """Simulate these rows of `u`, yielding at least a few times a second."""


class Evaluator:
    """Nothing is written until a sample is missing, so a resumed method that diverges changes nothing."""

    def __init__(
        self,
        writer: Writer,
        model: Model,
        executor: Executor,
        run_record: RunRecord,
        progress: Progress,
        interrupts: Interrupts,
    ) -> None:
        self.count = 0
        self._writer, self._model, self._executor = writer, model, executor
        self._run_record, self._progress, self._interrupts = run_record, progress, interrupts
        self._write_due = self._commit_due = 0.0

    def evaluate(self, u: NDArray[np.float64]) -> Rows:
        self._interrupts.check()
        u, digests = self._checked(u)
        start, stop = self.count, self.count + len(u)
        stored = self._writer.fetch(start, stop)
        require_same_inputs(self._writer.store, stored, digests)
        missing = np.flatnonzero(stored["status"] == Status.PENDING)
        self._progress.asked = stop
        self._progress.done += len(u) - missing.size
        self._progress.failed += _failures(stored)
        if missing.size:
            self._run_record.open()
            self._writer.size = max(self._writer.size, stop)
            self._simulate(u, missing, digests)
            stored = self._writer.fetch(start, stop)
        self.count = stop
        self._writer.size = max(self._writer.size, stop)
        self._writer.manifest.settled = max(self._writer.manifest.settled, stop)
        with self._interrupts.deferred():
            self._writer.release(stop)
        return {name: stored[name] for name in (*self._model.layout.variables, "status", "reason")}

    def announce(self, stage: str, planned_total: int | None = None) -> None:
        self._progress.begin(stage)
        self._writer.manifest.stage = stage
        if planned_total is not None:
            self._progress.planned = self._writer.manifest.planned = int(planned_total)

    def publish(self, name: str, table: xr.Dataset) -> None:
        if not re.fullmatch(r"[a-z0-9_]+", name):
            raise ValueError(f"A table's name has only lower-case letters, digits and _, unlike {name!r}.")
        self._writer.set_table(name, table)

    def save(self) -> None:
        """Write all that is still in memory, if this run has added anything."""
        if self._run_record.is_open:
            self._commit()

    def finish(self) -> None:
        """Mark the campaign as complete, once its method has returned."""
        if self.count < self._writer.size:
            raise replay_mismatch(
                self._writer.store, f"it ends after {self.count} of {self._writer.size} samples"
            )
        self._writer.manifest.planned = self.count
        self._commit(complete=True)

    def _commit(self, *, complete: bool = False) -> None:
        with self._interrupts.deferred():
            self._run_record.update()
            self._writer.commit(complete=complete)
        self._commit_due = time.monotonic() + _COMMIT_GAP

    def _checked(self, u: NDArray[np.float64]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        u = np.asarray(u, dtype=np.float64)
        if u.ndim != 2 or u.shape[1] != self._model.dim:
            raise ValueError(f"The model takes points of shape (n, {self._model.dim}), not {u.shape}.")
        digests = input_digests(u)
        if not np.isfinite(digests).all():
            raise CampaignError("The method asked for a point that is not finite, so it cannot be simulated.")
        return u, digests

    def _simulate(self, u: NDArray[np.float64], rows: NDArray[np.intp], digests: NDArray[np.float64]) -> None:
        self._commit()
        method, stage = self._writer.manifest.method, self._progress.stage
        same = re.sub(r"\W", "", stage).lower() in ("", re.sub(r"\W", "", method))
        with closing(self._executor.simulate(u, rows, method if same else f"{method} {stage}")) as stream:
            for arrivals in stream:
                self._interrupts.check()
                with self._interrupts.deferred():
                    self._take(arrivals, digests)
                    self._write_when_due()
        with self._interrupts.deferred():
            self._writer.flush()

    def _take(self, arrivals: Arrivals, digests: NDArray[np.float64]) -> None:
        for rows, result in arrivals:
            samples = self.count + rows
            values = checked_rows(result.rows, self._model.layout, samples.tolist())
            if self._run_record.add(rows.size, result):
                self._commit()
            self._writer.put(samples, values | {"input_digest": digests[rows]})
            self._progress.failed += _failures(values)
        self._progress.advance(sum(rows.size for rows, _ in arrivals), time.monotonic())

    def _write_when_due(self) -> None:
        begun = time.monotonic()
        if begun >= self._commit_due:
            self._commit()
        elif begun >= self._write_due:
            self._writer.flush()
            now = time.monotonic()
            self._write_due = now + float(np.clip((now - begun) / _WRITE_SHARE, *_WRITE_GAPS))


def _failures(rows: Rows) -> int:
    return int(np.count_nonzero(rows["status"] >= Status.NO_EQUILIBRIUM))
