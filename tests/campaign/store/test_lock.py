import errno
import fcntl
import subprocess
import sys
import threading

import pytest

from campaign.store import Driver, lock, running_driver
from uq.reading import InputError

HOLDER = """
import pathlib, sys
from campaign.store.lock import sole_driver
with sole_driver(pathlib.Path(sys.argv[1])):
    print("held", flush=True)
    sys.stdin.read()
"""


def test_a_second_driver_is_refused_until_the_first_dies(tmp_path):
    command = [sys.executable, "-c", HOLDER, tmp_path]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        holder.stdout.readline()
        assert running_driver(tmp_path).pid == holder.pid
        with pytest.raises(InputError, match=f"already running.*{holder.pid}"), lock.sole_driver(tmp_path):
            pass
        holder.kill()
    assert running_driver(tmp_path) is None
    with lock.sole_driver(tmp_path) as driver:
        assert running_driver(tmp_path).pid == driver.pid
    assert running_driver(tmp_path) is None


@pytest.mark.parametrize("code", [errno.ENOSYS, 524])
def test_a_file_system_without_locks_still_has_one_driver(tmp_path, monkeypatch, code):
    def unsupported(*_):
        raise OSError(code, "No locks here")

    monkeypatch.setattr(fcntl, "flock", unsupported)
    with lock.sole_driver(tmp_path), pytest.raises(InputError, match="running"), lock.sole_driver(tmp_path):
        pass


def test_a_driver_on_another_host_holds_the_lock_while_its_heart_beats(tmp_path, monkeypatch):
    monkeypatch.setattr(lock, "HEARTBEAT", 0.05)
    other, stop = Driver(host="node17", job="42"), threading.Event()
    lock._write_note(tmp_path, other)
    heart = threading.Thread(target=lock._beat, args=(tmp_path, other, stop))
    heart.start()
    try:
        with monkeypatch.context() as patient:
            patient.setattr(lock, "_MISSED_HEARTBEATS", 1000)
            with pytest.raises(InputError, match="node17, job 42"), lock.sole_driver(tmp_path):
                pass
    finally:
        stop.set()
        heart.join()
    with lock.sole_driver(tmp_path):
        assert running_driver(tmp_path).on_this_host


def test_a_process_that_inherited_the_dead_drivers_id_is_no_driver(tmp_path):
    lock._write_note(tmp_path, Driver(born=Driver().born - 100))
    assert running_driver(tmp_path) is None
