"""Watching and ending processes on Linux, macOS and Windows."""

import os
import signal
import sys
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress

import psutil


def is_alive(process: psutil.Process) -> bool:
    """False once the process has ended, even if another one has been given its id."""
    try:
        return bool(process.is_running() and process.status() != psutil.STATUS_ZOMBIE)
    except psutil.Error:
        return False


def kill_with_descendants(roots: Iterable[psutil.Process]) -> None:
    """Kill these processes and every program that they started, such as a user's outside solver.

    A root may have ended already. On Windows its children still name it as their parent; elsewhere they
    remain in its process group.
    """
    children = defaultdict(list)
    for process in psutil.process_iter(["ppid", "create_time"], ad_value=0):
        children[process.info["ppid"]].append(process)
    family = list(roots)
    for parent in family:
        # A process older than its "parent" was started by an earlier holder of that id.
        family += [p for p in children.pop(parent.pid, []) if p.info["create_time"] >= parent.create_time()]
    # Parents go first, so that none can report its child's death as a failed simulation. The caller is last.
    for process in sorted(family, key=lambda process: process.pid == os.getpid()):
        if sys.platform != "win32":
            with suppress(OSError):
                os.killpg(process.pid, signal.SIGKILL)
        with suppress(psutil.Error):
            process.kill()
