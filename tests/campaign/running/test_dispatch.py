"""What the driver makes of bad nodes, lost jobs and late workers, on a cluster that exists only in memory."""

import random
from collections import Counter

import pytest

from campaign.errors import CampaignError
from campaign.running.runner import run_study
from campaign.store import open_results
from tests.campaign.running.pretend import Pretend
from tests.campaign.running.toy import SUBSET, assert_same_results, stored_x, times_simulated, write_study

FAULTS = ["fails", "raises", "dies"]
DIE = "__import__('tests.campaign.running.pretend', fromlist=['']).WorkerDied"


@pytest.fixture
def run(tmp_path, monkeypatch):
    def on(cluster, *method, mischief="pass", **options):
        study = write_study(tmp_path, *method, mischief=mischief)
        return cluster.run(monkeypatch, study, tmp_path / "out", **options)

    return on


@pytest.mark.parametrize("fault", FAULTS)
def test_two_bad_nodes_of_three_change_nothing_and_are_replaced(run, subset, fault, capsys):
    cluster = Pretend(hosts="abc")
    cluster.faults = {"a": fault, "b": fault}
    assert_same_results(run(cluster, SUBSET, progress=True), subset)
    assert sorted(cluster.replaced) == ["a", "b"]
    assert "The node a is set aside" in capsys.readouterr().err


def test_a_bad_node_that_is_the_only_one_at_first_stores_nothing(run, monte_carlo):
    cluster = Pretend(hosts="a")
    cluster.faults = {"a": "fails"}
    assert_same_results(run(cluster), monte_carlo)
    assert cluster.replaced == ["a"]


@pytest.mark.parametrize("replaces", [True, False])
@pytest.mark.parametrize("begins", [0, 2])
def test_when_every_node_fails_everything_the_run_stops_with_no_failure_stored(
    run, tmp_path, begins, replaces
):
    cluster = Pretend(hosts="a", replaces=replaces)
    everywhere = dict.fromkeys(["a", *(f"spare-{n}" for n in range(9))], "fails")
    cluster.each_step = lambda: cluster.now >= begins and cluster.faults.update(everywhere)
    with pytest.raises(CampaignError, match=r"no licence\n.*not stored"):
        run(cluster)
    assert open_results(tmp_path / "out").failed == 0
    assert len(cluster.replaced) == 3 * replaces


def test_a_short_outage_everywhere_is_waited_out_and_costs_no_job(run, monte_carlo):
    cluster = Pretend()

    def outage():
        cluster.faults = dict.fromkeys("ab", "fails") if 2 < cluster.now < 15 else {}

    cluster.each_step = outage
    assert_same_results(run(cluster), monte_carlo)
    assert cluster.now > 15 and not cluster.replaced


def test_a_sample_that_fails_on_sound_workers_is_stored_after_one_more_try(run, tmp_path):
    mischief = "assert (x < 11).all(), 'too steep'"
    cluster = Pretend()
    results = run(cluster, mischief=mischief)
    (tmp_path / "alone").mkdir()
    alone = write_study(tmp_path / "alone", mischief=mischief)
    assert_same_results(results, run_study(alone, tmp_path / "alone" / "out", workers=0, progress=False))
    assert results.failed > 15 and not cluster.replaced
    # The model calls the function on a batch and, when that raises and has several rows, on each.
    assert {count for x, count in times_simulated(tmp_path).items() if x >= 11} <= {3, 4}


def test_a_sample_that_kills_workers_is_found_beside_a_node_that_kills_all(run, monte_carlo):
    cluster = Pretend(replaces=False)
    cluster.faults = {"a": "dies"}
    results = run(cluster, mischief=f"if {stored_x(monte_carlo)[100]!r} in x: raise {DIE}")
    assert results.failures() == {"every worker that simulated it died": 1}
    assert results.samples.response[100] == float("inf")


def test_jobs_that_are_pre_empted_again_and_again_are_blamed_on_no_sample(run, monte_carlo):
    cluster, losses = Pretend(hosts="a"), []

    def pre_empt():
        if len(losses) < 40 and any(process.tasks for process in cluster.processes.values()):
            losses.append(cluster.end_job("a"))
            cluster.start_job("a")

    cluster.each_step = pre_empt
    assert_same_results(run(cluster), monte_carlo)
    assert len(losses) == 40 and cluster.now < 30  # Row by row it would take 100 s.


def test_a_worker_that_wakes_after_its_rows_were_done_elsewhere_changes_nothing(run, subset):
    cluster = Pretend(hosts="a")
    sleeper = next(iter(cluster.processes.values()))
    cluster.each_step = lambda: setattr(sleeper, "suspended", 2 < cluster.now < 18)
    assert_same_results(run(cluster, SUBSET), subset)
    assert cluster.now > 18 and not sleeper.tasks


@pytest.mark.parametrize("seed", range(2))
def test_three_hundred_mixed_faults_end_in_identical_results(run, tmp_path, seed):
    method = 'name = "subset"\nsamples = 500\nlevels = 14'
    cluster, chance, done = Pretend(hosts="abc"), random.Random(seed), Counter()

    def disturb():
        if done.total() == 300:
            cluster.faults.clear()
        elif chance.random() < 0.7:
            process = chance.choice(list(cluster.processes.values()))
            host, kind = process.info.host, chance.choice(["kill", "pre-empt", "suspend", *FAULTS])
            done[kind] += 1
            cluster.faults = {host: kind} if kind in FAULTS else cluster.faults
            process.suspended = kind == "suspend"
            if kind == "kill":
                cluster.kill(process.info.address)
            elif kind == "pre-empt":
                cluster.end_job(host)
                cluster.start_job(host)

    cluster.each_step = disturb
    results = run(cluster, method)
    assert done.total() == 300
    assert_same_results(results, run_study(results.study, tmp_path / "alone", workers=0, progress=False))
