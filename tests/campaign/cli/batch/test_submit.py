from contextlib import suppress

import psutil
import pytest

from campaign.cli.batch_driver import MOST_IDLE_JOBS, require_progress
from campaign.errors import CampaignError
from campaign.store import is_complete, open_results, running_driver
from tests.campaign.cli.batch.campaigns import hurry, workers_seen, write_slow_campaign
from tests.campaign.cli.commands import moorcast
from tests.campaign.running.toy import assert_same_results, stored_count
from tests.deploy.sites import eventually, jobs_from, needs_qsub, needs_slurm


def submit(folder, *options, **site):
    study, profile = write_slow_campaign(folder, **site)
    return moorcast("submit", study, "--out", folder / "out", "--cluster", profile, "--json", *options)


@needs_slurm
def test_cancel_ends_the_driver_its_successor_and_its_workers(folder):
    assert submit(folder).code == 0
    eventually(lambda: stored_count(folder / "out"))
    assert sorted(jobs_from(folder).values()) == ["PENDING", "RUNNING", "RUNNING"]
    assert moorcast("cancel", folder / "out").code == 0
    assert not jobs_from(folder) and running_driver(folder / "out") is None
    changed = submit(folder, "--set", "method.seed=99")
    assert changed.code == 2 and "method.seed" in changed.err and not jobs_from(folder)


@needs_slurm
@needs_qsub
def test_a_driver_whose_job_is_killed_outright_goes_on_in_the_next(folder, undisturbed):
    assert submit(folder, scheduler="torque").code == 0
    eventually(lambda: workers_seen(folder))
    driver = psutil.Process(running_driver(folder / "out").pid)
    for process in [*driver.children(), driver]:
        with suppress(psutil.NoSuchProcess):
            process.kill()
    hurry(folder)
    eventually(lambda: is_complete(folder / "out") and not jobs_from(folder))
    assert_same_results(open_results(folder / "out"), undisturbed)
    assert not list(folder.rglob("keys.pem"))


@needs_slurm
def test_a_waiting_driver_is_shown_and_is_not_submitted_twice(folder):
    job = submit(folder, driver={"directives": ["--hold"]}).json["job"]
    assert f"job {job} is waiting in the queue (JobHeldUser)" in moorcast("status", folder / "out").out
    again = submit(folder)
    assert again.code == 2 and f"already submitted (job {job})" in again.err
    assert moorcast("cancel", folder / "out", "--json").json == {"driver": False, "jobs": [job]}


@needs_slurm
def test_a_failure_ends_the_chain_of_jobs_and_is_in_the_log(folder):
    submitted = submit(folder, queue="nosuch", driver={"queue": "debug"}).json
    eventually(lambda: not jobs_from(folder))
    assert sorted(jobs_from(folder, "all").values()) == ["CANCELLED", "FAILED"]
    assert "invalid partition specified: nosuch" in (folder / submitted["log"]).read_text()


@needs_slurm
def test_a_refused_submission_fails_at_once_in_the_schedulers_words(folder):
    refused = submit(folder, queue="nosuch")
    assert refused.code == 1 and "invalid partition" in refused.err


def test_jobs_that_achieve_nothing_do_not_go_on_for_ever(tmp_path):
    for simulations in [0, 0, 8, *[16] * MOST_IDLE_JOBS]:
        require_progress(tmp_path / "progress", simulations)
    with pytest.raises(CampaignError, match="nothing simulated"):
        require_progress(tmp_path / "progress", 16)


def test_cancel_refuses_a_folder_that_holds_no_campaign(tmp_path):
    refused = moorcast("cancel", tmp_path)
    assert refused.code == 2 and "holds no campaign" in refused.err
