import math

import pytest

from solvers.lines.library import MATERIALS, line_type
from uq.reading import InputError


def test_the_volturnus_chain_matches_its_definition_report():
    chain = line_type("studless-chain", 0.185, grade="R3")
    assert chain.breaking_strength == pytest.approx(22_286e3, rel=1e-4)
    assert (chain.diameter, chain.mass) == pytest.approx((0.333, 685), rel=1e-3)
    assert chain.drag_axial == pytest.approx(0.20, abs=0.005)
    assert chain.drag_normal * chain.diameter == pytest.approx(2.4 * 0.185)


def test_stud_chain_matches_a_published_table():
    chain = line_type("stud-chain", 0.062, grade="r3s")
    assert (chain.breaking_strength, chain.mass) == pytest.approx((3737e3, 84), rel=3e-3)


@pytest.mark.parametrize("material", ["studless-chain", "stud-chain", "stranded-wire"])
def test_bare_steel_displaces_its_own_volume(material):
    line = line_type(material, 0.1, grade="R4" if "chain" in material else None)
    assert line.mass / (math.pi / 4 * line.diameter**2) == pytest.approx(7850, rel=0.012)


@pytest.mark.parametrize("material", ["polyester", "nylon", "spiral-strand"])
def test_ropes_and_wire_agree_with_moorpy(material):
    helpers = pytest.importorskip("moorpy.helpers")
    theirs = helpers.getLineProps(150, {"spiral-strand": "wire"}.get(material, material), source="default")
    ours = line_type(material, 0.15)
    expected = [theirs[name] for name in ("d_vol", "m", "EA", "MBL")]
    assert [ours.diameter, ours.mass, ours.stiffness, ours.breaking_strength] == pytest.approx(expected)
    assert ours.drag_normal == pytest.approx(theirs["Cd"], rel=0.01)


def test_chain_fatigue_stress_is_on_two_bars():
    curve = line_type("studless-chain", 0.1, grade="R4").fatigue
    hundred_megapascals = 100e6 * 2 * math.pi * 0.05**2
    assert curve.intercept * (hundred_megapascals / curve.unit_tension) ** -curve.exponent == pytest.approx(
        6e4
    )


def test_nylon_stiffens_up_to_its_strength():
    nylon = line_type("nylon", 0.192)
    assert nylon.curve[-1] == pytest.approx((0.2, nylon.breaking_strength))
    assert nylon.curve[1][1] / nylon.curve[1][0] < nylon.stiffness / 2


@pytest.mark.parametrize(
    ("material", "size", "grade", "message"),
    [
        ("chain", 0.1, "R4", MATERIALS[0]),
        ("stud-chain", 0.1, None, "needs a grade"),
        ("stud-chain", 120.0, "R4", "in metres"),
        ("polyester", math.nan, None, "in metres"),
        ("nylon", 0.1, "R4", "only chain has a grade"),
    ],
)
def test_refusals(material, size, grade, message):
    with pytest.raises(InputError, match=message):
        line_type(material, size, grade=grade)
