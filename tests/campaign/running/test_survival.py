"""Real drivers and workers, disturbed: the results are those of an undisturbed run."""

import multiprocessing
import os
import random
import signal
import time

import psutil
import pytest

from campaign.running.runner import run_study
from campaign.store import open_results, running_driver
from tests.campaign.cli.commands import moorcast
from tests.campaign.running.toy import (
    SUBSET,
    Driver,
    all_gone,
    assert_same_results,
    log_of,
    stored_count,
    stored_x,
    times_simulated,
    wait_for,
    write_study,
)


def held_study(folder):
    (folder / "hold").touch()
    return write_study(folder, SUBSET)


def test_a_killed_worker_is_replaced_while_status_watches_and_a_second_driver_is_refused(tmp_path, subset):
    study, out = held_study(tmp_path), tmp_path / "out"
    with Driver(study, out, "--workers", 2) as driver:
        wait_for(lambda: len(log_of(tmp_path)) > 40 and stored_count(out))
        state = moorcast("status", out, "--json").json
        assert (state["running"], state["complete"], state["planned"]) == (True, False, 340)
        assert 0 < state["simulations"] <= 40
        second = moorcast("run", study, "--out", out)
        assert second.code == 2 and f"process {driver.pid}" in second.err

        kept = stored_x(open_results(out))
        os.kill(log_of(tmp_path)[-1][0], signal.SIGKILL)
        (tmp_path / "hold").unlink()
        answer = driver.answer()
    assert (answer["simulations"], answer["failed"], answer["complete"]) == (340, 0, True)
    assert "Dashboard: http://127.0.0.1:" in driver.said
    assert_same_results(open_results(out), subset)
    counts = times_simulated(tmp_path)
    assert max(counts.values()) == 2
    assert all(counts[x] == 1 for x in kept)


@pytest.mark.parametrize("how", ["ctrl-c", "sigterm"])
def test_an_interrupt_exits_130_leaves_no_worker_and_resumes(tmp_path, subset, how):
    study, out = held_study(tmp_path), tmp_path / "out"
    with Driver(study, out, "--workers", 1) as driver:
        wait_for(lambda: len(log_of(tmp_path)) > 40 and stored_count(out))
        workers = driver.family()
        if how == "ctrl-c":
            driver.signal_group(signal.SIGINT)
        else:
            driver.terminate()
        assert driver.wait(240) == 130
    assert "run the same command again" in driver.said
    assert "Traceback" not in driver.said
    assert workers and wait_for(lambda: all_gone(workers))
    assert running_driver(out) is None
    assert "stopped before the end" in moorcast("status", out).out

    kept = stored_x(open_results(out))
    (tmp_path / "hold").unlink()
    assert_same_results(run_study(study, out, workers=0, progress=False), subset)
    assert all(times_simulated(tmp_path)[x] == 1 for x in kept)


def test_the_driver_is_killed_at_twenty_random_moments(tmp_path):
    study, out = write_study(tmp_path, 'name = "subset"\nsamples = 100\nlevels = 25'), tmp_path / "out"
    expected = run_study(study, tmp_path / "undisturbed", workers=0, progress=False)
    (tmp_path / "simulated.log").unlink()
    (tmp_path / "pause").write_text("0.001")
    # Drivers fork from a process that has done the imports, so that the moments fall in the campaign.
    processes = multiprocessing.get_context("forkserver")
    processes.set_forkserver_preload(["campaign.running.runner"])
    moments, kept = random.Random(1), set()
    for attempt in range(20):
        workers, begun = 2 if attempt % 7 == 3 else 0, len(log_of(tmp_path))
        options = {"workers": workers, "progress": False}
        driver = processes.Process(target=run_study, args=(study, out), kwargs=options)
        driver.start()
        if attempt % 4:
            target = begun + moments.randint(1, 60)
            wait_for(lambda target=target: len(log_of(tmp_path)) >= target)
        elif not attempt:
            wait_for(out.exists)
        time.sleep(moments.uniform(0, 0.06))
        family = psutil.Process(driver.pid).children(recursive=True)
        driver.kill()
        driver.join()
        assert driver.exitcode == -signal.SIGKILL
        assert len(family) >= workers and wait_for(lambda family=family: all_gone(family))
        assert not kept & {x for _, x in log_of(tmp_path)[begun:]}
        if (out / "results.zarr").exists():
            now = set(stored_x(open_results(out)))
            assert now >= kept
            kept = now

    begun = len(log_of(tmp_path))
    assert_same_results(run_study(study, out, workers=0, progress=False), expected)
    assert kept and not kept & {x for _, x in log_of(tmp_path)[begun:]}
    assert not list(out.rglob("*.partial"))
