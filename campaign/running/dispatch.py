"""Giving the rows of a call to a cluster's workers, and seeing to those that fail, are lost or are late."""

import math
import time
from collections.abc import Callable, Generator

import numpy as np
from distributed import KilledWorker
from numpy.typing import NDArray

from campaign.errors import CampaignError
from campaign.models import StudyModel
from campaign.models.base import mark_failed
from campaign.models.contract import Status
from campaign.running.batches import Pace, batch_unit
from campaign.running.health import Health, Member
from campaign.running.placement import Placement, Task
from campaign.running.request import Arrivals as Arrivals
from campaign.running.request import Failure, Request
from campaign.running.work import Work
from campaign.running.worker import ModelPlugin, Reply, Simulated
from deploy import Cluster
from deploy.channel import Channel
from uq.reading import InputError

_REVIEW_SECONDS = 0.2
_MOST_UNEXPLAINED_DEATHS = 16
_FAILURES_OF_A_BAD_START = 8
_START_SECONDS = 60.0


class Dispatcher:
    """A failed simulation is stored only once it has failed again, on a worker that then passed a check."""

    def __init__(
        self,
        cluster: Cluster,
        channel: Channel,
        model: StudyModel,
        tell: Callable[[str], None],
        *,
        local: bool,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self._cluster, self._channel, self._model = cluster, channel, model
        self._local, self._clock, self._started = local, clock, clock()
        self._health = Health(cluster, tell, clock)
        self._pace, self.batch_unit = Pace(), batch_unit(model.batch_size)
        self._lost: dict[Member, list[Task]] = {}
        self._review_due = -math.inf
        self._deaths = 0
        try:
            plugin = channel.install(ModelPlugin(model), push=cluster.outlives_campaign)
        except ImportError as error:
            raise CampaignError(f"The workers cannot import moorcast ({error}). Install it there.") from error
        self._placement = Placement(channel, plugin, self._health, clock)

    def note_success(self, point: Work) -> None:
        """Take one row whose simulation has succeeded, with which workers can be checked."""
        self._placement.known_success = point

    @property
    def _can_check(self) -> bool:
        return self._placement.known_success is not None

    def simulate(self, work: Work, rows: NDArray[np.intp], label: str) -> Generator[Arrivals]:
        request = Request(work, rows, label, self._pace, self.batch_unit)
        wait = 0.0
        while request.missing:
            try:
                for key, reply in self._channel.receive(wait):
                    self._receive(self._placement.end(key), reply)
                if self._clock() >= self._review_due:
                    self._review(request)
                    self._review_due = self._clock() + _REVIEW_SECONDS
                self._placement.fill(request)
            except (RuntimeError, InputError):
                yield request.arrivals()  # Those that came with the failure are kept.
                raise
            yield request.arrivals()
            wait = _REVIEW_SECONDS

    def _receive(self, task: Task, reply: Reply) -> None:
        member, result = task.member, reply.result
        member.last_result, member.late = self._clock(), False
        if task.batch and result:
            rows, left = np.split(task.batch.rows, [len(result)])
            task.request.backlog.give_back(left)
            self._sort_rows(task, rows, result, confirmed=reply.check == "" or task.request.work.optional)
        elif task.batch:
            task.request.backlog.lose(task.batch, 0)
        if reply.check:
            self._health.failed_check(member, reply.check)
        elif reply.check is not None:
            self._health.succeeded(member, 1)

    def _sort_rows(self, task: Task, rows: NDArray[np.intp], result: Simulated, *, confirmed: bool) -> None:
        request, failed = task.request, result.failed
        tried = task.repeats.tried if task.repeats else ()
        if not failed.all():
            request.backlog.sizer.observe(rows.size, result.wall_time)
            self._placement.durations.append(result.wall_time)
            self._health.succeeded(task.member, successes := int((~failed).sum()))
            for other in tried:
                other.refuted += successes
            if not self._can_check:
                self.note_success(request.work[rows[~failed][:1]])
        else:
            self._health.failed(task.member, rows.size, result.reason)
        if confirmed or not failed.any():
            request.accept(rows, result)
        else:
            request.accept(rows[~failed], result.only(~failed))
            request.failures.append(Failure(rows[failed], (*tried, task.member), result.only(failed)))

    def _review(self, request: Request) -> None:
        for key, error in self._channel.errors():
            task = self._placement.end(key)
            if isinstance(error, KilledWorker):
                self._lost.setdefault(task.member, []).append(task)
            else:
                self._raised(task, error)
        for member in self._health.refresh():
            for key in list(member.tasks):
                self._lost.setdefault(member, []).append(self._placement.end(key))
        if not self._health.cores:
            self._channel.ask_for_workers()
        self._take_back_lost()
        self._placement.copy_late(request)
        if self._can_check:
            self._check_workers(request)
        elif request.failures and not (request.backlog or request.errors or self._lost):
            self._seek_a_success(request)

    def _raised(self, task: Task, error: BaseException) -> None:
        """A task that raises on one node may run on another. If it raises there too, the run ends."""
        reason = f"{type(error).__name__}: {error}"
        self._health.failed(task.member, _FAILURES_OF_A_BAD_START, reason)
        tried = (*(task.repeats.tried if task.repeats else ()), task.member)
        again = task.repeats is not None and task.repeats.result is None
        others = any(not member.in_doubt and member not in tried for member in self._health.members.values())
        if task.batch is None and others:
            self._health.failed_check(task.member, reason)
        elif task.batch and (not again or (others and not task.member.successes)):
            task.request.errors.append(Failure(task.batch.rows, tried))
        elif isinstance(error, CampaignError | InputError):
            raise error
        else:
            raise CampaignError(
                f"The worker {task.member.worker} could not simulate its batch: {reason}\n"
                "What was stored is safe. Fix that and run the same command again to resume."
            ) from error

    def _take_back_lost(self) -> None:
        """A lost batch is sent again once it is known whether it may have killed its worker."""
        for member in list(self._lost):
            retired = member.worker.leaving and member.last_result > -math.inf
            if (died := False if retired else self._cluster.died_by_itself(member.worker)) is None:
                continue
            member.node.deaths += died
            self._deaths += died
            for task in self._lost.pop(member):
                if task.batch is None:
                    if died:
                        self._health.failed_check(member, "the worker died")
                elif (died and task.request.work.optional) or task.request.backlog.lose(
                    task.batch, int(died)
                ):
                    self._record_crash(task.request, task.batch.rows)
        if not self._can_check and self._deaths > max(_MOST_UNEXPLAINED_DEATHS, 4 * self._health.cores):
            raise _workers_die()

    def _record_crash(self, request: Request, rows: NDArray[np.intp]) -> None:
        if not (self._can_check or request.work.optional):
            raise _workers_die()
        values = request.work[rows].blank(self._model)
        mark_failed(values, 0, Status.CRASHED, "every worker that simulated it died")
        request.accept(rows, Simulated(values))

    def _check_workers(self, request: Request) -> None:
        """Check the workers that are in doubt, and new ones if a suspect sample waits for a sound worker."""
        self._health.replace_bad_nodes()
        for member in self._health.members.values():
            wanted = member.in_doubt or (request.backlog.suspects and not member.successes)
            if wanted and not (member.tasks or member.worker.leaving) and self._clock() >= member.check_due:
                self._placement.send(member, request, None)

    def _seek_a_success(self, request: Request) -> None:
        """Every row has failed, and so no worker can be checked. Try the rows on workers that are new."""
        for member in self._placement.with_room(1):
            if member.failures_in_a_row < _FAILURES_OF_A_BAD_START:
                failure = next((failure for failure in request.failures if member not in failure.tried), None)
                if failure:
                    request.failures.remove(failure)
                    self._placement.send_again(member, request, failure)
        if self._placement.tasks or not self._health.cores:
            return
        if not self._local:
            self._health.replace_all_nodes()
        elif self._health.cores >= self._cluster.capacity or self._clock() - self._started > _START_SECONDS:
            # On the driver's own machine the outcome is that of a run with no workers.
            while request.failures:
                failure = request.failures.popleft()
                assert failure.result is not None
                request.accept(failure.rows, failure.result)


def _workers_die() -> CampaignError:
    return CampaignError(
        "Workers die whichever samples they are given, so none is recorded as a failed simulation. "
        "See their logs: they may be short of memory or walltime. Then run the same command again to resume."
    )
