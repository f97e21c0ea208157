"""SLURM's shortest walltime is a minute, so three campaigns sleep through theirs side by side."""

import subprocess
from contextlib import ExitStack

import pytest

from campaign.store import is_complete, open_results
from tests.campaign.cli.batch.campaigns import (
    assert_finishes,
    hurry,
    start_slow_campaign,
    workers_seen,
    write_slow_campaign,
)
from tests.campaign.cli.commands import moorcast
from tests.campaign.running.toy import assert_same_results, times_simulated
from tests.deploy.sites import eventually, jobs_from, needs_slurm

pytestmark = needs_slurm

SITES = {
    "retiring": {"cores": 2, "walltime": "1min"},
    # The workers believe in ten minutes, so SLURM itself must end them.
    "expiring": {"cores": 2, "skip_directives": ["-t "], "directives": ["--time=1"]},
}


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    root = tmp_path_factory.mktemp("walltime")
    with ExitStack() as stack:
        stack.callback(lambda: (left := jobs_from(root)) and subprocess.run(["scancel", *left]))
        campaigns = {}
        for name, site in SITES.items():
            (root / name).mkdir()
            campaigns[name] = root / name, stack.enter_context(start_slow_campaign(root / name, **site))
        campaigns["submitted"] = folder = root / "submitted"
        folder.mkdir()
        study, site = write_slow_campaign(folder, driver={"walltime": "1min", "cores": 1})
        assert moorcast("submit", study, "--out", folder / "out", "--cluster", site).code == 0
        # From here on, the store and the jobs must need none of the input files.
        for path in (study, site, folder / "model.py"):
            path.unlink()
        yield campaigns


def time_of(job, event):
    return subprocess.check_output(["squeue", "-h", "--states=all", "-j", job, "-o", event], text=True)


def test_workers_retire_before_the_walltime_and_waste_nothing(running, undisturbed):
    folder, driver = running["retiring"]
    eventually(lambda: workers_seen(folder) >= 4 and "COMPLETED" in jobs_from(folder, "all").values())
    assert_finishes(driver, folder, undisturbed)
    first, second, *_ = sorted(jobs_from(folder, "all"), key=int)
    assert jobs_from(folder, "all")[first] == "COMPLETED"
    assert time_of(second, "%V") < time_of(first, "%e")  # Its replacement was submitted before it ended.
    assert set(times_simulated(folder).values()) == {1}


def test_a_submitted_driver_continues_past_its_own_walltime(running, undisturbed):
    folder = running["submitted"]
    eventually(lambda: workers_seen(folder) >= 2)
    hurry(folder)
    eventually(lambda: is_complete(folder / "out") and not jobs_from(folder))
    results = open_results(folder / "out")
    assert_same_results(results, undisturbed)
    assert len(results.runs) >= 2 and "TIMEOUT" not in jobs_from(folder, "all").values()
    assert not list((folder / "out" / "logs").glob("*.json"))


def test_a_job_of_two_processes_that_runs_out_of_walltime_is_replaced(running, undisturbed):
    folder, driver = running["expiring"]
    eventually(lambda: workers_seen(folder) >= 4 and "TIMEOUT" in jobs_from(folder, "all").values())
    assert_finishes(driver, folder, undisturbed)
