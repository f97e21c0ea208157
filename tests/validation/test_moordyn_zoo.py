"""Other people's MoorDyn files: static tensions where MoorPy and MoorDyn agree, or a refusal by name."""

import csv
from dataclasses import replace

import pytest

from solvers import solve_statics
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
REFUSED = {
    "syrope/linear_wc/line.txt": r"Syrope rope model \(line 5\)",
    "v2_shared_farm_clumps.dat": r"several floaters \(line 24\)",
    "v2c_complex_system.txt": r"free bodies \(line 18\); rods \(line 22\)",
}


@pytest.fixture(scope="module")
def rows(reference):
    return list(csv.DictReader((reference / "moordyn_zoo/static_tensions.csv").read_text().splitlines()))


def test_every_file_is_accounted_for(rows):
    assert {row["file"] for row in rows} == {*READ, *REFUSED}


@pytest.mark.parametrize("name", READ)
def test_static_tensions(reference, rows, name):
    agreed = {row["line"]: row for row in rows if row["file"] == name and row["agree_within_1pct"] == "yes"}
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
