"""A batch cluster in memory, with a clock that jumps, on which the real dispatcher runs the real model."""

import itertools
from dataclasses import dataclass, field, replace
from functools import partial
from unittest.mock import Mock

from campaign.models.contract import Status
from campaign.running import executors, worker
from campaign.running.dispatch import Dispatcher
from campaign.running.runner import run_study
from deploy import Cluster
from deploy.cluster import ConnectedWorker

TASK_SECONDS = 1.0


class WorkerDied(BaseException):
    pass


@dataclass
class Process:
    info: ConnectedWorker
    tasks: list = field(default_factory=list)
    free_at: float = 0.0
    suspended: bool = False


class Pretend(Cluster):
    """Both the cluster and its channel. `faults` says what goes wrong on a host: fails, raises or dies."""

    description, capacity = "a pretended cluster", 1000

    def __init__(self, hosts=("a", "b"), workers=2, replaces=True):
        super().__init__()
        self.client, self.now = Mock(), 0.0
        self.faults, self.processes, self.verdicts, self.replaced = {}, {}, {}, []
        self.each_step = lambda: None
        self._workers, self._replaces = workers, replaces
        self._numbers, self._keys, self._errors = itertools.count(), set(), []
        for host in hosts:
            self.start_job(host)

    def run(self, monkeypatch, study, out, **options):
        monkeypatch.setattr("deploy.open_cluster", lambda **_: self)
        monkeypatch.setattr("campaign.running.feed.CampaignPage", lambda _: Mock(available=False))
        monkeypatch.setattr(executors, "Channel", lambda _: self)
        monkeypatch.setattr(executors, "Dispatcher", partial(Dispatcher, clock=lambda: self.now))
        monkeypatch.setattr(worker, "_model_of", lambda _: self._plugin.model())
        monkeypatch.setattr(worker, "timed_evaluation", partial(self._evaluate, worker.timed_evaluation))
        try:
            return run_study(study, out, client=self.client, **{"progress": False} | options)
        finally:
            monkeypatch.undo()

    def start_job(self, host):
        job = f"job-{next(self._numbers)}"
        for _ in range(self._workers):
            self._start(job, host)

    def end_job(self, host):
        for address in [a for a, process in self.processes.items() if process.info.host == host]:
            del self.processes[address]
            self.verdicts[address] = False

    def kill(self, address):
        info = self.processes.pop(address).info
        self._start(info.job, info.host)

    def _start(self, job, host):
        name = f"{job}/{host}/{next(self._numbers)}"
        self.processes[name] = Process(ConnectedWorker(name, name, host, job))

    def _evaluate(self, evaluate, model, points):
        fault = self.faults.get(self._host)
        if fault == "dies":
            raise WorkerDied
        if fault == "raises":
            raise MemoryError("no memory left")
        result = evaluate(model, points)
        if fault == "fails":
            result.rows["status"][...], result.rows["reason"][...] = Status.CRASHED, "no licence"
        return replace(result, wall_time=TASK_SECONDS)

    # The cluster.

    @property
    def cores(self):
        return len(self.processes)

    def check(self):
        assert self.now < 1e5, "the run has stalled"

    def connected_workers(self):
        return [process.info for process in self.processes.values()]

    def died_by_itself(self, gone):
        return self.verdicts.get(gone.address, True)

    def replace_node(self, member):
        if self._replaces:
            self.replaced.append(member.host)
            self.end_job(member.host)
            self.start_job(f"spare-{len(self.replaced)}")
        return self._replaces

    def close(self, tidy=False):
        pass

    # The channel.

    def install(self, plugin, push):
        self._plugin = plugin
        return "plugin"

    def send(self, address, label, function, *arguments):
        self._keys.add(key := str(next(self._numbers)))
        if process := self.processes.get(address):
            process.tasks.append((key, partial(function, *arguments)))
        return key

    def receive(self, seconds):
        self.now += 0.25
        self.each_step()
        results = []
        for address, process in list(self.processes.items()):
            if process.tasks and not process.suspended and self.now >= process.free_at:
                (key, call), self._host = process.tasks.pop(0), process.info.host
                # A bad node fails at once, and so is offered most of the work.
                process.free_at = self.now + TASK_SECONDS * (self._host not in self.faults)
                try:
                    results.append((key, call()))
                except WorkerDied:
                    self.kill(address)
                except Exception as error:
                    self._errors.append((key, error))
        return [(key, result) for key, result in results if self.forget(key)]

    def errors(self):
        errors, self._errors = self._errors, []
        return [(key, error) for key, error in errors if self.forget(key)]

    def forget(self, key):
        known = key in self._keys
        self._keys.discard(key)
        return known

    def ask_for_workers(self):
        pass
