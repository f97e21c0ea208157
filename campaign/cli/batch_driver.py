"""One job of a submitted driver: run the campaign until it ends or the walltime nearly has."""

import argparse
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import psutil

from campaign.cli.failures import run_guarded
from campaign.cli.run import run_and_show
from campaign.errors import CampaignError
from campaign.output.terminal import note, warn
from campaign.running.submission import MIX_VERSIONS, RETRY_FAILED
from campaign.store import DamageError, open_results
from campaign.store.manifest import store_path
from campaign.store.record import read_record
from deploy import ClusterError, Profile
from deploy.batch.job_chain import JobChain
from deploy.batch.job_list import JobList
from uq.reading import InputError

MOST_IDLE_JOBS = 5
_LONGEST_PAUSE = 300.0
_LAST_PAUSES = (0, 2, 5, 10)


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("job_list", type=Path)
    parser.add_argument("--seconds", type=float, required=True)
    parser.add_argument("--login", required=True)
    parser.add_argument(f"--{MIX_VERSIONS}", action="store_true")
    parser.add_argument(f"--{RETRY_FAILED}", action="store_true")
    options = parser.parse_args()
    job_list = JobList.read(options.job_list)
    if job_list is None or (profile := JobChain(job_list).profile()) is None:
        note("This campaign has ended or was cancelled.")
        return
    # For the tunnel command: this job may have been submitted from a compute node.
    os.environ["SLURM_SUBMIT_HOST"] = options.login
    _stop_after(options.seconds - (time.time() - psutil.Process().create_time()))
    _run(JobChain(job_list), profile, options.job_list.parents[1], options.mix_versions, options.retry_failed)


def _stop_after(seconds: float) -> None:
    timer = threading.Timer(max(seconds, 0), os.kill, (os.getpid(), signal.SIGTERM))
    timer.daemon = True
    timer.start()


def _run(chain: JobChain, profile: Profile, directory: Path, mix_versions: bool, retry_failed: bool) -> None:
    chain.note_start()
    stored = _simulations(directory)
    try:
        with _keeping_a_successor(chain):
            require_progress(chain.job_list.folder / "progress", stored)
            store = store_path(directory)
            run_and_show(
                read_record(store).study(store),
                directory,
                cluster=profile,
                mix_versions=mix_versions,
                retry_failed=retry_failed,
            )
    except KeyboardInterrupt:
        _hand_over(chain)
    except Exception as error:
        # A job that got somewhere before it failed may have met a passing fault.
        passing = _simulations(directory) > stored and not isinstance(error, InputError)
        if not (passing and _hand_over(chain)):
            chain.finish(str(error) or repr(error))
        raise
    else:
        chain.finish()


@contextmanager
def _keeping_a_successor(chain: JobChain) -> Iterator[None]:
    """If the batch system takes no successor at first, go on trying while the campaign runs."""
    ended = threading.Event()

    def try_again() -> None:
        pause = 1.0
        while not ended.wait(pause) and not _successor(chain):
            pause = min(2 * pause, _LONGEST_PAUSE)

    thread = threading.Thread(target=try_again, daemon=True)
    if not _successor(chain):
        thread.start()
    try:
        yield
    finally:
        ended.set()
        if thread.is_alive():
            thread.join()


def _hand_over(chain: JobChain) -> bool:
    for pause in _LAST_PAUSES:
        time.sleep(pause)
        if chain.profile() is None:
            return False
        if successor := _successor(chain):
            note(f"You need not run it again yourself: job {successor} will resume the campaign.")
            return True
    return False


def _successor(chain: JobChain) -> str | None:
    try:
        return chain.ensure_successor()
    except (ClusterError, OSError) as error:
        warn(f"No job is queued to follow this one yet. {error}")
        return None


def _simulations(directory: Path) -> int:
    try:
        return open_results(directory).simulations
    except (DamageError, OSError):
        return -1


def require_progress(history: Path, simulations: int) -> None:
    """Note the count at the start of this job. Jobs that achieve nothing must not go on for ever."""
    counts = [*(history.read_text().split() if history.exists() else []), str(simulations)]
    history.write_text("\n".join(counts))
    if counts.count(counts[-1]) > MOST_IDLE_JOBS:
        raise CampaignError(
            f"{MOST_IDLE_JOBS} driver jobs in a row ended with nothing simulated. Give the profile's "
            "[driver] more memory, or a walltime longer than the wait in the queue, and submit again."
        )


if __name__ == "__main__":
    sys.exit(run_guarded(main))
