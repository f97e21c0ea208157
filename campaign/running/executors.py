"""Where simulations run: in this process, or on a cluster that is started only once a sample is missing."""

import math
from collections import deque
from collections.abc import Callable, Generator
from contextlib import AbstractContextManager, ExitStack, closing, nullcontext
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

import numpy as np
from distributed import Client
from numpy.typing import NDArray

import deploy
from campaign.methods import method_of
from campaign.models import StudyModel
from campaign.running.batches import Pace, batch_unit
from campaign.running.dispatch import Arrivals, Dispatcher
from campaign.running.monitor import Monitor
from campaign.running.request import Request
from campaign.running.work import Work
from campaign.running.worker import timed_evaluation
from campaign.store.manifest import store_path
from deploy import Cluster
from deploy.channel import Channel
from uq.reading import InputError

_CALLS_REMEMBERED = 3  # One small request must not release jobs that waited hours in the queue.


@dataclass(frozen=True)
class Placement:
    """Where a campaign runs. Without `open_cluster` that is this process. `local` workers share its disk."""

    open_cluster: Callable[[], AbstractContextManager[Cluster]] | None
    local: bool

    @classmethod
    def of(
        cls,
        out: str | Path,
        workers: int | None,
        cluster: deploy.Profile | str | Path | None,
        client: Client | None,
    ) -> "Placement":
        if sum(choice is not None for choice in (workers, cluster, client)) > 1:
            raise InputError(
                "Give only one of --workers, --cluster and a Dask client: each says where to run."
            )
        if workers is not None and workers < 0:
            raise InputError(f"The number of workers cannot be {workers}.")
        profile = deploy.load_profile(cluster) if isinstance(cluster, str | Path) else cluster
        logs = store_path(out).absolute().parent / "logs"
        start = partial(
            deploy.open_cluster, workers=workers, profile=profile, client=client, log_directory=logs
        )
        return cls(None if workers == 0 else start, profile is None and client is None)

    def kept_open(self, stack: ExitStack) -> "Placement":
        """One cluster for many campaigns. It opens when first needed, and closes with `stack`."""
        if (start := self.open_cluster) is None:
            return self

        @cache
        def shared() -> AbstractContextManager[Cluster]:
            cluster = stack.enter_context(start())
            cluster.outlives_campaign = True
            return nullcontext(cluster)

        return replace(self, open_cluster=shared)


class InProcess:
    def __init__(self, model: StudyModel, monitor: Monitor) -> None:
        self._model, self._monitor = model, monitor
        self._pace = Pace()

    def simulate(self, work: Work, rows: NDArray[np.intp], label: str) -> Generator[Arrivals]:
        if self._pace.seconds is None:
            _warm_up(self._model, self._monitor)
        self._monitor.progress.cores = 1
        backlog = Request(work, rows, label, self._pace, batch_unit(self._model.batch_size)).backlog
        while batch := backlog.take(1, idle=True):
            result = timed_evaluation(self._model, work[batch.rows])
            backlog.sizer.observe(len(result), result.wall_time)
            backlog.give_back(batch.rows[len(result) :])
            yield [(batch.rows[: len(result)], result)]
            self._monitor.refresh()

    def note_success(self, point: Work) -> None:
        pass

    def close(self) -> None:
        pass


class OnCluster:
    def __init__(
        self,
        model: StudyModel,
        monitor: Monitor,
        open_cluster: Callable[[], AbstractContextManager[Cluster]],
        *,
        local: bool,
    ) -> None:
        self._model, self._monitor, self._open_cluster = model, monitor, open_cluster
        self._local = local
        self._stack = ExitStack()
        self._started: tuple[Cluster, Dispatcher] | None = None
        self._widths: deque[int] = deque(maxlen=_CALLS_REMEMBERED)
        self._known_success: Work | None = None

    def note_success(self, point: Work) -> None:
        """Take one row whose stored simulation succeeded, with which workers can be checked."""
        self._known_success = point

    def simulate(self, work: Work, rows: NDArray[np.intp], label: str) -> Generator[Arrivals]:
        cluster, dispatcher = self._started = self._started or self._start()
        self._widths.append(min(rows.size, method_of(self._model.study).widest_call() or rows.size))
        cluster.want(math.ceil(max(self._widths) / dispatcher.batch_unit))
        if self._known_success is not None:
            dispatcher.note_success(self._known_success)
        with closing(dispatcher.simulate(work, rows, label)) as stream:
            for arrivals in stream:
                yield arrivals
                cluster.check()
                self._monitor.refresh()

    def close(self) -> None:
        self._stack.close()

    def _start(self) -> tuple[Cluster, Dispatcher]:
        with self._monitor.waiting("starting the cluster"):
            cluster = self._stack.enter_context(self._open_cluster())
        if self._local:
            # Compiled once here while the workers start, the kernel is in the cache before their first task.
            _warm_up(self._model, self._monitor)
        channel = Channel(cluster.client)
        self._stack.callback(channel.close, tidy=cluster.outlives_campaign)
        dispatcher = Dispatcher(cluster, channel, self._model, self._monitor.say, local=self._local)
        self._stack.enter_context(self._monitor.watching(cluster))
        return cluster, dispatcher


def _warm_up(model: StudyModel, monitor: Monitor) -> None:
    solver = "loading the solver (the first run ever compiles it)"
    with monitor.waiting(solver if model.study.uses_solver else "loading the model"):
        model.warm_up()
