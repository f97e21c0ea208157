"""Other people's MoorDyn files: static tensions where MoorPy and MoorDyn agree, or a refusal by name."""

import csv
from contextlib import nullcontext
from dataclasses import replace

import pytest

from solvers import ModelWarning, solve_statics
from solvers.formats import read_moordyn
from solvers.lines.mooring import Seabed
from uq.reading import InputError

pytestmark = pytest.mark.filterwarnings("error::solvers.errors.ModelWarning")

READ = [
    "v1c_rm3_floats.txt",
    "v1f_barge_8_lines.dat",
    "v1f_oc4.dat",
    "v1f_volturnus_2021.dat",
    "v2_bridle_spar.dat",
    "v2_float_and_clump.dat",
    "v2_lazy_wave_cable.dat",
    "v2_semitaut_chain_polyester.dat",
    "v2_volturn_chain.dat",
    "v2c_oc3.txt",
    "v2c_polyester.txt",
    "v2f_iea22_semi.dat",
    "v2f_volturnus.dat",
]
# Their Diam is that of the chain's bar, which makes them three times as dense as steel.
NOMINAL_AS_DIAMETER = {"v1f_barge_8_lines.dat", "v1f_oc4.dat"}
REFUSED = {
    "syrope/linear_wc/line.txt": r"Syrope rope model \(line 5\)",
    "v2_shared_farm_clumps.dat": r"several floaters \(line 24\)",
    "v2c_complex_system.txt": r"free bodies \(line 18\)\. ",
}


@pytest.fixture(scope="module")
def rows(reference):
    return list(csv.DictReader((reference / "moordyn_zoo/static_tensions.csv").read_text().splitlines()))


def test_every_file_is_accounted_for(rows):
    assert {row["file"] for row in rows} == {*READ, *REFUSED}


@pytest.mark.parametrize("name", READ)
def test_static_tensions(reference, rows, name):
    agreed = {row["line"]: row for row in rows if row["file"] == name and row["agree_within_1pct"] == "yes"}
    with pytest.warns(ModelWarning, match="nominal size") if name in NOMINAL_AS_DIAMETER else nullcontext():
        mooring = read_moordyn(reference / "moordyn_zoo" / name, depth=float(agreed["1"]["depth_m"]))
    # MoorDyn's seabed yields as the file says, while MoorPy's is rigid. The barge's chain sinks 0.5 m.
    statics, on_firm_seabed = solve_statics(mooring), solve_statics(replace(mooring, seabed=Seabed()))
    assert [line.name for line in mooring.lines] == list(agreed)
    for ours, column in (
        (statics.tension_b, "moordyn_held_end_b_N"),
        (statics.tension_b, "moorpy_end_b_N"),
        (on_firm_seabed.tension_a, "moorpy_end_a_N"),
    ):
        expected = [float(row[column]) for row in agreed.values()]
        print(name, column, f"{abs(ours / expected - 1).max():.3%}")
        assert ours == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(("name", "message"), REFUSED.items())
def test_refusals(reference, name, message):
    with pytest.raises(InputError, match=message):
        read_moordyn(reference / "moordyn_zoo" / name)


def test_a_published_mooring_with_its_power_cable(reference):
    with pytest.warns(ModelWarning) as caught:
        mooring = read_moordyn(reference / "moordyn_with_cable/GulfofMexico_Catenary.dat")
    assert "(lines 4, 5 and 6) is modelled without bending" in str(caught[-1].message)
    assert {line.name: line.is_power_cable for line in mooring.lines} == {str(i): i > 3 for i in range(1, 7)}
    assert solve_statics(mooring).tension_b[:3] == pytest.approx([750.7e3] * 3, rel=1e-3)  # MoorPy's


def test_a_map_file_gives_the_tensions_of_its_moordyn_twin(reference):
    twin = read_moordyn(reference / "oc3_spar/MoorDyn.dat", 320)
    with pytest.warns(ModelWarning, match="no usable values"):
        mooring = read_moordyn(reference / "oc3_spar/MAP.dat", 320)
    assert solve_statics(mooring).tension_b == pytest.approx(solve_statics(twin).tension_b, rel=2e-3)
    # The summary that MAP++ wrote for this file has line 2 towards +y.
    assert mooring.points[2].position == pytest.approx((-426.935, 739.473, -320), abs=1e-3)
