import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from uq.metocean.tables.classes import parse_label
from uq.metocean.tables.scatter import is_scatter_table, read_scatter
from uq.reading import InputError

COUNTS = np.array([[900, 700, 200, 40], [300, 1500, 800, 150], [10, 500, 700, 200], [0, 60, 250, 130]])
COUNTS = np.vstack([COUNTS, [0, 2, 4, 5]])
HS = ["0-1", "1-2", "2-3", "3-4", "4-5"]
TP = ["4-6", "6-8", "8-10", "10-12"]


def wide(corner="Hs/Tp", hs=HS, tp=TP, cells=COUNTS, sep=","):
    rows = [[corner, *tp], *([label, *row] for label, row in zip(hs, cells, strict=True))]
    return "".join(sep.join(map(str, row)) + "\n" for row in rows)


def long(header="Hs,Tp,count", row="{h}.5,{t},{n}"):
    cells = ((h, 5 + 2 * t, n) for (h, t), n in np.ndenumerate(COUNTS) if n)
    return (
        header
        + "\n"
        + "".join(row.format(h=h, t=t, n=n, top=h + 1, a=t - 1, b=t + 1) + "\n" for h, t, n in cells)
    )


def read(folder, text, **options):
    (folder / "scatter.csv").write_text(text, encoding="utf-8")
    return read_scatter(folder / "scatter.csv", **options)


WITH_SUMS = np.column_stack([COUNTS, COUNTS.sum(axis=1), COUNTS.sum(axis=1).cumsum()])
SAME = {
    "plain": wide(),
    "semicolons and decimal commas": wide(
        hs=[f"{h},5" for h in range(5)], tp=["5,0", "7,0", "9,0", "11,0"], sep=";"
    ),
    "tabs and blanks": wide(cells=np.where(COUNTS, COUNTS, ""), sep="\t"),
    "spaces and dashes": wide("Hs \\ Tp", cells=np.where(COUNTS, COUNTS, "-"), sep="  "),
    "bars": wide(sep=" | "),
    "labels on the right": "".join(",".join(line.split(",")[::-1]) + "\n" for line in wide().splitlines()),
    "falling Hs": wide(hs=HS[::-1], cells=COUNTS[::-1]),
    "periods down the side": wide("Tp/Hs", TP, HS, COUNTS.T),
    "a corner the other way round": wide("Tp\\Hs"),
    "titles and a footnote": "Site A, 1990-2019\nHs (m) against peak period (s)\n\n"
    + wide("")
    + "\nSource: us\n",
    "a heading above the labels": ",Tp (s),,,\n" + wide("Hs (m)"),
    "a commented header": "# " + wide(),
    "no corner": "Hs and Tp\n" + wide("", sep=" "),
    "an empty first column": "".join(f",{line}\n" for line in wide().splitlines()),
    "sums": wide(tp=[*TP, "Sum", "Cum"], cells=WITH_SUMS)
    + "Total,1210,2762,1954,525,6451,\nMean,1,2,2,3,,\n",
    "unnamed sums": wide(tp=[*TP, ""], cells=WITH_SUMS[:, :-1]) + ",1210,2762,1954,525,6451\n",
    "per cent": wide(cells=[[f"{100 * n / COUNTS.sum():.12f}%" for n in row] for row in COUNTS]),
    "hours": wide(cells=COUNTS * 3),
    "thousands by comma": wide().replace("1500", '"1,500"'),
    "thousands by point": wide(sep=";").replace("1500", "1.500"),
    "words": wide(
        hs=[f"{h} to {h + 1} m" for h in range(5)], tp=[f"{t} \u2013 {t + 2} s" for t in (4, 6, 8, 10)]
    ),
    "brackets": wide(
        hs=[f'"[{h}, {h + 1})"' for h in range(5)], tp=[f'"({t}.0,{t + 2}.0]"' for t in (4, 6, 8, 10)]
    ),
    "inequalities": wide(hs=["Hs<1", *(f"{h}\u2264Hs<{h + 1}" for h in range(1, 5))]),
    "upper limits": wide(hs=[f"<{h + 1}" for h in range(5)]),
    "limits in two columns and rows": ",Tp from,4,6,8,10\n"
    + wide("Hs from,to", [f"{h},{h + 1}" for h in range(5)], [6, 8, 10, 12]),
    "an index": wide(",Hs/Tp", [f"{h},{h}.5" for h in range(5)]),
    "long": long(),
    "long, in another order": long("Occurrence [%];Tp [s];Hm0 [m]", "{n};{t};{h},5"),
    "long, with limits": long("hs_min,hs_max,tp_min,tp_max,hours", "{h},{top},{a},{b},{n}"),
    "long, by upper limits": long("Hs upper,Tp,n", "{top},{t},{n}"),
    "long, with units and a total": long("Hs,Tp,Probability\nm,s,-") + "Total,,6451\n",
}


@pytest.mark.parametrize("name", SAME)
def test_a_table_reads_the_same_however_it_is_printed(tmp_path, name):
    table = read(tmp_path, SAME[name])
    assert table.shares == pytest.approx(COUNTS / COUNTS.sum())
    assert table.hs_shares == pytest.approx(COUNTS.sum(axis=1) / COUNTS.sum())
    assert (table.hs.edges.tolist(), table.periods.edges.tolist()) == ([0, 1, 2, 3, 4, 5], [4, 6, 8, 10, 12])
    assert (table.period, table.warnings) == ("tp", ())
    assert is_scatter_table(tmp_path / "scatter.csv")


@settings(derandomize=True, max_examples=60, deadline=None)
@given(
    st.integers(0, 200),
    st.integers(1, 30),
    st.sampled_from(["-", " - ", "\u2013", " to ", "..", "-<"]),
    st.booleans(),
)
def test_any_range_is_read_back(low, width, dash, commas):
    text = f"{low / 10}{dash}{(low + width) / 10}"
    assert parse_label(text.replace(".", ",") if commas and dash != ".." else text)[:2] == (
        low / 10,
        (low + width) / 10,
    )


@pytest.mark.parametrize(
    ("labels", "options", "edges", "guess"),
    [
        ([0, 1, 2, 3, 4], {}, [0, 1, 2, 3, 4, 5], "lower limits"),
        ([1, 2, 3, 4, 5], {}, [0.5, 1.5, 2.5, 3.5, 4.5, 5.5], "middles"),
        ([1, 2, 3, 4, 5], {"labels": "upper"}, [0, 1, 2, 3, 4, 5], None),
        ([0.5, 1.5, 2.5, 3.5, 6.5], {}, [0, 1, 2, 3, 4, 6, 7], None),
        (["<1", 1.5, 2.5, 3.5, "4+"], {}, [0, 1, 2, 3, 4, np.inf], None),
        (["0-0.9", "1-1.9", "2-2.9", "3-3.9", "> 4"], {}, [0, 0.95, 1.95, 2.95, 3.95, np.inf], None),
    ],
)
def test_the_limits_of_classes_follow_from_their_labels(tmp_path, labels, options, edges, guess):
    table = read(tmp_path, wide(hs=labels), **options)
    assert table.hs.edges == pytest.approx(edges)
    assert [guess in text for text in table.warnings] == [True] * bool(guess)


def test_feet_are_converted(tmp_path):
    table = read(tmp_path, wide("Hs (ft) / Tz (s)", [f"{5 * h}-{5 * h + 5}" for h in range(5)]))
    assert (table.hs.edges[-1], table.period) == (pytest.approx(25 * 0.3048), "tz")


def test_printed_sums_give_the_time_that_rounded_cells_lose(tmp_path):
    cells = [[30.0, 20.0, 0, 0], [10.0, 20.0, 10.0, 0], [0, 4.0, 4.0, 1.7], [0, 0, 0.1, 0.1], [0, 0, 0, 0]]
    labels = [f"{hs} | {total}%" for hs, total in zip(HS, (50, 40, 9.7, 0.2, 0.1), strict=True)]
    assert read(tmp_path, wide(hs=labels, cells=cells)).hs_shares[-1] == pytest.approx(0.001)


def test_a_sum_that_disagrees_and_a_column_that_is_not_used_are_warned_of(tmp_path):
    mistyped = wide(tp=[*TP, "Sum"], cells=WITH_SUMS[:, :-1]).replace("250", "25")
    assert "typing error" in read(tmp_path, mistyped).warnings[0]
    twice = long("Hs,Tp,count,direction", "{h}.5,{t},{n},90\n{h}.5,{t},{n},270")
    assert "does not use 'direction'" in read(tmp_path, twice).warnings[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (wide("Hs/T"), "Give --period"),
        (wide("Hs/Wind speed"), "headed 'wind'"),
        (wide("Hs/Tp", tp=[0, 90, 180, 270]), "impossible seas"),
        (wide(hs=[f"{100 * h}-{100 * h + 100}" for h in range(5)]), "impossible seas"),
        (wide(hs=["0-1", "01-Feb", "02-Mar", "03-Apr", "04-May"]), "line 3: '01-Feb'.* into a date"),
        (wide(hs=[*HS[:4], "04.05.2024"]), "line 6: .* into a date"),
        (wide(tp=[*TP[:3], "12-Oct"]), "line 1: .* into a date"),
        (wide(hs=["calm", *HS[1:]]), "line 2: 'calm' is not the label"),
        (wide(hs=["0-1", "1-2.5", *HS[2:]]), "overlap"),
        (wide(hs=[f">{h}" for h in range(5)]), "without an upper limit"),
        (wide(cells=COUNTS.cumsum(axis=0)), "cumulative"),
        (wide(cells=(100 * COUNTS / COUNTS.sum(axis=1, keepdims=True)).round(1)), "share of its row"),
        (wide(cells=0 * COUNTS), "empty"),
        (wide().replace("250", "-250"), "line 5: '-250' is negative"),
        (wide().replace("250", "25O"), "line 5: '25O' is not a number"),
        (wide(sep=" ").replace(" 0 60", " 60"), "line 5: 4 cells"),
        (wide() + wide(), "Keep one table"),
        (long() + "0.5,5,3\n", "several rows"),
        ("time,Hs,Tp\n" + "2020-01-01,1,8\n" * 5, "leave out --years"),
    ],
)
def test_a_faulty_table_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)
