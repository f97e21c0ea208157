"""What the headings, the layout and the values of a text table are taken to mean."""

import numpy as np
import pandas as pd
import pytest

from uq.reading import InputError

TIME = pd.date_range("2011-01-01", periods=400, freq="3h")
HS = np.round(2 + np.sin(np.arange(400) / 9), 2)
SEA = pd.DataFrame({"time": TIME, "hs": HS, "tz": 4 + HS})
TIDE = 2.5 * np.sin(np.arange(400) * 1.52)


def warnings_of(records):
    return " ".join(records.summary().warnings)


@pytest.mark.parametrize(
    ("heading", "key", "value"),
    [
        ("Hs (Hm0)(m)", "hs", 8),
        ("Hs (ft) (Hm0)", "hs", 2.4384),
        ("Significant wave height (Hm0)", "hs", 8),
        ("Sig. wave height [Hs, cm]", "hs", 0.08),
        ("Total Hs (m)", "hs", 8),
        ("Hs_total", "hs", 8),
        ("Hs (total sea) [m]", "hs", 8),
        ("H1/3 (m)", "hs", 8),
        ("Tz (Tm)(s)", "tz", 8),
        ("Mean period (Tm02) (s)", "tz", 8),
        ("Average (zero crossing) wave period (s)", "tz", 8),
        ("tm2", "tz", 8),
        ("Dominant (peak) wave period (s)", "tp", 8),
        ("VTM10", "te", 8),
        ("thq", "waves_from", 188),
        ("Wave direction (deg, towards)", "waves_from", 188),
        ("Wave direction (going to) [deg]", "waves_from", 188),
        ("wave_dir_to", "waves_from", 188),
        ("MWD (deg from north)", "waves_from", 8),
        ("Wave direction (degrees relative to true north)", "waves_from", 8),
        ("Mean wave direction (\u00b0N-from)", "waves_from", 8),
        ("sea_surface_wave_to_direction", "waves_from", 188),
        ("Wind direction (oceanographic)", "wind_from", 188),
        ("wind_speed_10m (km/h)", "wind_speed", 8 / 3.6),
        ("wind_speed_10m_kn", "wind_speed", 8 * 1852 / 3600),
        ("wspd_m_s", "wind_speed", 8),
    ],
)
def test_headings_are_understood(read, heading, key, value):
    other = "hs" if key != "hs" else "wspd"
    row = read(f"time;{other};{heading}\n2020-01-01;1;8\n").surface.iloc[0]
    assert row[key] == pytest.approx(value)
    assert row.drop(["time", "wind_height"]).count() == 2


@pytest.mark.parametrize(
    "heading",
    [
        "Hs (swell)",
        "hs_sea",
        "VHM0_WW",
        "Hmax",
        "Max wind speed",
        "Wave dir (deg, cartesian)",
        "Vent (kn)",
        "Tm",
    ],
)
def test_what_is_not_used_is_named(read, heading):
    records = read(f"time;tz;wdir;{heading}\n2020-01-01;5;9;8\n")
    assert records.surface.drop(columns="time").count().sum() == 2
    assert f"not read: {heading.split(' (')[0]}." in warnings_of(records)


@pytest.mark.parametrize(
    ("header", "height"),
    [
        ("time;1-hour mean wind speed at 90m(m/s)", 90),
        ("time;Wind speed (100 m) [m/s]", 100),
        ("time;WindSpeed_4.1m", 4.1),
        ("time;Wind speed @ 33 ft (m/s)", 10.1),
        ("time;WS80", 80),
        ("time;U10", 10),
        ("time;Wind speed (m/s at 60 m)", 60),
        ("# Anemometer height: 23 m\ntime;wspd", 23),
        ("Wind measured at 5 m above sea level\ntime;wspd", 5),
        ("time;10-min mean wind speed (m/s)", None),
        ("Wind and waves at 56.5 N\ntime;wspd", None),
        ("Wind and waves, water depth 80 m\ntime;wspd", None),
    ],
)
def test_the_height_of_the_wind_is_read(read, header, height):
    summary = read(f"{header}\n2020-01-01;8\n2020-01-02;8\n").summary()
    assert (summary.mean_wind_speed, summary.wind_heights) == (8, [height] if height else [])


def test_of_several_heights_the_nearest_to_ten_metres_is_used(read):
    table = (
        "time,wind_speed_100m,wind_direction_100m,wind_speed_20m,wind_direction_20m\n2020-01-01,9,80,7,70\n"
    )
    assert read(table).surface.loc[0, ["wind_speed", "wind_from", "wind_height"]].tolist() == [7, 70, 20]
    assert read(table, columns={"wind_speed": "wind_speed_100m"}).summary().wind_heights == [100]


@pytest.mark.parametrize(
    "header",
    [
        "Date,Wind sea,Wind sea,Swell,Swell,Total,Total\ntime,Hs (m),Tp (s),Hs (m),Tp (s),Hs (m),Tp (s)",
        ",Wind sea,,Swell,,Total sea,\ntime,Hs,Tp,Hs,Tp,Hs,Tp\n,m,s,m,s,m,s",
        "time,Hs wind sea,Tp wind sea,Hs swell,Tp swell,Hs combined,Tp combined",
        "time,VHM0_WW,VTPK_WW,VHM0_SW1,VTPK_SW1,VHM0,VTPK",
    ],
)
def test_the_total_sea_is_chosen_from_its_partitions(read, header):
    records = read(f"{header}\n2020-01-01,3,6,4,12,5,11\n2020-01-02,3,6,4,12,5,11\n")
    assert records.surface.loc[0, ["hs", "tp"]].tolist() == [5, 11]


def test_two_columns_of_one_name_can_be_told_apart_by_number(read):
    table = "time,Hs,Hs\n2020-01-01,1,2\n"
    with pytest.raises(InputError, match="--column hs=3"):
        read(table)
    assert read(table, columns={"hs": "3"}).summary().max_hs == 2


def test_era5s_rainfall_is_not_a_period_and_its_mean_period_is_the_energy_period(read):
    row = read("valid_time,swh,tp,mwp\n2020-01-01,2,0.0004,8\n").surface.iloc[0]
    assert row[["tz", "tp", "te"]].tolist() == pytest.approx([np.nan, np.nan, 8], nan_ok=True)


def test_a_list_of_variables_above_the_header_overrules_their_names(read):
    listed = (
        "#Variable_name,standard_name,long_name,units\n#thq,sea_surface_wave_from_direction,Mean,degree\n"
    )
    assert read(f"{listed}time,hs,thq\n2020-01-01,1,8\n").surface.loc[0, "waves_from"] == 8


def test_a_grid_in_a_table_needs_a_point(read):
    points = pd.DataFrame(
        {"lat": [50, 50, 50.5, 50.5], "lon": [359.5, 0, 359.5, 0], "swh": [1, 2, 3, np.nan]}
    )
    table = SEA[["time"]][:4].merge(points, "cross")
    with pytest.raises(InputError, match=r"4 points, at latitudes 50 to 50\.5 and longitudes -0\.5 to 0\."):
        read(table)
    assert read(table, at=(50.1, -0.1)).surface["hs"].tolist() == [2] * 4
    assert read(table, at=(50.5, 0)).surface["hs"].tolist() == [3] * 4
    with pytest.raises(InputError, match="column 'station' has 2 values"):
        read(table.drop(columns=["lat", "lon"]).assign(station=["A", "B"] * 8))


def test_a_buoy_that_swings_is_one_point_and_two_of_them_are_two(read):
    buoy = SEA.assign(latitude=51 + TIDE / 5000, longitude=-4 + HS / 5000)
    assert len(read(buoy).surface) == 400
    other = buoy.assign(time=TIME + pd.Timedelta(minutes=20), latitude=buoy["latitude"] + 1, hs=HS + 1)
    assert read(pd.concat([buoy, other]), at=(52, -4)).surface["hs"].tolist() == pytest.approx(HS + 1)


@pytest.mark.parametrize(
    ("heading", "count", "columns"),
    [
        ("TIME", 22280.125, {"time": "TIME:days since 1950-01-01 00:00:00"}),
        ("time (days since 1950-01-01)", 22280.125, {}),
        ("hours_since_1900-01-01", 973011, {}),
        ("MJD", 55562.125, {}),
    ],
)
def test_counted_times_are_read_from_their_epoch(read, heading, count, columns):
    assert read(f"{heading},hs\n{count},1\n", columns=columns).summary().earliest == "2011-01-01T03:00"


@pytest.mark.parametrize("count", [22280.125, 55562.125 + 1e4, 973011, 734504.125])
def test_an_epoch_is_not_guessed(read, count):
    with pytest.raises(InputError, match=r"time=\w+:\w+ since"):
        read(f"TIME,VHM0\n{count},1\n")


def test_the_depths_are_read_and_not_their_index(read):
    rows = "".join(f"2020-01-01,{i},{depth},0.5,90\n" for i, depth in enumerate([2, 40, 150]))
    assert read(f"TIME,DEPTH,DEPH,HCSP,HCDT\n{rows}").summary().current_depths == [2, 40, 150]


def test_depths_in_the_headings_make_a_profile(read):
    header = (
        "time,Current speed 5m (cm/s),Current direction 5m,Current speed 50m (cm/s),Current direction 50m"
    )
    rows = read(f"{header}\n2020-01-01,40,90,10,100\n").currents.drop(columns="time")
    assert rows.to_numpy().tolist() == [[5, 0.4, 90], [50, 0.1, 100]]


@pytest.mark.parametrize("digits", [0, 2])
def test_a_depth_that_moves_with_the_tide_is_not_a_profile(read, digits):
    tidal = SEA.assign(Depth=np.round(60 + TIDE, digits), current_speed=np.abs(TIDE) / 3)
    assert read(tidal).summary().current_depths == [0]
    meter = tidal.drop(columns=["hs", "tz"])
    assert read(meter).summary().current_depths == [60]
    assert read(pd.concat([meter, meter.assign(Depth=meter["Depth"] - 4)])).summary().current_depths == [
        56,
        60,
    ]


def test_components_and_directions_in_files_of_their_own_are_joined(read):
    parts = {"u10": 3.0, "v10": -4.0, "current_speed": 0.5, "current_to": 70.0}
    apart = read(SEA, *(SEA[["time"]].assign(**{name: value}) for name, value in parts.items()))
    together = read(SEA.assign(**parts))
    assert apart.surface.equals(together.surface) and apart.currents.equals(together.currents)
    assert apart.summary().mean_wind_speed == 5
    assert "only one of the wind's" in warnings_of(read(SEA.assign(u10=TIDE)))


@pytest.mark.parametrize(("step", "words"), [("1D", "a day apart"), ("12h", "12 hours"), ("MS", "31 days")])
def test_rows_too_far_apart_for_storm_peaks_are_warned_of(read, step, words):
    assert words in warnings_of(read(SEA.assign(time=pd.date_range("1980", periods=400, freq=step))))
    assert warnings_of(read(SEA.drop(index=range(100, 200)))) == ""


def test_the_sense_of_the_waves_is_checked_against_the_wind(read):
    wind = SEA.assign(wspd=4 * HS, wdir=np.arange(400) % 360)
    along, against = (wind.assign(wave_dir=(wind["wdir"] + turn) % 360) for turn in (20, 200))
    assert warnings_of(read(along)) == ""
    assert "taken as where the waves come from" in warnings_of(read(along.drop(columns="wdir")))
    assert "--column 'waves_towards=wave_dir'" in read(against).senses.question
    assert read(against, columns={"waves_towards": "wave_dir"}).surface.equals(read(along).surface)
    insisted = read(against, columns={"waves_from": "wave_dir"})
    assert "against strong winds" in warnings_of(insisted) and insisted.senses.question is None


def test_directions_in_radians_are_noticed(read):
    for name in ("mwd", "thq"):
        assert "radians" in warnings_of(read(SEA.assign(**{name: 3 + TIDE})))


def test_a_table_with_one_value_in_each_row(read):
    values = [
        ("VHM0", 0, 2, 1),
        ("WSPD", -4, 8, 1),
        ("HCSP", 3, 0.5, 1),
        ("HCDT", 3, 90, 1),
        ("VTPK", 0, 9, 4),
    ]
    rows = [f"{name},A1,2020-01-0{day},{z},{x},{flag}" for name, z, x, flag in values for day in (1, 2)]
    records = read("\n".join(["variable,platform_id,time,depth,value,value_qc", *rows, ""]), good_flags=[1])
    waves = records.cleaned.waves[["hs", "tp", "wind_speed", "wind_height"]].fillna(0)
    assert waves.to_numpy().tolist() == [[2, 0, 8, 4]] * 2
    assert records.currents.drop(columns="time").to_numpy().tolist() == [[3, 0.5, 90]] * 2
