"""A small process that ends a campaign's jobs when its driver dies without doing so."""

import select
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from deploy.batch.job_list import JobList
from deploy.errors import ClusterError

_POLL_SECONDS = 5
_PAUSES = (1, 10, 60, 300)  # The first lets a submission that was under way reach the queue.


@contextmanager
def running_watchdog(job_list: JobList) -> Iterator[None]:
    """The watchdog waits for its standard input to close, as it does however the driver ends."""
    watchdog = subprocess.Popen(
        [sys.executable, "-P", "-m", __spec__.name, str(job_list.path)],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
    try:
        yield
    finally:
        assert watchdog.stdin is not None
        watchdog.stdin.close()
        # If the driver could not end the jobs, the watchdog goes on trying.
        if not job_list.path.exists():
            watchdog.kill()
            watchdog.wait()


def _watch(job_list: JobList) -> None:
    driver = psutil.Process(psutil.Process().ppid())
    # A child that the driver forked would hold the pipe open, so watch the driver too.
    while driver.is_running() and not select.select([sys.stdin], [], [], _POLL_SECONDS)[0]:
        pass
    for pause in _PAUSES:
        time.sleep(pause)
        with suppress(ClusterError):
            job_list.end_jobs()
            return


if __name__ == "__main__" and (found := JobList.read(Path(sys.argv[1]))):
    _watch(found)
