"""The context that a running method sees: stored samples return at once, and the rest are simulated."""

import re
import time
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from typing import Protocol

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from campaign.errors import CampaignError
from campaign.models.contract import Model, Rows, Status
from campaign.models.design_cases import TABLE, DesignCases
from campaign.running.interrupts import Interrupts
from campaign.running.progress import Progress
from campaign.running.request import Arrivals
from campaign.running.rows import checked_rows
from campaign.running.run_record import RunRecord
from campaign.running.work import Chains, Design, Samples, Work
from campaign.running.worker import Simulated
from campaign.store.digest import first_differing, input_digests, other_inputs, replay_mismatch
from campaign.store.writer import Writer
from uq.sampling.points import NO_MOVE, Points
from uq.sampling.walks import Walks
from uq.sampling.weighted import Floats, Integers

_WRITE_SHARE = 0.02  # Of the driver's time. Results that arrive meanwhile are written together.
_WRITE_GAPS = (0.1, 5.0)
_COMMIT_GAP = 10.0


class Executor(Protocol):
    def simulate(self, work: Work, rows: NDArray[np.intp], label: str) -> Generator[Arrivals]:
        """Simulate these rows of the work, yielding at least a few times a second."""

    def note_success(self, point: Work) -> None:
        """Take one row whose stored simulation succeeded, with which workers can be checked."""


class Evaluator:
    """Nothing is written until a sample is missing, so a resumed method that diverges changes nothing.

    With `retry_failed`, a stored failure counts as missing. If it then succeeds, the method may choose other
    samples from there on, and the stored ones are dropped from the first that differs.
    """

    def __init__(
        self,
        writer: Writer,
        model: Model,
        executor: Executor,
        run_record: RunRecord,
        progress: Progress,
        interrupts: Interrupts,
        *,
        retry_failed: bool = False,
    ) -> None:
        self.count, self.stream = 0, writer.manifest.stream
        self._writer, self._model, self._executor = writer, model, executor
        self._run_record, self._progress, self._interrupts = run_record, progress, interrupts
        self._retry_failed = retry_failed
        self._write_due = self._commit_due = 0.0
        self._ahead = np.empty(0, bool)  # Which of the next samples are counted as done already.
        self._current_tables = {TABLE}
        self._knows_success = False

    def evaluate(self, u: Floats | Points, names: Sequence[str] | None = None) -> Rows:
        self._interrupts.check()
        names = names or (*self._model.layout.variables, "status", "reason")
        u, digests = self._checked(u)
        start, stop = self.count, self.count + len(u)
        stored = self._stored(digests, names)
        self._note_success(u, stored["status"])
        done = stored["status"] != Status.PENDING
        if self._retry_failed:
            done &= ~_failed(stored)
        self._ahead = self._ahead[len(u) :]
        self._progress.asked = stop + len(self._ahead)
        self._progress.done = start + int(done.sum() + self._ahead.sum())
        self._progress.failed += int(_failed(stored)[done].sum())

        def take(rows: NDArray[np.intp], result: Simulated) -> int:
            values = checked_rows(result.rows, self._model.layout, start + rows)
            if ((stored["status"][rows] >= Status.NO_EQUILIBRIUM) & ~_failed(values)).any():
                self._note_revision(stop)
            self._store(start + rows, values := values | {"input_digest": digests[rows]}, result)
            for name, column in stored.items():
                column[rows] = values[name]
            self._progress.failed += int(_failed(values).sum())
            return rows.size

        self._simulate(Samples(u), np.flatnonzero(~done), stop, take)
        self.count = stop
        self._writer.size = max(self._writer.size, stop)
        self._writer.manifest.settled = max(self._writer.manifest.settled, stop)
        return {name: stored[name] for name in names if name in stored}

    def prepare(self, walks: Walks) -> None:
        """Have the workers walk the chains of which nothing is stored."""
        self._interrupts.check()
        start, stop = self.count, int(walks.samples.max()) + 1
        self._ahead = self._writer.fetch(start, stop, ["status"])["status"] != Status.PENDING
        self._progress.asked, self._progress.done = stop, start + int(self._ahead.sum())
        begun = ((walks.samples != NO_MOVE) & self._ahead[np.maximum(walks.samples - start, 0)]).any(axis=1)

        def take(_: NDArray[np.intp], result: Simulated) -> int:
            samples, values = Chains.samples_in(result.rows)
            self._store(samples, values, result)
            self._ahead[samples - start] = True
            return samples.size

        self._simulate(Chains(walks), np.flatnonzero(~begun), stop, take)

    def simulate_design(self, cases: DesignCases) -> None:
        """Simulate the cases of the design checks, and keep their table."""
        numbers, results = np.arange(cases.count), cases.blank(cases.count)
        self._progress.stage = "design checks"
        with closing(
            self._executor.simulate(Design(cases, numbers), numbers, self._progress.stage)
        ) as stream:
            for arrivals in stream:
                self._interrupts.check()
                for rows, result in arrivals:
                    self._run_record.add_cost(result)
                    for name, column in results.items():
                        column[rows] = result.rows[name]
        self.publish(TABLE, cases.table(results))

    def announce(self, stage: str, planned_total: int | None = None) -> None:
        self._progress.begin(stage)
        self._writer.manifest.stage = stage
        if planned_total is not None:
            self._progress.planned = self._writer.manifest.planned = int(planned_total)

    def publish(self, name: str, table: xr.Dataset) -> None:
        if not re.fullmatch(r"[a-z0-9_]+", name):
            raise ValueError(f"A table's name has only lower-case letters, digits and _, unlike {name!r}.")
        self._writer.set_table(name, table)
        self._current_tables.add(name)

    def save(self) -> None:
        """Write all that is still in memory, if this run has added anything."""
        if self._run_record.is_open:
            self._commit()

    def finish(self) -> None:
        """Mark the campaign as complete, once its method has returned."""
        if self._writer.manifest.revised:
            self._drop_from(self.count)
        if self.count < self._writer.size:
            raise replay_mismatch(
                self._writer.store, f"it ends after {self.count} of {self._writer.size} samples"
            )
        self._writer.manifest.planned, self._writer.manifest.revised = self.count, 0
        self._commit(complete=True)

    def _commit(self, *, complete: bool = False) -> None:
        with self._interrupts.deferred():
            self._run_record.update()
            self._writer.commit(complete=complete)
        self._commit_due = time.monotonic() + _COMMIT_GAP

    def _checked(self, u: Floats | Points) -> tuple[Floats | Points, Floats]:
        u = u if isinstance(u, Points) else np.asarray(u, dtype=np.float64)
        if u.shape[1:] != (self._model.dim,):
            raise ValueError(f"The model takes points of shape (n, {self._model.dim}), not {u.shape}.")
        digests = input_digests(u)
        if not np.isfinite(digests).all():
            raise CampaignError("The method asked for a point that is not finite, so it cannot be simulated.")
        return u, digests

    def _stored(self, digests: Floats, names: Sequence[str]) -> Rows:
        """What is stored of the next samples, which must have been simulated for the same inputs."""
        stored = self._writer.fetch(self.count, self.count + len(digests), {*names, "status", "input_digest"})
        if (row := first_differing(stored, digests)) is None:
            del stored["input_digest"]
            return stored
        if not 0 < self._writer.manifest.revised <= self.count + row:
            raise other_inputs(self._writer.store, self.count + row)
        self._drop_from(self.count + row)
        return self._stored(digests, names)

    def _note_success(self, u: Floats | Points, status: NDArray[np.int8]) -> None:
        if not self._knows_success and (rows := np.flatnonzero(status == Status.OK)[:1]).size:
            self._executor.note_success(Samples(u[rows]))
            self._knows_success = True

    def _note_revision(self, stop: int) -> None:
        """Before a failure is replaced, record that the samples from `stop` on may be out of date."""
        manifest = self._writer.manifest
        if not 0 < manifest.revised <= stop:
            manifest.revised = stop
            manifest.tables = [name for name in manifest.tables if name in self._current_tables]
            self._commit()

    def _drop_from(self, sample: int) -> None:
        self._ahead = self._ahead[:0]
        with self._interrupts.deferred():
            self._writer.truncate(sample)

    def _simulate(
        self,
        work: Work,
        rows: NDArray[np.intp],
        stop: int,
        take: Callable[[NDArray[np.intp], Simulated], int],
    ) -> None:
        """`take` stores a task's results, and returns the number of samples. They all lie before `stop`."""
        if not rows.size:
            return
        self._run_record.open()
        self._writer.size = max(self._writer.size, stop)
        self._commit()
        method, stage = self._writer.manifest.method, self._progress.stage
        same = re.sub(r"\W", "", stage).lower() in ("", re.sub(r"\W", "", method))
        with closing(self._executor.simulate(work, rows, method if same else f"{method} {stage}")) as stream:
            for arrivals in stream:
                self._interrupts.check()
                with self._interrupts.deferred():
                    self._progress.advance(sum(take(*arrival) for arrival in arrivals), time.monotonic())
                    self._write_when_due()
        with self._interrupts.deferred():
            self._writer.flush()

    def _store(self, samples: Integers, values: Rows, result: Simulated) -> None:
        if self._run_record.add(samples.size, result):
            self._commit()
        self._writer.put(samples, values)

    def _write_when_due(self) -> None:
        begun = time.monotonic()
        if begun >= self._commit_due:
            self._commit()
        elif begun >= self._write_due:
            self._writer.flush()
            now = time.monotonic()
            self._write_due = now + float(np.clip((now - begun) / _WRITE_SHARE, *_WRITE_GAPS))


def _failed(rows: Rows) -> NDArray[np.bool_]:
    return rows["status"] >= Status.NO_EQUILIBRIUM
