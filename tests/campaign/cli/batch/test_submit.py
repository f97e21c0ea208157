import shutil
import subprocess
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from campaign.cli.batch_driver import MOST_IDLE_JOBS, require_progress
from campaign.errors import CampaignError
from campaign.running.runner import run_study
from campaign.store import is_complete, open_results, running_driver
from deploy.batch.job_chain import MOST_FALSE_STARTS
from tests.campaign.cli.batch.campaigns import LONG_SUBSET, hurry, workers_seen, write_slow_campaign
from tests.campaign.cli.commands import moorcast
from tests.campaign.running.toy import assert_same_results, stored_count, write_study
from tests.deploy.sites import eventually, fake_command, jobs_from, needs_qsub, needs_slurm, write_profile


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
    cancelled = moorcast("cancel", folder / "out", "--json").json
    assert cancelled == {"driver": False, "jobs": [job], "warnings": []}


@needs_slurm
def test_a_failure_ends_the_chain_of_jobs_and_is_in_the_log(folder):
    submitted = submit(folder, queue="nosuch", driver={"queue": "debug"}).json
    eventually(lambda: not jobs_from(folder))
    assert sorted(jobs_from(folder, "all").values()) == ["CANCELLED", "FAILED"]
    assert "invalid partition specified: nosuch" in (folder / submitted["log"]).read_text()


@needs_slurm
def test_a_failed_set_up_line_and_a_spell_of_sbatch_errors_do_not_end_the_chain(
    folder, monkeypatch, undisturbed
):
    real, failures = shutil.which("sbatch"), folder / "failures"
    fake_command(folder, monkeypatch, "sbatch", "")
    # The first three workers' jobs are not taken, which is as many as a refused job is tried.
    fails = f"[[ ${{@: -1}} == job-*.sh ]] && echo >>{failures} && (($(wc -l <{failures}) <= 3))"
    (folder / "sbatch").write_text(
        f'#!/bin/bash\n{fails} && echo Socket timed out && exit 1\nexec {real} "$@"\n'
    )
    assert submit(folder, setup=[f"test -e {folder}/tried || {{ touch {folder}/tried; false; }}"]).code == 0
    hurry(folder)
    eventually(lambda: not jobs_from(folder))
    assert_same_results(open_results(folder / "out"), undisturbed)
    assert len(failures.read_text()) > 3 and "FAILED" in jobs_from(folder, "all").values()


@pytest.mark.parametrize("fails", [True, False])
def test_a_pbs_drivers_job_finds_qsub_and_gives_up_on_a_set_up_that_always_fails(
    tmp_path, monkeypatch, fails
):
    for command in ("qsub", "qstat", "qdel", "sleep"):
        fake_command(tmp_path, monkeypatch, command, "12.head\n" * (command == "qsub"))
    setup = ["PATH=/usr/bin/no-pbs-here:/bin/none", "module load nosuch" if fails else "true"]
    (tmp_path / "python").write_text("#!/bin/sh\ncommand -v qsub\n")
    (tmp_path / "python").chmod(0o700)
    submitted = submit(tmp_path, scheduler="pbs", setup=setup, python="./python").json
    (bare := tmp_path / "bare").mkdir()
    for tool in ("wc", "cat"):
        (bare / tool).symlink_to(shutil.which(tool))
    for _ in range(MOST_FALSE_STARTS):
        subprocess.run(["/bin/bash", submitted["script"]], env={"PATH": bare, "PBS_JOBID": "11.head"})
    _, *successors = (tmp_path / "qsub.calls").read_text().splitlines()
    assert len(successors) == MOST_FALSE_STARTS - 1 and "depend=afterany:11.head" in successors[0]
    if fails:
        cause = "this set-up line failed: module load nosuch"
        assert cause in moorcast("status", tmp_path / "out", "--json").json["stopped"]
    else:
        assert str(tmp_path / "qsub") in Path(submitted["log"]).read_text()


@needs_slurm
def test_a_submitted_driver_retries_failures_on_request(folder, undisturbed):
    study = write_study(folder, LONG_SUBSET, "assert (FOLDER / 'licence').exists() or (x < 13).all()")
    assert run_study(study, folder / "out", workers=0, progress=False).failed
    (folder / "licence").touch()
    options = "--out", folder / "out", "--cluster", write_profile(folder), "--retry-failed"
    assert moorcast("submit", study, *options).code == 0
    eventually(lambda: not jobs_from(folder))
    assert_same_results(open_results(folder / "out"), undisturbed)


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
