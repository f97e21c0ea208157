"""A campaign on a real SLURM of two nodes, under a seeded series of faults. Its results must not change.

sudo .ci/two-node-slurm.sh python -m tests.benchmarks.fault_soak [SEED [FAULTS]]
"""

import os
import random
import shutil
import signal
import subprocess
import sys
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

from campaign.running.runner import run_study
from campaign.store import open_results
from tests.campaign.running.toy import Driver, assert_same_results, log_of, wait_for, write_study
from tests.deploy.sites import eventually, jobs_from, write_profile

METHOD = 'name = "subset"\nsamples = 4000\nlevels = 12'
MISCHIEF = (
    "assert not (FOLDER / f'bad-{os.uname().nodename}').exists(), 'no licence'; "
    "time.sleep(0.08 * len(normals) * (FOLDER / 'slow').exists())"
)
WEIGHTS = {
    "kill_worker": 30,
    "stop_worker": 25,
    "spoil_node": 15,
    "break_queue": 10,
    "cut_link": 8,
    "suspend_job": 8,
    "cancel_job": 3,
    "requeue_job": 1,
    "kill_driver": 1,
}


class Site:
    """Each fault returns what ends it, if it does not end by itself."""

    def __init__(self, folder, chance):
        self.folder, self.chance = folder, chance
        for command in ("sbatch", "squeue"):
            fails = f"[ -e {folder}/queue-down ] && echo 'Socket timed out' && exit 1"
            (folder / command).write_text(f'#!/bin/sh\n{fails}\nexec {shutil.which(command)} "$@"\n')
            (folder / command).chmod(0o700)
        profile = write_profile(folder, host=None, nodes=2, cores=2, jobs=2, walltime="1h")
        self._arguments = write_study(folder, METHOD, MISCHIEF), folder / "out", "--cluster", profile
        self._start_driver()

    def _start_driver(self):
        self.driver = Driver(
            *self._arguments, env=os.environ | {"PATH": f"{self.folder}:{os.environ['PATH']}"}
        )

    def _signal_worker(self, number):
        worker = psutil.Process(self.chance.choice(log_of(self.folder)[-20:])[0])
        worker.send_signal(number)
        return worker

    def _job(self):
        return self.chance.choice(sorted(eventually(lambda: jobs_from(self.folder, "RUNNING"))))

    def _flag(self, name):
        (self.folder / name).touch()
        return lambda: (self.folder / name).unlink(missing_ok=True)

    def kill_worker(self):
        self._signal_worker(signal.SIGKILL)

    def stop_worker(self):
        return self._signal_worker(signal.SIGSTOP).resume

    def spoil_node(self):
        return self._flag(f"bad-node{self.chance.choice('12')}")

    def break_queue(self):
        return self._flag("queue-down")

    def cut_link(self):
        link = ["ip", "link", "set", f"node{self.chance.choice('12')}"]
        subprocess.run([*link, "down"], check=True)
        return lambda: subprocess.run([*link, "up"], check=True)

    def suspend_job(self):
        subprocess.run(["scontrol", "suspend", job := self._job()], check=True, capture_output=True)
        return lambda: subprocess.run(["scontrol", "resume", job], capture_output=True)

    def cancel_job(self):
        subprocess.run(["scancel", self._job()], check=True, capture_output=True)

    def requeue_job(self):
        subprocess.run(["scontrol", "requeue", job := self._job()], check=True, capture_output=True)
        return lambda: subprocess.run(["scontrol", "update", f"job={job}", "start=now"], capture_output=True)

    def kill_driver(self):
        self.driver.kill()
        self.driver.wait()
        self._start_driver()


def disturb(site, count):
    """Faults overlap: each lasts for up to three of those that follow. Only those that hit are counted."""
    done, lasting, log = Counter(), [], site.folder / "simulated.log"
    wait_for(log.exists)
    while done.total() < count:
        size, [fault] = log.stat().st_size, site.chance.choices(list(WEIGHTS), list(WEIGHTS.values()))
        with suppress(psutil.NoSuchProcess, subprocess.CalledProcessError):
            if cure := getattr(site, fault)():
                lasting.append((done.total() + site.chance.randint(1, 4), cure))
            done[fault] += 1
        time.sleep(site.chance.uniform(0.2, 1.0))
        stalled = log.stat().st_size == size
        for entry in [
            entry for entry in lasting if stalled or entry[0] <= done.total() or done.total() == count
        ]:
            lasting.remove(entry)
            with suppress(psutil.NoSuchProcess):
                entry[1]()
        wait_for(lambda size=size: log.stat().st_size > size or site.driver.poll() is not None)
        assert site.driver.poll() is None, (
            f"The driver ended after {done.total()} faults.\n{site.driver.said}"
        )
    return done


if __name__ == "__main__":
    seed, count = int(sys.argv[1]) if sys.argv[1:] else 1, int(sys.argv[2]) if sys.argv[2:] else 300
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "slow").touch()
        site = Site(folder, random.Random(seed))
        print(dict(disturb(site, count)), flush=True)
        (folder / "slow").unlink()
        site.driver.answer()
        results, begun = open_results(folder / "out"), len(log_of(folder))
        assert_same_results(results, run_study(results.study, folder / "alone", workers=0, progress=False))
        eventually(lambda: not jobs_from(folder))
        print(f"Identical results: {results.simulations:,} simulations, for which {begun:,} were begun.")
