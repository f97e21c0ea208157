"""Floating wind turbines against FAST, RAFT and the published rotors."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.interpolate import CubicSpline

from solvers import (
    Case,
    ElevationRecord,
    Jonswap,
    LoadHistory,
    SeaState,
    Settings,
    Simulator,
    ThrustCurve,
    mooring_stiffness,
    read_rotor_coefficients,
)
from tests.validation import wind_turbines as turbines
from tests.validation.histories import Pair, paired, read_columns
from tests.validation.real_floaters import volturnus
from tests.validation.wind_turbines import GRAVITY, at_ten_metres, with_floater

DOFS = ("surge", "sway", "heave", "roll", "pitch", "yaw")
TO_RADIANS = np.r_[1, 1, 1, [np.pi / 180] * 3]
SLOW = 0.06  # Hz

pytestmark = pytest.mark.filterwarnings("ignore::solvers.ModelWarning")


def base_loads(table):
    return np.column_stack([table[f"base_{name}"] for name in ("fx", "fy", "fz", "mx", "my", "mz")])


def fast_run(reference, wind):
    return read_columns(reference / f"oc3_spar_operating_fast/wind_{wind:02}.csv")


def released_from(simulator, sea, pose):
    """A run that starts at rest at this pose, since slow surge takes minutes to forget its start."""
    system, holding = simulator.system, np.zeros(6)
    stiffness = system.floater.restoring(GRAVITY) + system.floater.extra_stiffness + mooring_stiffness(system)
    for _ in range(3):
        series = simulator.run([Case(sea, holding_load=holding)], series=True)[0].series
        holding = holding + stiffness @ (TO_RADIANS * (pose - series.motion[0]))
    return series


@pytest.mark.parametrize("wind", [8, 12, 18])
def test_the_spar_under_fast_s_tower_loads(reference, wind):
    table = fast_run(reference, wind)
    loads = LoadHistory(table["time"], base_loads(table), (0, 0, 10), "floater")
    simulator = Simulator(
        with_floater(turbines.spar_hull(reference), load_history=loads), Settings(600.0, 0.0)
    )
    sea = SeaState(ElevationRecord(table["time"], table["elevation"]))
    series = released_from(simulator, sea, [table[name][0] for name in DOFS])
    pairs = {name: pair.between(260, 650) for name, pair in paired(table, series).items()}
    for name in ("surge", "pitch", "tension_2"):
        assert pairs[name].ratio(np.mean) == pytest.approx(1, abs=0.02)
        assert pairs[name].ratio(np.std) == pytest.approx(1, abs=0.15)
    assert pairs["tension_2"].ratio(np.max) == pytest.approx(1, abs=0.04)
    assert pairs["heave"].correlation > 0.9


def without_line_drag(system):
    def slippery(section):
        return replace(section, type=replace(section.type, drag_normal=0.0, drag_axial=0.0))

    lines = tuple(
        replace(line, sections=tuple(map(slippery, line.sections))) for line in system.mooring.lines
    )
    return replace(system, mooring=replace(system.mooring, lines=lines))


def test_the_barge_under_fast_s_tower_loads(reference):
    table, waves = (
        read_columns(reference / f"iti_barge_fast/{name}.csv") for name in ("fast_series", "elevation")
    )
    loads, duration = base_loads(table), 200.0
    history = LoadHistory(np.r_[table["time"], duration], np.vstack([loads, loads[-1]]), (0, 0, 0), "floater")
    barge = with_floater(without_line_drag(turbines.barge_hull(reference)), load_history=history)
    simulator = Simulator(barge, Settings(duration, 0.0))
    # FAST starts at rest in a running sea. Ours repeats, so its end holds the waves before the start.
    period = 2 * np.pi / np.diff(simulator.wave_frequencies)[0]
    time = np.arange(0, period + 5, 0.25)
    elevation = CubicSpline(waves["time"], waves["elevation"])(np.where(time < 130, time, time - period))
    series = released_from(simulator, SeaState(ElevationRecord(time, elevation)), np.zeros(6))
    for name in ("surge", "heave", "pitch"):
        pair = paired(table, series)[name]
        assert pair.ratio(np.std) == pytest.approx(1, abs=0.05)
        assert pair.correlation > 0.99


def test_rosco_s_file_holds_the_published_table(reference):
    rosco = read_rotor_coefficients(
        reference / "openfast_models/iea15_semi/IEA-15-240-RWT/Cp_Ct_Cq.IEA15MW.txt"
    )
    published = turbines.iea15(reference).coefficients
    assert np.array_equal(rosco.thrust, published.thrust) and np.array_equal(rosco.torque, published.torque)


def test_the_steady_thrust_of_the_iea_15_mw(reference):
    published, turbine = read_columns(reference / "rotor_iea15/steady.csv"), turbines.iea15(reference)
    unshaved = published[(published["wind"] < 9.6) | (published["wind"] > 11.1)]
    assert turbine.steady_thrust(unshaved["wind"]) == pytest.approx(unshaved["thrust"], rel=0.03)
    assert turbine.steady_thrust(np.arange(9, 13, 0.05)).max() == pytest.approx(2.05e6, rel=0.03)


def test_the_steady_thrust_of_the_nrel_5_mw(reference):
    """Its table and its published curve come from different programs."""
    winds, thrusts = np.loadtxt(
        reference / "rotor_nrel5/steady.csv", delimiter=",", skiprows=1, usecols=(0, 3)
    ).T
    assert turbines.nrel5(reference).steady_thrust(winds) == pytest.approx(1e3 * thrusts, rel=0.04)


def slow_statistics(time, values):
    return values.mean(), Pair(time, values, values).band(1e-9, SLOW).ours.std()


@pytest.mark.parametrize(("wind", "hs"), [(8, 1.24), (12, 1.86), (18, 3.06)])
def test_the_spar_with_our_rotor_in_turbulence(reference, wind, hs):
    """FAST's figures are from one ten-minute record, and ours are the mean of sixteen."""
    spar, table, time = turbines.whole_spar(reference), fast_run(reference, wind), np.arange(0, 600, 0.5)
    simulator = Simulator(spar, Settings(1200.0))
    sea = SeaState(Jonswap(hs, 9.0), wind_speed=at_ten_metres(spar.floater.turbine, wind))
    normals = np.random.default_rng(0).standard_normal((8, simulator.dim))
    runs = [outcome.series for outcome in simulator.run([Case(sea, u) for u in normals], series=True)]
    columns = {"surge": ("motion", 0), "pitch": ("motion", 4), "tension_2": ("tension", 1)}
    for name, (field, column) in columns.items():
        records = [
            np.interp(time + t, run.time, getattr(run, field)[:, column]) for run in runs for t in (0, 600)
        ]
        ours = np.mean([slow_statistics(time, record) for record in records], axis=0)
        mean, deviation = ours / slow_statistics(table["time"], table[name])
        assert mean == pytest.approx(1, abs=0.07)
        assert deviation == pytest.approx(1, abs=0.35)


@pytest.fixture(scope="module")
def volturnus_runs(reference):
    """RAFT's operating cases, with our outcomes under the controller and under its thrust curve alone."""
    cases = np.genfromtxt(reference / "rotor_iea15/raft_volturnus.csv", None, delimiter=",", names=True)
    cases, turbine = cases[cases["rotor"] == "operating"], turbines.iea15(reference)
    winds, drag = np.linspace(3, 25, 111), np.diag([9.23e5, 9.23e5, 2.3e6, 1.68e10, 1.68e10, 4.8e10])
    curve = ThrustCurve(winds, turbine.steady_thrust(winds))
    outcomes = []
    for each in (turbine, replace(turbine, coefficients=None, control=None, thrust_curve=curve)):
        simulator = Simulator(
            with_floater(volturnus(reference), turbine=each, quadratic_damping=drag), Settings(3600.0)
        )
        u = np.random.default_rng(0).standard_normal(simulator.dim)
        seas = [SeaState(Jonswap(c["hs"], c["tp"]), wind_speed=at_ten_metres(each, c["wind"])) for c in cases]
        outcomes.append(simulator.run([Case(sea, u) for sea in seas]))
    return cases, *outcomes


def test_the_mean_tension_of_volturnus_is_raft_s(volturnus_runs):
    cases, outcomes, _ = volturnus_runs
    ours = np.array([outcome.mean_tension.max() for outcome in outcomes])
    assert ours == pytest.approx(cases["tension_mean"], rel=0.07)


def test_a_thrust_curve_alone_gives_nearly_the_controller_s_tensions(volturnus_runs):
    _, controlled, by_curve = volturnus_runs
    for name, low, high in (("max_tension", 0.95, 1.12), ("equivalent_range", 0.8, 1.25)):
        ratios = [
            getattr(b, name).max() / getattr(a, name).max() for a, b in zip(controlled, by_curve, strict=True)
        ]
        assert low < min(ratios) and max(ratios) < high
