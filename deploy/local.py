"""Workers on this machine."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path

import psutil

from deploy.errors import ClusterError
from deploy.keys import write_keys
from deploy.logs import quote_tail
from deploy.scheduler import HostedCluster
from deploy.workers.processes import kill_with_descendants

# A fresh interpreter never imports the user's script, so the script needs no `__main__` guard.
_START_POOL = (
    "import json, sys; sys.path[:] = json.loads(sys.argv.pop(1)); "
    "from deploy.workers.pool import main; main()"
)
_REMOTE_SESSION = ("SSH_CONNECTION", "SLURM_JOB_ID", "PBS_JOBID")
_POOL_RESTARTS = 10


class LocalCluster(HostedCluster):
    """One single-threaded worker process per core, reachable from this machine alone."""

    def __init__(self, workers: int, log_directory: Path | None) -> None:
        self._workers = workers = self._allowed(workers)
        self._restarts_left = _POOL_RESTARTS
        self.description = f"{workers} local worker{'s' * (workers != 1)}"
        with ExitStack() as stack:
            private = Path(tempfile.mkdtemp(prefix="moorcast-"))
            stack.callback(shutil.rmtree, private, ignore_errors=True)
            self._keys = write_keys(private)
            logs = log_directory or private
            logs.mkdir(parents=True, exist_ok=True)
            self._log = logs / "workers.log"
            with suppress(OSError):  # It is missing, or on Windows another program has it open.
                self._log.unlink()
            self._host(stack, self._keys, logs)
            self._pool = self._start_pool()
            stack.callback(self._stop_pool)
            if any(name in os.environ for name in _REMOTE_SESSION):
                self.tunnel = self._tunnel_command()
            self._resources = stack.pop_all()

    def _start_pool(self) -> subprocess.Popen[bytes]:
        command = [sys.executable, "-P", "-u", "-c", _START_POOL, json.dumps(list(map(str, sys.path)))]
        command += [self._scheduler.address, f"--keys={self._keys}", f"--cores={self._workers}"]
        command += ["--name=local", f"--driver={os.getpid()}"]
        with self._log.open("ab") as log:
            # In a session (on Windows, a process group) of its own, so that Ctrl-C reaches the driver alone.
            return subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )

    def _stop_pool(self) -> None:
        if self._pool.poll() is None:
            with suppress(psutil.NoSuchProcess):
                kill_with_descendants([psutil.Process(self._pool.pid)])
            self._pool.wait()

    @property
    def capacity(self) -> int:
        return self._workers

    def check(self) -> None:
        super().check()
        if (code := self._pool.poll()) is None:
            return
        killed = code < 0 or code > 128
        if not (killed and self._restarts_left):
            raise ClusterError(f"the local workers have stopped. {quote_tail(self._log)}".strip())
        self._restarts_left -= 1
        self._pool = self._start_pool()
