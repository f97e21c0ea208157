"""Starting a campaign as a batch job, and stopping one however it was started."""

import time
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import psutil

from campaign.errors import CampaignError
from campaign.running.runner import prepare_campaign
from campaign.store import Results, running_driver
from campaign.store.manifest import store_path
from campaign.study import Study
from deploy import ClusterError, Profile
from deploy.batch.job_chain import JobChain, cause_of_end
from deploy.batch.job_list import WORKERS, JobList
from deploy.batch.queues import State
from deploy.profiles import BatchProfile
from uq.reading import InputError

MIX_VERSIONS, RETRY_FAILED = "mix-versions", "retry-failed"
_STOP_SECONDS = 120


@dataclass(frozen=True)
class Submitted:
    job: str
    script: Path
    log: Path


@dataclass(frozen=True)
class Cancelled:
    """Whether a driver was running, and the ids of the jobs that had to be cancelled from here."""

    driver: bool
    jobs: list[str]


def submit_campaign(
    study: Study, out: Path, profile: Profile, mix_versions: bool = False, retry_failed: bool = False
) -> Submitted:
    """Store the study as it is now, and queue a driver for it."""
    if not isinstance(profile, BatchProfile):
        raise InputError("submit needs the profile of a batch system. With a Dask scheduler, use run.")
    for chain in JobChain.found_in(_logs(out)):
        if jobs := chain.jobs():
            raise InputError(
                f"{out} is already submitted (job {', '.join(jobs)}). "
                "Watch it with `moorcast status`, or stop it with `moorcast cancel`."
            )
        chain.cancel()
    prepare_campaign(study, out, mix_versions, retry_failed)
    options = [f"--{MIX_VERSIONS}"] * mix_versions + [f"--{RETRY_FAILED}"] * retry_failed
    chain, job = JobChain.submit(profile, _logs(out), "campaign.cli.batch_driver", options)
    return Submitted(job, chain.script, chain.log)


def waiting_driver(directory: Path) -> str | None:
    """What the submitted driver's job is doing, if there is one and the queue can be asked."""
    for chain in JobChain.found_in(_logs(directory)):
        with suppress(ClusterError):
            for job, listed in sorted(chain.jobs().items(), key=lambda item: item[1].state == State.QUEUED):
                if listed.state == State.RUNNING:
                    return f"job {job} is starting"
                if listed.state == State.SUSPENDED:
                    return f"job {job} is suspended"
                return f"job {job} is waiting in the queue" + (f" ({listed.reason})" if listed.reason else "")
    return None


def why_stopped(results: Results) -> str | None:
    """What ended a submitted campaign before it was complete, unless it has been run again since."""
    # A minute's grace, since the file server's clock is not the driver's.
    since = datetime.fromisoformat(results.runs[-1].started).timestamp() - 60 if results.runs else 0.0
    return cause_of_end(_logs(results.directory), since)


def cancel_campaign(directory: Path) -> Cancelled:
    """Stop the driver and every job. What is stored stays, and the campaign can be resumed."""
    logs = _logs(directory)
    if not (store_path(directory).exists() or logs.exists()):
        raise InputError(f"{directory} holds no campaign. Name the folder that was given to --out.")
    was_running = running_driver(directory) is not None
    jobs = [job for chain in JobChain.found_in(logs) for job in chain.cancel()]
    _stop_driver(directory, jobs)
    jobs += [job for job_list in JobList.found_in(logs, WORKERS) for job in job_list.end_jobs()]
    return Cancelled(was_running, jobs)


def _stop_driver(directory: Path, cancelled_jobs: list[str]) -> None:
    driver = running_driver(directory)
    if driver is None:
        return
    if driver.job not in cancelled_jobs:
        if not driver.on_this_host:
            raise CampaignError(f"The driver is {driver}. Run `moorcast cancel` there, or end that process.")
        try:
            # On Windows this kills at once. What is stored is safe, and the workers end with their driver.
            psutil.Process(driver.pid).terminate()
        except psutil.AccessDenied:
            raise CampaignError(f"The driver ({driver}) belongs to another user.") from None
        except psutil.NoSuchProcess:
            return
    deadline = time.monotonic() + _STOP_SECONDS
    while driver.on_this_host and running_driver(directory):
        if time.monotonic() > deadline:
            raise CampaignError(f"The driver ({driver}) has not stopped. Killing it loses nothing stored.")
        time.sleep(0.2)


def _logs(directory: Path) -> Path:
    return store_path(directory).parent / "logs"
