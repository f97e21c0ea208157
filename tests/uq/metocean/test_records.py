import gzip

import numpy as np
import pandas as pd
import pytest

from uq.metocean import Records, read_records
from uq.reading import InputError

NDBC = """\
#YY  MM DD hh mm WDIR WSPD GST  WVHT   DPD   APD MWD   PRES
#yr  mo dy hr mn degT m/s  m/s     m   sec   sec degT   hPa
2020 03 01 02 50  99  7.0  9.0  2.00  8.00  6.00  99  999.0
2020 03 01 00 50 999 99.0 99.0 99.00 99.00 99.00 999 9999.0
2020 03 01 01 50  MM  5.0   MM  0.00  0.00  0.00  MM
2020 03 01 02 50  99  7.0  9.0  2.00  8.00  6.00  99  999.0
"""
TIMES = pd.date_range("2021-03-10", periods=20, freq="6h")


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        (tmp_path / "r.txt").write_bytes(content.encode() if isinstance(content, str) else content)
        return read_records(tmp_path / "r.txt", **options)

    return read


def test_ndbc_codes_apply_by_column_and_what_is_dropped_is_said(read):
    records = read(gzip.compress(NDBC.encode()))
    summary, kept = records.summary(), records.cleaned.waves
    assert (summary.rows, summary.distinct_times, summary.max_hs) == (4, 3, 2.0)
    assert summary.mean_wind_speed == pytest.approx(19 / 3)
    assert kept[["hs", "tz", "tp", "wind_from", "waves_from"]].to_numpy().tolist() == [[2, 6, 8, 99, 99]]
    assert sorted((why.split()[0], count) for why, count in summary.dropped.items()) == [
        ("Hs", 1),
        ("repeats", 1),
        ("rows", 1),
    ]


def test_profiler_bins_are_in_centimetres_and_may_be_ragged(read):
    rows = read(
        "YY MM DD hh DEP01 DIR01 SPD01 DEP02 DIR02 SPD02\n"
        "98 01 01 00 2 360 99 10 90 20\n98 01 01 01 2 10 999\n"
    )
    assert rows.currents.drop(columns="time").to_numpy().tolist() == [[2, 0.99, 0], [10, 0.2, 90]]
    assert rows.summary().earliest == "1998-01-01T00:00"


@pytest.mark.parametrize(
    ("header", "spelling"),
    [
        ("time", "%Y-%m-%dT%H:%M:%SZ"),
        ("time (YYYY-MM-DD-HH)", "%Y-%m-%d-%H"),
        ("Date/Time", "%d/%m/%Y %H:%M"),
        ("Timestamp", "%m/%d/%Y %I:%M %p"),
        ("Zeitpunkt", "%d.%m.%y %H:%M"),
        ("date", "%d-%b-%Y %H:%M:%S"),
        ("time", "%B %d, %Y %H:%M"),
        ("time", "%Y%m%d%H%M"),
        ("time", "%Y%m%d%H"),
        ("Date;Time", "%Y/%m/%d;%H:%M"),
        ("date;hour", "%Y%m%d;%H"),
        ("Year;Month;Day;Hour", "%Y;%m;%d;%H"),
    ],
)
def test_dates_in_any_spelling(read, header, spelling):
    rows = "".join(f"{time:{spelling}};1,5\n" for time in TIMES)
    assert read(f"{header};Hs\n{rows}").surface["time"].tolist() == TIMES.tolist()


@pytest.mark.parametrize(
    "stamp", ["44265.25", "1615356000", "2021-03-10T08:00+02:00", "2021-03-09 23:30-06:30"]
)
def test_serial_numbers_and_time_zones(read, stamp):
    assert read(f"time,hs\n{stamp},1.5\n").summary().earliest == "2021-03-10T06:00"


def test_a_date_that_could_be_either_way_round_is_not_guessed(read):
    table = "time,hs\n01/02/2024 00:00,1\n01/02/2024 01:00,2\n"
    with pytest.raises(InputError, match="--date-order"):
        read(table)
    assert read(table, date_order="mdy").summary().earliest == "2024-01-02T00:00"


def test_columns_and_units_are_recognised_or_named(read):
    table = "time,Significant Wave Height (ft),wspd_kn,Periode,V\n2020-01-01,10,36,8,7\n"
    row = read(table, columns={"tp": "Periode", "current_speed": "5:cm/s"})
    assert row.surface.loc[0, ["hs", "wind_speed", "tp"]].tolist() == pytest.approx([3.048, 18.52, 8])
    assert row.surface["tz"].isna().all()
    assert row.currents["current_speed"].tolist() == pytest.approx([0.07])
    assert read("2020-01-01,150\n2020-01-02,9\n", columns={"hs": "2:cm"}).summary().max_hs == 1.5


def test_a_bare_speed_or_direction_beside_waves_is_not_guessed(read):
    summary = read("time,Hs,Hs_min,Depth,Speed,Direction\n2020-01-01,1,0.5,200,4,90\n").summary()
    assert (summary.max_hs, summary.max_current_speed) == (1, None)
    assert "columns were not read: Speed, Direction" in summary.warnings[0]


def test_a_period_of_unknown_kind_is_not_read(read):
    summary = read("time,hs,Period (s)\n2020-01-01,1,8\n").summary()
    assert summary.rows_with["tz"] == summary.rows_with["tp"] == 0
    assert "could be Tz, Tp" in summary.warnings[0]


@pytest.mark.parametrize(
    ("table", "columns", "message"),
    [
        ("a,b\n1,2\n", {}, "no known column"),
        ("hs,tz\n1,2\n", {}, "no column of dates"),
        ("time,hs\n2020-01-01,1\n2020-02-30,1\n", {}, "line 3: '2020-02-30' is not a date"),
        ("time,hs\n2020-01-01 25:00,1\n", {}, "line 2: '25:00' is not a time"),
        (NDBC.replace("03 01 01", "13 01 01"), {}, "line 5"),
        (NDBC[:-30], {}, "truncated"),
        ("time,hs\n" + "2020-01-01,150\n" * 5, {}, "outside 0 to 30 m"),
        ("time,hs (kn)\n2020-01-01,1\n", {}, "cannot be converted"),
        ("time,hs\n2020-01-01,1\n", {"tz": "T"}, "No file has the column 'T'"),
        ("time,hs\n2020-01-01,1\n", {"windspeed": "hs"}, "Did you mean 'wind_speed'"),
    ],
)
def test_bad_records_are_named(read, table, columns, message):
    with pytest.raises(InputError, match=message):
        read(table, columns=columns)


def test_a_dense_record_counts_no_more_than_a_sparse_one():
    steps = {"2001": "1h", "2002": "3h", "2003": "10min", "2005": "6h"}
    times = [pd.date_range(year, f"{year}-12-31 23:59", freq=step) for year, step in steps.items()]
    time = np.random.default_rng(0).permutation(np.concatenate(times))
    waves = Records.from_arrays(time, hs=np.ones(len(time))).cleaned.waves
    assert waves.groupby(waves["time"].dt.year)["hours"].sum().tolist() == pytest.approx([8760] * 4, rel=1e-3)


def test_wind_from_another_file_joins_the_nearest_waves():
    waves = Records.from_arrays(["2020-01-01 00:40", "2020-01-01 09:40"], hs=[1, 2])
    winds = Records.from_arrays(["2020-01-01 00:00", "2020-01-01 01:00"], wind_speed=[4, 5])
    assert (waves + winds).cleaned.waves["wind_speed"].tolist() == pytest.approx([5, np.nan], nan_ok=True)


def test_spikes_and_storms_lost_in_gaps_are_reported():
    time = pd.date_range("2020-01-01", periods=3000, freq="1h")
    hs = 1.5 + np.sin(np.arange(3000) / 30)
    wind = 4 * hs
    hs[500] = 14
    hs[995:1000], hs[1000:1100] = [3, 4, 5, 6, 7], np.nan
    hs[2000:2100], wind[2050] = np.nan, 30
    records = Records.from_arrays(time, hs=hs, wind_speed=wind)
    spike, gap, unseen = records.summary().warnings
    assert records.cleaned.waves["hs"].max() == 7
    assert "14 m at 2020-01-21 20:00" in spike
    assert "4.2 days from 2020-02-11 15:00, at Hs 7.0 m" in gap
    assert "30.0 m/s on 2020-03-26" in unseen
