"""Running campaigns as a user does, for the benchmarks that measure them."""

import json
import subprocess
import sys
import time
from pathlib import Path

MODEL = """
import time

def run(inputs):
    time.sleep({seconds} * len(inputs["normals"]))
    return inputs["load"] + inputs["normals"][:, :10].sum(axis=1) / 3
"""
TRIVIAL = """
name = "trivial"

[response]
function = "model.py:run"
normals = {normals}
vectorised = true
batch_size = {batch_size}
parameters.load = {{distribution = "normal", mean = 0.0, deviation = 3.0}}

[method]
name = "monte-carlo"
"""


def trivial_study(folder, normals, batch_size, seconds=0):
    """A study whose response only sleeps for `seconds` a sample, so that all its cost is the machinery's."""
    Path(folder, "model.py").write_text(MODEL.format(seconds=seconds))
    Path(folder, "study.toml").write_text(TRIVIAL.format(normals=normals, batch_size=batch_size))
    return Path(folder, "study.toml")


def measured_run(study, out, settings, workers):
    """The run's own account of its cost, and `elapsed` for the whole command."""
    command = [sys.executable, "-m", "campaign", "run", study, "--out", out, "--json", f"--workers={workers}"]
    begun = time.perf_counter()
    done = subprocess.run([*command, *(f"--set={setting}" for setting in settings)], capture_output=True)
    if done.returncode:
        sys.exit(done.stderr.decode())
    return json.loads(done.stdout)["runs"][-1] | {"elapsed": time.perf_counter() - begun}


def size_on_disk(folder):
    files = [path for path in Path(folder).rglob("*") if path.is_file()]
    return f"{sum(path.stat().st_size for path in files) / 1e6:.1f} MB in {len(files)} files"
