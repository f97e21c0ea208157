"""Campaigns simulated in this process: what is kept, what is refused and what is repaired."""

import errno
import itertools
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import deploy
from campaign.errors import CampaignError
from campaign.methods import recover_inputs, summarise
from campaign.models import build_model
from campaign.models.contract import Status
from campaign.running import run_record
from campaign.running.runner import prepare_campaign, run_study
from campaign.store import DamageError, digest, open_results, schema
from campaign.study import load_study
from tests.campaign.running.toy import (
    SUBSET,
    assert_same_results,
    log_of,
    stored_x,
    times_simulated,
    wait_for,
    write_study,
)
from tests.campaign.store.stores import flip
from uq.reading import InputError
from uq.sampling.points import Stream


def run(folder, *overrides, **options):
    study = load_study(folder / "study.toml", overrides)
    return run_study(study, folder / "out", **{"workers": 0, "progress": False} | options)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_finished_campaign_run_again_starts_no_cluster_and_writes_nothing(tmp_path, monkeypatch):
    write_study(tmp_path, SUBSET)
    first = run(tmp_path)
    before = contents(tmp_path)
    monkeypatch.setattr(deploy, "open_cluster", lambda **_: pytest.fail("a cluster was started"))
    assert_same_results(run(tmp_path, workers=2), first)
    assert contents(tmp_path) == before
    assert len(log_of(tmp_path)) == first.simulations == 100 + 3 * 80


def test_the_store_alone_holds_the_study_its_inputs_and_the_cost(tmp_path):
    study = write_study(tmp_path)
    source = (tmp_path / "model.py").read_bytes()
    run(tmp_path, "method.seed=7")
    (tmp_path / "out" / "results.zarr").rename(tmp_path / "handed-in.zarr")
    study.unlink()
    (tmp_path / "model.py").unlink()

    results = open_results(tmp_path / "handed-in.zarr")
    assert results.study.method.seed == 7
    assert list(results.study.files.values()) == [source]
    (only,) = results.runs
    assert only.simulations == 200
    assert only.versions["numpy"] == np.__version__
    assert only.wall_time > only.solver_cpu_time > 0
    assert only.driver_peak_memory > 1e7


def test_monte_carlo_is_extended_by_raising_its_samples(tmp_path, monte_carlo):
    write_study(tmp_path)
    run(tmp_path, "method.samples=75")
    extended = run(tmp_path)
    assert_same_results(extended, monte_carlo)
    assert len(log_of(tmp_path)) == 200
    assert extended.study.method.samples == 200
    assert [entry.simulations for entry in extended.runs] == [75, 125]


def test_a_change_that_only_the_estimates_read_keeps_the_samples(tmp_path):
    write_study(tmp_path)
    before = run(tmp_path, "strength.cov=0.2")
    after = run(tmp_path, "strength.cov=0.3", "name=renamed")
    assert len(log_of(tmp_path)) == 200
    assert (after.study.name, after.complete) == ("renamed", True)
    assert summarise(after).figures[0].value > summarise(before).figures[0].value


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ("method.seed=2", "method.seed was 1 and is now 2"),
        ("method.samples=100", "method.samples was 200 and is now 100"),
        ("method.name=subset", "method.name"),
        ("response.parameters.pretension=9e5", "pretension was 1000000"),
        (None, "model.py has changed"),
    ],
)
def test_a_changed_study_is_refused_with_what_changed(tmp_path, change, named):
    write_study(tmp_path)
    run(tmp_path)
    before = contents(tmp_path / "out")
    if change is None:
        write_study(tmp_path, mischief="normals = 2 * normals")
    with pytest.raises(InputError, match=named):
        run(tmp_path, *filter(None, [change]))
    assert contents(tmp_path / "out") == before


def test_another_random_stream_is_refused(tmp_path, monkeypatch):
    write_study(tmp_path)
    run(tmp_path, "method.samples=100")
    before, normals = contents(tmp_path / "out"), Stream.normals
    monkeypatch.setattr(Stream, "normals", lambda self, keys: -normals(self, keys))
    monkeypatch.setattr(digest, "stream_mark", digest.stream_mark.__wrapped__)
    with pytest.raises(InputError, match="sample 0 was simulated for other inputs"):
        run(tmp_path)
    assert contents(tmp_path / "out") == before


def test_another_solver_version_is_mixed_in_only_on_request_and_with_a_warning(tmp_path, monkeypatch):
    write_study(tmp_path)
    run(tmp_path, "method.samples=100")
    monkeypatch.setattr(run_record, "solver_version", lambda _: "9.0")
    assert not run(tmp_path, "method.samples=100", "name=only-read").warnings
    with pytest.raises(InputError, match=r"this is 9\.0.*--mix-versions"):
        run(tmp_path)
    assert open_results(tmp_path / "out").complete

    run(tmp_path, mix_versions=True)
    (tmp_path / "out" / "results.zarr" / "zarr.json").unlink()
    assert any("9.0" in warning for warning in summarise(run(tmp_path)).warnings)


def test_files_of_others_are_left_alone(tmp_path):
    write_study(tmp_path)
    (tmp_path / "out" / "results.zarr").mkdir(parents=True)
    (tmp_path / "out" / "results.zarr" / "thesis.txt").write_text("mine")
    (tmp_path / "out" / "notes.partial").write_text("mine too")
    before = contents(tmp_path / "out")
    with pytest.raises(InputError, match="not written by moorcast"):
        run(tmp_path)
    assert contents(tmp_path / "out") == before

    (tmp_path / "out" / "results.zarr").rename(tmp_path / "out" / "thesis")
    before = contents(tmp_path / "out")
    run(tmp_path)
    assert before.items() <= contents(tmp_path / "out").items()
    with pytest.raises(InputError, match="is a file"):
        run_study(tmp_path, tmp_path / "study.toml" / "out", workers=0)


def test_a_study_that_failed_before_any_result_can_be_corrected_in_place(tmp_path, monte_carlo):
    write_study(tmp_path, mischief="return np.full((len(normals), 2), np.nan)")
    with pytest.raises(InputError, match="sample 0 is NaN"):
        run(tmp_path)
    write_study(tmp_path)
    assert_same_results(run(tmp_path), monte_carlo)


def test_a_failed_simulation_is_stored_with_its_reason_as_an_exceedance(tmp_path, monte_carlo):
    write_study(tmp_path, mischief="assert x.max() < 11.5, 'too steep'")
    results = run(tmp_path)
    steep = np.array(stored_x(monte_carlo)) >= 11.5
    assert results.failed == steep.sum() > 0
    assert all("too steep" in reason for reason in results.failures())
    assert (results.samples.response[steep] == np.inf).all()
    assert (results.samples.status[~steep] == Status.OK).all()


@pytest.mark.parametrize(
    ("file", "harm", "again"),
    [
        ("max_tension/c.0.0", lambda shard: flip(shard, -1), 64),
        ("response/c.1", Path.unlink, 128),
        ("checksum/c.2", lambda shard: flip(shard, -1), 20),
        ("status/c.0", Path.unlink, 0),
        ("zarr.json", flip, 0),
        ("study/file_1/c.0", flip, 0),
        ("tables/weights/weight/c.0", Path.unlink, 0),
        ("max_tension", shutil.rmtree, 340),
    ],
)
def test_damage_is_mended_by_simulating_only_what_was_lost(tmp_path, monkeypatch, subset, file, harm, again):
    monkeypatch.setattr(schema, "BLOCK_ROWS", 64)
    monkeypatch.setattr(schema, "SHARD_BLOCKS", 2)
    write_study(tmp_path, SUBSET)
    harm(run(tmp_path).path / file)
    with pytest.raises(DamageError):
        open_results(tmp_path / "out")
    assert_same_results(run(tmp_path), subset)
    assert len(log_of(tmp_path)) == subset.simulations + again


def test_a_damaged_record_of_the_study_lets_no_other_study_in(tmp_path):
    write_study(tmp_path)
    flip(run(tmp_path).path / "study" / "zarr.json")
    with pytest.raises(CampaignError, match="cannot be shown to be the same"):
        run(tmp_path, "response.parameters.pretension=9e5")


@pytest.mark.parametrize("room", [0, 9, 47, 110, 171, 230])
def test_a_full_disk_is_named_and_the_campaign_resumes(tmp_path, monkeypatch, subset, room):
    write_study(tmp_path, SUBSET)
    written, real_open = itertools.count(), Path.open

    def open_until_full(path, *arguments, **options):
        if (path.suffix == ".partial" or "r+b" in arguments) and next(written) >= room:
            path.touch()
            raise OSError(errno.ENOSPC, "No space left on device")
        return real_open(path, *arguments, **options)

    with monkeypatch.context() as full:
        full.setattr(Path, "open", open_until_full)
        with pytest.raises(CampaignError, match=r"disk or your quota is full.*resume"):
            run(tmp_path)
    kept = stored_x(open_results(tmp_path / "out")) if (tmp_path / "out" / "results.zarr").exists() else []
    assert_same_results(run(tmp_path), subset)
    assert len(log_of(tmp_path)) <= subset.simulations + 100
    assert all(times_simulated(tmp_path)[x] == 1 for x in kept)


def test_replay_recovers_the_inputs_of_any_sample_without_simulating(subset):
    simulated, wanted = len(log_of(subset.directory.parent)), [339, 0, 150, 0]
    u = recover_inputs(subset, wanted)
    assert len(log_of(subset.directory.parent)) == simulated
    again = build_model(subset.study).evaluate(u)
    np.testing.assert_array_equal(again["max_tension"], subset.samples.max_tension[wanted])
    np.testing.assert_array_equal(recover_inputs(subset, wanted, slice(1, 3)), u[:, 1:3])
    with pytest.raises(InputError, match=r"no sample 340.*0 to 339"):
        recover_inputs(subset, [340])


def test_only_one_place_to_run_may_be_named(tmp_path):
    with pytest.raises(InputError, match="only one of"):
        run_study(write_study(tmp_path), tmp_path / "out", workers=2, cluster="site.toml")
    assert not (tmp_path / "out").exists()


def test_a_campaign_prepared_for_a_later_driver_holds_the_new_study(tmp_path, monte_carlo):
    write_study(tmp_path)
    run(tmp_path, "method.samples=100")
    prepare_campaign(load_study(tmp_path), tmp_path / "out")
    prepared = open_results(tmp_path / "out")
    assert (prepared.complete, prepared.simulations) == (False, 100)
    assert_same_results(run_study(prepared.study, tmp_path / "out", workers=0), monte_carlo)


def test_a_reader_beside_the_driver_sees_only_finished_samples_and_whole_tables(tmp_path, subset):
    write_study(tmp_path, SUBSET)
    (tmp_path / "pause").write_text("0.005")
    snapshots = []
    with ThreadPoolExecutor() as threads:
        driver = threads.submit(run, tmp_path)
        wait_for(lambda: (tmp_path / "out" / "results.zarr").exists() or driver.done())
        while not driver.done():
            snapshots.append(open_results(tmp_path / "out"))
    assert_same_results(driver.result(), subset)
    assert any(0 < seen.simulations < subset.simulations for seen in snapshots)
    for seen in snapshots:
        done = np.flatnonzero(seen.samples.status != Status.PENDING)
        assert seen.samples.max_tension[done].equals(subset.samples.max_tension[done])
        assert seen.samples.response.count() == done.size
        assert "weights" not in seen.tables or seen.tables["weights"]["index"].max() < seen.settled
        assert not seen.complete or done.size == subset.simulations
