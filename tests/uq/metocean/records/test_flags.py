import numpy as np
import pandas as pd
import pytest

from uq.reading import InputError

HS = np.round(2 + np.sin(np.arange(200) / 9), 2)
SEA = pd.DataFrame({"time": pd.date_range("2011-01-01", periods=200, freq="3h"), "hs": HS, "wspd": 4 * HS})


def flagged(name, good, bad, hs=4.2, rows=(50, 51)):
    is_bad = SEA.index.isin(rows)
    return SEA.assign(hs=np.where(is_bad, hs, HS), **{name: np.where(is_bad, bad, good)})


@pytest.mark.parametrize(
    "name", ["QC_Flag", "Flag", "quality", "hs_qc", "QC Hm0", "WaveQualityFlag", "Buoy flag"]
)
@pytest.mark.parametrize(("good", "bad"), [(1, 4), (0, 1), ("G", "B"), ("", "x")])
def test_flags_of_unknown_meaning_are_asked_about_and_then_followed(read, name, good, bad):
    table = flagged(name, good, bad)
    with pytest.raises(InputError, match="--good-flag") as refusal:
        read(table)
    word = str(good).lower() or "blank"
    assert f"flag {word}: 198 rows, largest Hs 3 m" in str(refusal.value)
    assert f"flag {str(bad).lower()}: 2 rows, largest Hs 4.2 m" in str(refusal.value)
    assert read(table, good_flags=[good]).summary().max_hs == 3


def test_the_counts_are_over_all_the_files(read):
    table = flagged("flag", 0, 1)
    with pytest.raises(InputError, match="flag 0: 198 rows"):
        read(table[:100], table[100:])


def test_flags_in_words_explain_themselves_and_unchecked_is_not_bad(read):
    table = flagged("QC", "Good", "SUSPECT")
    table.loc[:9, "QC"], table.loc[10:19, "QC"] = "not checked", ""
    summary = read(table).summary()
    assert (summary.max_hs, summary.rows_with["hs"]) == (3, 198)


def test_a_choice_that_cannot_matter_is_not_asked_for(read):
    assert read(flagged("flag", 1, 1)).summary().warnings == []
    summary = read(flagged("flag", 1, 2, hs=1.5, rows=[30])).summary()
    assert summary.rows_with["hs"] == 200
    assert "Every row is kept" in summary.warnings[0]


def test_a_flag_rejects_only_what_it_is_about(read):
    assert read(flagged("sst_flag", 1, 4).assign(sst=9)).summary().max_hs == 4.2
    summary = read(flagged("wspd_qc", 1.0, 4.0), good_flags=["1"]).summary()
    assert (summary.rows_with["hs"], summary.rows_with["wind_speed"]) == (200, 198)


def test_rejected_nonsense_does_not_count_against_the_unit(read):
    assert read(flagged("flag", 0, 1, hs=55, rows=range(60)), good_flags=[0]).summary().max_hs == 3


def test_a_good_flag_that_cannot_apply_is_not_ignored(read):
    with pytest.raises(InputError, match="The flags are 1, 4"):
        read(flagged("flag", 1, 4), good_flags=[0])
    assert "does not apply" in read(SEA, good_flags=[0]).summary().warnings[0]
    assert "keep only 2" in read(flagged("flag", 0, 1), good_flags=[1]).summary().warnings[0]


def test_the_results_of_many_tests_in_one_number_are_not_a_flag(read):
    table = flagged("hs_qc_agg", 1, 4).assign(hs_qc_tests=22212111222, quality=HS / 4)
    assert read(table, good_flags=[1, 2]).summary().rows_with["hs"] == 198
