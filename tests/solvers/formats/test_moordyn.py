import codecs
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from solvers.errors import ModelWarning
from solvers.formats import read_moordyn, record_files
from solvers.lines.mooring import Lump, Seabed
from solvers.lines.properties import DynamicStiffness
from uq.reading import InputError

pytestmark = pytest.mark.filterwarnings("error::solvers.errors.ModelWarning")

VERSION_2 = """\
--------- MoorDyn input file ---------
A line with a clump, written for these tests
--------- LINE TYPES ---------
Name Diam Mass/m EA BA/-zeta EI Cd Ca CdAx CaAx
(-) (m) (kg/m) (N) (N-s) (N-m^2) (-) (-) (-) (-)
chain 0.15 140 6e8 -0.8 0 1.3 0.9 0.2 0.4
--------- POINTS ---------
ID Attachment X Y Z Mass Volume CdA Ca
(#) (-) (m) (m) (m) (kg) (m^3) (m^2) (-)
1 Fixed -400 0 -90 0 0 0 0
2 Free -100 0 -60 5000 0.6 2 0.5
3 Coupled -10 0 -5 0 0 0 0
--------- LINES ---------
ID LineType AttachA AttachB UnstrLen NumSegs Outputs
(#) (-) (#) (#) (m) (-) (-)
1 chain 1 2 310 20 -
2 chain 2 3 110 8 -
--------- OPTIONS ---------
90 WtrDpth - water depth
0.001 dtM
--------- need this line ---------
"""

VERSION_1 = """\
--------- MoorDyn Input File ---------
The same line
False Echo
--------- LINE TYPES ---------
1 NTypes - number of LineTypes
Name Diam MassDen EA BA/-zeta Can Cat Cdn Cdt
(-) (m) (kg/m) (N) (N-s) (-) (-) (-) (-)
chain 0.15 140 6e8 -0.8 0.9 0.4 1.3 0.2
--------- CONNECTION PROPERTIES ---------
3 NConnects
Node Type X Y Z M V FX FY FZ CdA CA
(-) (-) (m) (m) (m) (kg) (m^3) (kN) (kN) (kN) (m^2) (-)
1 fix -400 0 -90 0 0 0 0 0 0 0
2 connect -100 0 -60 5000 0.6 0 0 0 2 0.5
3 vessel -10 0 -5 0 0 0 0 0 0 0
--------- LINE PROPERTIES ---------
2 NLines
Line LineType UnstrLen NumSegs NodeAnch NodeFair Outputs CtrlChan
(-) (-) (m) (-) (-) (-) (-) (-)
1 chain 310 20 1 2 - 0
2 chain 110 8 2 3 - 0
--------- SOLVER OPTIONS ---------
0.001 dtM
--------- OUTPUTS ---------
FairTen1
END
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("moordyn")


@pytest.fixture(scope="module")
def read(folder):
    def read(*edits, text=VERSION_2, depth=None):
        for old, new in zip(edits[::2], edits[1::2], strict=True):
            assert old in text
            text = text.replace(old, new)
        (folder / "lines.txt").write_bytes(text if isinstance(text, bytes) else text.encode())
        return read_moordyn(folder / "lines.txt", depth)

    return read


def section(title, *rows):
    """An edit that puts a section, whose first row is line 9, before the points."""
    return "--------- POINTS", "\n".join([f"--- {title} ---", "ID Attachment", *rows, "--------- POINTS"])


def options(*rows):
    return "0.001 dtM", "\n".join(rows)


def test_every_column_goes_to_its_field(read):
    mooring = read()
    chain = mooring.sections[0].type
    assert (chain.diameter, chain.mass, chain.stiffness) == (0.15, 140, 6e8)
    assert (chain.drag_normal, chain.added_mass_normal) == (1.3, 0.9)
    assert (chain.drag_axial, chain.added_mass_axial) == (0.2, 0.4)
    assert (chain.damping, chain.damping_ratio) == (None, 0.8)
    assert [point.kind for point in mooring.points] == ["fixed", "free", "floater"]
    assert mooring.points[1].lump == Lump(5000, 0.6, 2, 0.5)
    assert [(line.name, line.a, line.b) for line in mooring.lines] == [("1", "1", "2"), ("2", "2", "3")]
    assert [(part.length, part.segments) for part in mooring.sections] == [(310, 20), (110, 8)]


def test_both_versions_give_the_same_mooring(read):
    assert read(text=VERSION_1, depth=90) == read()


def test_options_set_the_water_and_seabed(read):
    mooring = read(*options("1000 rhoW", "9.7 g", "2e5 KBOT", "0 cb", "0.5 FrictionCoefficient", "0.9 mu_kT"))
    assert (mooring.water_density, mooring.gravity) == (1000, 9.7)
    assert mooring.seabed == Seabed(2e5, 0, friction_axial=0.5, friction_lateral=0.9)


def test_depth_is_never_guessed(read):
    with pytest.raises(InputError, match=r"no water depth.*--depth.*90 m down"):
        read(text=VERSION_1)
    with pytest.warns(ModelWarning, match="replaces the file's 90 m"):
        assert read(depth=95).depth == 95


def test_damping_in_newton_seconds(read):
    assert read("-0.8", "2.5D6").sections[0].type.damping == 2.5e6


def test_viscoelastic_rope(read):
    rope = read("6e8 -0.8", "6e8|9e8 4e9|1e7").sections[0].type
    assert (rope.stiffness, rope.damping, rope.dynamic) == (6e8, 1e7, DynamicStiffness(9e8, 0, 4e9))
    assert read("6e8 -0.8", "6e8|9e8|30 4e9|1e7").sections[0].type.dynamic == DynamicStiffness(9e8, 30, 4e9)


def test_stiffness_table_is_read_and_recorded(read, folder):
    (folder / "nylon.dat").write_text("Nylon 2021\nStrain Tension\n(-) (N)\n0.1 1e6\n0.2 4e6\n")
    with record_files() as files:
        rope = read("6e8", "nylon.dat").sections[0].type
    assert rope.curve == ((0, 0), (0.1, 1e6), (0.2, 4e6))
    assert files == {path: path.read_bytes() for path in (folder / "lines.txt", folder / "nylon.dat")}


def test_points_on_a_body_follow_its_pose(read):
    body = section("BODIES", "1 Coupled 50 20 -2 0 0 90 0 0 0 0 0 0")
    with pytest.warns(ModelWarning, match="Z0 and angles"):
        mooring = read(*body, "3 Coupled", "3 Body1")
    assert mooring.points[2].kind == "floater"
    assert mooring.points[2].position == pytest.approx((0, -10, -7))
    assert mooring.points[0].position == (-450, -20, -90)


def test_a_lone_free_body_at_the_surface_is_the_floater(read):
    with pytest.warns(ModelWarning, match="line 9: the free body is taken as the floater"):
        mooring = read(*section("BODIES", "1 Free 0 0 0 0 0 0 1e6 0 1e8 980 0 0"), "3 Coupled", "3 Body1")
    assert mooring == read()


@pytest.mark.parametrize(
    ("edits", "message"),
    [
        (section("RODS", "1 pipe Pinned 0 0 -9 0 0 -5 2 -"), "pinned rods"),
        (section("RODS", "1 pipe Free 0 0 -9 0 0 -5 2 -"), r"rods with a length \(line 9\)"),
        (section("BODIES", "1 Free 0 0 0 0 0 0 9 0 1 1 0 0"), r"free bodies \(line 9\)"),
        ((*section("BODIES", "1 Free 0 0 -40 0 0 0 9 0 1 1 0 0"), "3 Coupled", "3 Body1"), "free bodies"),
        (section("BODIES", "1 CoupledPinned 0 0 0"), "CoupledPinned"),
        (section("BODIES", "1 Coupled 0 0 0", "2 Coupled 9 0 0"), r"several floaters \(line 10\)"),
        (("1 Fixed", "1 Turbine1", "3 Coupled", "3 Turbine2"), r"several floaters \(line 12\)"),
        (section("FAILURE", "1 P3 2 100 0"), r"line failures.*\(line 9\)"),
        (section("EXTERNAL LOADS", "1 Point2 0|0|9 0 0 G"), "external loads"),
        (section("SPRINGS", "1 2 3"), "unknown section 'SPRINGS'"),
        (("6e8", "SYROPE:rope.dat|1e8|20"), r"Syrope.*\(line 6\)"),
        (("0.2 0.4", "0.2 0.4 0.8"), "vortex-induced"),
        (("-0.8 0", "-0.8 1e7"), "line 6: bending stiffness"),
        (("90 WtrDpth", "seabed.txt WtrDpth"), r"bathymetry file \(line 19\)"),
        (("6e8", "6e8x"), "line 6: EA is '6e8x'"),
        (("6e8", "nan"), "line 6: EA must be a finite number"),
        (("2 3 110", "2 R1A 110"), "line 17: end B is on rod 1, which is not in the RODS table"),
        ((*section("RODS", "1 pipe Fixed 0 0 -9 0 0 -5 2 -"), "2 3 110", "2 R1 110"), "as R1A or R1B"),
        (("0.15 140", "0.15 -140"), "line 6: .*mass must be above zero"),
        (("0.15", "0,15"), "line 6: Diam .* decimal point"),
        (("-0.8 0 1.3", "-0.8 1.3"), "line 6: CaAx is missing"),
        (("2 chain", "2 wire"), "line 17: the line type 'wire'"),
        (("2 chain", "1 chain"), "line 17: .*already defined on line 16"),
        (("2 3 110", "2 7 110"), "line 17: end B is at point 7"),
        (("110 8", "110 0"), "line 17: .*segments must be above zero"),
        (("110 8", "110 1e9"), "at most"),
        (("0 -90", "0 -120"), "line 10: .*below the seabed"),
        (("3 Coupled", "3 Body4"), "line 12: .*not in the BODIES"),
        (options("0 g"), "line 20: g must be above zero"),
        (options("80 depth"), "line 20: depth was already given as 90"),
        (options("rho 1000"), "value first"),
    ],
)
def test_refusals_name_the_cause_and_line(read, edits, message):
    with pytest.raises(InputError, match=message):
        read(*edits)


@pytest.mark.parametrize(
    ("edits", "message"),
    [
        (("0.6 0 0 0", "0.6 0 0 50"), "line 14: external forces"),
        (("2 3 - 0", "2 3 - 1"), r"control of line length \(line 21\)"),
        (("2 NLines", "3 NLines"), "line 17: it says 3 NLines"),
        (("-0.8 0.9", "-0.8 0 0.9"), "line 8: the row has ten values"),
    ],
)
def test_refusals_in_version_1(read, edits, message):
    with pytest.raises(InputError, match=message):
        read(*edits, text=VERSION_1, depth=90)


@pytest.mark.parametrize(
    ("edits", "message"),
    [
        (options("1 Currents"), "line 20: Currents is not used"),
        (options("----------", "1000 rho"), "line 21: a dashed line ends the section"),
        (options("waves.dat WaterKin"), "WaterKin is not used"),
        (options("1000 WtrDensty"), "unknown.*wtrdnsty"),
        (("-0.8 0", "-0.8 1e3"), "line 6: bending stiffness .* left out"),
        (("Cd Ca CdAx CaAx", "Can Cat Cdn Cdt"), "read as Cd Ca CdAx CaAx"),
        (("-5 0 0", "-5 900 0"), "line 12: a fairlead's mass"),
    ],
)
def test_what_is_left_out_is_said(read, edits, message):
    with pytest.warns(ModelWarning, match=message):
        mooring = read(*edits)
    assert mooring == read()


@pytest.mark.parametrize(
    "content",
    [
        VERSION_2.encode("utf-8-sig"),
        VERSION_2.encode("utf-16"),
        VERSION_2.encode("utf-16-be"),
        VERSION_2.replace("^3", "³").encode("cp1252"),
        VERSION_2.replace("\n", "\r").encode(),
        VERSION_2.replace("\n", " \r\n\r\n").replace(" ", "\t").encode(),
        VERSION_2.replace("-400", "\u2212400").replace(" 140", "\u00a0140").encode(),
        VERSION_2.replace("2 Free", "# 9 Free 0 0 0 --- old\n2 Free")
        .replace("0 8 -", "0 8 - ! top")
        .encode(),
        VERSION_2.replace("chain 1 2 310 20", "chain, 1, 2, 310, 20,").encode(),
        VERSION_2.lower().encode(),
        VERSION_2.replace("2 Free", "% 9 Free 0 0 0\n2 Free").encode(),
        VERSION_2.replace("chain 1 2", "chain P1 p2").replace("chain 2 3", "chain Con2 POINT3").encode(),
        VERSION_2.replace("WtrDpth", "WtrDepth").encode(),
        VERSION_2.replace("MoorDyn input file", "Mooring lines")
        .replace("OPTIONS", "MoorDyn options")
        .encode(),
    ],
)
def test_however_it_was_saved(read, content):
    assert read(text=content) == read()


@pytest.mark.parametrize("content", [b"", b"\x89PNG\0\0\1", b"time,surge\n0,1\n", codecs.BOM_UTF8])
def test_other_kinds_of_file(read, content):
    with pytest.raises(InputError, match=r"empty|not text|not a MoorDyn"):
        read(text=content)


@given(st.integers(1, VERSION_2.index("dtM")))
def test_a_cut_file_never_reads_silently(read, end):
    with pytest.raises((InputError, ModelWarning)):
        read(text=VERSION_2[:end])


@given(st.data(), st.sampled_from(["", "x", "-1", "0", "inf", "1e400", "|", "2.5", "---", "1|2|3|4"]))
@pytest.mark.filterwarnings("ignore::solvers.errors.ModelWarning")
def test_any_damaged_field_gives_a_mooring_or_an_input_error(read, data, junk):
    words = VERSION_2.split(" ")
    words[data.draw(st.integers(0, len(words) - 1))] = junk
    try:
        mooring = read(text=" ".join(words))
    except InputError as error:
        assert "lines.txt" in str(error)
    else:
        assert all(0 < part.length < math.inf for part in mooring.sections)
