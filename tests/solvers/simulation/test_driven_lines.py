"""Lines under prescribed motion, against closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from solvers import (
    DynamicStiffness,
    InputError,
    Line,
    LineType,
    Lump,
    Mooring,
    Point,
    RegularWave,
    Seabed,
    SeaState,
    Section,
    drive,
    solve_statics,
)
from solvers.simulation.driven import Driver
from tests.solvers.floaters import harmonic
from tests.solvers.moorings import OC4_CHAIN, catenary, circles, in_series, sampled, smooth_start, storm

G, RHO = 9.80665, 1025.0
NEUTRAL = LineType("rope", 0.1, RHO * math.pi / 4 * 0.1**2, 1e8, 1.0, 0.0, 1.0, 0.0, damping=0.0)


def upright(kind, length=198.0, segments=10):
    return in_series(220.0, (0, 0, -220), (0, 0, -20), [(kind, length, segments)])


def heaving(amplitude, period, duration):
    time = np.linspace(0, duration, 2001)
    heave = amplitude * smooth_start(time, 3 * period)[:, 0] * np.cos(2 * np.pi * time / period)
    return time, np.outer(heave, [0, 0, 1, 0, 0, 0])


def stiffness_of(mooring, period):
    time, motion = heaving(0.2, period, 12 * period)
    late = time > 6 * period
    return harmonic(time[late], drive(mooring, time, motion)[late, 0], 2 * np.pi / period) / 0.2


def test_a_heavy_rod_has_the_dynamic_stiffness_of_the_wave_equation():
    rod, omega = replace(NEUTRAL, diameter=1.0, mass=RHO * math.pi / 4, damping=1e5), 2 * np.pi / 6
    k = omega * math.sqrt(rod.mass / rod.stiffness)
    assert stiffness_of(upright(rod), 6.0).real == pytest.approx(
        rod.stiffness * k / math.tan(k * 198), rel=5e-3
    )


def test_a_rope_is_soft_under_its_mean_load_and_stiff_about_it():
    rope = upright(replace(NEUTRAL, dynamic=DynamicStiffness(1.5e8, 40.0)))
    mean = 1e8 * 2 / 198
    assert drive(rope, *heaving(0.0, 10.0, 5.0))[-1, 0] == pytest.approx(mean, rel=1e-4)
    assert stiffness_of(rope, 10.0) == pytest.approx((1.5e8 + 40 * mean) / 198, rel=5e-3)


@pytest.mark.parametrize("period", [8.0, 60.0])
def test_a_relaxing_rope_is_a_standard_linear_solid(period):
    rope = upright(replace(NEUTRAL, dynamic=DynamicStiffness(2e8, 0.0, 1e9)))
    compliance = 1 / 2e8 + 1 / (2e8 + 1e9j * 2 * np.pi / period)
    assert stiffness_of(rope, period) == pytest.approx(1 / compliance / 198, rel=5e-3)


def test_seabed_friction_adds_the_dragged_weight():
    """The line is hauled steadily over the seabed, with nothing but a light tail behind it."""
    points = Point("tail", "free", (-200.0, 0, -50)), Point("winch", "floater", (0.0, 0, -50))
    hauled = Mooring(
        points, (Line("1", "tail", "winch", (Section(replace(OC4_CHAIN, drag_axial=0.0), 200.0, 40),)),), 50.0
    )
    time = np.linspace(0, 400, 2001)
    motion = np.outer(1.0 * (time - 10 * (1 - np.exp(-time / 10))), [1, 0, 0, 0, 0, 0])
    weight = G * (113.35 - RHO * math.pi / 4 * 0.0766**2) * 195
    tension = drive(replace(hauled, seabed=Seabed(friction_axial=0.7, friction_lateral=1.0)), time, motion)
    assert tension[time > 250, 0] == pytest.approx(0.7 * weight, rel=0.005)


def test_a_line_that_strikes_a_rough_seabed_converges_at_short_steps():
    rough = replace(catenary(), seabed=Seabed(friction_axial=1.0, friction_lateral=1.0))
    motions = [sampled(storm(1.6, seed), 600, 0.25) for seed in range(16)]
    outcomes = Driver(rough, *motions[0], step=0.05).run([motion for _, motion in motions])
    assert not any(outcome.failure or outcome.retried for outcome in outcomes)


def test_a_float_on_a_tether_is_dragged_by_the_current():
    points = Point("anchor", "fixed", (0, 0, -100)), Point("float", "free", (0, 0, -50), Lump(1e3, 5.0, 20.0))
    tether = Line("1", "anchor", "float", (Section(replace(NEUTRAL, drag_normal=0.0, damping=1e5), 50.0, 4),))
    tension = drive(
        Mooring(points, (tether,), 100.0), *heaving(0.0, 10.0, 20.0), sea=SeaState(current_speed=2.0)
    )
    assert tension[:, 0] == pytest.approx(math.hypot(G * (5 * RHO - 1e3), 0.5 * RHO * 20 * 4), rel=1e-3)


def test_a_submerged_float_feels_the_wave_s_acceleration():
    points = (
        Point("anchor", "fixed", (0, 0, -30)),
        Point("float", "free", (0, 0, -10), Lump(1e3, 5.0, 0.0, 0.5)),
    )
    tether = Line(
        "1", "anchor", "float", (Section(replace(NEUTRAL, diameter=1e-3, mass=1e-3, damping=1e6), 20.0, 2),)
    )
    time, omega, k = np.linspace(0, 30, 601), 2 * np.pi / 5, 0.16105
    sea = SeaState(RegularWave(0.1, 5.0))
    tension = drive(Mooring(points, (tether,), 30.0), time, np.zeros((601, 6)), sea=sea)[:, 0]
    acceleration = -0.05 * omega**2 * math.sinh(k * 20) / math.sinh(k * 30)
    assert harmonic(time[100:], tension[100:], omega) == pytest.approx(1.5 * 5 * RHO * acceleration, rel=0.02)


def test_a_float_at_the_surface_rides_a_long_wave():
    """Held down by a stiff tether, its lift changes with the water that rises round it."""
    points = Point("anchor", "fixed", (0, 0, -30)), Point("float", "free", (0, 0, 0), Lump(1e3, 14.137))
    wire = replace(NEUTRAL, diameter=1e-3, mass=1e-3, stiffness=1e9, damping=1e7)
    mooring = Mooring(points, (Line("1", "anchor", "float", (Section(wire, 30.0, 2),)),), 30.0)
    time = np.linspace(0, 200, 801)
    tension = drive(mooring, time, np.zeros((801, 6)), sea=SeaState(RegularWave(0.4, 40.0)))[:, 0]
    # Buoyancy grows evenly over the float's height, that of a sphere of 3 m.
    assert harmonic(time[160:], tension[160:], 2 * np.pi / 40) == pytest.approx(
        0.2 * RHO * G * 14.137 / 3, rel=0.02
    )


def test_a_slow_turn_of_the_floater_ends_at_the_statics_of_the_turned_fairlead():
    mooring, pose = catenary(80), np.array([4.0, -3.0, 1.0, 12.0, -9.0, 40.0])
    time = np.linspace(0, 900, 901)
    tension = drive(mooring, time, smooth_start(time, 500.0) * pose)
    anchor, fairlead = mooring.points
    moved = pose[:3] + Rotation.from_euler("ZYX", pose[:2:-1], degrees=True).apply(fairlead.position)
    statics = solve_statics(replace(mooring, points=(anchor, replace(fairlead, position=tuple(moved)))))
    assert tension[-1] == pytest.approx(statics.tension_b, rel=3e-3)


def test_uneven_times_and_a_late_start_give_the_same_tension():
    time, motion = sampled(storm(1.0), 200.0, 0.1)
    kept = np.r_[0, np.flatnonzero(np.random.default_rng(0).random(len(time) - 2) < 0.6) + 1, len(time) - 1]
    even, uneven = drive(catenary(), time, motion), drive(catenary(), time[kept] + 500, motion[kept])
    assert uneven == pytest.approx(even[kept], abs=0.015 * even.max())


def test_a_jolt_after_long_steps_is_not_blown_up_between_them():
    time = np.arange(0, 40, 0.02)
    motion = np.outer(0.02 * np.maximum(time - 30, 0) ** 2, [1, 0, 0, 0, 0, 0])
    stiff = in_series(100.0, (-100, 0, -55), (0, 0, -5), [(replace(OC4_CHAIN, damping_ratio=0.2), 170.0, 60)])
    assert drive(stiff, time, motion) == pytest.approx(drive(stiff, time, motion, step=0.02), rel=0.05)


def test_the_peak_of_a_line_that_goes_slack_is_one_that_its_tension_reaches():
    shallow = in_series(30.0, (-290.0, 0, -30), (0.0, 0, -2), [(OC4_CHAIN, 300.0, 12)])
    motions = [sampled(circles(radius, 6.0), 300.0, 0.1) for radius in np.linspace(2.5, 4.0, 16)]
    turned = replace(shallow, lines=(replace(shallow.lines[0], a="1", b="0"),))
    runs = [
        Driver(line, *motions[0]).run([motion for _, motion in motions], True) for line in (shallow, turned)
    ]
    for at_fairlead, at_anchor in zip(*runs, strict=True):
        reached = max(at_fairlead.series.tension.max(), at_anchor.series.tension.max())
        assert at_anchor.series.tension.min() < 0.02 * reached
        assert at_fairlead.max_tension[0] == pytest.approx(reached, rel=0.01)


@pytest.mark.parametrize("time", [[0.0], [0.0, 0.0], [1.0, 0.0], [0.0, np.nan]])
def test_bad_times_are_refused(time):
    with pytest.raises(InputError, match="a motion needs"):
        drive(catenary(), np.array(time), np.zeros((len(time), 6)))
