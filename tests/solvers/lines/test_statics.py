import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solvers import (
    ConvergenceError,
    InputError,
    Line,
    LineType,
    Lump,
    Mooring,
    Point,
    Seabed,
    Section,
    solve_statics,
)
from solvers.lines import relaxation
from tests.solvers.moorings import NYLON, NYLON_CURVE, OC4_CHAIN, catenary, deep_water_leg, in_series

G, RHO = 9.80665, 1025.0
LIGHT = LineType("light", 0.05, RHO * math.pi / 4 * 0.05**2, 1e7)


def wet_weight(kind):
    return G * (kind.mass - RHO * math.pi / 4 * kind.diameter**2)


@settings(max_examples=12)
@given(st.floats(100, 600), st.floats(0.2, 8), st.floats(0.05, 1), st.floats(7.5, 10))
def test_a_touching_line_is_the_elastic_catenary(hanging, tautness, lying_share, log_stiffness):
    kind = replace(OC4_CHAIN, stiffness=10**log_stiffness)
    w, lying = wet_weight(kind), lying_share * hanging
    vertical = w * hanging
    horizontal = tautness * vertical
    x = (
        lying
        + horizontal / w * math.asinh(vertical / horizontal)
        + horizontal * (hanging + lying) / kind.stiffness
    )
    z = (math.hypot(horizontal, vertical) - horizontal) / w + vertical * hanging / (2 * kind.stiffness)
    sections = [(kind, hanging + lying, 40)]
    statics = solve_statics(in_series(z + 20, (-x, 0, -z - 20), (0, 0, -20), sections, seabed=Seabed(3e8)))
    assert statics.tension_a[0] == pytest.approx(horizontal, rel=2e-3)
    assert statics.tension_b[0] == pytest.approx(math.hypot(horizontal, vertical), rel=2e-3)


def test_a_line_with_length_to_spare_hangs_straight_down():
    statics = solve_statics(in_series(100.0, (-300, 0, -100), (0, 0, -10), [(OC4_CHAIN, 450.0, 40)]))
    assert statics.tension_b[0] == pytest.approx(90 * wet_weight(OC4_CHAIN), rel=0.02)
    assert statics.tension_a[0] < 1e-3 * statics.tension_b[0]


def test_a_tendon_above_the_surface_weighs_in_full_there():
    tendon = LineType("tendon", 0.8, 600.0, 1e10)
    statics = solve_statics(in_series(100.0, (0, 0, -100), (0, 0, 25), [(tendon, 124.9, 10)]))
    weight = 0.9992 * (100 * wet_weight(tendon) + 25 * G * tendon.mass)
    assert statics.tension_b[0] - statics.tension_a[0] == pytest.approx(weight, rel=0.01)
    assert statics.tension_a[0] < 1e10 * 0.1 / 124.9 < statics.tension_b[0]


@pytest.mark.parametrize(("strain", "tension"), [NYLON_CURVE[2], (0.12, 3.45e6), (0.4, 28.5e6)])
@pytest.mark.filterwarnings("ignore:.*past the last row")
def test_a_rope_follows_its_curve_and_goes_on_along_the_last_slope(strain, tension):
    rope = replace(NYLON, mass=RHO * math.pi / 4 * NYLON.diameter**2)
    statics = solve_statics(in_series(300.0, (0, 0, -300), (0, 0, -20), [(rope, 280 / (1 + strain), 5)]))
    assert statics.tension_b[0] == pytest.approx(tension, rel=1e-5)


@pytest.mark.parametrize(("length", "lift"), [(50.0, G * (RHO * 8 - 1000)), (200.0, 0.0)])
def test_a_float_pulls_with_its_net_buoyancy_until_it_surfaces(length, lift):
    points = Point("anchor", "fixed", (0, 0, -100)), Point("float", "free", (5, 0, -70), Lump(1000.0, 8.0))
    statics = solve_statics(
        Mooring(points, (Line("1", "anchor", "float", (Section(LIGHT, length),)),), 100.0)
    )
    assert statics.tension_b[0] == pytest.approx(lift, rel=1e-4, abs=20.0)
    assert (statics.shapes[0][-1, 2] > 0) == (lift == 0)


def test_the_result_is_the_same_however_a_leg_is_written():
    mooring = deep_water_leg()
    reference = solve_statics(mooring)
    turned = replace(mooring, lines=tuple(replace(line, a=line.b, b=line.a) for line in mooring.lines[::-1]))
    assert solve_statics(turned).tension_a[::-1] == pytest.approx(reference.tension_b, rel=1e-6)
    joined = Mooring(
        (mooring.points[0], mooring.points[-1]), (Line("mooring", "0", "3", mooring.sections),), mooring.depth
    )
    assert solve_statics(joined).section_tension == pytest.approx(reference.section_tension, rel=1e-6)


def test_statics_that_do_not_converge_say_so(monkeypatch):
    monkeypatch.setattr(relaxation, "_ITERATIONS", 1)
    with pytest.raises(ConvergenceError, match="static shape was not found"):
        solve_statics(catenary())


def test_an_anchor_below_the_seabed_is_refused():
    with pytest.raises(InputError, match="below the seabed"):
        solve_statics(replace(catenary(), depth=150.0))


def test_a_line_that_nothing_holds_is_refused():
    held = catenary()
    points = (*held.points, Point("p", "free", (0, 0, -5)), Point("q", "free", (9, 0, -5)))
    adrift = Line("adrift", "p", "q", (Section(OC4_CHAIN, 10.0),))
    with pytest.raises(InputError, match="'adrift' leads to neither"):
        solve_statics(Mooring(points, (*held.lines, adrift), held.depth))


@pytest.mark.parametrize("value", [-1.0, 0.0, np.nan, np.inf])
def test_an_impossible_property_is_named(value):
    with pytest.raises(InputError, match="'chain': stiffness must be above zero"):
        replace(OC4_CHAIN, stiffness=value)
