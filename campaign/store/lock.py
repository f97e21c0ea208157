"""The lock that lets only one process, the driver, run a campaign at a time.

The operating system's file lock ends with its process, so a dead driver never blocks the next. Some cluster
file systems lock only within a node, or not at all, so the driver also keeps a note that it renews every
few seconds.
"""

import errno
import json
import os
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path

import locket
import psutil

from campaign.store.files import replace_file, retry_while_open
from campaign.store.manifest import store_path
from uq.reading import InputError

LOCK = ".moorcast.lock"
NOTE = ".moorcast-driver.json"
HEARTBEAT = 2.0
_MISSED_HEARTBEATS = 8
_NO_LOCKS = (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP, 524)  # The last is the Linux kernel's ENOTSUPP.
_SILENCE = 120.0  # Seconds without a report before a driver counts as dead. Hosts' clocks may differ.


@dataclass
class Driver:
    """The process that runs a campaign, and its latest report.

    Args:
        host: The name of the machine that it runs on.
        pid: Its process id.
        job: The id of its batch job, if it runs in one.
        born: When it started, in seconds, which tells it from a later process with the same id.
        seen: When it last reported, in seconds since 1970.
        dashboard: The address of its dashboard, if it has one.
        activity: What it is doing, as one line of text.
    """

    host: str = field(default_factory=socket.gethostname)
    pid: int = field(default_factory=os.getpid)
    job: str | None = field(default_factory=lambda: os.getenv("SLURM_JOB_ID") or os.getenv("PBS_JOBID"))
    born: float = field(default_factory=lambda: _birth(psutil.Process()))
    seen: float = 0.0
    dashboard: str | None = None
    activity: str = "starting"

    @property
    def on_this_host(self) -> bool:
        """Whether the driver runs on this machine."""
        return self.host == socket.gethostname()

    def __str__(self) -> str:
        return f"process {self.pid} on {self.host}" + (f", job {self.job}" if self.job else "")


def running_driver(directory: Path | str) -> Driver | None:
    """The live driver of the campaign in this folder, if there is one."""
    driver = _read_note(store_path(directory).parent)
    if driver is None:
        return None
    if not driver.on_this_host:
        return driver if time.time() - driver.seen < _SILENCE else None
    try:
        process = psutil.Process(driver.pid)
        alive = abs(_birth(process) - driver.born) < 2 and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return None
    return driver if alive else None


@contextmanager
def sole_driver(directory: Path) -> Iterator[Driver]:
    """Hold the campaign's lock. Changes to the yielded note reach readers with the next heartbeat."""
    with ExitStack() as stack:
        try:
            stack.enter_context(locket.lock_file(directory / LOCK, timeout=0))
        except locket.LockError:
            raise _refusal(directory) from None
        except OSError as error:
            if error.errno not in _NO_LOCKS:
                raise
        if _held_by_note(directory):
            raise _refusal(directory)
        driver, stop = Driver(), threading.Event()
        _write_note(directory, driver)
        stack.callback(retry_while_open, lambda: (directory / NOTE).unlink(missing_ok=True))
        heart = threading.Thread(target=_beat, args=(directory, driver, stop), daemon=True)
        heart.start()
        stack.callback(heart.join)
        stack.callback(stop.set)
        yield driver


def _held_by_note(directory: Path) -> bool:
    note = _read_note(directory)
    if note is None or note.on_this_host:
        return running_driver(directory) is not None
    # Watching for a change needs no agreement between clocks.
    for _ in range(_MISSED_HEARTBEATS):
        time.sleep(HEARTBEAT)
        if (latest := _read_note(directory)) != note:
            return latest is not None
    return False


def _refusal(directory: Path) -> InputError:
    driver = _read_note(directory)
    return InputError(
        f"A campaign is already running in {directory}{f' ({driver})' if driver else ''}. "
        "Watch it with `moorcast status`, stop it with `moorcast cancel`, or choose another --out."
    )


def _beat(directory: Path, driver: Driver, stop: threading.Event) -> None:
    while not stop.wait(HEARTBEAT):
        with suppress(OSError):  # The next write of results reports a full disk.
            _write_note(directory, driver)


def _write_note(directory: Path, driver: Driver) -> None:
    driver.seen = time.time()
    replace_file(directory / NOTE, json.dumps(asdict(driver)).encode())


def _read_note(directory: Path) -> Driver | None:
    try:
        return Driver(**json.loads((directory / NOTE).read_bytes()))
    except (OSError, ValueError, TypeError):
        return None


def _birth(process: psutil.Process) -> float:
    """When the process started, in seconds. On Linux it is from boot, as setting the clock shifts dates."""
    return float(process.create_time() - (psutil.boot_time() if psutil.LINUX else 0))
