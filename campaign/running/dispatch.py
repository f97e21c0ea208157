"""Simulating the rows of a call as Dask futures, a bounded number in flight."""

import asyncio
import re
import uuid
from collections.abc import Generator
from concurrent import futures
from contextlib import suppress
from typing import TYPE_CHECKING, cast

import numpy as np
from distributed import Client, Future, KilledWorker
from distributed.comm.core import CommClosedError
from numpy.typing import NDArray

from campaign.errors import CampaignError
from campaign.models import StudyModel
from campaign.models.base import mark_failed
from campaign.models.contract import Status
from campaign.running.batches import Backlog, Batch, Sizer
from campaign.running.worker import ModelPlugin, Simulated, simulate_batch
from uq.reading import InputError

if TYPE_CHECKING:
    from tornado.platform.asyncio import BaseAsyncIOLoop

Arrivals = list[tuple[NDArray[np.intp], Simulated]]
"""Results as they come, each with its rows of the call. Empty when nothing came for a moment."""

_TASKS_PER_CORE = 2  # One running and one waiting, so that no core waits for the driver.
_WAIT_SECONDS = 0.2
_RETRIES = 1
_MOST_SUSPECTS = 16


class Dispatcher:
    """Set `cores` to the number of worker threads whenever it changes."""

    def __init__(self, client: Client, model: StudyModel, *, has_run: bool) -> None:
        """`has_run` says that this model has given results, so that a sample may be what kills a worker."""
        self.cores = 0
        self._client = client
        self._loop = cast("BaseAsyncIOLoop", client.loop).asyncio_loop
        self._model = model
        self._sizer = Sizer(model.batch_size, 8 * model.dim)
        self.batch_unit = self._sizer.unit
        self._has_run = has_run
        self._suspects_in_a_row = 0
        self._in_flight: dict[futures.Future[Simulated], tuple[Batch, Future[Simulated]]] = {}
        self._plugin = f"moorcast-model-{uuid.uuid4().hex}"
        plugin = ModelPlugin(model)
        try:
            client.register_plugin(plugin, name=self._plugin)
        except ImportError as error:
            raise CampaignError(f"The workers cannot import moorcast ({error}). Install it there.") from error

    def simulate(self, u: NDArray[np.float64], rows: NDArray[np.intp], label: str) -> Generator[Arrivals]:
        backlog = Backlog(rows, self._sizer)
        label = re.sub(r"\W+", " ", label)  # Dask cuts a task's name at the first hyphen before a number.
        try:
            while backlog or self._in_flight:
                self._fill(backlog, u, label)
                done, _ = futures.wait(self._in_flight, _WAIT_SECONDS, futures.FIRST_COMPLETED)
                arrivals: Arrivals = []
                try:
                    for waiter in sorted(done, key=lambda w: w.cancelled() or w.exception() is not None):
                        arrivals += self._collect(waiter, backlog, u)
                    self._fill(backlog, u, label)
                except (CampaignError, InputError):
                    yield arrivals  # Those that came with the failure are kept.
                    raise
                yield arrivals
        finally:
            self._abandon()

    def close(self) -> None:
        """Remove the campaign's tasks and model from the cluster, which may be the user's own."""
        self._abandon()
        if self._client.status == "running":
            with suppress(OSError, ValueError, KeyError):
                self._client.unregister_worker_plugin(self._plugin)

    def _fill(self, backlog: Backlog, u: NDArray[np.float64], label: str) -> None:
        cores = max(self.cores, 1)
        while len(self._in_flight) < _TASKS_PER_CORE * cores:
            if (batch := backlog.take(cores, idle=not self._in_flight)) is None:
                return
            if self._client.status != "running":
                raise _scheduler_lost()
            key = f"{label}-{uuid.uuid4().hex}"
            task = self._client.submit(simulate_batch, self._plugin, u[batch.rows], key=key, retries=_RETRIES)
            # Awaited on the client's own loop: a result that dies with its worker then blocks nothing else.
            waiter = asyncio.run_coroutine_threadsafe(self._result(task), self._loop)
            self._in_flight[waiter] = batch, task

    async def _result(self, task: Future[Simulated]) -> Simulated:
        try:
            result: Simulated = await self._client.gather(task, asynchronous=True)
        except (SystemExit, KeyboardInterrupt) as error:  # Raised here, they would end the client's loop.
            raise CampaignError(f"A simulation ended its worker's thread with {error!r}.") from error
        return result

    def _collect(
        self, waiter: futures.Future[Simulated], backlog: Backlog, u: NDArray[np.float64]
    ) -> Arrivals:
        batch, task = self._in_flight.pop(waiter)
        task.release()
        try:
            result = waiter.result()
        except KilledWorker as death:
            crashed = self._lose(batch, death, backlog)
            return [(batch.rows, self._crashed(u[batch.rows]))] if crashed else []
        except (futures.CancelledError, CommClosedError) as error:
            raise _scheduler_lost() from error
        except (CampaignError, InputError):
            raise
        except Exception as error:
            raise CampaignError(
                f"A worker could not simulate its batch: {type(error).__name__}: {error}\n"
                "What was stored is safe. Fix that and run the same command again to resume."
            ) from error
        self._has_run, self._suspects_in_a_row = True, 0
        self._sizer.observe(batch.rows.size, result.wall_time)
        return [(batch.rows, result)]

    def _lose(self, batch: Batch, death: KilledWorker, backlog: Backlog) -> bool:
        suspects = len(backlog.suspects)
        crashed = backlog.lose(batch, death.allowed_failures + 1)
        self._suspects_in_a_row += not batch.alone and len(backlog.suspects) > suspects
        if (crashed and not self._has_run) or self._suspects_in_a_row > self._suspects_allowed():
            raise CampaignError(
                "Workers die whichever samples they are given, so none is recorded as a failed simulation. "
                "See their logs: they may be short of memory or walltime. Then run the same command again to "
                "resume."
            )
        return crashed

    def _crashed(self, u: NDArray[np.float64]) -> Simulated:
        rows = self._model.conditions(u)
        mark_failed(rows, 0, Status.CRASHED, "every worker that simulated it died")
        return Simulated(rows)

    def _suspects_allowed(self) -> int:
        return max(_MOST_SUSPECTS, 2 * _TASKS_PER_CORE * self.cores)

    def _abandon(self) -> None:
        for _, task in self._in_flight.values():
            task.release()
        self._in_flight.clear()


def _scheduler_lost() -> CampaignError:
    return CampaignError(
        "The Dask scheduler was lost, or it cancelled the campaign's tasks. "
        "What was stored is safe. Run the same command again to resume."
    )
