"""Small files in the layouts of the usual providers."""

import gzip
import tracemalloc
import zipfile

import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

from uq.metocean import read_records
from uq.metocean.records.places import Place, by_distance
from uq.reading import InputError

TIME = pd.date_range("2011-01-01", periods=8, freq="3h")
RISE = np.arange(8) / 10
COPERNICUS_FLAGS = {
    "flag_values": np.arange(10, dtype="i1"),
    "flag_meanings": "no_qc_performed good_data probably_good_data bad_data_that_are_potentially_correctable "
    "bad_data value_changed value_below_detection nominal_value interpolated_value missing_value",
}


def grid(latitude=(57, 56.5, 56), longitude=(356, 356.5, 357), time=TIME, clock="time", **variables):
    """Each value is the one given, plus 0.01 for each point along the rows of the grid."""
    shape = len(time), len(latitude), len(longitude)
    field = np.zeros(shape) + np.arange(shape[1] * shape[2]).reshape(shape[1:]) / 100
    return xr.Dataset(
        {
            name: ((clock, "latitude", "longitude"), field + np.reshape(values, (-1, 1, 1)), attributes)
            for name, (values, attributes) in variables.items()
        },
        {clock: time, "latitude": list(latitude), "longitude": list(longitude)},
    )


def era5_waves(**options):
    return grid(
        swh=(2 + RISE, {"units": "m", "long_name": "Significant height of combined wind waves and swell"}),
        shts=(9, {"units": "m", "long_name": "Significant height of total swell"}),
        pp1d=(9, {"units": "s", "standard_name": "unknown"}),
        tp=(0.001, {"units": "m", "long_name": "Total precipitation"}),
        mwd=(200, {"units": "Degree true", "long_name": "Mean wave direction"}),
        **options,
    )


def era5_wind(**options):
    unit = {"units": "m s**-1"}
    return grid(u100=(30, unit), v100=(40, unit), u10=(3, unit), v10=(4, unit), **options)


def first(records, *keys):
    return records.surface.loc[0, list(keys)].tolist()


@pytest.mark.parametrize("east", [-3.4, 356.6])
@pytest.mark.parametrize("longitude", [(356, 356.5, 357), (-4, -3.5, -3)])
def test_the_nearest_point_is_read_whichever_way_longitudes_run(read, east, longitude):
    records = read(era5_waves(longitude=longitude, clock="valid_time"), at=(56.5, east))
    assert first(records, "hs", "tp", "waves_from") == pytest.approx([2.04, 9.04, 200.04])
    assert records.surface["time"].tolist() == TIME.tolist()
    summary = records.summary()
    # A tenth of a degree of longitude is 6 nautical miles times the cosine of the latitude.
    assert summary.files[0].distance_km == pytest.approx(6 * 1.853 * np.cos(np.radians(56.5)), rel=1e-3)
    assert "56.5 N, 3.5 W, which is 6.1 km from" in summary.notes[0]
    assert "not read: shts." in summary.warnings[0]


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.floats(-89, 89), st.floats(-180, 360))
def test_the_nearest_point_has_the_nearest_unit_vector(north, east):
    latitude, longitude = (a.ravel() for a in np.meshgrid(np.arange(-90.0, 91, 15), np.arange(0.0, 360, 15)))

    def unit(north, east):
        north, east = np.radians(north), np.radians(east)
        return np.array([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])

    cosines = unit(north, east) @ unit(latitude, longitude)
    assert cosines[by_distance("", latitude, longitude, Place(north, east))[0]] == pytest.approx(
        cosines.max()
    )


@pytest.mark.parametrize("land", [np.nan, 0.0, -999.0])
def test_land_is_passed_over_and_the_wind_is_taken_where_the_waves_are(read, land):
    waves = era5_waves()
    records = read(era5_wind(), waves.where(waves.longitude > 356.7, land), at=(56.5, -4))
    assert first(records, "hs", "wind_speed") == pytest.approx([2.05, np.hypot(3.05, 4.05)])
    assert "61.4 km" in records.summary().notes[0]
    assert any("61 km" in text for text in records.summary().warnings)


def test_files_split_by_year_and_by_variable_are_one_record(read):
    years = [TIME, TIME + pd.Timedelta(days=365)]
    parts = [era5_waves(time=time)[[name]] for time in years for name in ("swh", "pp1d", "mwd")]
    parts += [era5_wind(time=time)[[name]] for time in years for name in ("v10", "u10")]
    records = read(*parts, at=(57, -4))
    assert len(records.surface) == 16
    assert records.surface.iloc[-1][["hs", "tp", "waves_from", "wind_speed", "wind_from"]].tolist() == (
        pytest.approx([2.7, 9, 200, 5, 216.87], abs=0.01)
    )
    assert (records.summary().wind_heights, records.summary().warnings) == ([10], [])


def test_final_and_provisional_era5_are_joined_and_unpacked(tmp_path):
    waves = era5_waves()[["swh"]]
    final = waves.time < TIME[5]
    both = xr.concat([waves.where(final), waves.where(~final)], pd.Index([1, 5], name="expver"))
    packing = {"dtype": "i2", "scale_factor": 1e-4, "add_offset": 2.0, "_FillValue": -32767}
    both.transpose("time", ...).to_netcdf(
        tmp_path / "a.nc", format="NETCDF3_64BIT", encoding={"swh": packing}
    )
    assert read_records(tmp_path / "a.nc", at=(57, -4)).surface["hs"].tolist() == pytest.approx(2 + RISE)


@pytest.mark.filterwarnings("ignore:Consolidated metadata")
@pytest.mark.parametrize("form", ["zarr 2", "zarr 3", "zip", "gzip"])
def test_stores_and_archives_give_what_the_file_does(tmp_path, form):
    waves = era5_waves(clock="valid_time").assign_coords(number=0, expver=("valid_time", ["0001"] * 8))
    waves.to_netcdf(plain := tmp_path / "a.nc")
    packed = tmp_path / "download.nc"
    if form == "zip":
        with zipfile.ZipFile(packed, "w") as archive:
            archive.write(plain, "data_stream-wave_stepType-instant.nc")
    elif form == "gzip":
        packed.write_bytes(gzip.compress(plain.read_bytes()))
    else:
        waves.drop_vars("expver").to_zarr(packed, zarr_format=int(form[-1]))
    assert read_records(packed, at=(56, -3)).surface.equals(read_records(plain, at=(56, -3)).surface)


def test_a_rotated_grid_with_wind_at_several_heights(read):
    plane, cube = ("time", "rlat", "rlon"), ("time", "height", "rlat", "rlon")
    ones = np.ones((8, 2, 2))
    heights = np.array([100.0, 20, 250])
    data = xr.Dataset(
        {
            "hs_swell": (plane, 9 * ones, {"standard_name": "sea_surface_swell_wave_significant_height"}),
            "a": (plane, ones * [[1, 2], [3, 4]], {"standard_name": "sea_surface_wave_significant_height"}),
            "thq": (plane, 100 * ones, {"standard_name": "sea_surface_wave_to_direction", "units": "degree"}),
            "dd": (plane, 90 * ones, {"standard_name": "wind_to_direction", "units": "degree"}),
            "tm2": (plane, 6 * ones, {"units": "s"}),
            "wind_speed": (cube, ones[:, None] * heights[:, None, None] / 10, {"units": "m/s"}),
            "latitude": (plane[1:], [[60, 60.1], [60.2, 60.3]], {"units": "degree_north"}),
            "longitude": (plane[1:], [[2, 2.2], [1.9, 2.1]], {"units": "degree_east"}),
        },
        {
            "time": TIME,
            "height": ("height", heights, {"units": "m", "positive": "up"}),
            "rlat": ("rlat", [0, 1], {"standard_name": "grid_latitude", "units": "degrees"}),
        },
    )
    records = read(data, at=(60.2, 1.9))
    keys = "hs", "tz", "waves_from", "wind_from", "wind_speed", "wind_height"
    assert first(records, *keys) == [3, 6, 280, 270, 2, 20]


def test_stations_of_wavewatch_with_a_peak_frequency(read):
    dims, ones = ("time", "station"), np.ones((8, 3))
    values = {"hs": [1, 2, 3], "fp": 0.125, "th1m": 45, "wnd": 7, "latitude": [10, 11, 12], "longitude": -20}
    data = xr.Dataset({name: (dims, ones * value) for name, value in values.items()}, {"time": TIME})
    data["fp"].attrs["units"] = "s-1"
    data["efth"] = (*dims, "frequency"), np.ones((8, 3, 4))
    assert first(read(data, at=(11.1, 340)), "hs", "tp", "waves_from", "wind_speed") == [2, 8, 45, 7]
    with pytest.raises(InputError, match="3 points, at latitudes 10 to 12"):
        read(data)


def test_model_currents_at_depths_down_to_the_seabed(read):
    speeds = np.array([0.4, 0.2, np.nan])[:, None, None] * np.ones((8, 3, 1, 1))
    dims = "time", "depth", "latitude", "longitude"
    coords = {
        "time": TIME,
        "depth": ("depth", [0.5, 30, 90], {"units": "m"}),
        "latitude": [5],
        "longitude": [5],
    }
    east = xr.Dataset({"uo": (dims, 0.75 * speeds, {"units": "m s-1"})}, coords)
    north = xr.Dataset({"b": (dims, -speeds, {"standard_name": "northward_sea_water_velocity"})}, coords)
    records = read(east, north)
    assert records.summary().current_depths == [0.5, 30]
    assert records.summary().mean_current_speeds == pytest.approx([0.5, 0.25])
    assert records.currents["current_towards"].tolist() == pytest.approx([143.13] * 16, abs=0.01)
    assert "only one of the current's" in read(east).summary().warnings[0]


def in_situ():
    def at_level(level, values):
        table = np.full((8, 4), np.nan)
        table[:, level] = np.reshape(values, (-1, np.size(level))).squeeze()
        return table

    dims, hs = ("TIME", "DEPTH"), {"standard_name": "sea_surface_wave_significant_height", "units": "m"}
    return xr.Dataset(
        {
            "DEPH": (dims, np.tile([-4.0, 0, 3, 40], (8, 1)), {"standard_name": "depth", "units": "m"}),
            "VAVH": (dims, at_level(1, 7), hs),
            "VHM0": (dims, at_level(1, [1, 2, 3, 14, 15, 4, 5, 6]), hs | {"ancillary_variables": "VHM0_QC"}),
            "VHM0_QC": (dims, at_level(1, [0, 1, 2, 3, 4, 5, 8, np.nan]), COPERNICUS_FLAGS),
            "WSPD": (dims, at_level(0, 8), {"units": "m s-1"}),
            "HCSP": (dims, at_level([2, 3], [0.5, 0.1]), {"units": "m s-1"}),
            "HCSP_QC": (dims, at_level([2, 3], [1, 4]), COPERNICUS_FLAGS),
        },
        {"TIME": TIME, "LATITUDE": 60 + RISE / 1000, "LONGITUDE": 3 + RISE / 1000},
    )


def test_an_in_situ_file_gives_depths_heights_and_the_meaning_of_its_flags(read):
    summary = (records := read(in_situ())).summary()
    assert records.surface["hs"].dropna().tolist() == [1, 2, 3, 4, 5, 6]
    assert (summary.wind_heights, summary.current_depths) == ([4], [3])
    assert summary.dropped["hs rejected by its quality flag"] == 2
    assert read(in_situ(), good_flags=[1, 3]).surface["hs"].dropna().tolist() == [2, 14]
    assert read(in_situ(), columns={"hs": "VAVH"}).summary().max_hs == 7


def test_a_buoy_with_several_clocks_and_one_flag_for_its_waves(read):
    flags = {"flag_values": [1, 2, 3, 4, 9], "flag_meanings": "good not_evaluated questionable bad missing"}
    data = xr.Dataset(
        {
            "waveHs": ("waveTime", 1 + RISE, {"units": "meter", "ancillary_variables": "waveFlagPrimary"}),
            "waveFlagPrimary": ("waveTime", [1, 2, 1, 1, 1, 1, 3, 4], flags),
            "acmSpeed": ("acmTime", [0.1, 0.2], {"standard_name": "sea_water_speed", "units": "m/s"}),
            "metaDeployLatitude": 33.0,
            "metaDeployLongitude": -118.0,
        },
        {"waveTime": TIME, "acmTime": TIME[:2]},
    )
    summary = read(data).summary()
    assert (summary.max_hs, summary.files[0].latitude) == (1.5, 33)
    assert "not read: acmSpeed" in summary.warnings[0]


def test_a_table_saved_as_netcdf_is_split_by_position(read):
    rows = era5_waves()[["swh"]].to_dataframe().reset_index().to_xarray()
    assert read(rows, at=(56, -3)).surface["hs"].tolist() == pytest.approx(2.08 + RISE)


@pytest.mark.parametrize(
    ("unit", "calendar", "count", "expected"),
    [
        ("hours since 1900-01-01 00:00:00.0", "gregorian", 973008, "2011-01-01T00:00"),
        ("days since 1950-01-01T00:00:00Z", "standard", 22280.0416667, "2011-01-01T01:00"),
        ("seconds since 2011-01-01 02:00 +02:00", "standard", 60, "2011-01-01T00:01"),
        ("hours since 1-1-1 00:00:0.0", "standard", 17067072, "1948-01-01T00:00"),
        ("days since 1970-01-01", "360_day", 80 * 360 + 180, "2050-07-02"),
    ],
)
def test_times_in_any_cf_unit(read, unit, calendar, count, expected):
    data = xr.Dataset({"hs": ("t", [1.0])}, {"t": ("t", [count], {"units": unit, "calendar": calendar})})
    assert read(data).summary().earliest.startswith(expected)


@pytest.mark.parametrize(
    ("change", "at", "message"),
    [
        (lambda d: d, None, "9 points, at latitudes 56 to 57 and longitudes -4 to -3. Choose one with --at"),
        (lambda d: d, (-3.5, 56.5), "km outside"),
        (lambda d: d, (120, 56.5), "latitude first"),
        (lambda d: d * np.nan, (56, -3), "no values at any of the 9 points"),
        (lambda d: d.expand_dims(number=3), (56, -3), "3 series along the dimension 'number'"),
        (lambda d: d.drop_vars("latitude"), (56, -3), "along the dimension 'latitude'"),
        (lambda d: d[["shts"]], (56, -3), "no known column"),
        (lambda d: d.isel(time=0), (56, -3), "no variable that changes with time"),
        (lambda d: d.assign_coords(time=np.arange(8)), (56, -3), "time=NAME:days since"),
    ],
)
def test_what_cannot_be_read_is_refused_with_the_cure(read, change, at, message):
    with pytest.raises(InputError, match=message):
        read(change(era5_waves()), at=at)


def test_files_of_two_points_are_not_merged(read):
    with pytest.raises(InputError, match="on the same days"):
        read(*(era5_waves().isel(latitude=row, longitude=0) for row in (0, 1)))


@pytest.mark.parametrize("form", ["NETCDF3_64BIT", "NETCDF4"])
def test_a_download_that_was_cut_short_is_refused(tmp_path, form):
    era5_waves().to_netcdf(path := tmp_path / "a.nc", format=form)
    path.write_bytes(path.read_bytes()[:-60])
    with pytest.raises(InputError, match="truncated"):
        read_records(path, at=(56, -3))


def test_only_the_chosen_point_is_read(tmp_path):
    with netCDF4.Dataset(tmp_path / "large.nc", "w") as file:
        for name, values in {
            "time": np.arange(2000),
            "lat": np.arange(500) / 10,
            "lon": np.arange(500) / 10,
        }.items():
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", name)[:] = values
        file["time"].units = "hours since 2000-01-01"
        hs = file.createVariable(
            "hs", "f4", ("time", "lat", "lon"), chunksizes=(500, 5, 5), fill_value=np.nan
        )
        hs[:, 100, 104] = 2.5
    tracemalloc.start()
    records = read_records(tmp_path / "large.nc", at=(10, 10))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert records.surface["hs"].tolist() == [2.5] * 2000
    assert peak < 0.02 * 2000 * 500 * 500 * 4
