"""Ending a tree of processes."""

from contextlib import suppress

import psutil


def kill_descendants(pid: int) -> None:
    """Kill workers, and the programs that a user's function started from them."""
    with suppress(psutil.NoSuchProcess):
        for process in psutil.Process(pid).children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                process.kill()
