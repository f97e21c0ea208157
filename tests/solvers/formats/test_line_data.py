"""MoorDyn and MAP++ files as people publish them. Expected tensions are MoorDyn's or MoorPy's, in kN."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solvers import InputError, ModelWarning, drive, line_type, read_moordyn, solve_statics
from solvers.lines.mooring import Lump, Seabed
from tests.solvers.decks import CABLE, CHAIN, MAP, ROPE, deck, table

pytestmark = pytest.mark.filterwarnings("error::solvers.errors.ModelWarning")


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lines")

    def read(text, *edits, curve=None, depth=None):
        for old, new in zip(edits[::2], edits[1::2], strict=True):
            assert old in text
            text = text.replace(old, new)
        if curve:
            (folder / "Curve.txt").write_text(f"Rope of 2021\nStrain Tension\n(-) (N)\n{curve}")
            text = text.replace("4e7 -1", "curve.txt 2e5")
        (folder / "lines.dat").write_text(text)
        return read_moordyn(folder / "lines.dat", depth)

    return read


def top(mooring):
    return solve_statics(mooring).tension_b / 1e3


def test_a_body_is_turned_about_its_own_axes(read):
    body = table("BODIES", "1 Fixed 0 0 0 0 5 60 0 0 0 0 0 0")
    with pytest.warns(ModelWarning, match="Rx Ry Rz.*MoorPy"):
        mooring = read(ROPE, *body, "2 Coupled -10 0 -5", "2 Body1 -25 0 -14", "198", "196")
    assert top(mooring) == pytest.approx([661], abs=0.5)


@pytest.mark.parametrize(
    ("curve", "tension"),
    [
        ("0 0\n0.01 0\n0.05 1.2e6\n0.1 3.5e6", 650.5),
        ("0 0 not loaded at all yet\n0.02 3e5 bedded in\n0.05 1.2e6\n0.1 3.5e6 (MBL)\nEND", 650.5),
        ("-0.01 0\n0 0\n0.02 3e5\n0.02 3e5\n0.05 1.2e6\n0.1 3.5e6\n-----", 650.5),
        ("0 0\n0.02 3e5\n0.025 3e5\n0.05 1.2e6\n0.1 3.5e6", 540.4),
    ],
)
def test_curves_may_be_level_and_carry_notes(read, curve, tension):
    assert top(read(ROPE, curve=curve)) == pytest.approx([tension], abs=0.06)


@given(st.lists(st.sampled_from([0.0, 0.0, 1e5, 2e6]), min_size=4, max_size=4), st.floats(196, 203))
@settings(max_examples=12, deadline=None, derandomize=True)
def test_a_weightless_rope_rests_on_its_curve_wherever_that_is_level(read, rises, length):
    strains, tensions = np.arange(6) / 100, 1e5 * (np.arange(6) == 5) + np.cumsum([0, *rises, 0])
    curve = "\n".join(f"{strain} {tension}" for strain, tension in zip(strains, tensions, strict=True))
    mooring = read(ROPE, "0.12 14", "0.12 11.593", "198", str(length), curve=curve)
    expected = np.interp(math.hypot(190, 75) / length - 1, strains, tensions)
    assert solve_statics(mooring).tension_b == pytest.approx([expected], rel=1e-3, abs=300)


def test_a_rope_crosses_a_plateau_in_motion(read):
    mooring = read(ROPE, "0.12 14", "0.12 11.593", curve="0.005 0\n0.02 3e5\n0.035 3e5\n0.1 3.5e6")
    time, motion = np.linspace(0, 600, 601), np.zeros((601, 6))
    motion[:, 0] = 4 * np.sin(2 * np.pi * time / 600) ** 3
    strain = np.hypot(190 + motion[:, 0], 75) / 198 - 1
    expected = np.interp(strain, [0.005, 0.02, 0.035, 0.1], [0, 3e5, 3e5, 3.5e6])
    assert drive(mooring, time, motion)[:, 0] == pytest.approx(expected, abs=5e3)


@pytest.mark.parametrize(
    ("curve", "message"),
    [
        ("0.02 3e5\n0.05 2e5", "line 5: .*must not fall"),
        ("0.02 3e5\n0.01 4e5", "line 5: the strain must rise"),
        ("0.02 3e5\n0.05 1 200 000", "line 5: .*third number"),
        ("0.02x 3e5\n0.05 2e6", "line 4: the strain must be"),
        ("0,02 3e5\n0,05 2e6", "line 4: .*decimal point"),
        ("0.02 3e5\n0.05", "line 5: the tension is missing"),
        ("0.02 0\n0.05 0", "no row with"),
    ],
)
def test_curves_that_cannot_be_right(read, curve, message):
    with pytest.raises(InputError, match=message):
        read(ROPE, curve=curve)


def test_a_curve_in_other_units_is_named(read):
    with pytest.warns(ModelWarning, match=r"says \(%\) and \(kN\)"):
        read(ROPE, curve="(%) (kN)\n2 300\n5 1200")


def test_passing_the_last_row_is_said_at_rest_and_in_motion(read):
    with pytest.warns(ModelWarning, match="'rope' is stretched past the last row.*300 kN.*534 kN"):
        assert top(read(ROPE, curve="0.01 1e5\n0.02 3e5")) == pytest.approx([534], abs=0.5)
    with pytest.warns(ModelWarning, match="past the last row"):
        top(read(ROPE, curve="0.01 1e5\n0.02 3e5\n0.025 3e5"))
    mooring, time = read(ROPE, curve="0.01 1e5\n0.04 7e5"), np.linspace(0, 20, 41)
    surge = np.outer(1 - np.cos(np.pi * time / 10), np.eye(6)[0])
    drive(mooring, time, 0.2 * surge)
    with pytest.warns(ModelWarning, match="past the last row"):
        drive(mooring, time, 2 * surge)


def test_a_viscoelastic_rope_takes_a_damping_ratio(read):
    with pytest.warns(ModelWarning, match="relaxes to its static EA within 0.012 s"):
        mooring = read(ROPE, "4e7 -1", "4e7|9e7 -1|3e4")
    rope = mooring.sections[0].type
    assert (rope.relaxation_dashpot(19.8), rope.damping) == (pytest.approx(19.8 * math.sqrt(4e7 * 14)), 3e4)
    assert top(mooring) == pytest.approx([1266.9], abs=0.06)
    with pytest.warns(ModelWarning, match="relaxes at once"):
        assert read(ROPE, "4e7 -1", "4e7|9e7 0|3e4") == read(ROPE, "4e7 -1", "4e7 3e4")


def test_a_nominal_size_as_the_diameter_is_named_and_used(read):
    assert top(read(CHAIN)) == pytest.approx([310], abs=0.5)
    with pytest.warns(ModelWarning, match=r"3\.3 times as dense as steel.*nominal size.*0\.144 m"):
        assert top(read(CHAIN, "0.144", "0.08")) == pytest.approx([341.6], abs=0.06)
    with pytest.warns(ModelWarning, match="as dense as steel.*Check both"):
        read(CHAIN, "0.144", "0.0144")


@given(st.sampled_from(["stud-chain", "studless-chain"]), st.floats(0.01, 0.25))
@settings(max_examples=20, deadline=None, derandomize=True)
def test_every_chain_is_named_on_its_nominal_size_and_none_on_its_own_diameter(read, material, size):
    chain = line_type(material, size, grade="R4")
    read(CHAIN, "0.144 128.5", f"{chain.diameter} {chain.mass}")
    with pytest.warns(ModelWarning, match="nominal size"):
        read(CHAIN, "0.144 128.5", f"{size} {chain.mass}")


def test_a_motion_must_move_something(read):
    time, motion = np.arange(5.0), np.outer(np.arange(5.0), [0.1, 0, 0, 0, 0, 0])
    with pytest.raises(InputError, match="no line ends at a fairlead"):
        drive(read(CHAIN, "2 Coupled", "2 Fixed"), time, motion)
    with pytest.warns(ModelWarning, match="does not move line 2,"):
        drive(read(deck(), "4 Coupled", "4 Fixed"), time, motion)


def test_the_ends_of_held_rods_are_points(read):
    rods = table("RODS", "1 pile Fixed -410 0 -95 -410 0 -80 4 -", "2 pile Coupled -10 0 -5 -10 0 -3 1 -")
    points = CHAIN[CHAIN.index("--- POINTS") : CHAIN.index("--- LINES")]
    with pytest.warns(ModelWarning, match="rods on the floater"):
        mooring = read(CHAIN, points, "", *rods, "chain 1 2", "chain R1B Rod2a")
    assert [(point.name, point.kind) for point in mooring.points] == [("R1B", "fixed"), ("R2A", "floater")]
    assert top(mooring) == pytest.approx([310], abs=0.5)


@pytest.mark.parametrize("holder", ["Body1", "Body1Pinned"])
def test_a_rod_without_length_follows_its_body(read, holder):
    body = table("BODIES", "1 Fixed -400 0 -80 0 0 90 0 0 0 0 0 0")
    rod = table("RODS", f"1 pile {holder} 0 10 0 0 10 5 0 -")
    assert top(read(CHAIN, *body, *rod, "chain 1 2", "chain R1B 2")) == pytest.approx([310], abs=0.5)


def cables(read, *edits):
    with pytest.warns(ModelWarning, match="bending"):
        return [line.name for line in read(CABLE, *edits).lines if line.is_power_cable]


def test_a_cable_is_told_by_its_rods_or_by_its_name(read):
    assert cables(read) == ["7", "8"]
    assert cables(read, "cable", "dyn66") == ["7", "8"]
    assert cables(read, "R1B R2A", "1 5", "R2B R3A", "5 2", *table("POINTS", "5 Free -50 0 -60 0 0 0 0")) == [
        "7",
        "8",
    ]


def test_lines_that_may_hold_the_floater_are_not_cables(read):
    soft = ("2e4", "1")
    assert cables(read, *soft, "cable", "wire", "5.5e8 -1 0", "5.5e8 -1 1") == []
    assert cables(read, *soft, "7 cable", "7 chain") == []
    with pytest.raises(InputError, match="may matter"):
        read(CABLE, "7 cable", "7 chain")


def test_a_map_file_is_repeated_clockwise(read):
    with pytest.warns(ModelWarning, match="CB = 0.6"):
        mooring = read(MAP, depth=80)
    assert [(line.name, line.a, line.b) for line in mooring.lines] == [
        ("1", "1", "2"),
        ("2", "3", "4"),
        ("3", "5", "6"),
    ]
    assert mooring.points[2].position == pytest.approx((205, 205 * math.sqrt(3), -80))
    assert mooring.seabed == Seabed(friction_axial=0.6)
    chain = mooring.sections[0].type
    assert (chain.added_mass_normal, chain.drag_normal, chain.drag_axial) == (1.0, 1.3, 0.2)
    assert top(mooring) == pytest.approx([310] * 3, abs=0.5)


def test_a_map_node_that_is_solved_for_is_a_free_point(read):
    joint = (
        "2 vessel",
        "3 Connect #-200 # #-70 0 0 0 0 0\n2 vessel",
        "420 1 2",
        "300 1 3 plot\n2 chain 120 3 2",
    )
    assert top(read(MAP, "0.6", "0", *joint, depth=80))[1::2] == pytest.approx([310] * 3, abs=0.5)
    assert read(MAP, "0.6", "0", *joint, "#-70 0 0", "#-70 900 2", depth=80).points[1].lump == Lump(900, 2)


@pytest.mark.parametrize(
    ("edits", "message"),
    [
        (("1.0 1.3 0.2", "0.6 -1.0 0.05"), "no usable values.*1.2 and 1 are assumed"),
        (("420 1 2", "420 1 2 LINEAR_SPRING"), "linear_spring is not used"),
        (("repeat 120 240", "repeat 120 360"), "on top of another"),
        (("repeat", "repaet"), "Did you mean 'repeat'"),
    ],
)
def test_what_a_map_file_leaves_open_is_said(read, edits, message):
    with pytest.warns(ModelWarning, match=message):
        read(MAP, "0.6 1e8", "0 1e8", *edits, depth=80)


@pytest.mark.parametrize(
    ("edits", "depth", "message"),
    [
        ((), None, r"MAP\+\+ file, which gives no water depth"),
        (("420", "#420"), 80, "UnstrLen is marked #"),
        (("-410", "#-410"), 80, "only a connect node"),
        (("420 1 2", "420 1 4"), 80, "node 4"),
        (("420 1 2", "420 1 2 damage_time 50"), 80, r"\[damage\]"),
        (("2 vessel -10 0 -5 0 0 # # #", "2 connect -10 0 -5 0 0 0 0 9"), 80, "external forces"),
    ],
)
def test_map_refusals(read, edits, depth, message):
    with pytest.raises(InputError, match=message):
        read(MAP, *edits, depth=depth)
