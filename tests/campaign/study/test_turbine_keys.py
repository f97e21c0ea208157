"""A study's turbine, members and load history reach the solver, and doubtful ones are named."""

import re

import numpy as np
import pytest
from scipy.special import ndtri

from campaign import build_model, simulate
from campaign.examples import ROOT
from solvers import InputError, Member, Plate
from tests.campaign.study.studies import CLIMATE, moored

pytestmark = pytest.mark.filterwarnings("ignore::solvers.ModelWarning")

ROTOR = {"hub_height": 120.0, "rotor_diameter": 190.0, "parked_area": [300.0, 900.0]}
CONTROL = {"rated_speed": 9.0, "rated_power": 10e6, "drivetrain_inertia": 1.6e8}
TURBINE = {"turbine": ROTOR | {"coefficients": str(ROOT / "floating-wind/rotor.csv"), "control": CONTROL}}
BY_CURVE = {"turbine": ROTOR | {"thrust_curve": "curve.csv"}}
COLUMN = {"a": [0, 0, -20], "b": [0, 0, 15], "diameter": 10.0, "drag_coefficient": 0.8}
HISTORY = {"load_history": {"file": "loads.csv", "point": [0, 0, 10], "axes": "fixed"}}
PRESSURE = 1.225 / 8 * np.pi * 190**2


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "curve.csv").write_text("wind_speed,ct\n3,0.8\n11,0.8\n15,0.25\n25,0.06\n")
    (tmp_path / "loads.csv").write_text("time,fx (kN),my (MN m)\n0,500,2\n600,500,2\n")
    return tmp_path


@pytest.mark.parametrize(
    "text",
    [
        "wind_speed,ct\n3,0.8\n8,0.8\n25,0.06\n",
        f"Wind (m/s);Thrust (kN)\n25;400\n8;{0.8 * 64 * PRESSURE / 1e3:.2f}\n3;100\n".replace(".", ","),
    ],
)
def test_a_thrust_curve_is_read_as_a_force_or_as_a_coefficient(folder, text):
    (folder / "curve.csv").write_text(text)
    thrust = moored(folder, BY_CURVE).floater.turbine.steady_thrust(8.0)
    assert thrust == pytest.approx(0.8 * 64 * PRESSURE, rel=1e-3)


def test_members_and_plates_reach_the_floater(folder):
    plate = {"centre": [1, 2, -20], "diameter": 20.0, "drag_coefficient": 4.0}
    floater = moored(folder, {"floater.members.column": COLUMN, "floater.plates.keel": plate}).floater
    assert floater.members == (Member((0, 0, -20), (0, 0, 15), (10, 10), 0.8),)
    assert floater.plates == (Plate((1, 2, -20), 100 * np.pi, 4.0),)


def test_a_load_history_is_converted_to_newtons(folder):
    assert moored(folder, HISTORY).floater.load_history.mean == pytest.approx([5e5, 0, 0, 0, 2e6, 0])


def test_each_sample_s_own_wind_and_availability_decide_whether_the_turbine_operates(folder):
    wind = {"distribution": "uniform", "lower": 0.0, "upper": 30.0}
    changes = {"sea_state.wind_speed": wind, "turbine.availability": 0.9, "simulation.duration": 60.0}
    model = build_model(moored(folder, BY_CURVE | changes))
    u = np.zeros((5, model.dim))
    u[:, model.inputs.parameters] = ndtri(np.array([[2.9], [24.9], [25.1], [11], [11]]) / 12**0.14 / 30)
    u[3:, model.inputs.availability] = ndtri([[0.89], [0.91]])
    rows = model.evaluate(u)
    assert rows["operating"].tolist() == [0, 1, 0, 1, 0]
    assert rows["max_offset"][3] > 5 * rows["max_offset"][4]


def test_an_uncertain_yaw_error_is_drawn_for_each_sea_state(folder):
    error = {"distribution": "normal", "mean": 0.0, "deviation": 8.0}
    model = build_model(moored(folder, BY_CURVE | {"turbine.yaw_error": error}))
    assert model.study.parameters[0].per_sea_state
    assert model.case(np.ones(model.dim)).system.floater.turbine.yaw_error == pytest.approx(8.0)


@pytest.mark.parametrize(
    ("turbine", "columns"), [(TURBINE, "thrust,rotor_speed,blade_pitch"), (BY_CURVE, "rotor_wind,thrust")]
)
def test_a_simulation_saves_the_turbine_s_series(folder, turbine, columns):
    study = moored(folder, turbine | {"sea_state.wind_speed": 8.0, "simulation.duration": 60.0})
    table, _ = simulate(study).save(folder)
    assert table.read_text("utf-8-sig").splitlines()[0].endswith(columns)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"turbine": ROTOR}, "it needs coefficients with control, or a thrust_curve"),
        (TURBINE | {"turbine.control.rated_speed": 873.0}, "not the generator's"),
        (TURBINE | {"turbine.control.rated_power": 10e3}, "Give the power in W"),
        (TURBINE | {"turbine.hub_height": 90.0}, "the blades would reach the water"),
        (TURBINE | {"turbine.yaw_error": 45.0}, "parked_yaw_error"),
        (BY_CURVE | {"turbine.cut_out": 30.0}, "thrust_curve covers 3 to 25 m/s"),
        ({"floater.members.column": COLUMN | {"a": [0, 0, -2e4]}}, "floater.members.column reaches"),
        ({"floater.members.column": COLUMN | {"a": [0, 0, 15]}}, "floater.members.column"),
        (HISTORY | {"simulation.duration": 900.0}, "loads.csv lasts 600 s"),
        (HISTORY | CLIMATE, "belongs to one sea state"),
    ],
)
def test_refusals(folder, changes, words):
    with pytest.raises(InputError, match=re.escape(words)):
        moored(folder, changes)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (TURBINE | CLIMATE | {"turbine.state": "parked"}, "leaves out the operating turbine"),
        (
            TURBINE | {"turbine.state": "operating", "sea_state.wind_speed": 20.0},
            "outside cut_in and cut_out",
        ),
        (TURBINE | CLIMATE | {"turbine.parked_area": None}, "turbine.parked_area is not given"),
        (TURBINE | HISTORY, "count twice"),
        ({"floater.members.column": COLUMN}, "counts twice"),
    ],
)
def test_warnings(folder, changes, words):
    assert any(words in text for text in moored(folder, changes).warnings)
