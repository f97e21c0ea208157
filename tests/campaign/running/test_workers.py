"""Campaigns on Dask workers."""

import signal
import threading

import numpy as np
import pytest
from distributed import Client, LocalCluster, SchedulerPlugin

from campaign.errors import CampaignError
from campaign.models.contract import Status
from campaign.running import worker
from campaign.running.runner import run_study
from campaign.store import open_results
from campaign.study import load_study
from deploy import open_cluster
from tests.campaign.running.toy import SUBSET, assert_same_results, stored_x, wait_for, write_study
from uq.reading import InputError


@pytest.fixture
def client():
    """A user's own cluster, of two threads in this process."""
    options = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "worker_dashboard_address": "127.0.0.1:0",
    }
    with (
        LocalCluster(
            n_workers=2, threads_per_worker=1, processes=False, protocol="tcp", **options
        ) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


class Watcher(SchedulerPlugin):
    def __init__(self, scheduler):
        self.scheduler, self.most_tasks, self.names = scheduler, 0, set()

    def transition(self, key, *_, **__):
        self.most_tasks = max(self.most_tasks, len(self.scheduler.tasks))
        self.names |= set(self.scheduler.task_prefixes)


def test_on_a_users_client_tasks_are_named_bounded_and_released(tmp_path, client):
    scheduler = client.cluster.scheduler
    scheduler.add_plugin(watcher := Watcher(scheduler))
    plugins = set(scheduler.worker_plugins)
    study = load_study(write_study(tmp_path, SUBSET), ["method.samples=1000", "method.levels=2"])

    results = run_study(study, tmp_path / "out", client=client, progress=False)

    assert_same_results(results, run_study(study, tmp_path / "alone", workers=0, progress=False))
    assert watcher.names == {"subset level 0", "subset level 1"}
    assert watcher.most_tasks <= 8
    assert set(scheduler.worker_plugins) == plugins
    assert client.submit(len, "open").result() == 4


def test_workers_in_one_process_simulate_at_the_same_time(tmp_path, client, monte_carlo, monkeypatch):
    met, barrier = [], threading.Barrier(2)
    monkeypatch.setattr(threading, "meet", lambda: met or met.append(barrier.wait(20)), raising=False)
    study = write_study(tmp_path, mischief="__import__('threading').meet()")
    assert_same_results(run_study(study, tmp_path / "out", client=client, progress=False), monte_carlo)


def test_a_worker_with_another_version_simulates_nothing(tmp_path, client, monkeypatch):
    versions = iter(["0.1.0"])
    monkeypatch.setattr(worker, "solver_version", lambda _: next(versions, "0.0.9"))
    with pytest.raises(CampaignError, match=r"has moorcast 0\.0\.9, and the driver 0\.1\.0"):
        run_study(write_study(tmp_path), tmp_path / "out", client=client, progress=False)
    assert open_results(tmp_path / "out").simulations == 0


def test_bad_input_found_on_a_worker_is_still_bad_input(tmp_path, client):
    with pytest.raises(InputError, match="must return one number for each"):
        run_study(write_study(tmp_path, mischief="return None"), tmp_path / "out", client=client)


def test_losing_the_scheduler_ends_the_run_with_what_was_stored(tmp_path, client, monte_carlo):
    scheduler = client.cluster.scheduler

    class Quitter(SchedulerPlugin):
        finished = 0

        def transition(self, key, start, finish, *_, **__):
            self.finished += finish == "memory"
            if finish == "memory" and self.finished == 3:
                scheduler.loop.add_callback(client.cluster.close)

    scheduler.add_plugin(Quitter())
    study = write_study(tmp_path)
    (tmp_path / "pause").write_text("0.01")
    with pytest.raises(RuntimeError, match="scheduler"):
        run_study(study, tmp_path / "out", client=client, progress=False)
    assert 0 < open_results(tmp_path / "out").simulations < 200
    (tmp_path / "pause").unlink()
    assert_same_results(run_study(study, tmp_path / "out", workers=0, progress=False), monte_carlo)


def test_only_the_sample_that_kills_workers_is_stored_as_crashed(tmp_path, monte_carlo):
    guilty = np.arange(200) == 190
    study = write_study(tmp_path, mischief=f"{stored_x(monte_carlo)[190]!r} in x and os._exit(1)")

    results = run_study(study, tmp_path / "out", workers=1, progress=False)

    assert results.failures() == {"every worker that simulated it died": 1}
    assert (results.samples.status[190], results.samples.response[190]) == (Status.CRASHED, np.inf)
    assert results.samples.max_tension[~guilty].equals(monte_carlo.samples.max_tension[~guilty])


def test_when_every_simulation_kills_its_worker_no_sample_is_blamed(tmp_path):
    study = write_study(tmp_path, 'name = "monte-carlo"\nsamples = 1', mischief="os._exit(1)")
    with pytest.raises(RuntimeError, match="none is recorded as a failed simulation"):
        run_study(study, tmp_path / "out", workers=1, progress=False)
    assert open_results(tmp_path / "out").simulations == 0


def test_a_worker_on_which_every_simulation_raises_changes_no_result(tmp_path, client, monte_carlo):
    bad = "if __import__('distributed').get_worker().name == 0: raise OSError('no licence')"
    results = run_study(write_study(tmp_path, mischief=bad), tmp_path / "out", client=client, progress=False)
    assert_same_results(results, monte_carlo)


def test_a_suspended_worker_holds_up_neither_the_run_nor_its_closing(tmp_path, monte_carlo, monkeypatch):
    monkeypatch.setattr("campaign.running.placement.LATE_SECONDS", 0.2)
    monkeypatch.setattr("deploy.channel.ANSWER_SECONDS", 1.0)
    first_only = f"{stored_x(monte_carlo)[100]!r} in x and not (FOLDER / 'stopped').exists()"
    stop = f"if {first_only}: (FOLDER / 'stopped').touch(); os.kill(os.getpid(), {signal.SIGSTOP:d})"
    with open_cluster(workers=2) as cluster:
        wait_for(lambda: cluster.cores == 2)
        study = write_study(tmp_path, mischief=stop)
        results = run_study(study, tmp_path / "out", client=cluster.client, progress=False)
        # Dask gives a silent worker up after five minutes. The run has not waited for that.
        assert (tmp_path / "stopped").exists() and cluster.cores == 2
    assert_same_results(results, monte_carlo)


def test_an_adaptive_cluster_with_no_worker_is_given_cause_to_start_one(tmp_path, client, monte_carlo):
    client.cluster.scale(0)
    wait_for(lambda: not client.nthreads())
    client.cluster.adapt(minimum=0, maximum=1, interval="100ms", wait_count=100)
    results = run_study(write_study(tmp_path), tmp_path / "out", client=client, progress=False)
    assert_same_results(results, monte_carlo)
