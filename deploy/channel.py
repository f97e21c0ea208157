"""Running functions on chosen workers, which send the results back over their own connections.

Dask's usual way is for the scheduler to call a worker for each result. A firewall may forbid that, a
suspended worker holds up the results of all the others, and every such connection takes a file descriptor.
"""

import asyncio
import pickle
import queue
import re
import uuid
from collections import deque
from collections.abc import Callable, Iterator
from concurrent import futures
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any, cast

from distributed import Client, Future, Scheduler, WorkerPlugin, get_worker
from distributed.protocol.pickle import dumps
from distributed.utils import sync

from deploy.errors import ClusterError

if TYPE_CHECKING:
    from tornado.platform.asyncio import BaseAsyncIOLoop

ANSWER_SECONDS = 5.0


class Channel:
    """Tasks are known by the keys that `send` returns. Call `close` to leave the cluster as it was found."""

    def __init__(self, client: Client) -> None:
        self._client = client
        self._name = f"moorcast-{uuid.uuid4().hex}"
        self._tasks: dict[str, Future[None]] = {}
        self._results: queue.SimpleQueue[tuple[str, bytes]] = queue.SimpleQueue()
        self._demand: Future[int] | None = None
        self._has_plugin = False
        client.subscribe_topic(self._name, lambda event: self._results.put(event[1]))

    def install(self, plugin: WorkerPlugin, *, push: bool) -> str:
        """Give a plugin to every worker, also to those that join later, and return its name there.

        Without `push`, each worker fetches it in its first task, which saves the scheduler a new connection
        to each. With `push`, a worker that cannot load it says so at once.
        """
        self._has_plugin = True
        if not push:
            self._client.run_on_scheduler(_keep_plugin, self._name, dumps(plugin))
            return self._name
        with suppress(OSError):  # A worker that the scheduler cannot reach fetches the plugin itself.
            self._briefly(lambda: self._client.register_plugin(plugin, name=self._name))
        return self._name

    def send(self, address: str, label: str, function: Callable[..., object], *arguments: object) -> str:
        """Run `function(*arguments)` on the worker at `address`. The dashboard shows it as `label`."""
        self._require_scheduler()
        # Dask cuts a task's name at the first hyphen before a number.
        key = "-".join([re.sub(r"\W+", " ", label), uuid.uuid4().hex])
        call = _Call(self._name, key, function, arguments)
        self._tasks[key] = self._client.submit(_answer, call, key=key, workers=[address])
        return key

    def receive(self, seconds: float) -> list[tuple[str, Any]]:
        """The keys and results of the tasks that have finished. Waits this long for the first."""
        try:
            messages = [self._results.get(timeout=seconds)]
        except queue.Empty:
            return []
        messages += [self._results.get() for _ in range(self._results.qsize())]
        return [(key, pickle.loads(result)) for key, result in messages if self.forget(key)]

    def errors(self) -> list[tuple[str, BaseException]]:
        """The keys and errors of the tasks that have raised, or whose workers Dask knows to have died."""
        self._require_scheduler()
        found = []
        for key, task in list(self._tasks.items()):
            if task.status == "cancelled":
                raise _scheduler_lost()
            if task.status == "error":
                found.append((key, task.exception()))
                self.forget(key)
        return found

    def forget(self, key: str) -> bool:
        """Give up a task, whose result will be ignored. False if it was given up already."""
        if (task := self._tasks.pop(key, None)) is not None:
            task.release()
        return task is not None

    def ask_for_workers(self) -> None:
        """Keep one trivial task waiting, since an adaptive cluster starts workers only for waiting tasks."""
        self._require_scheduler()
        if self._demand is None or self._demand.done():
            self._demand = self._client.submit(int, pure=False)

    def close(self, *, tidy: bool) -> None:
        """Give up all tasks. With `tidy`, also clear a cluster that goes on running of all that was sent."""
        for key in list(self._tasks):
            self.forget(key)
        self._demand = None
        if not tidy or self._client.status != "running":
            return
        with suppress(Exception):  # The campaign's own outcome is the one to report.
            self._client.unsubscribe_topic(self._name)
            self._briefly(lambda: self._client.run_on_scheduler(_drop_events, self._name))
        if self._has_plugin:
            with suppress(Exception):
                self._briefly(lambda: self._client.unregister_worker_plugin(self._name))

    def _briefly(self, request: Callable[[], Any]) -> None:
        """Make a request of the client, but do not wait long: a suspended worker never answers."""

        async def made() -> None:
            await request()  # On its own loop, the client's methods return awaitables.

        loop = cast("BaseAsyncIOLoop", self._client.loop).asyncio_loop
        with suppress(futures.TimeoutError):
            asyncio.run_coroutine_threadsafe(made(), loop).result(ANSWER_SECONDS)

    def _require_scheduler(self) -> None:
        if self._client.status != "running":
            raise _scheduler_lost()


def installed_plugin(name: str) -> WorkerPlugin:
    """In a task, the plugin that `Channel.install` gave this name."""
    worker = get_worker()
    if name not in worker.plugins:
        request = {"function": dumps(_pickled_plugin), "args": dumps((name,))}
        answer: Any = sync(worker.loop, worker.scheduler.run_function, **request)
        worker.plugins.setdefault(name, pickle.loads(answer["result"]))
    return worker.plugins[name]


def disconnect(client: Client) -> None:
    with suppress(OSError):
        client.close(timeout=2 * ANSWER_SECONDS)


@contextmanager
def no_message_log(client: Client) -> Iterator[None]:
    """Stop a client from keeping its last thousand messages, each of which holds a task's inputs."""
    stream = client.scheduler_comm
    if stream is None or (kept := getattr(stream, "recent_message_log", None)) is None:
        yield
        return
    stream.recent_message_log = deque(maxlen=0)
    try:
        yield
    finally:
        stream.recent_message_log = kept


class _Call:
    """Opaque to Dask, which would otherwise search the arguments for tasks and futures."""

    def __init__(
        self, topic: str, key: str, function: Callable[..., object], arguments: tuple[object, ...]
    ) -> None:
        self.topic, self.key, self.function, self.arguments = topic, key, function, arguments


def _answer(call: _Call) -> None:
    try:
        result = call.function(*call.arguments)
    except (SystemExit, KeyboardInterrupt) as error:  # Dask would let them end the worker or the client.
        raise RuntimeError(f"the task ended its worker's thread with {error!r}") from error
    get_worker().log_event(call.topic, (call.key, pickle.dumps(result, pickle.HIGHEST_PROTOCOL)))


def _keep_plugin(name: str, plugin: bytes, dask_scheduler: Scheduler) -> None:
    dask_scheduler.worker_plugins[name] = plugin


def _pickled_plugin(name: str, dask_scheduler: Scheduler) -> bytes:
    return dask_scheduler.worker_plugins[name]


def _drop_events(topic: str, dask_scheduler: Scheduler) -> None:
    dask_scheduler._broker.truncate(topic)


def _scheduler_lost() -> ClusterError:
    return ClusterError(
        "the Dask scheduler was lost, or it cancelled the campaign's tasks. "
        "What was stored is safe. Run the same command again to resume."
    )
