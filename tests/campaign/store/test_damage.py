import shutil

import numpy as np
import pytest
import xarray as xr

from campaign.models.contract import Status
from campaign.store import DamageError, open_results
from campaign.store.schema import BLOCK_ROWS
from campaign.store.tables import write_table
from tests.campaign.store.stores import LEVELS, finished_store, flip, new_writer, pending, reopened, values

SIZE = BLOCK_ROWS + 50


def test_no_flipped_bit_or_deleted_file_is_ever_read_as_good(tmp_path):
    store = finished_store(tmp_path, 50)
    good = open_results(store)
    random = np.random.default_rng(1)
    for path in sorted(path for path in store.rglob("*") if path.is_file()):
        original = path.read_bytes()
        # An array's own metadata is a copy for other tools.
        is_copy = path.name == "zarr.json" and b'"consolidated_metadata"' not in original
        flip(path, random.integers(len(original)), 1 << random.integers(8))
        for _ in ("flipped", "deleted"):
            if is_copy:
                assert open_results(store).samples.identical(good.samples)
                break
            with pytest.raises(DamageError, match=r"is damaged.*again"):
                open_results(store)
            path.unlink(missing_ok=True)
        path.write_bytes(original)


def test_plain_xarray_too_notices_a_flipped_bit(tmp_path):
    store = finished_store(tmp_path, 50)
    flip(store / "max_tension" / "c.0.0")
    with pytest.raises(ValueError, match="checksum"):
        xr.open_zarr(store).max_tension.load()


@pytest.mark.parametrize("harm", [flip, lambda path: path.unlink(), lambda path: path.write_bytes(b"")])
def test_only_the_samples_that_lost_a_value_are_pending_again(tmp_path, harm):
    store = finished_store(tmp_path, SIZE, version=1)
    harm(store / "response" / "c.1")
    harm(store / "reason" / "c.0")
    assert pending(store, SIZE) == [*range(7, BLOCK_ROWS, 100), *range(BLOCK_ROWS, SIZE)]


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("chunk", ["status/c.0", "sample/c.0", "line/c.0", "tz/zarr.json"])
def test_what_can_be_deduced_is_mended_without_simulating(tmp_path, chunk, version):
    store = finished_store(tmp_path, SIZE, version)
    original = (store / chunk).read_bytes()
    (store / chunk).unlink()
    writer = reopened(store)
    assert Status.PENDING not in writer.fetch(0, SIZE)["status"]
    writer.commit()
    assert (store / chunk).read_bytes() == original


def test_a_chunk_in_another_ones_place_is_noticed(tmp_path):
    store = finished_store(tmp_path, 2 * BLOCK_ROWS, version=1)
    for chunk in list(store.glob("*/c.1*")):
        if chunk.parent.name != "sample":
            shutil.copy(chunk.with_name(chunk.name.replace("c.1", "c.0")), chunk)
    assert pending(store, 2 * BLOCK_ROWS) == list(range(BLOCK_ROWS, 2 * BLOCK_ROWS))


def test_columns_from_two_versions_of_a_table_are_never_read_as_one(tmp_path):
    store = finished_store(tmp_path, 10)
    column = store / "tables" / "levels" / "threshold" / "c.0"
    older = column.read_bytes()
    write_table(store / "tables" / "levels", LEVELS.assign(threshold=("level", [1.0, 2.0])))
    column.write_bytes(older)
    with pytest.raises(DamageError, match="do not belong together"):
        open_results(store)


def half_written(folder, older):
    """Samples 0 to 19 were written, but the named arrays still hold only the first ten."""
    writer = new_writer(folder)
    writer.size = 20
    writer.put(np.arange(10), values(np.arange(10)))
    writer.commit()
    before = {path: path.read_bytes() for name in older for path in (writer.store / name).glob("c.*")}
    writer.put(np.arange(10, 20), values(np.arange(10, 20)))
    writer.flush()
    for path, content in before.items():
        path.write_bytes(content)
    return writer.store


def test_a_write_cut_short_shows_its_samples_as_pending(tmp_path):
    results = open_results(half_written(tmp_path, ["tz", "checksum", "status"]))
    assert results.simulations == results.settled == 10
    assert results.samples.max_tension[10:].isnull().all()


def test_a_write_cut_short_of_its_status_alone_is_completed(tmp_path):
    writer = reopened(half_written(tmp_path, ["status"]))
    assert Status.PENDING not in writer.fetch(0, 20)["status"]
    writer.manifest.settled = 20
    writer.commit(complete=True)
    assert open_results(tmp_path).simulations == 20


def test_a_chunk_left_older_than_its_status_by_a_power_cut_is_noticed(tmp_path):
    store = half_written(tmp_path, ["tz"])
    with pytest.raises(DamageError, match="10 samples from number 10"):
        open_results(store)
    assert pending(store, 20) == list(range(10, 20))


def test_partial_files_of_a_killed_driver_are_swept(tmp_path):
    store = finished_store(tmp_path, 10)
    (store / "response" / "c.0123abcd.partial").write_bytes(b"half")
    (store / "tables" / "levels.new.partial" / "threshold").mkdir(parents=True)
    assert open_results(store).complete
    reopened(store)
    assert not list(store.rglob("*.partial"))
