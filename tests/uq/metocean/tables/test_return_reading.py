import math

import pytest

from uq.metocean.tables.returns import read_returns
from uq.metocean.tables.sectors import OMNI
from uq.reading import InputError

VALUES = {
    "hs": {1: 9.5, 100: 13.5, 10_000: 17},
    "tp": {1: 13, 100: 15.5, 10_000: 17.2},
    "wind_speed": {1: 27, 100: 34, 10_000: 40},
}
PLAIN = "years,hs,tp,wind_speed\n1,9.5,13,27\n100,13.5,15.5,34\n10000,17,17.2,40\n"
ROWS = PLAIN.partition("\n")[2]
SAME = {
    "plain": PLAIN,
    "semicolons and decimal commas": PLAIN.replace(",", ";").replace(".", ",").replace("10000", "10.000"),
    "thousands": PLAIN.replace("10000", '"10,000"'),
    "spaces": PLAIN.replace(",", "   "),
    "fixed decimals": "years,hs,tp,wind\n1.000,9.500,13,27\n100.000,13.500,15.5,34\n"
    "10000.000,17.000,17.2,40\n",
    "words": "Return period (years),Significant wave height (m),Peak period [s],Wind speed (m/s)\n" + ROWS,
    "a title and units": "Table 4: Hs by return period\n\nRP,Hm0,Tp,Uw\nyr,m,s,m/s\n"
    + ROWS
    + "\nSource: us\n",
    "years in the cells": "Return period,Hs,Tp,U10\n1-year,9.5,13,27\n100 yr,13.5,15.5,34\n"
    "10 000 years,17,17.2,40\n",
    "falling": "tp,years,wind_speed,hs\n17.2,1e4,40,17\n15.5,100,34,13.5\n13,1,27,9.5\n",
    "omni": "direction,years,hs,tp,wind_speed\nOmni,1,9.5,13,27\n,100,13.5,15.5,34\n,10000,17,17.2,40\n",
    "years along the top": "Parameter,Unit,1-yr,100-yr,10000-yr\nHs,m,9.5,13.5,17\nTp,s,13,15.5,17.2\n"
    "Wind speed,m/s,27,34,40\n",
    "bare years along the top": "Return period (years),1,100,10000\nHs (m),9.5,13.5,17\nTp (s),13,15.5,17.2\n"
    "Wind (m/s),27,34,40\n",
    "a heading above the years": ",Return period [years],,\n,1,100,10000\nWaves,,,\nHs,9.5,13.5,17\n"
    "Tp,13,15.5,17.2\nWind,27,34,40\n",
}


def read(folder, text, **options):
    (folder / "basis.csv").write_text(text, encoding="utf-8")
    return read_returns(folder / "basis.csv", **options)


@pytest.mark.parametrize("name", SAME)
def test_a_table_reads_the_same_however_it_is_printed(tmp_path, name):
    table = read(tmp_path, SAME[name])
    assert (table.sectors, table.warnings) == ({OMNI: VALUES}, ())


@pytest.mark.parametrize(
    "text",
    [
        "direction,years,hs,tp\n0,1,5,9\n0,100,7,11\n180,1,6,10\n180,100,9,12\n",
        "Sector,years,hs,tp\nN,1,5,9\n,100,7,11\nSouth,1,6,10\n,100,9,12\n",
        "years,direction,hs,tp\n1,270-90,5,9\n,90-270,6,10\n100,270-90,7,11\n,90-270,9,12\n",
        "Direction (towards),years,hs,tp\n180\u00b0,1,5,9\n180\u00b0,100,7,11\n"
        "360\u00b0,1,6,10\n360\u00b0,100,9,12\n",
        "Direction,Hs 1 yr,Tp 1 yr,Hs 100 yr,Tp 100 yr\n0,5,9,7,11\n180,6,10,9,12\n",
        "direction,hs_1,tp_1,hs_100,tp_100\n0,5,9,7,11\n180,6,10,9,12\n",
        "Sector,1-year,,100-year,\n,Hs (m),Tp (s),Hs (m),Tp (s)\nN,5,9,7,11\nS,6,10,9,12\n",
        "Sector,Quantity,1 year,100 years\nN,Hs,5,7\n,Tp,9,11\nS,Hs,6,9\n,Tp,10,12\n",
    ],
)
def test_sectors_read_the_same_however_they_are_printed(tmp_path, text):
    assert read(tmp_path, text).sectors == {
        (270, 90): {"hs": {1: 5, 100: 7}, "tp": {1: 9, 100: 11}},
        (90, 270): {"hs": {1: 6, 100: 9}, "tp": {1: 10, 100: 12}},
    }


def test_units_are_converted_and_other_columns_are_warned_of(tmp_path):
    header = "years,Hmax (ft),Hs (ft),Tp min,Tp,Tp max,Wind (kn),Current (cm/s),Seabed current\n"
    table = read(tmp_path, header + "1,37,20,9,11,13,40,80,0.2\n100,74,40,12,14,16,80,,0.3\n")
    values = table.sectors[OMNI]
    assert [values[name][1] for name in values] == pytest.approx([0.8, 6.096, 11, 20.5778], rel=1e-5)
    assert list(values["current_speed"]) == [1]
    assert "'Hmax (ft)', 'Tp min', 'Tp max', 'Seabed current'" in table.warnings[0]


@pytest.mark.parametrize(
    ("heading", "options", "height", "seconds"),
    [
        ("10-min wind at 100 m (m/s)", {}, 100, 600),
        ("Wind speed 1 min", {}, 10, 60),
        ("U150 (m/s)", {}, 150, 3600),
        ("Hub wind", {"wind_height": 90, "wind_minutes": 10}, 90, 600),
    ],
)
def test_wind_is_converted_to_the_hourly_mean_at_ten_metres(tmp_path, heading, options, height, seconds):
    table = read(tmp_path, PLAIN.replace("wind_speed", heading), **options)
    hourly = table.sectors[OMNI]["wind_speed"][100]
    mean = hourly * (1 + 0.0573 * math.sqrt(1 + 0.15 * hourly) * math.log(height / 10))
    intensity = 0.06 * (1 + 0.043 * hourly) * (height / 10) ** -0.22
    assert mean * (1 - 0.41 * intensity * math.log(seconds / 3600)) == pytest.approx(34)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PLAIN.replace("years", "case"), "needs a header with the columns years"),
        (PLAIN.replace("tp", "period"), "no values headed tp"),
        (PLAIN.replace("17,", "12,"), "must rise"),
        (PLAIN.replace("34", "26"), "must rise"),
        (PLAIN.replace("9.5", "950"), "line 2: 950 is not a possible"),
        (PLAIN.replace("15.5", "14-17"), "line 3: '14-17' is not a number"),
        (PLAIN.replace("10000", "0.0001"), "line 4: a return period must be"),
        (PLAIN.replace("10000", "100"), "line 4: a second 100-year value"),
        (PLAIN.replace("10000", "extreme"), "line 4: 'extreme' is not a return period"),
        (PLAIN.replace("hs", "hs (s)"), "cannot be converted"),
        (PLAIN.replace("wind_speed", "Hub wind"), "--wind-height"),
        ("direction,years,hs,tp\nup,1,5,9\n", "line 2: 'up' is not a direction"),
        ("direction,years,hs,tp\n0-90,1,5,9\n60-120,1,5,9\n", "overlap"),
    ],
)
def test_a_faulty_table_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)
