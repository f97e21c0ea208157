import gzip

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from uq.reading import InputError, decode_text, parse_table, parse_toml, read_table, text

CLEAN = "time,surge,heave\n0,1.5,-0.25\n0.5,2.25,1200.5\n1,3,4\n"
EXPECTED = [[0, 0.5, 1], [1.5, 2.25, 3], [-0.25, 1200.5, 4]]
GERMAN = CLEAN.replace(",", ";").replace(".", ",")

SAME_TABLE = {
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "code page": ("Modèle réduit\n" + CLEAN).encode("cp1252"),
    "gzip": gzip.compress(CLEAN.encode()),
    "old Mac": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "decimal commas": GERMAN,
    "thousands": GERMAN.replace("1200", "1.200"),
    "quoted thousands": CLEAN.replace("1200.5", '"1,200.5"'),
    "Excel's hint": "sep=;\n" + GERMAN,
    "spaces and decimal commas": GERMAN.replace(";", "   "),
    "tabs and decimal commas": GERMAN.replace(";", "\t"),
    "quoted decimal commas": "\n".join('"' + row.replace(";", '","') + '"' for row in GERMAN.split()),
    "padded": CLEAN.replace(",", " , "),
    "bars": CLEAN.replace(",", "|"),
    "titles": "Run 12 of 2024,,\nDepth,200,\n,,\n" + CLEAN + ",,\n\n",
    "comments": "# made by a, b, c\n" + CLEAN.replace("\n1,", "\n# pause\n1,"),
    "commented header": "# " + CLEAN.replace(",", " "),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "units row": CLEAN.replace("heave\n", "heave\n(s),(m),(m)\n"),
    "units in spaced names": CLEAN.replace(",", " ").replace("time surge", "Time (s) SURGE [m]"),
    "joined files": CLEAN.replace("\n1,", "\n\ufefftime,surge,heave\n1,"),
    "typographic minus": CLEAN.replace("-", "\u2212"),
    "line break in a name": CLEAN.replace("surge", '"surge\n(m)"'),
    "full-width digits": CLEAN.replace("1.5", "\uff11\uff0e\uff15"),
    "Fortran": CLEAN.replace("1200.5", "1.2005D+03"),
}


def test_large_and_negative_numbers_with_thousands_separators_do_not_hide_the_separator():
    table = parse_table("x,fx,mz\n" + '15,"-1,562.5","1,234,567.5"\n' * 4, "m.csv")
    assert [table.numbers(name)[0] for name in table.names] == [15, -1562.5, 1234567.5]


@pytest.mark.parametrize("form", SAME_TABLE)
def test_a_table_reads_the_same_however_it_was_saved(form):
    table = parse_table(SAME_TABLE[form], "m.csv")
    assert [table.numbers(name).tolist() for name in ("time", "surge", "heave")] == EXPECTED


@given(
    st.lists(st.tuples(*[st.floats(-1e9, 1e9)] * 3), min_size=1, max_size=8),
    st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", ","), (" ", "."), (" ", ",")]),
)
def test_any_numbers_survive_any_dialect(rows, dialect):
    separator, decimal = dialect
    lines = [separator.join(f"{x:.17e}".replace(".", decimal) for x in row) for row in rows]
    table = parse_table("\n".join([separator.join("abc"), *lines]), "t")
    assert np.array_equal(np.column_stack([table.numbers(name) for name in "abc"]), rows)


def test_units_are_converted_wherever_they_are_written():
    table = parse_table("x (ft),pitch [rad],speed_kn,force\n,,,kN\n10,3.141592653589793,3600,2\n", "t")
    assert table.numbers("x", "m") == pytest.approx([3.048])
    assert table.numbers("pitch", "deg") == pytest.approx([180])
    assert table.numbers("speed", "m/s") == pytest.approx([1852])
    assert table.numbers("force", "N") == pytest.approx([2000])
    with pytest.raises(InputError, match="'x' is in 'ft'"):
        table.numbers("x", "s")


def test_columns_without_a_header_are_numbered():
    table = parse_table("1 2\n3 4\n", "t")
    assert not table.has_header
    assert table.numbers("2").tolist() == [2, 4]


def test_a_date_and_its_time_stay_one_cell_between_spaces():
    for header in ("date time hs", "time hs"):
        table = parse_table(f"{header}\n2020-01-01 00:00 1.5\n2020-01-01 01:00 2.5\n", "t")
        assert table.text(0)[1] == "2020-01-01 01:00"
        assert table.numbers("hs").tolist() == [1.5, 2.5]


def test_blanks_are_missing_only_where_allowed():
    table = parse_table("a,b\n1,\n2,NaN\n3,4\n", "t")
    assert np.isnan(table.numbers("b", missing=True)).tolist() == [True, True, False]
    with pytest.raises(InputError, match="t, line 2"):
        table.numbers("b")


def test_closing_text_is_skipped_aloud():
    with pytest.warns(UserWarning, match="line 5"):
        assert len(parse_table(CLEAN + "End of data\n", "t")) == 3


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b" \r\n", "is empty"),
        (b"time,surge\n", "no rows"),
        (b"PK\x03\x04abc", "Excel workbook"),
        (b"\x89HDF\r\n", "netCDF"),
        (bytes(range(256)), "binary"),
        (b"<!DOCTYPE html><p>404</p>", "web page"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-12], "truncated"),
        (CLEAN.encode("utf-16")[:-1], "truncated"),
        (CLEAN[:-3], "line 4: the file is truncated"),
        (CLEAN.replace("2.25", "2,25"), "line 3: 4 cells under 3"),
        (CLEAN.replace("1.5", "1.5x"), "line 2: '1.5x' in column 'surge' is not a number"),
        (CLEAN.replace("1.5", "inf"), "line 2"),
        ("surge,b\n1,2\n#DIV/0!,3\n4,5\n", "line 3"),
        ("a surge c\n1 2 3\n4   6\n7 8 9\n", "line 3: 2 cells under 3"),
        ("time\tsurge\n1\t1,234\n2\t5,678\n", "thousands separator"),
        (CLEAN.replace("surge", "surg"), "Did you mean 'surg'"),
        (CLEAN.replace("heave", "surge"), "both called"),
    ],
)
def test_a_bad_table_is_named_for_what_it_is(data, message):
    with pytest.raises(InputError, match=message):
        parse_table(data, "m.csv").numbers("surge")


def test_missing_files_folders_and_oversized_files_are_refused(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="cannot be read"):
        read_table(tmp_path / "none.csv")
    with pytest.raises(InputError, match="folder"):
        read_table(tmp_path)
    monkeypatch.setattr(text, "MAX_BYTES", 1000)
    with pytest.raises(InputError, match="Split it"):
        decode_text(gzip.compress(b"1" * 2000), "big.gz")


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("x = 1,5", "with a point"),
        ("x = \u201ca\u201d", "straight"),
        ('x = "C:\\Users"', "paths"),
        ("x = a", "quotes"),
    ],
)
def test_toml_errors_give_the_line_and_the_cure(line, hint):
    with pytest.raises(InputError, match=f"(?s)line 2.*{hint}"):
        parse_toml(f"a = 1\n{line}\n".encode("utf-16"), "s.toml")
