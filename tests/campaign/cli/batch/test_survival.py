"""A campaign on the real SLURM ends with the same results whatever is done to it, and leaves no job."""

import signal
import subprocess

import pytest

from campaign.store import open_results
from tests.campaign.cli.batch.campaigns import assert_finishes, start_slow_campaign, workers_seen
from tests.campaign.cli.commands import moorcast
from tests.campaign.running.toy import (
    all_gone,
    stored_count,
    stored_x,
    times_simulated,
)
from tests.deploy.sites import eventually, jobs_from, needs_qsub, needs_slurm

pytestmark = needs_slurm

# Only one job of a name runs at a time, so the second stays in the queue.
ONE_RUNS_ONE_WAITS = {"jobs": 2, "directives": ["--dependency=singleton"]}


def test_a_cancelled_job_is_replaced(folder, undisturbed):
    with start_slow_campaign(folder) as driver:
        eventually(lambda: workers_seen(folder))
        subprocess.run(["scancel", *jobs_from(folder)], check=True)
        eventually(lambda: workers_seen(folder) == 2)
        assert_finishes(driver, folder, undisturbed)
    assert "CANCELLED" in jobs_from(folder, "all").values()


def test_ctrl_c_exits_130_with_an_empty_queue_and_the_campaign_resumes(folder, undisturbed):
    with start_slow_campaign(folder, **ONE_RUNS_ONE_WAITS) as driver:
        eventually(lambda: stored_count(folder / "out"))
        assert sorted(jobs_from(folder).values()) == ["PENDING", "RUNNING"]
        family = driver.family()
        driver.signal_group(signal.SIGINT)
        assert driver.wait(120) == 130
    assert not jobs_from(folder) and all_gone(family)
    assert "Traceback" not in driver.said and "ssh -N -L" in driver.said
    stored = stored_x(open_results(folder / "out"))
    with start_slow_campaign(folder) as driver:
        assert_finishes(driver, folder, undisturbed)
    assert {times_simulated(folder)[x] for x in stored} == {1}


@pytest.mark.parametrize(
    "site",
    [ONE_RUNS_ONE_WAITS, pytest.param({"scheduler": "pbs", "setup": ["sleep 600"]}, marks=needs_qsub)],
    ids=["sbatch", "qsub"],
)
def test_no_job_and_no_key_outlives_a_sigkill_of_the_driver(folder, site):
    with start_slow_campaign(folder, **site) as driver:
        eventually(lambda: "RUNNING" in jobs_from(folder).values())
        eventually(
            lambda: "waiting for workers" in moorcast("status", folder / "out").out or workers_seen(folder)
        )
        family = driver.family()
        driver.signal_group(signal.SIGKILL)
    eventually(lambda: not jobs_from(folder) and all_gone(family), seconds=60)
    assert not list(folder.rglob("keys.pem"))


def test_cancel_stops_a_driver_and_its_jobs(folder):
    with start_slow_campaign(folder, directives=["--hold"]) as driver:
        eventually(lambda: jobs_from(folder))
        eventually(
            lambda: "waiting in the queue (1 job: JobHeldUser)" in moorcast("status", folder / "out").out
        )
        assert moorcast("cancel", folder / "out", "--json").json["driver"]
        assert not jobs_from(folder) and driver.wait(60) == 130
    assert "Nothing was running" in moorcast("cancel", folder / "out").out


def test_cancel_ends_the_jobs_of_a_driver_whose_whole_machine_died(folder):
    with start_slow_campaign(folder, directives=["--hold"]) as driver:
        [job] = eventually(lambda: jobs_from(folder))
        for process in driver.family():
            process.kill()
    cancelled = moorcast("cancel", folder / "out", "--json").json
    assert cancelled == {"driver": False, "jobs": [job], "warnings": []}
    assert not jobs_from(folder)
