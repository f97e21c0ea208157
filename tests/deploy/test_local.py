import os
import signal
import stat
import subprocess
import sys
import time
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path

import psutil
import pytest
from cryptography import x509
from distributed import Client, KilledWorker, Security

from deploy import ClusterError, InputError, open_cluster
from deploy.workers.cache import CACHE_VARIABLE, use_node_local_cache
from deploy.workers.worker import _retire
from tests.campaign.running.toy import all_gone
from tests.deploy.sites import eventually, write_profile

# Stops any Python process of the test before it can aim a socket away from loopback.
WATCH = """
import os, sys

def watch(event, arguments):
    if event in ("socket.connect", "socket.bind") and isinstance(arguments[1], tuple):
        if arguments[1][0] not in ("127.0.0.1", "::1"):
            with open(os.path.join(os.path.dirname(__file__), "strayed"), "a") as file:
                print(event, arguments[1], file=file)
            raise OSError("not loopback")

sys.addaudithook(watch)
"""
# No __main__ guard, a module found by sys.path alone, and a running event loop as in a notebook.
SCRIPT = """
import asyncio, os, sys, time
sys.path.append(sys.argv[1])
import own_model
from deploy import open_cluster

async def cell():
    cluster = open_cluster(workers=1)
    print(cluster.client.submit(own_model.run).result(), cluster.client.security.tls_ca_file, flush=True)
    task = cluster.client.submit(os.system, "exec sleep 600")
    time.sleep(600)

asyncio.run(cell())
"""


@pytest.fixture(scope="module")
def cluster():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("OPENBLAS_NUM_THREADS", "8")
        patch.setenv("OMP_NUM_THREADS", "4")
        opened = open_cluster(workers=2)
    with opened:
        eventually(lambda: opened.cores == 2)
        yield opened


def worker_processes(cluster):
    return [psutil.Process(pid) for pid in cluster.client.run(os.getpid).values()]


def test_each_worker_is_a_process_with_one_thread_and_one_for_blas(cluster):
    def threads():
        import numpy  # noqa: F401
        import threadpoolctl

        return {pool["num_threads"] for pool in threadpoolctl.threadpool_info()}, os.environ[
            "NUMBA_NUM_THREADS"
        ]

    assert list(cluster.client.nthreads().values()) == [1, 1]
    assert list(cluster.client.run(threads).values()) == [({1}, "1")] * 2
    assert len({process.pid for process in worker_processes(cluster)}) == 2


def test_an_outside_solver_gets_the_numbers_of_threads_that_the_user_chose(cluster):
    show = "echo $OMP_NUM_THREADS $OPENBLAS_NUM_THREADS $MKL_NUM_THREADS"
    assert cluster.client.submit(subprocess.getoutput, show).result() == "4 8"


def test_no_message_log_keeps_the_inputs_of_tasks(cluster):
    def logged(dask_scheduler):
        return sum(len(stream.recent_message_log) for stream in dask_scheduler.stream_comms.values())

    assert cluster.client.submit(len, bytes(1000)).result() == 1000
    assert not cluster.client.scheduler_comm.recent_message_log
    assert not cluster.client.run_on_scheduler(logged)


def test_the_keys_are_valid_on_a_node_whose_clock_is_behind(cluster):
    certificate = x509.load_pem_x509_certificate(Path(cluster.client.security.tls_ca_file).read_bytes())
    assert certificate.not_valid_before_utc < datetime.now(UTC) - timedelta(hours=26)


def test_everything_listens_on_loopback_alone(cluster):
    for process in [psutil.Process(), *worker_processes(cluster)]:
        listening = [c.laddr.ip for c in process.net_connections() if c.status == psutil.CONN_LISTEN]
        assert len(listening) >= 2 and set(listening) == {"127.0.0.1"}


def test_only_the_owner_can_read_the_keys(cluster):
    keys = Path(cluster.client.security.tls_client_key)
    assert (stat.S_IMODE(keys.stat().st_mode), stat.S_IMODE(keys.parent.stat().st_mode)) == (0o600, 0o700)


@pytest.mark.parametrize("holds", ["nothing", "other keys", "the certificate alone"])
def test_a_client_without_the_keys_is_refused(cluster, holds):
    address, security = cluster.client.scheduler.address, Security.temporary()
    if holds == "nothing":
        address, security = address.replace("tls:", "tcp:"), None
    if holds == "the certificate alone":
        security.tls_ca_file = cluster.client.security.tls_ca_file
    with pytest.raises(OSError):
        Client(address, security=security, timeout=1, set_as_default=False)
    assert len(cluster.client.run_on_scheduler(lambda dask_scheduler: list(dask_scheduler.client_comms))) == 1


def test_a_dead_worker_is_reported_at_once_and_replaced(cluster):
    with pytest.raises(KilledWorker) as death:
        cluster.client.submit(os._exit, 1).result()
    assert death.value.allowed_failures == 0
    eventually(lambda: cluster.cores == 2)
    cluster.check()


def test_the_workers_own_parent_is_replaced_too(cluster):
    before = worker_processes(cluster)
    before[0].parent().kill()
    eventually(lambda: all_gone(before))
    eventually(lambda: cluster.check() or cluster.cores == 2)
    assert cluster.client.submit(abs, -2).result() == 2


def test_a_running_scheduler_is_used_by_its_address_and_left_running(cluster, tmp_path):
    keys = cluster.client.security.tls_ca_file
    address = cluster.client.scheduler.address
    (tmp_path / "site.toml").write_text(f'address = "{address}"\ntls_ca_file = "{keys}"\ntls_cert = "{keys}"')
    with open_cluster(profile=tmp_path / "site.toml") as existing:
        assert existing.client.submit(abs, -3).result() == 3
        assert (existing.cores, existing.jobs, existing.dashboard) == (2, None, cluster.dashboard)
    with pytest.raises(ClusterError, match="lost the connection"):
        existing.check()
    with pytest.raises(ClusterError, match=r"cannot connect.*tls_ca_file"):
        open_cluster(profile=address)
    with open_cluster(client=cluster.client) as borrowed:
        assert borrowed.capacity == 2
    assert cluster.client.submit(abs, -4).result() == 4


def test_workers_that_cannot_start_stop_the_run_with_their_log(tmp_path, monkeypatch):
    (tmp_path / "distributed.py").write_text("raise ImportError('a broken installation')")
    monkeypatch.syspath_prepend(tmp_path)
    with open_cluster(workers=1) as cluster, pytest.raises(ClusterError, match="a broken installation"):
        eventually(cluster.check)


def test_retiring_gives_a_task_back_unless_it_may_outlast_every_job():
    async def retire_now(dask_worker):
        await _retire(dask_worker, leave_at=0)

    def busy_workers():
        with suppress(OSError):
            return [
                w
                for w, n in cluster.client.run(lambda dask_worker: dask_worker.state.executing_count).items()
                if n
            ]

    with open_cluster(workers=1) as cluster:
        cluster.client.submit(abs, 1).result()
        task = cluster.client.submit(time.sleep, 600)
        first = eventually(busy_workers)
        cluster.client.run(retire_now, wait=False)
        eventually(lambda: busy_workers() not in (None, [], first))
        assert task.status == "pending"
        cluster.client.run(retire_now, wait=False, on_error="ignore")
        with pytest.raises(KilledWorker):
            task.result(timeout=120)


def test_closing_leaves_no_process_and_no_key():
    with open_cluster(workers=1) as cluster:
        eventually(lambda: cluster.cores)
        workers, keys = worker_processes(cluster), Path(cluster.client.security.tls_ca_file)
    eventually(lambda: all_gone(workers))
    assert not keys.parent.exists()


def test_a_plain_script_stays_on_loopback_and_nothing_outlives_its_sigkill(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(WATCH)
    (tmp_path / "script.py").write_text(SCRIPT)
    (tmp_path / "models").mkdir()
    (tmp_path / "models" / "own_model.py").write_text("def run(): return 42")
    command = [sys.executable, tmp_path / "script.py", tmp_path / "models"]
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as script:
        try:
            answer, keys = script.stdout.readline().split()
            family = psutil.Process(script.pid).children
            eventually(lambda: any(child.name() == "sleep" for child in family(recursive=True)))
            processes = family(recursive=True)
        finally:
            script.send_signal(signal.SIGKILL)
    assert answer == "42" and not (tmp_path / "strayed").exists()
    eventually(lambda: all_gone(processes) and not Path(keys).exists(), seconds=60)


@pytest.mark.parametrize("workers", [0, -1, 1.5, 10**6])
def test_an_impossible_number_of_workers_is_refused(workers):
    with pytest.raises(InputError, match="from 1 to 1024"):
        open_cluster(workers=workers)


def test_only_one_place_to_run_may_be_named(tmp_path):
    with pytest.raises(InputError, match="only one"):
        open_cluster(workers=2, profile=write_profile(tmp_path))


def test_a_jobs_cache_is_node_local_and_never_a_folder_that_others_could_fill(tmp_path, monkeypatch):
    def chosen(preset=""):
        monkeypatch.setenv(CACHE_VARIABLE, preset)
        use_node_local_cache()
        return Path(os.environ[CACHE_VARIABLE])

    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    first = chosen()
    assert first.parent == tmp_path and chosen() == first
    first.chmod(0o777)
    assert chosen() != first
    assert chosen("/my/cache") == Path("/my/cache")
