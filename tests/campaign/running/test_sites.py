"""Campaigns behind a firewall, and on a file system that falters."""

import errno
import socket

import pytest
from distributed import Client, LocalCluster

from campaign.running import feed
from campaign.running.probe import probe
from campaign.running.runner import run_study
from deploy import open_cluster
from tests.campaign.running.toy import assert_same_results, write_study

ONE_WORKER = {
    "n_workers": 1,
    "threads_per_worker": 1,
    "processes": False,
    "protocol": "tcp",
    "host": "127.0.0.1",
    "dashboard_address": "127.0.0.1:0",
    "worker_dashboard_address": "127.0.0.1:0",
}


@pytest.fixture(params=["drops", "refuses"])
def one_way(request, monkeypatch):
    """A client of one worker, which gives the scheduler an address at which nothing answers."""
    monkeypatch.setattr("deploy.channel.ANSWER_SECONDS", 0.5)
    with socket.socket() as firewall:
        firewall.bind(("127.0.0.1", 0))
        if request.param == "drops":
            firewall.listen()
        address = f"tcp://127.0.0.1:{firewall.getsockname()[1]}"
        with (
            LocalCluster(contact_address=address, **ONE_WORKER) as cluster,
            Client(cluster, set_as_default=False) as client,
        ):
            assert list(cluster.scheduler.workers) == [address]
            yield client


def test_nothing_needs_to_connect_to_a_worker(tmp_path, one_way, monte_carlo, monkeypatch):
    results = run_study(write_study(tmp_path), tmp_path / "out", client=one_way, progress=False)
    assert_same_results(results, monte_carlo)
    monkeypatch.setattr("campaign.running.probe._run_kernel", lambda: (1.0, "the cache"))
    with open_cluster(client=one_way) as cluster:
        assert probe(cluster, print).cache == "the cache"


def test_a_stale_file_handle_while_the_dashboard_reads_its_curve_costs_only_that_curve(
    tmp_path, monte_carlo, monkeypatch
):
    def stale(results):
        reads.append(results)
        raise OSError(errno.ESTALE, "Stale file handle")

    reads = []
    monkeypatch.setattr(feed, "live_curve", stale)
    monkeypatch.setattr(feed, "_CURVE_GAP", 0.0)
    with LocalCluster(**ONE_WORKER) as cluster, Client(cluster, set_as_default=False) as client:
        results = run_study(write_study(tmp_path), tmp_path / "out", client=client, progress=False)
    assert reads
    assert_same_results(results, monte_carlo)
