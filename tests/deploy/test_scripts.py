import json
import subprocess
import sys

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from deploy.batch.scripts import drain_seconds, job_script, usable_seconds
from deploy.profiles import BatchProfile
from tests.deploy.sites import SITE, fake_command


def script_for(log, arguments=(), **keys):
    return job_script(BatchProfile(**SITE | keys), "moorcast-test", log, "module", arguments)


def directives(tmp_path, **keys):
    lines = script_for(tmp_path / "log", **{"cores": 8, "memory": "16GB", "walltime": "1-02:00:00"} | keys)
    return [line.split(" ", 1)[1] for line in lines.splitlines() if line.startswith(("#SBATCH", "#PBS"))]


def run(folder, arguments=(), **keys):
    """Run a job's script here, with `echo` or the given program in place of Python."""
    (folder / "job.sh").write_text(script_for(folder / "log", arguments, **{"python": "echo"} | keys))
    return subprocess.run(["bash", folder / "job.sh"], capture_output=True, text=True)


@pytest.mark.parametrize(
    ("scheduler", "expected"),
    [
        ("slurm", ["-p long", "-A p1", "-n 1", "--cpus-per-task=8", "--mem=16G", "-t 26:00:00"]),
        ("pbs", ["-q long", "-A p1", "-l select=1:ncpus=8:mem=16GB", "-l walltime=26:00:00"]),
        ("torque", ["-q long", "-A p1", "-l nodes=1:ppn=8,mem=16GB", "-l walltime=26:00:00"]),
    ],
)
def test_each_system_is_asked_in_its_own_form(tmp_path, scheduler, expected):
    assert directives(tmp_path, scheduler=scheduler, queue="long", account="p1")[1:] == expected


@pytest.mark.parametrize(
    ("scheduler", "expected"),
    [
        ("slurm", ["--cpus-per-task=8", "--mem=16G", "-t 26:00:00", "--nodes=3", "--ntasks-per-node=1"]),
        ("pbs", ["-l select=3:ncpus=8:mem=16GB", "-l walltime=26:00:00", "-l place=scatter"]),
        ("torque", ["-l nodes=3:ppn=8,mem=48GB", "-l walltime=26:00:00"]),
    ],
)
def test_each_node_of_a_job_is_given_the_cores_and_the_memory(tmp_path, scheduler, expected):
    assert directives(tmp_path, scheduler=scheduler, nodes=3)[1:] == expected


@pytest.mark.parametrize("scheduler", ["pbs", "torque"])
def test_under_pbs_each_node_sets_itself_up_from_a_bare_environment(tmp_path, monkeypatch, scheduler):
    fake_command(tmp_path, monkeypatch, "pbsdsh", "")
    (tmp_path / "pbsdsh").write_text('#!/bin/sh\nshift\nfor node in a b; do env -i NODE=$node "$@"; done\n')
    setup = ['echo "it\'s node $NODE"']
    assert run(tmp_path, ["$(one) argument"], scheduler=scheduler, nodes=2, setup=setup).returncode == 0
    lines = (tmp_path / "log").read_text().splitlines()
    assert lines[::2] == ["it's node a", "it's node b"]
    assert [line.endswith(" $(one) argument") for line in lines[1::2]] == [True, True]


@pytest.mark.parametrize("chosen", ["", "4"])
def test_under_pbs_workers_get_the_users_threads_and_not_those_of_the_whole_job(
    tmp_path, monkeypatch, chosen
):
    monkeypatch.setenv("OMP_NUM_THREADS", chosen)
    script = script_for(tmp_path / "log", scheduler="pbs", python="true", setup=["echo $OMP_NUM_THREADS"])
    subprocess.run(["/bin/bash", "-c", script], env={"OMP_NUM_THREADS": "128"}, check=True)
    assert (tmp_path / "log").read_text().strip() == chosen


def test_directives_are_added_and_skipped(tmp_path):
    found = directives(tmp_path, skip_directives=["--mem"], directives=["--mem-per-cpu=2G"])
    assert [line for line in found if "mem" in line] == ["--mem-per-cpu=2G"]


@given(st.text(st.characters(codec="utf-8", exclude_characters="\0"), max_size=20))
@example("'; touch out; '")
@example('"$(touch out)" `touch out`\n#SBATCH --exclusive\n')
def test_any_text_reaches_the_program_as_one_argument(tmp_path_factory, text):
    folder = tmp_path_factory.mktemp("it's $(a) folder;")
    (folder / "show").write_text('#!/bin/sh\nshift 5\nprintf "%s\\0" "$@"\n')
    (folder / "show").chmod(0o700)
    assert run(folder, [text], python=str(folder / "show"), scheduler="pbs").returncode == 0
    assert (folder / "log").read_bytes() == text.encode() + b"\0"


def test_a_failing_set_up_line_ends_the_job_and_is_named(tmp_path):
    done = run(tmp_path, setup=["true", "test -d /no/such/folder", "echo went on"])
    assert (done.returncode, done.stdout) == (1, "")
    assert "this set-up line failed: test -d /no/such/folder" in done.stderr


def test_harmless_failures_inside_a_sites_own_files_and_functions_do_not(tmp_path):
    (tmp_path / "site.sh").write_text("false\nmodule() { false; true; }\n")
    done = run(tmp_path, setup=[f"source {tmp_path}/site.sh", "module load x", "if false; then", ":", "fi"])
    assert (done.returncode, done.stderr) == (0, "")


def test_time_spent_setting_up_is_taken_from_the_workers_time(tmp_path):
    left = int(run(tmp_path, walltime="1h", setup=["SECONDS=1000"]).stdout.split("--seconds=")[1])
    assert 2400 < left < 2600


@given(st.integers(1, 100_000))
def test_workers_retire_inside_the_walltime_and_use_most_of_it(minutes):
    profile = BatchProfile(**SITE | {"walltime": f"{minutes}min"})
    assert 40 * minutes <= usable_seconds(profile) - drain_seconds(profile) <= 60 * minutes - 20


def test_loading_dask_jobqueue_leaves_ctrl_c_alone_and_works_off_the_main_thread():
    program = f"""
import signal, sys
from concurrent.futures import ThreadPoolExecutor
from deploy.batch.scripts import job_script
from deploy.profiles import BatchProfile

before = signal.getsignal(signal.SIGINT)
arguments = BatchProfile(**{json.dumps(SITE)}), "name", "log", "module", []
ThreadPoolExecutor().submit(job_script, *arguments).result()
assert "dask_jobqueue" in sys.modules and signal.getsignal(signal.SIGINT) is before
"""
    subprocess.run([sys.executable, "-c", program], check=True)
