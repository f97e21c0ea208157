import math

import numpy as np
import pytest
import scipy.stats
from hypothesis import given
from hypothesis import strategies as st

from campaign import InputError, load_study
from campaign.study.assembly.sea import heading
from tests.campaign.study.studies import FROM_MOORDYN, moored, normal, write_study


def positions(mooring):
    return {point.name: point.position for point in mooring.points}


def test_angles_turn_a_line_anticlockwise_about_the_turret(tmp_path):
    leg = {"lines.leg.angles": [0, 90], "lines.leg.fairlead": [35, 0, -20], "floater.turret": [30, 0]}
    mooring = moored(tmp_path, leg).mooring
    assert [line.name for line in mooring.lines] == ["leg1", "leg2"]
    assert positions(mooring)["leg2 anchor"] == pytest.approx((30, 810, -200))
    assert positions(mooring)["leg2 fairlead"] == pytest.approx((30, 5, -20))


def test_each_copy_of_a_bridle_has_its_own_junction(tmp_path):
    def line(length, **ends):
        return {"angles": [0, 180], "sections": [{"type": "chain", "length": length}], **ends}

    lines = {
        "main": line(800, anchor=[840, 0], to_junction="plate"),
        "port": line(50, from_junction="plate", fairlead=[37, 20, -20]),
        "starboard": line(50, from_junction="plate", fairlead=[37, -20, -20]),
    }
    mooring = moored(
        tmp_path, {"lines": lines, "junctions.plate": {"position": [70, 0, -50], "mass": 900}}
    ).mooring
    ends = {line.name: (line.a, line.b) for line in mooring.lines}
    assert ends["main2"][1] == ends["port2"][0] == ends["starboard2"][0] == "plate2"
    (plate,) = (point for point in mooring.points if point.name == "plate2")
    assert (plate.kind, plate.lump.mass) == ("free", 900)
    assert plate.position == pytest.approx((-70, 0, -50))


def test_an_uncertain_size_sets_a_chains_mass_stiffness_and_strength(tmp_path):
    study = moored(tmp_path, {"line_types.chain.size": normal(0.16, 0.01)})
    chain = study.mooring_at(study.settings_at([0.1])).sections[0].type
    assert chain.mass == pytest.approx(0.02 * 100**2)
    assert chain.breaking_strength == pytest.approx(1e3 * 0.0274 * 100**2 * (44 - 8))
    assert chain.stiffness / study.mooring.sections[0].type.stiffness == pytest.approx((0.1 / 0.16) ** 2)
    assert [(item.name, item.units) for item in study.parameters] == [("line_types.chain.size", "m")]


@pytest.mark.parametrize("layout", [{}, FROM_MOORDYN], ids=["laid out", "MoorDyn"])
def test_anchors_follow_an_uncertain_depth(tmp_path, layout):
    study = moored(tmp_path, layout | {"site.depth": normal(200, 2)})
    mooring = study.mooring_at(study.settings_at([204.0]))
    assert (
        {point.position[2] for point in mooring.points if point.kind == "fixed"} == {-mooring.depth} == {-204}
    )


def test_the_library_adds_only_strength_and_fatigue_to_a_moordyn_type(tmp_path):
    library = {"line_types.chain": {"material": "Stud chain", "grade": "R3", "size": 0.1}}
    chain = moored(tmp_path, FROM_MOORDYN | library).mooring.sections[0].type
    assert (chain.diameter, chain.mass, chain.stiffness) == (0.2, 250, 1e9)
    assert (chain.breaking_strength, chain.fatigue.exponent) == (pytest.approx(8.028e6), 3)


def test_a_ropes_own_stiffness_and_strength_leave_nothing_of_the_librarys(tmp_path):
    given = {"material": "polyester", "size": 0.25, "stiffness": 3e8, "breaking_strength": 1.5e7}
    rope = moored(tmp_path, {"line_types.chain": given}).mooring.sections[0].type
    assert (rope.stiffness, rope.dynamic, rope.fatigue.unit_tension) == (3e8, None, 1.5e7)


def test_areas_give_the_drag_equation_and_its_moments(tmp_path):
    wind = {"area": [100, 400], "coefficient": 1.2, "centre": [5, 0, 20]}
    floater = moored(tmp_path, {"floater.wind": wind}).floater
    ahead, abeam = floater.wind.at(np.array([0.0, 90.0])) / (0.5 * 1.225 * 1.2)
    assert ahead == pytest.approx([100, 0, 0, 0, 100 * 20, 0], abs=1e-9)
    assert abeam == pytest.approx([0, 400, 0, -400 * 20, 0, 400 * 5], abs=1e-9)
    assert floater.wind_height == 20


@pytest.mark.parametrize("ending", ["", ";", ";remark"])
def test_a_half_table_from_a_spreadsheet_is_mirrored(tmp_path, ending):
    rows = ("Direction;Fx;Fy;Mz", "0;2,5;0;0", "90;0,5;8;30", "180;-2;0;0")
    (tmp_path / "drag.csv").write_text("".join(f"{row}{ending}\n" for row in rows))
    table = moored(tmp_path, {"floater.current": {"file": "drag.csv", "mirror": True}}).floater.current
    assert table.at(np.array([270.0]))[0] == pytest.approx([0.5, -8, 0, 0, 0, -30])


def test_displacement_gives_buoyancy_less_weight(tmp_path):
    changes = {"floater.displacement": 43_332, "floater.centre_of_buoyancy": [0.1, 0]}
    buoyancy, weight = 1025 * 9.80665 * 43_332, 43.4e6 * 9.80665
    load = moored(tmp_path, changes).floater.static_load
    assert load == pytest.approx([0, 0, buoyancy - weight, 0, -0.1 * buoyancy, 0])


def test_weight_in_the_hydrostatic_file_is_taken_out(tmp_path):
    plain = moored(tmp_path).hydrodynamics.hydrostatics
    less = moored(tmp_path, {"floater.hydrodynamics.hst_includes_weight": True}).hydrodynamics.hydrostatics
    assert plain[4, 4] - less[4, 4] == pytest.approx(43.4e6 * 9.80665 * 13)


@given(x_bearing=st.floats(0, 360), towards=st.floats(0, 360))
def test_a_heading_points_where_its_bearing_does(x_bearing, towards):
    def east_and_north(bearing):
        return np.array([math.sin(math.radians(bearing)), math.cos(math.radians(bearing))])

    angle = math.radians(heading(x_bearing, towards))
    x_axis, y_axis = east_and_north(x_bearing), east_and_north(x_bearing - 90)
    assert math.cos(angle) * x_axis + math.sin(angle) * y_axis == pytest.approx(
        east_and_north(towards), abs=1e-9
    )


def test_a_scipy_distribution_becomes_data_that_a_store_can_keep(tmp_path):
    law = scipy.stats.gamma(9, scale=0.7)
    study = load_study(write_study(tmp_path), {"sea_state.hs": law})
    assert study.document["sea_state"]["hs"] == {
        "distribution": "scipy.gamma",
        "arguments": {"a": 9, "scale": 0.7},
    }
    assert study.variables.from_normal(np.array([[1.0]]))[0, 0] == pytest.approx(
        law.ppf(scipy.stats.norm.cdf(1))
    )
    with pytest.raises(InputError, match="SciPy's own continuous"):
        study.changed({"sea_state.hs": scipy.stats.poisson(3)})


def test_a_record_shorter_than_the_simulation_is_refused(tmp_path):
    (tmp_path / "eta.csv").write_text("time,elevation\n0,0\n1,1\n2,0\n")
    with pytest.raises(InputError, match=r"eta\.csv lasts 2 s"):
        moored(tmp_path, {"sea_state": {"record": "eta.csv", "waves_from": 0}})
