"""Morison drag on the hull's members and plates, against closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from solvers import (
    Case,
    CurrentProfile,
    InputError,
    Member,
    Plate,
    RegularWave,
    SeaState,
    Settings,
    Simulator,
)
from solvers.simulation.strips import Strips
from tests.solvers import floaters
from tests.solvers.floaters import harmonic, time_mean
from tests.solvers.turbines import SPRING, TILT_SPRING, run, sprung

RHO, G = 1025.0, 9.80665
COLUMN = Member((0, 0, -40), (0, 0, 20), (10.0, 10.0), 1.0)
# The waves pass through this hull, so that only its members feel them.
TRANSPARENT = replace(
    floaters.HYDRODYNAMICS,
    excitation=replace(
        floaters.HYDRODYNAMICS.excitation, values=0 * floaters.HYDRODYNAMICS.excitation.values
    ),
    drift=None,
)


def test_a_sheared_current_loads_a_tapered_column_up_to_the_water_line():
    column = Member((0, 0, 20), (0, 0, -60), (6.0, 14.0), 0.8)
    sea = SeaState(current_speed=1.5, current_heading=90, current_profile=CurrentProfile((0, 100), (1, 0.5)))
    motion = run(sprung(members=(column,)), [sea])[0].series.motion[-1]

    def load(depth):
        return RHO / 2 * 0.8 * (8 + depth / 10) * (1.5 * (1 - depth / 200)) ** 2

    assert motion[1] == pytest.approx(quad(load, 0, 60)[0] / SPRING, rel=0.01)
    moment = quad(lambda depth: depth * load(depth), 0, 60)[0]
    assert np.radians(motion[3]) == pytest.approx(moment / TILT_SPRING, rel=0.02)


def test_only_the_flow_across_a_member_and_along_a_plate_s_normal_loads_it():
    members, plates = (
        (Member((-20, 0, -30), (20, 0, -30), (5.0, 5.0), 1.0),),
        (Plate((0, 0, -30), 90, 2.0, (3, 0, 0)),),
    )
    motion = run(sprung(members=members, plates=plates), [SeaState(current_speed=2, current_heading=30)])[
        0
    ].series.motion
    along, across = 2 * np.cos(np.radians(30)), 2 * np.sin(np.radians(30))
    assert motion[-1, :2] == pytest.approx(
        RHO / 2 * np.array([180 * along**2, 200 * across**2]) / SPRING, rel=0.01
    )


@pytest.mark.parametrize("heading", [0.0, 130.0])
def test_waves_give_a_column_morison_s_drag_and_its_mean_between_crest_and_trough(heading):
    omega, amplitude, spring = 0.5, 3.0, 2e8
    number, wave = omega**2 / G, RegularWave(2 * amplitude, 2 * np.pi / omega)
    column = replace(COLUMN, a=(30, 10, -40), b=(30, 10, 20))
    damping = np.diag([5e7, 5e7, 1e6, 1e10, 1e10, 1e10])
    floating = sprung(spring, 1e12, hydrodynamics=TRANSPARENT, members=(column,), linear_damping=damping)
    floating = replace(
        floating, floater=replace(floating.floater, extra_stiffness=np.diag([spring] * 3 + [1e12] * 3))
    )
    series = run(floating, [SeaState(wave, heading)], 40 * np.pi, 100.0)[0].series
    direction = np.array([np.cos(np.radians(heading)), np.sin(np.radians(heading))])
    along, pressure = series.motion[:, :2] @ direction, RHO / 2 * 10 * (omega * amplitude) ** 2
    force = 8 / (3 * np.pi) * pressure * -np.expm1(-80 * number) / (2 * number)
    impedance = spring - omega**2 * (floaters.MASS + floaters.ADDED_MASS) + 5e7j * omega
    expected = force * np.exp(-1j * number * direction @ [30, 10]) / impedance
    assert harmonic(series.time, along, omega) == pytest.approx(expected, rel=0.04)
    # In a trough the column loses the flow just under still water, which is a little slower than at the top.
    assert time_mean(series, along) == pytest.approx(
        4 / (3 * np.pi) * pressure * amplitude / spring, rel=0.08
    )


def test_a_heave_plate_damps_as_quadratic_damping_does():
    holding = {"holding_load": (0, 0, 1e7, 0, 0, 0), "duration": 80.0}
    plate = sprung(plates=(Plate((0, 0, -30), 2000.0, 5.0),))
    matrix = sprung(quadratic_damping=np.diag([0, 0, RHO / 2 * 2000 * 5, 0, 0, 0]))
    ours, expected = (run(each, [SeaState()], **holding)[0].series for each in (plate, matrix))
    assert ours.motion[:, 2] == pytest.approx(
        np.interp(ours.time, expected.time, expected.motion[:, 2]), abs=5e-3
    )


def test_a_plate_feels_the_waves_vertical_flow_at_its_depth():
    omega, area = 0.8, 100.0
    floating = sprung(hydrodynamics=TRANSPARENT, plates=(Plate((0, 0, -10), area, 1.0),))
    series = run(floating, [SeaState(RegularWave(4.0, 2 * np.pi / omega))], 25 * np.pi, 400.0)[0].series
    force = 8j / (3 * np.pi) * RHO / 2 * area * (2 * omega * np.exp(-10 * omega**2 / G)) ** 2
    impedance = floaters.HEAVE_STIFFNESS - omega**2 * (floaters.MASS + floaters.ADDED_MASS) + 1e6j * omega
    assert harmonic(series.time, series.motion[:, 2], omega) == pytest.approx(force / impedance, rel=0.03)


def test_a_hull_on_a_turret_starts_with_its_members_down_current():
    floating = floaters.system(
        floaters.spread(fairlead=(3.0, 0.0), centre=40.0), turret=(40.0, 0.0), members=(COLUMN,)
    )
    motion = run(floating, [SeaState(current_speed=1.0, current_heading=70.0)], 60.0)[0].series.motion
    assert motion[:, 5] == pytest.approx(-110.0, abs=1.0)


def test_a_case_may_change_a_member_but_not_add_one():
    simulator, sea = Simulator(sprung(members=(COLUMN,)), Settings(20.0, 0.0)), SeaState(current_speed=1.0)
    wider = sprung(members=(replace(COLUMN, diameters=(20.0, 20.0)),))
    plain, doubled = simulator.run([Case(sea), Case(sea, system=wider)])
    assert doubled.max_offset == pytest.approx(2 * plain.max_offset, rel=2e-3)
    with pytest.raises(InputError, match="as many members"):
        simulator.run([Case(sea, system=sprung(members=(COLUMN, COLUMN)))])


ENDS = st.tuples(st.floats(-80, 80), st.floats(-80, 80), st.floats(-150, 25))


@given(ENDS, ENDS)
def test_the_strips_cover_a_member_and_none_crosses_the_water_line(a, b):
    if np.linalg.norm(np.subtract(a, b)) < 0.1:
        return
    floater = floaters.floater(members=(Member(a, b, (2.0, 4.0), 1.0),))
    strips = Strips.of(floater, 10.0).fields(floater, 2.0)
    assert strips["drag_normal"].sum() == pytest.approx(3 * np.linalg.norm(np.subtract(a, b)))
    assert (abs(strips["middle"][:, 2]) >= abs(strips["axis"][:, 2]) * strips["length"] / 2 - 1e-3).all()


def test_a_thin_brace_beside_a_column_has_fewer_strips_and_all_of_its_drag():
    brace = Member((0, 0, -17), (30, 0, 12), (1.5, 1.5), 1.0)
    alone, beside = (floaters.floater(members=members) for members in ((brace,), (brace, COLUMN)))
    strips = Strips.of(beside, 10.0)
    assert 2 <= (strips.owners == 0).sum() < len(Strips.of(alone, 10.0).owners)
    drag = strips.fields(beside, 2.0)["drag_normal"][strips.owners == 0]
    assert drag.sum() == pytest.approx(1.5 * np.hypot(30, 29))
