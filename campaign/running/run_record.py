"""The record of one run, kept in the store: which solver simulated, and what it cost."""

import time
from datetime import UTC, datetime

from campaign.running.progress import Progress
from campaign.running.versions import package_versions, solver_version
from campaign.running.worker import Simulated, peak_memory
from campaign.store import Run
from campaign.store.writer import Writer
from uq.reading import InputError


class RunRecord:
    """A run that has nothing to simulate leaves no entry."""

    def __init__(self, writer: Writer, progress: Progress, *, uses_solver: bool, mix_versions: bool) -> None:
        self.is_open = False
        self._writer, self._progress, self._mix_versions = writer, progress, mix_versions
        self._wall, self._cpu = time.perf_counter(), time.process_time()
        started = datetime.now(UTC).isoformat(timespec="seconds")
        self._run = Run(started, solver_version(uses_solver), package_versions())

    def open(self) -> None:
        """Call before simulating. Refuses to add to the simulations of another solver version."""
        if self.is_open:
            return
        if not self._mix_versions:
            require_same_solver(self._writer, self._run.solver)
        self._writer.manifest.runs.append(self._run)
        self.is_open = True

    def add(self, count: int, result: Simulated) -> bool:
        """Count a batch. True if it is this solver's first, which must be on record before the batch is."""
        self._run.simulations += count
        self.add_cost(result)
        if self._run.solver in self._writer.manifest.solvers:
            return False
        self._writer.manifest.solvers.append(self._run.solver)
        self._writer.renew_record()
        return True

    def add_cost(self, result: Simulated) -> None:
        """Count the cost of a batch, which may hold design cases in place of samples."""
        self._progress.worked += result.wall_time
        self._run.solver_cpu_time += result.cpu_time
        self._run.worker_peak_memory = max(self._run.worker_peak_memory, result.peak_memory)
        self._run.cores = max(self._run.cores, self._progress.cores, 1)

    def update(self) -> None:
        self._run.wall_time = time.perf_counter() - self._wall
        self._run.driver_cpu_time = time.process_time() - self._cpu
        self._run.driver_peak_memory = peak_memory()


def require_same_solver(writer: Writer, solver: str) -> None:
    earlier = writer.manifest.solvers
    if earlier and solver not in earlier:
        raise InputError(
            f"The simulations in {writer.store.parent} were made by moorcast {earlier[-1]}, and this is "
            f"{solver}, whose answers may differ. Go back to that version, choose another --out, "
            "or add --mix-versions to go on with a warning kept in the results."
        )
