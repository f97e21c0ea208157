"""Format 2: many chunks in a file, and variables that are read only when they are used."""

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from campaign.store import DamageError, columns, open_results, schema, shards
from campaign.store.chunks import sealed
from tests.campaign.store.stores import finished_store, new_writer, pending, values


@pytest.fixture
def small_shards(monkeypatch):
    monkeypatch.setattr(schema, "BLOCK_ROWS", 16)
    monkeypatch.setattr(schema, "SHARD_BLOCKS", 4)


@given(st.lists(st.tuples(st.integers(0, 7), st.none() | st.binary(min_size=1, max_size=30)), max_size=20))
def test_each_chunk_reads_as_it_was_last_written(tmp_path_factory, writes):
    files, expected = shards.Shards(tmp_path_factory.mktemp("array"), 1, 3), dict.fromkeys(range(8))
    for index, content in writes:
        expected[index] = content and sealed(content)
        files.write(index, expected[index])
    for _ in range(2):
        assert {index: files.read(index) for index in expected} == {i: (c, True) for i, c in expected.items()}
        files.compact()


def test_a_chunk_that_is_written_again_and_again_does_not_fill_the_disk(tmp_path):
    files = shards.Shards(tmp_path, 1, 4)
    for _ in range(100):
        files.write(0, sealed(bytes(100_000)))
    assert files.path(0).stat().st_size < 1_400_000


def test_plain_xarray_reads_a_store_of_several_shards(tmp_path, small_shards):
    store = finished_store(tmp_path, 150)
    assert len(list((store / "response").glob("c.*"))) == 3
    np.testing.assert_array_equal(xr.open_zarr(store).max_tension, values(np.arange(150))["max_tension"])


def test_a_damaged_shard_costs_only_the_chunks_that_are_damaged(tmp_path, small_shards):
    shard = finished_store(tmp_path, 150) / "response" / "c.1"
    shard.write_bytes(shard.read_bytes()[:-3])
    with pytest.raises(DamageError, match=r"response/c\.1"):
        open_results(tmp_path)
    assert pending(shard.parents[1], 150) == list(range(112, 128))


@pytest.mark.parametrize(
    "rows", [slice(None), slice(140, 3, -7), slice(5, 5), 107, [149, 0, 7, 7, 64]], ids=str
)
def test_a_large_campaign_read_lazily_is_the_same(tmp_path, small_shards, monkeypatch, rows):
    held = open_results(finished_store(tmp_path, 150))
    monkeypatch.setattr(columns, "HELD_BYTES", 0)
    lazy = open_results(tmp_path)
    assert not lazy.samples.max_tension.variable._in_memory
    assert lazy.failures() == held.failures()
    xr.testing.assert_identical(lazy.samples.isel(sample=rows), held.samples.isel(sample=rows))
    xr.testing.assert_identical(lazy.samples.isel(line=1), held.samples.isel(line=1))


def test_lazy_variables_stay_as_they_were_opened_or_refuse_to_be_read(tmp_path, small_shards, monkeypatch):
    monkeypatch.setattr(columns, "HELD_BYTES", 0)
    writer = new_writer(tmp_path)
    writer.size = len(writer.fetch(0, 20)["status"])
    writer.put(np.arange(10), values(np.arange(10)))
    writer.commit()
    early = open_results(tmp_path)
    writer.put(np.arange(10, 20), values(np.arange(10, 20)))
    writer.commit()
    assert int(early.samples.tz.count()) == early.simulations == 10
    (writer.store / "max_tension" / "c.0.0").unlink()
    with pytest.raises(DamageError, match="has changed or moved since it was opened"):
        early.samples.max_tension.load()
