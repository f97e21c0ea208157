"""Our code with the names that Windows lacks taken away. Libraries keep them, since this is not Windows."""

import os
import subprocess
import sys

import psutil
import pytest

from campaign.running.runner import run_study
from campaign.store import files, open_results
from deploy import open_cluster
from tests.campaign.running.toy import Driver, all_gone, assert_same_results, wait_for, write_study
from tests.deploy.sites import eventually, write_profile

LIKE_WINDOWS = """
import os, signal, sys

def is_ours(frame):
    name = frame.f_globals.get("__name__", "")
    # That module asks the real system for its peak memory.
    return name.split(".")[0] in ("campaign", "deploy") and name != "campaign.running.worker"

def hide(module, names, **instead):
    real = {name: vars(module).pop(name) for name in (*names.split(), *instead)}

    def find(name):
        seen = instead if is_ours(sys._getframe(1)) else real
        if name not in seen:
            raise AttributeError(name)
        return seen[name]

    module.__getattr__ = find

hide(os, "killpg getuid setsid setpgid getpgid fork")
hide(signal, "SIGKILL SIGHUP")
hide(sys, "", platform="win32")
"""
START_A_PROGRAM = '(FOLDER / "hold").exists() and os.system("sleep 600; true")'


@pytest.fixture
def like_windows(tmp_path):
    (tmp_path / "site").mkdir()
    (tmp_path / "site" / "sitecustomize.py").write_text(LIKE_WINDOWS)
    return os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path / "site"), *sys.path])}


def sleeping(processes):
    return processes if any(process.name() == "sleep" for process in processes) else None


def test_a_killed_campaign_leaves_no_process_and_resumes(tmp_path, like_windows):
    study, out = write_study(tmp_path, mischief=START_A_PROGRAM), tmp_path / "out"
    (tmp_path / "hold").touch()
    with Driver(study, out, "--workers", 1, env=like_windows) as driver:
        family = eventually(lambda: driver.poll() or sleeping(driver.family()))
        assert driver.poll() is None, driver.said
        assert any("spawn_main" in " ".join(process.cmdline()) for process in family)
    wait_for(lambda: all_gone(family))

    (tmp_path / "hold").unlink()
    with Driver(study, out, "--workers", 1, env=like_windows) as driver:
        assert driver.answer()["complete"]
    assert_same_results(open_results(out), run_study(study, tmp_path / "alone", workers=0, progress=False))


def test_the_batch_commands_say_that_they_need_a_login_node(tmp_path, like_windows):
    command = [sys.executable, "-m", "campaign", "cluster", "check", write_profile(tmp_path)]
    done = subprocess.run(command, env=like_windows, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 1 and "cannot be submitted from Windows" in done.stderr


def test_a_users_program_ends_with_its_worker_with_the_pool_and_with_the_cluster():
    def start_program():
        eventually(lambda: cluster.check() or cluster.cores)
        pid = cluster.client.submit(lambda: subprocess.Popen(["sleep", "600"]).pid, pure=False).result()
        return psutil.Process(pid)

    with open_cluster(workers=1) as cluster:
        for generation in (0, 1):
            program = start_program()
            [worker] = cluster.client.nthreads()
            program.parents()[generation].kill()
            wait_for(lambda program=program: all_gone([program]))
            wait_for(lambda gone=worker: gone not in cluster.client.nthreads())
        program = start_program()
    wait_for(lambda: all_gone([program]))


@pytest.mark.parametrize(
    ("code", "refusals", "content"), [(32, 3, b"new"), (5, 99, b"old"), (None, 1, b"old")]
)
def test_replacing_a_file_waits_only_for_a_reader_on_windows(tmp_path, monkeypatch, code, refusals, content):
    error, attempts, replace = PermissionError(), iter(range(refusals, -1, -1)), os.replace
    error.winerror = code

    def refuse_at_first(*paths):
        if next(attempts):
            raise error
        replace(*paths)

    (tmp_path / "note").write_bytes(b"old")
    monkeypatch.setattr(type(tmp_path), "replace", refuse_at_first)
    monkeypatch.setattr(files, "_PAUSES", (0,) * 5)
    if content == b"new":
        files.replace_file(tmp_path / "note", b"new")
    else:
        with pytest.raises(PermissionError):
            files.replace_file(tmp_path / "note", b"new")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [content]
