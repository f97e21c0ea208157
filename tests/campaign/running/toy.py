"""A study whose response is a cheap Python function that keeps a log of its simulations."""

import json
import os
import subprocess
import sys
import time
from collections import Counter

import numpy as np
import psutil

from campaign.store import open_results

MODEL = """
import os
import pathlib
import time

import numpy as np

FOLDER = pathlib.Path({folder!r})


def run(inputs):
    normals = inputs["normals"]
    x = 10 + normals[:, 0]  # The south line's tension, which tells the samples apart.
    with (FOLDER / "simulated.log").open("a") as log:
        log.write("".join(f"{{os.getpid()}} {{one!r}}\\n" for one in x.tolist()))
    if (FOLDER / "pause").exists():
        time.sleep(float((FOLDER / "pause").read_text()) * len(normals))
    while (FOLDER / "hold").exists() and (FOLDER / "simulated.log").read_text().count("\\n") > 40:
        time.sleep(0.02)
    {mischief}
    return np.stack([inputs["pretension"] + 3e4 * normals.sum(axis=1), x], axis=1)
"""
STUDY = """
name = "toy"

[response]
function = "model.py:run"
lines = ["north", "south"]
breaking_strength = 1.6e6
normals = 20
vectorised = true
batch_size = 16
parameters.pretension = 1e6

[method]
{method}
"""
MONTE_CARLO = 'name = "monte-carlo"\nsamples = 200'
SUBSET = 'name = "subset"\nsamples = 100\nlevels = 4'


def write_study(folder, method=MONTE_CARLO, mischief="pass"):
    """With a file `hold` in the folder, simulations after the fortieth wait until it is gone."""
    (folder / "model.py").write_text(MODEL.format(folder=str(folder), mischief=mischief))
    (folder / "study.toml").write_text(STUDY.format(method=method))
    return folder / "study.toml"


def log_of(folder):
    """The process and the value of x of each simulation begun."""
    path = folder / "simulated.log"
    lines = path.read_text().split("\n")[:-1] if path.exists() else []
    return [(int(pid), float(x)) for pid, x in map(str.split, lines)]


def times_simulated(folder):
    return Counter(x for _, x in log_of(folder))


def stored_x(results):
    x = results.samples.max_tension.values[:, 1]
    return x[~np.isnan(x)].tolist()


def assert_same_results(one, other):
    assert one.complete and other.complete
    assert one.samples.drop_attrs().equals(other.samples.drop_attrs())
    assert one.tables.keys() == other.tables.keys()
    assert all(table.identical(other.tables[name]) for name, table in one.tables.items())


def wait_for(condition, seconds=240):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.02)
    return value


def stored_count(out):
    return open_results(out).simulations if (out / "results.zarr").exists() else 0


class Driver(subprocess.Popen):
    """`moorcast run` in a process group of its own, as in a terminal."""

    def __init__(self, study, out, *options, **settings):
        self._log = study.with_name("driver.log")
        command = [sys.executable, "-m", "campaign", "run", study, "--out", out, "--json", *map(str, options)]
        with self._log.open("w") as log:
            super().__init__(command, stdout=subprocess.PIPE, stderr=log, start_new_session=True, **settings)

    def __exit__(self, *failure):
        self.kill()
        super().__exit__(*failure)

    @property
    def said(self):
        return self._log.read_text()

    def family(self):
        return psutil.Process(self.pid).children(recursive=True)

    def signal_group(self, number):
        os.killpg(self.pid, number)

    def answer(self):
        out, _ = self.communicate(timeout=600)
        assert self.returncode == 0, self.said
        return json.loads(out)


def all_gone(processes):
    def alive(process):
        try:
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return not any(map(alive, processes))
