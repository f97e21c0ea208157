"""Clusters on the real SLURM, without a campaign."""

import os
import resource
import subprocess
from pathlib import Path

import pytest

from deploy import ClusterError, InputError, Jobs, open_cluster
from tests.deploy.sites import eventually, jobs_from, needs_qsub, needs_slurm, write_profile

A_MINUTE = 60


def open_site(folder, logs="logs", **keys):
    return open_cluster(profile=write_profile(folder, **keys), log_directory=folder / logs)


@needs_slurm
@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"queue": "nosuch"}, "invalid partition specified: nosuch"),
        pytest.param({"queue": "nosuch", "scheduler": "pbs"}, "invalid partition", marks=needs_qsub),
        ({"setup": ["module-x load python"], "jobs": 2}, "module-x: command not found"),
        ({"queue": "brief"}, "can never start. The queue says: PartitionTimeLimit"),
    ],
    ids=["bad partition", "bad queue", "failing set-up", "walltime over the limit"],
)
def test_jobs_that_cannot_start_end_the_run_within_a_minute_with_the_cause(tmp_path, keys, cause):
    with open_site(tmp_path, **keys) as cluster, pytest.raises(ClusterError, match=cause):
        cluster.want(2)
        eventually(cluster.check, A_MINUTE)
    assert not jobs_from(tmp_path)


def test_a_missing_sbatch_is_named_at_once(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(ClusterError, match="sbatch was not found on the PATH"):
        open_site(tmp_path)
    assert not (tmp_path / "logs").exists()


@needs_slurm
def test_an_interface_that_is_not_there_is_refused_with_those_that_are(tmp_path):
    with pytest.raises(InputError, match=r"'ib9' has no IPv4 address.*\blo\b"):
        open_site(tmp_path, host=None, interface="ib9")


@needs_slurm
def test_no_more_jobs_are_held_than_can_be_fed_and_waiting_is_shown(tmp_path):
    with open_site(tmp_path, cores=2, jobs=3, directives=["--hold"]) as cluster:
        for cores, jobs in [(3, 2), (100, 3), (1, 1)]:
            cluster.want(cores)
            eventually(lambda jobs=jobs: cluster.jobs == Jobs(queued=jobs, reason="JobHeldUser"))
            assert list(jobs_from(tmp_path).values()) == ["PENDING"] * jobs
        assert f"-L {cluster.dashboard.rpartition(':')[2]}:127.0.0.1:" in cluster.tunnel
        assert cluster.dashboard.startswith("http://127.0.0.1:")
    assert not jobs_from(tmp_path)


@needs_slurm
@pytest.mark.parametrize("name", ["it's 100%j $(a) `b`; é", "back\\slash %j"])
def test_a_job_works_from_a_shared_folder_of_any_name_with_a_node_local_cache(tmp_path, monkeypatch, name):
    monkeypatch.delenv("MOORCAST_CACHE_DIR", raising=False)
    (tmp_path / "node").mkdir()
    keys = {"host": None, "interface": "lo", "setup": [f"export TMPDIR={tmp_path}/node"]}
    with open_site(tmp_path, shared_directory=name, **keys) as cluster:
        cluster.want(1)
        eventually(lambda: cluster.check() or cluster.cores)
        assert (
            Path(cluster.client.submit(os.getenv, "MOORCAST_CACHE_DIR").result()).parent == tmp_path / "node"
        )
        [key_file] = (tmp_path / name).glob("*/keys.pem")
        assert cluster.client.scheduler.address.startswith("tls://127.0.0.1:")
        assert key_file.stat().st_mode & 0o077 == key_file.parent.stat().st_mode & 0o077 == 0
    assert not key_file.exists() and not jobs_from(tmp_path)
    assert key_file.with_name("job-1.log").exists()

    # A job that starts after its campaign, as when the driver's machine died, ends by itself.
    late = subprocess.run(
        ["bash", key_file.with_name("job-1.sh")], capture_output=True, text=True, timeout=60
    )
    assert "the campaign is over" in late.stderr


@needs_slurm
def test_the_profile_overrides_the_environment_which_fills_in_what_it_leaves_out(tmp_path, monkeypatch):
    variables = {"SBATCH_PARTITION": "brief", "SBATCH_TIMELIMIT": "1", "SBATCH_MEM_PER_CPU": "7"}
    variables |= {"SBATCH_ARRAY_INX": "1-3", "SBATCH_ACCOUNT": "mine", "SCANCEL_STATE": "RUNNING"}
    with monkeypatch.context() as patch:
        for name, value in variables.items():
            patch.setenv(name, value)
        with open_site(tmp_path, queue="debug", directives=["--hold"]) as cluster:
            cluster.want(1)
            [job] = eventually(lambda: jobs_from(tmp_path))
            asked = subprocess.check_output(["squeue", "-h", "-j", job, "-o", "%P %l %m %a %K"], text=True)
    assert asked.split() == ["debug", "10:00", "1G", "mine", "N/A"]
    assert not jobs_from(tmp_path)


@needs_slurm
def test_the_limit_on_open_files_is_raised_for_the_workers_to_come(tmp_path, monkeypatch):
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    try:
        resource.setrlimit(resource.RLIMIT_NOFILE, (1024, hard))
        with open_site(tmp_path, cores=128, jobs=8) as cluster:
            assert resource.getrlimit(resource.RLIMIT_NOFILE)[0] > 3 * cluster.capacity == 3 * 1024
        monkeypatch.setattr(resource, "getrlimit", lambda _: (1024, 1024))
        monkeypatch.setattr(resource, "setrlimit", lambda *_: None)
        with pytest.warns(UserWarning, match="ulimit -Hn"), open_site(tmp_path, cores=128, jobs=8) as cluster:
            assert cluster.capacity == 256
    finally:
        monkeypatch.undo()
        resource.setrlimit(resource.RLIMIT_NOFILE, (soft, hard))


@needs_slurm
def test_the_queue_tells_a_job_that_was_taken_away_from_a_worker_that_died(tmp_path):
    def verdict_after(event):
        [worker] = eventually(lambda: cluster.check() or cluster.connected_workers())
        event(worker)
        eventually(lambda: worker not in cluster.connected_workers())
        return eventually(lambda: {True: "died", False: "taken"}.get(cluster.died_by_itself(worker)))

    with open_site(tmp_path) as cluster:
        cluster.want(1)
        assert verdict_after(lambda worker: os.kill(int(worker.name.split("/")[-1]), 9)) == "died"
        assert verdict_after(lambda _: subprocess.run(["scancel", *jobs_from(tmp_path)])) == "taken"
