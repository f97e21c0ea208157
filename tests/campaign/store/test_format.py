import json
import warnings

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

from campaign.models.contract import Coordinate, Layout, Status, Variable
from campaign.store import is_complete, open_results
from campaign.store.nodes import chunk_shape
from campaign.store.record import read_record
from campaign.store.schema import BLOCK_ROWS, sample_documents
from campaign.store.tables import read_table, write_table
from campaign.store.writer import MAX_SAMPLES
from tests.campaign.store.stores import LEVELS, RECORD, finished_store, new_writer, values
from uq.reading import InputError


def open_plainly(path, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return xr.open_zarr(path, **options).load()


def test_plain_xarray_opens_a_store_at_every_moment_without_a_warning(tmp_path):
    writer = new_writer(tmp_path)
    assert open_plainly(writer.store).sizes == {"sample": 0, "line": 2}

    writer.size = BLOCK_ROWS + 10
    writer.fetch(0, writer.size)
    writer.commit()
    writer.put(np.array([3, BLOCK_ROWS + 1]), values([3, BLOCK_ROWS + 1]))
    writer.flush()

    data = open_plainly(writer.store)
    assert data.max_tension.dims == ("sample", "line")
    assert data.max_tension.sel(sample=3, line="sør <b>") == 11
    assert data.max_tension.dropna("sample").sample.values.tolist() == [3, BLOCK_ROWS + 1]
    assert (data.status == Status.PENDING).sum() == writer.size - 2
    assert open_plainly(writer.store, consolidated=False).equals(data)


def test_a_store_describes_itself(tmp_path):
    data = open_plainly(finished_store(tmp_path, 10))
    assert (data.attrs["format"], data.attrs["format_version"]) == ("moorcast-results", 2)
    assert all(v.attrs["units"] and v.attrs["long_name"] for v in data.variables.values())
    assert data.max_tension.strength[0] == 1e7
    meanings = dict(zip(data.status.flag_values, data.status.flag_meanings.split(), strict=True))
    assert meanings[int(data.status[7])] == "not_converged"
    assert data.reason.values[7] == "diverged at 12 s ±"


@pytest.mark.parametrize("version", [1, 2])
def test_our_reader_and_xarray_agree_and_both_can_be_saved_as_netcdf(tmp_path, version):
    plain = open_plainly(finished_store(tmp_path, BLOCK_ROWS + 200, version))
    results = open_results(tmp_path)
    for name, variable in plain.variables.items():
        np.testing.assert_array_equal(results.samples[name].values.tolist(), variable.values.tolist())
    assert (results.simulations, results.failures()) == (BLOCK_ROWS + 200, {"diverged at 12 s ±": 23})
    assert results.complete and is_complete(tmp_path)
    results.samples.to_netcdf(tmp_path / "ours.nc")
    plain.to_netcdf(tmp_path / "plain.nc")
    assert xr.load_dataset(tmp_path / "plain.nc").response.equals(plain.response)


def test_tables_and_input_files_come_back_as_they_were_given(tmp_path):
    store = finished_store(tmp_path, 10)
    assert open_results(store).tables["levels"].identical(LEVELS)
    assert open_plainly(store / "tables" / "levels").threshold.equals(LEVELS.threshold)
    assert read_record(store) == RECORD


def test_a_table_may_be_empty_or_hold_flags_and_labels(tmp_path):
    table = xr.Dataset(
        {"none": (("row", "k"), np.empty((0, 2))), "flag": ("k", [False, False]), "word": "yes"},
        coords={"label": ("k", ["a", "b"])},
        attrs={"count": np.int64(2)},
    )
    write_table(tmp_path / "t", table)
    assert read_table(tmp_path / "t").identical(table)


@settings(max_examples=10)
@given(st.lists(st.sets(st.integers(BLOCK_ROWS - 20, BLOCK_ROWS + 19), min_size=1), min_size=1, max_size=3))
def test_rows_arriving_in_any_order_land_in_their_places(tmp_path_factory, arrivals):
    writer = new_writer(tmp_path_factory.mktemp("store"))
    writer.size = BLOCK_ROWS + 20
    writer.fetch(0, writer.size)
    writer.commit()
    for samples in map(list, arrivals):
        writer.put(np.array(samples), values(samples))
        writer.flush()
    done = sorted(set().union(*arrivals))
    results = open_results(writer.store)
    assert (results.simulations, results.settled, results.complete) == (len(done), 0, False)
    np.testing.assert_array_equal(results.samples.max_tension[done], values(done)["max_tension"])


def test_a_newer_format_is_refused_clearly(tmp_path):
    root = finished_store(tmp_path, 10) / "zarr.json"
    document = json.loads(root.read_text())
    document["attributes"]["format_version"] = 3
    root.write_text(json.dumps(document))
    with pytest.raises(InputError, match=r"format 3, written by a newer moorcast.*Upgrade"):
        open_results(tmp_path)


def test_a_folder_without_results_or_with_other_data_is_named(tmp_path):
    with pytest.raises(InputError, match="no results in"):
        open_results(tmp_path)
    xr.Dataset({"a": ("x", [1])}).to_zarr(tmp_path / "results.zarr", consolidated=False)
    with pytest.raises(InputError, match="not written by moorcast"):
        open_results(tmp_path)


def test_too_many_samples_and_reserved_names_are_refused(tmp_path):
    with pytest.raises(InputError, match="at most 10,000,000"):
        new_writer(tmp_path).fetch(0, MAX_SAMPLES + 1)
    with pytest.raises(InputError, match="'checksum'"):
        sample_documents(Layout({"checksum": Variable("1", "mine")}, {}))


def test_wide_rows_get_shorter_chunks():
    layout = Layout(
        {"series": Variable("m", "motion", ("time",))}, {"time": Coordinate("time", (0.0,) * 10_000)}
    )
    assert chunk_shape(sample_documents(layout)["series"]) == (32, 10_000)
