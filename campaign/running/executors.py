"""Where simulations run: in this process, or on a cluster that is started only once a sample is missing."""

import math
from collections import deque
from collections.abc import Callable, Generator
from contextlib import ExitStack, closing

import numpy as np
from numpy.typing import NDArray

from campaign.methods import method_of
from campaign.models import StudyModel
from campaign.running.batches import Pace, batch_unit
from campaign.running.dispatch import Arrivals, Dispatcher
from campaign.running.monitor import Monitor
from campaign.running.request import Request
from campaign.running.work import Work
from campaign.running.worker import timed_evaluation
from deploy import Cluster
from deploy.channel import Channel

_CALLS_REMEMBERED = 3  # One small request must not release jobs that waited hours in the queue.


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
        open_cluster: Callable[[], Cluster],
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
        if self._local:
            # Compiled once here, the kernel is in the cache before any worker looks for it.
            _warm_up(self._model, self._monitor)
        with self._monitor.waiting("starting the cluster"):
            cluster = self._stack.enter_context(self._open_cluster())
        channel = Channel(cluster.client)
        self._stack.callback(channel.close, tidy=cluster.outlives_campaign)
        dispatcher = Dispatcher(cluster, channel, self._model, self._monitor.say, local=self._local)
        self._stack.enter_context(self._monitor.watching(cluster))
        return cluster, dispatcher


def _warm_up(model: StudyModel, monitor: Monitor) -> None:
    solver = "loading the solver (the first run ever compiles it)"
    with monitor.waiting(solver if model.study.uses_solver else "loading the model"):
        model.warm_up()
