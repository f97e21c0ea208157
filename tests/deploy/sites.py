"""The one-node SLURM that .ci/local-slurm.sh starts, and stand-ins for commands that it cannot give."""

import os
import shutil
import subprocess
import time

import pytest
import tomli_w

from tests.campaign.running.toy import wait_for

STARTED = time.strftime("%Y-%m-%dT%H:%M:%S")  # An earlier session may have used the same folders.
SITE = {"scheduler": "slurm", "cores": 1, "memory": "1GB", "walltime": "10min", "host": "127.0.0.1"}

needs_slurm = pytest.mark.skipif(
    not (os.environ.get("SLURM_CONF") and shutil.which("sbatch")),
    reason="start SLURM with .ci/local-slurm.sh and set SLURM_CONF",
)
needs_qsub = pytest.mark.skipif(not shutil.which("qsub"), reason="install slurm-wlm-torque for qsub")


def write_profile(folder, **keys):
    path = folder / "site.toml"
    path.write_text(tomli_w.dumps({key: value for key, value in (SITE | keys).items() if value is not None}))
    return path


def jobs_from(folder, states="PENDING,RUNNING,COMPLETING"):
    """The state of each job that was submitted from under a folder. Other tests share the queue."""
    listing = subprocess.check_output(["squeue", "-h", f"--states={states}", "-o", "%i|%T|%V|%Z"], text=True)
    rows = [line.split("|", 3) for line in listing.splitlines()]
    return {
        job: state for job, state, when, place in rows if when >= STARTED and place.startswith(f"{folder}/")
    }


def eventually(condition, seconds=240):
    """Slowly, since most conditions here run a command."""
    return wait_for(lambda: condition() or time.sleep(0.25), seconds)


def fake_command(folder, monkeypatch, name, output, code=0):
    """Put a command first on the PATH. It notes its arguments in NAME.calls."""
    (folder / f"{name}.out").write_text(output)
    (folder / name).write_text(f'#!/bin/sh\necho "$@" >> "$0.calls"\ncat "$0.out"\nexit {code}\n')
    (folder / name).chmod(0o700)
    monkeypatch.setenv("PATH", str(folder), prepend=os.pathsep)
