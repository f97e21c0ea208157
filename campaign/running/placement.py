"""Which task is on which worker, who has room for another, and who is late."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

from campaign.running.batches import Batch
from campaign.running.health import Health, Member
from campaign.running.request import Failure, Request
from campaign.running.work import Work
from campaign.running.worker import simulate_batch
from deploy.channel import Channel

LATE_SECONDS = 10.0
_LATE_AT_FIRST = 6  # Times as long for a worker's first task, which loads the model.
_LATE_FACTOR = 3
_QUICK_TASK, _SLOW_TASK = 0.1, 20.0
_DURATIONS_KEPT = 200


@dataclass(eq=False)
class Task:
    """A batch on a worker or, with no batch, a check of that worker. `repeats` is the failure it retries."""

    member: Member
    request: Request
    sent: float
    batch: Batch | None
    repeats: Failure | None = None
    copied: bool = False


class Placement:
    """Tasks outlive their request, since a late one still occupies its worker.

    Attributes:
        known_success: One row whose simulation has succeeded. Until there is one, no worker can be checked.
        durations: The wall times of the latest batches, in s.
    """

    def __init__(self, channel: Channel, plugin: str, health: Health, clock: Callable[[], float]) -> None:
        self.tasks: dict[str, Task] = {}
        self.known_success: Work | None = None
        self.durations: deque[float] = deque(maxlen=_DURATIONS_KEPT)
        self._channel, self._plugin, self._health, self._clock = channel, plugin, health, clock

    def send(
        self, member: Member, request: Request, batch: Batch | None, repeats: Failure | None = None
    ) -> None:
        points = None if batch is None else request.work[batch.rows]
        check = self.known_success if batch is None or repeats else None
        key = self._channel.send(
            member.worker.address, request.label, simulate_batch, self._plugin, points, check
        )
        self.tasks[key] = Task(member, request, self._clock(), batch, repeats)
        member.tasks.append(key)

    def send_again(self, member: Member, request: Request, failure: Failure) -> None:
        if (rows := request.still_missing(failure.rows)).size:
            self.send(member, request, Batch(rows), failure)

    def end(self, key: str) -> Task:
        self._channel.forget(key)
        task = self.tasks.pop(key)
        task.member.tasks.remove(key)
        return task

    def fill(self, request: Request) -> None:
        """Idle workers first. Then one more task each, so that no core waits for the driver."""
        self._repeat(request, request.errors)
        if self.known_success is not None:
            self._repeat(request, request.failures)
        for depth in (1, 2):
            for member in self.with_room(depth) if request.backlog else ():
                self._fill_one(member, request, depth)

    def with_room(self, depth: int) -> list[Member]:
        """The usable workers that hold fewer than `depth` tasks a thread."""
        members = self._health.members.values()
        return [m for m in members if len(m.tasks) < depth * m.worker.threads and self._is_usable(m)]

    def copy_late(self, request: Request) -> None:
        """Send the rows of a worker that is suspended or stuck to idle workers as well."""
        late = self._late_tasks(request.backlog.sizer.row_seconds or 0.0) if self.durations else []
        idle = [member for member in self.with_room(1) if not member.late] if late else []
        for task in late:
            if idle and task.batch and task.request is request and not task.copied:
                task.copied = True
                if (rows := request.still_missing(task.batch.rows)).size:
                    self.send(idle.pop(), request, Batch(rows), task.repeats)

    def _fill_one(self, member: Member, request: Request, depth: int) -> None:
        while len(member.tasks) < depth * member.worker.threads and (depth == 1 or self._may_queue(request)):
            # Only a worker that is known to be sound can show that a sample kills workers.
            suspects = not member.tasks and (member.successes > 0 or self.known_success is None)
            if batch := request.take(max(self._health.cores, 1), suspects=suspects):
                self.send(member, request, batch)
            if not batch or batch.alone:
                return

    def _may_queue(self, request: Request) -> bool:
        """Near the end of a call, a long task should go to whichever worker is free first."""
        sizer = request.backlog.sizer
        if sizer.row_seconds is None:
            return False
        seconds = sizer.row_seconds * sizer.unit
        remaining, cores = request.backlog.fresh.size, max(self._health.cores, 1)
        plenty = remaining >= cores * sizer.size(remaining, cores)
        return seconds < _QUICK_TASK or (plenty and seconds < _SLOW_TASK)

    def _is_usable(self, member: Member) -> bool:
        set_aside = member.node.replaced or (member.in_doubt and self.known_success is not None)
        stuck = member.late and len(member.tasks) >= member.worker.threads
        has_suspect = any((batch := self.tasks[key].batch) and batch.alone for key in member.tasks)
        return not (member.worker.leaving or set_aside or stuck or has_suspect)

    def _repeat(self, request: Request, failures: deque[Failure]) -> None:
        """Each failure waits for one of the workers that are best placed to repeat it."""
        depth = 1 if self.durations and self.durations[-1] > _SLOW_TASK else 2
        while failures and (free := self.with_room(depth)):
            tried = failures[0].tried
            best = min(m.unfitness(tried) for m in self._health.members.values() if self._is_usable(m))
            if not (fit := [member for member in free if member.unfitness(tried) == best]):
                return
            self.send_again(min(fit, key=lambda member: len(member.tasks)), request, failures.popleft())

    def _late_tasks(self, row_seconds: float) -> list[Task]:
        now, longest, late = self._clock(), max(self.durations), []
        for task in self.tasks.values():
            expected = max(longest, row_seconds * (task.batch.rows.size if task.batch else 1))
            expected *= 2 if task.repeats else 1  # A check may follow.
            least = LATE_SECONDS * (1 if task.member.successes else _LATE_AT_FIRST)
            if now - max(task.sent, task.member.last_result) > max(least, _LATE_FACTOR * expected):
                task.member.late = True
                late.append(task)
        return late
