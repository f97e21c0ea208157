"""What runs on a worker: the model arrives once, and each task brings only its rows of the work."""

import os
import socket
import sys
import threading
import time
import uuid
import weakref
from dataclasses import dataclass, replace
from pathlib import Path

import cloudpickle
import numpy as np
import psutil
from distributed import WorkerPlugin
from numpy.typing import NDArray

from campaign.errors import CampaignError
from campaign.models import StudyModel
from campaign.models.contract import Rows, Status
from campaign.running.versions import solver_version
from campaign.running.work import Work
from campaign.store.digest import TOLERANCE, stream_mark
from deploy.channel import installed_plugin
from uq.sampling.points import Stream

_loading = threading.Lock()
# Workers in one process share a model. With one each, they would have to take turns at the user's modules.
_models: weakref.WeakValueDictionary[str, StudyModel] = weakref.WeakValueDictionary()


@dataclass(frozen=True)
class Simulated:
    """A batch's results and what they cost, in seconds and bytes."""

    rows: Rows
    wall_time: float = 0.0
    cpu_time: float = 0.0
    peak_memory: int = 0

    def __len__(self) -> int:
        return len(self.rows["status"])

    @property
    def failed(self) -> NDArray[np.bool_]:
        return np.asarray(self.rows["status"]) >= Status.NO_EQUILIBRIUM

    @property
    def reason(self) -> str:
        """Why the first failed simulation failed, or an empty string if none did."""
        return next((str(text)[:300] or "no reason given" for text in self.rows["reason"][self.failed]), "")

    def only(self, chosen: NDArray[np.bool_]) -> "Simulated":
        """These rows, with their share of the cost."""
        if chosen.all():
            return self
        rows, share = {name: values[chosen] for name, values in self.rows.items()}, float(chosen.mean())
        return replace(self, rows=rows, wall_time=share * self.wall_time, cpu_time=share * self.cpu_time)


@dataclass(frozen=True)
class Reply:
    """A task's result. `check` is why the worker failed its check: empty if it passed, None if none."""

    result: Simulated | None
    check: str | None = None


class ModelPlugin(WorkerPlugin):
    """Carries the model to every worker, also those that join later.

    It is unpickled by the first task, where a failure reaches the driver and cannot stop the worker.
    """

    def __init__(self, model: StudyModel) -> None:
        self._pickled, self._key = cloudpickle.dumps(model), uuid.uuid4().hex
        self._uses_solver = model.study.uses_solver
        self._version = solver_version(self._uses_solver)
        self._stream = Stream(0, model.dim)
        self._stream_mark = stream_mark(self._stream)
        self._model: StudyModel | None = None

    def model(self) -> StudyModel:
        with _loading:
            self._model = _models.get(self._key)
            if self._model is None:
                if (here := solver_version(self._uses_solver)) != self._version:
                    raise CampaignError(
                        f"The worker on {socket.gethostname()} has moorcast {here}, and the driver "
                        f"{self._version}. Either they are installed differently, or the source has changed "
                        "since the run began. Make them the same and run the command again."
                    )
                if abs(stream_mark(self._stream) - self._stream_mark) > TOLERANCE:
                    raise CampaignError(
                        f"The worker on {socket.gethostname()} has NumPy {np.__version__}, which draws other "
                        "random numbers than the driver's. Make them the same and run the command again."
                    )
                model = cloudpickle.loads(self._pickled)
                model.warm_up()
                self._model = _models[self._key] = model
            return self._model


def simulate_batch(plugin: str, work: Work | None, known_success: Work | None) -> Reply:
    """Do the work. If a row fails, or there is no work, check this worker on a sample known to succeed."""
    model = _model_of(plugin)
    try:
        result = None if work is None else timed_evaluation(model, work)
    except Exception:
        if known_success is None or not (fault := _check(model, known_success)):
            raise
        return Reply(None, fault)
    if known_success is None or (result and not result.failed.any()):
        return Reply(result)
    return Reply(result, _check(model, known_success))


def _check(model: StudyModel, known_success: Work) -> str:
    try:
        return timed_evaluation(model, known_success).reason
    except Exception as error:
        return f"{type(error).__name__}: {error}"


def _model_of(plugin: str) -> StudyModel:
    carrier = installed_plugin(plugin)
    assert isinstance(carrier, ModelPlugin)
    return carrier.model()


def timed_evaluation(model: StudyModel, work: Work) -> Simulated:
    wall, cpu = time.perf_counter(), _cpu_time()
    rows = work.simulate(model)
    return Simulated(rows, time.perf_counter() - wall, _cpu_time() - cpu, peak_memory())


def peak_memory() -> int:
    """The most memory that this process has held, in bytes."""
    if sys.platform == "win32":
        return int(psutil.Process().memory_info().peak_wset)
    if sys.platform == "linux":
        # There, getrusage would count the memory of the parent that started this process.
        status = Path("/proc/self/status").read_bytes().splitlines()
        peaks = [int(line.split()[1]) * 1024 for line in status if line.startswith(b"VmHWM")]
        return peaks[0] if peaks else int(psutil.Process().memory_info().rss)
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def _cpu_time() -> float:
    """Of this thread, and of any outside solver that it ran."""
    times = os.times()
    return time.thread_time() + times.children_user + times.children_system
