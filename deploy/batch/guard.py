"""A small process that ends a campaign's jobs when its driver dies without doing so."""

import select
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from deploy.batch.ledger import Ledger
from deploy.errors import ClusterError

_LOOK_SECONDS = 5
_PAUSES = (1, 10, 60, 300)  # The first lets a submission that was under way reach the queue.


@contextmanager
def guarding(ledger: Ledger) -> Iterator[None]:
    """The guard waits for its standard input to close, as it does however the driver ends."""
    guard = subprocess.Popen(
        [sys.executable, "-P", "-m", __spec__.name, str(ledger.path)],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
    try:
        yield
    finally:
        assert guard.stdin is not None
        guard.stdin.close()
        # If the driver could not end the jobs, the guard goes on trying.
        if not ledger.path.exists():
            guard.kill()
            guard.wait()


def _guard(ledger: Ledger) -> None:
    driver = psutil.Process(psutil.Process().ppid())
    # A child that the driver forked would hold the pipe open, so watch the driver too.
    while driver.is_running() and not select.select([sys.stdin], [], [], _LOOK_SECONDS)[0]:
        pass
    for pause in _PAUSES:
        time.sleep(pause)
        with suppress(ClusterError):
            ledger.end_jobs()
            return


if __name__ == "__main__" and (found := Ledger.read(Path(sys.argv[1]))):
    _guard(found)
