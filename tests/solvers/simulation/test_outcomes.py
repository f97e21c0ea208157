"""What a simulation reports, and that it depends on its own case alone."""

import pickle
from dataclasses import fields, replace

import numpy as np
import pytest
import rainflow

from solvers import (
    Case,
    CurrentProfile,
    Failure,
    FatigueCurve,
    InputError,
    Jonswap,
    Line,
    Mooring,
    Point,
    Seabed,
    SeaState,
    Section,
    Settings,
    Simulator,
    refined,
)
from solvers.simulation import lane
from tests.solvers.floaters import drag, spread, system, time_mean
from tests.solvers.moorings import OC4_CHAIN, TWO_STIFFNESS

CHAIN = replace(OC4_CHAIN, fatigue=FatigueCurve(6e10, 3.0, 9e3))
SETTINGS = Settings(duration=400.0, transient=100.0)


@pytest.fixture(scope="module")
def simulator():
    mooring = spread(4, CHAIN, seabed=Seabed(friction_axial=0.5, friction_lateral=0.8))
    return Simulator(system(mooring, wind=drag(1e3), current=drag(2e5)), SETTINGS)


def storms(simulator, count):
    rng, profile = np.random.default_rng(4), CurrentProfile((0.0, 200.0), (1.0, 0.2))
    seas = [
        SeaState(Jonswap(hs, 6 + 0.7 * hs), 37.0 * i, 3 * hs, 37.0 * i, True, 0.7, 80.0 * i, profile)
        for i, hs in enumerate(rng.uniform(1, 13, count))
    ]
    return [Case(sea, rng.standard_normal(simulator.dim)) for sea in seas]


def assert_identical(one, other):
    for field in fields(one):
        if field.name != "series":
            np.testing.assert_array_equal(getattr(one, field.name), getattr(other, field.name), field.name)


def test_an_outcome_is_the_same_to_the_bit_in_any_batch(simulator):
    cases = storms(simulator, 35)
    together = simulator.run(cases)
    assert not any(outcome.failure or outcome.retried for outcome in together)
    copy = pickle.loads(pickle.dumps(simulator))
    for index in (0, 7, 34):
        assert_identical(together[index], copy.run([cases[index]], series=True)[0])
    for one, other in zip(together[:4:-1], simulator.run(cases[:4:-1]), strict=True):
        assert_identical(one, other)


@pytest.mark.parametrize("turret", [None, (30.0, 0.0)])
def test_every_lane_rounds_alike(turret):
    mooring = spread(fairlead=(5.0, -14.0), centre=30.0)
    simulator = Simulator(system(mooring, turret=turret, wind=drag(1e3), current=drag(2e5)), SETTINGS)
    first, *others = simulator.run(storms(simulator, 2)[1:] * 16, series=True)
    for other in others:
        assert_identical(first, other)
        np.testing.assert_array_equal(first.series.motion, other.series.motion)


def test_a_rope_that_does_not_relax_is_not_changed_by_a_neighbour_that_does():
    def on(relaxation):
        rope = replace(TWO_STIFFNESS, dynamic=replace(TWO_STIFFNESS.dynamic, relaxation_damping=relaxation))
        return system(spread(kind=rope, length=815.0), wind=drag(1e3))

    simulator = Simulator(on(np.inf), SETTINGS)
    (case,) = storms(simulator, 1)
    (alone,) = simulator.run([case])
    relaxing, beside = simulator.run([replace(case, system=on(1e9)), case])
    assert_identical(alone, beside)
    assert relaxing.std_tension.max() < 0.98 * alone.std_tension.max()


@pytest.mark.parametrize(
    ("hs", "period", "given", "step"),
    [(5, 8, None, 0.25), (5, 12, None, 0.3), (5, 12, 0.25, 0.25), (0.1, 8, None, None), (0.1, 8, 0.25, 0.25)],
)
def test_the_longest_step_follows_the_sea_unless_it_is_given(hs, period, given, step):
    simulator = Simulator(system(), replace(SETTINGS, step=given))
    case = Case(SeaState(Jonswap(hs, period)), np.random.default_rng(1).standard_normal(simulator.dim))
    (outcome,) = simulator.run([case], series=True)
    assert given or simulator.longest_step > 0.3
    assert np.diff(outcome.series.time).max() == pytest.approx(step or simulator.longest_step, rel=1e-4)


def test_strengths_that_are_not_reached_change_nothing(simulator):
    """The second line's campaign relies on meeting the intact campaign's very peaks."""
    case = replace(storms(simulator, 1)[0], sea=SeaState(Jonswap(9.0, 15.0)))
    assert_identical(*simulator.run([case, replace(case, break_tensions=[1e9] * 4)]))


def test_statistics_are_those_of_the_time_series(simulator):
    (outcome,) = simulator.run(storms(simulator, 1), series=True)
    series = outcome.series
    mean = time_mean(series, series.tension)
    assert outcome.mean_tension == pytest.approx(mean, rel=1e-3)
    assert outcome.std_tension == pytest.approx(
        np.sqrt(time_mean(series, (series.tension - mean) ** 2)), rel=5e-3
    )
    assert (outcome.max_tension >= series.tension.max(axis=0)).all()
    assert outcome.max_tension == pytest.approx(series.tension.max(axis=0), rel=0.01)
    assert outcome.final_tension == pytest.approx(series.tension[-1])
    assert series.time[-1] == pytest.approx(400.0, abs=1e-4)
    assert outcome.max_offset == pytest.approx(np.hypot(*series.motion[:, :2].T).max(), rel=1e-3)
    damage = [
        sum(n * (size / 9e3) ** 3 for size, n in rainflow.count_cycles(t)) / 6e10 for t in series.tension.T
    ]
    assert outcome.fatigue_damage == pytest.approx(damage, rel=0.03)


def test_an_anchor_is_lifted_only_once_no_line_lies_beside_it():
    simulator = Simulator(system(wind=drag(1e4)), Settings(10.0, 0.0))
    calm, gale = simulator.run([Case(SeaState(wind_speed=speed, gusts=False)) for speed in (0.0, 25.0)], True)
    assert calm.anchor_uplift == pytest.approx(0, abs=1.0)
    # The windward line hangs free, so its ends' vertical forces differ by its weight.
    weight = 835.35 * 9.80665 * (113.35 - 1025 * np.pi / 4 * 0.0766**2)
    top, uplift = gale.final_tension[0], gale.anchor_uplift[0]
    rise = gale.series.shapes[0][1] - gale.series.shapes[0][0]
    horizontal = (uplift + weight / 32) * rise[0] / rise[2]
    assert np.hypot(horizontal, uplift + weight) == pytest.approx(top, rel=2e-3)


def test_a_case_s_own_parameters_give_what_their_own_simulator_gives():
    nominal = system(static_load=np.array([0, 0, 2e6, 0, 0, 0]))
    heavier = replace(OC4_CHAIN, mass=140.0, stiffness=9e8, diameter=0.085)
    variant = replace(
        nominal, mooring=spread(kind=heavier, length=840.0), floater=replace(nominal.floater, mass=1.5e7)
    )
    settings = replace(SETTINGS, step=0.2, line_waves=False)
    simulator = Simulator(nominal, settings)
    (case,) = storms(simulator, 1)
    plain, own = simulator.run([case, replace(case, system=variant)])
    assert own.max_tension == pytest.approx(Simulator(variant, settings).run([case])[0].max_tension, rel=2e-3)
    assert own.max_tension != pytest.approx(plain.max_tension, rel=0.02)
    with pytest.raises(InputError, match="in its numbers only"):
        simulator.run([replace(case, system=system(spread(4)))])


def test_an_absent_line_is_a_line_that_was_never_there(simulator):
    intact = replace(
        simulator.system,
        floater=replace(simulator.system.floater, static_load=np.array([0, 0, 2.6e6, 0, 0, 0])),
    )
    without = replace(intact, mooring=replace(intact.mooring, lines=intact.mooring.lines[1:]))
    (case,) = storms(simulator, 1)
    (damaged,) = Simulator(replace(intact, absent=("leg0",)), SETTINGS).run([case])
    assert damaged.max_tension[0] == 0
    assert damaged.max_tension[1:] == pytest.approx(
        Simulator(without, SETTINGS).run([case])[0].max_tension, rel=5e-3
    )


def test_a_line_breaks_at_its_time_and_the_floater_drifts_to_the_damaged_equilibrium():
    floating, sea = system(spread(6), wind=drag(1e3)), SeaState(wind_speed=25.0, gusts=False)
    simulator = Simulator(floating, Settings(2500.0, 0.0))
    damaged = replace(floating, absent=("leg0",))
    broken, absent = simulator.run([Case(sea, break_times={"leg0": 100.0}), Case(sea, system=damaged)], True)
    series = broken.series
    assert broken.break_time == pytest.approx([100.0, *[np.nan] * 5], abs=0.3, nan_ok=True)
    assert series.tension[series.time < 100, 0].min() > 1e6
    assert not series.tension[series.time > 100.6, 0].any()
    assert series.motion[-1] == pytest.approx(absent.series.motion[-1], abs=0.02)
    assert broken.max_offset > 1.2 * absent.max_offset


def test_a_line_breaks_when_it_reaches_its_strength(simulator):
    (case,) = storms(simulator, 1)
    (intact,) = simulator.run([case], series=True)
    line = intact.max_tension.argmax()
    strengths = np.where(np.arange(4) == line, 0.9 * intact.max_tension[line], np.inf)
    (weak,) = simulator.run([replace(case, break_tensions=strengths)])
    first = intact.series.time[np.argmax(intact.series.tension[:, line] >= strengths[line])]
    assert weak.break_time[line] == pytest.approx(first, abs=0.5)
    assert weak.final_tension[line] == 0
    assert np.isnan(weak.break_time).sum() == 3


def bridled(mooring):
    """The first line ends in a bridle to two fairleads."""
    points = (
        *(point for point in mooring.points if point.name != "f0"),
        Point("f0", "free", (-90.0, 0, -40)),
        *(Point(name, "floater", (-40.0, y, 0)) for name, y in (("port", 15.0), ("starboard", -15.0))),
    )
    main = replace(mooring.lines[0], sections=(Section(OC4_CHAIN, 777.0, 16),))
    bridle_lines = tuple(
        Line(name, "f0", name, (Section(OC4_CHAIN, 60.0, 3),)) for name in ("port", "starboard")
    )
    return Mooring(points, (main, *mooring.lines[1:], *bridle_lines), mooring.depth)


def test_a_bridle_holds_on_one_leg_and_is_lost_with_its_main_line():
    simulator = Simulator(system(bridled(spread(4))), Settings(900.0, 0.0))
    one_leg, main = simulator.run([Case(SeaState(), break_times={name: 10.0}) for name in ("port", "leg0")])
    assert one_leg.final_tension[4] == 0
    assert one_leg.final_tension[5] > one_leg.final_tension[0] > 5e5
    assert not main.final_tension[[0, 4, 5]].any()


def test_half_the_step_and_twice_the_segments_change_the_largest_tension_little():
    floating = system(spread(segments=None), wind=drag(1e3))
    simulator = Simulator(floating, SETTINGS)
    finer = Simulator(refined(floating), replace(SETTINGS, step=simulator.step / 2))
    cases = storms(simulator, 8)
    coarse, fine = ([outcome.max_tension.max() for outcome in s.run(cases)] for s in (simulator, finer))
    assert coarse == pytest.approx(fine, rel=0.015)


def test_a_lane_that_runs_out_of_sweeps_is_tried_again_at_a_shorter_step(simulator, monkeypatch):
    (case,) = storms(simulator, 1)
    (normal,) = simulator.run([case])
    move = lane.Lane.move

    def starved_at_first(self, attempt, *timing):
        moving = move(self, attempt, *timing)
        next(moving)
        if attempt.shrink == 1:
            self.set("clock", sweep_budget=50)
        yield
        with pytest.raises(StopIteration) as stop:
            next(moving)
        return stop.value.value

    monkeypatch.setattr(lane.Lane, "move", starved_at_first)
    (retried,) = simulator.run([case])
    assert retried.retried
    assert retried.steps > 2 * normal.steps
    assert retried.max_tension == pytest.approx(normal.max_tension, rel=0.02)


def test_failures_are_reported_with_a_reason_and_spare_their_neighbours(simulator):
    healthy, other = storms(simulator, 2)
    exploding = replace(other, sea=SeaState(Jonswap(1e12, 12.0)))
    adrift = replace(other, system=replace(simulator.system, absent=("leg0", "leg1", "leg2", "leg3")))
    outcomes = simulator.run([exploding, healthy, adrift])
    assert outcomes[2].failure is Failure.NO_EQUILIBRIUM
    for outcome in outcomes[::2]:
        assert outcome.failure is not None
        assert outcome.reason
        assert np.isnan(outcome.max_tension).all()
    assert_identical(outcomes[1], simulator.run([healthy])[0])


def test_a_simulation_that_diverges_says_when():
    unstable = np.zeros((6, 6))
    unstable[0, 2] = unstable[2, 0] = 1e8
    simulator = Simulator(system(linear_damping=unstable), Settings(300.0, 0.0))
    (outcome,) = simulator.run([Case(SeaState(Jonswap(5.0, 10.0)), np.ones(simulator.dim))])
    assert outcome.failure is not None
    assert np.isnan(outcome.section_max).all()


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (Settings(duration=1e7), "too long"),
        (Settings(step=1e-5), "Lengthen it"),
        (Settings(0.5, 0.0), "too short"),
    ],
)
def test_sizes_past_the_limits_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        Simulator(system(), settings)


def test_normals_of_the_wrong_length_are_refused(simulator):
    with pytest.raises(InputError, match="standard normals"):
        simulator.run([Case(SeaState(Jonswap(5.0, 10.0)), np.zeros(3))])
