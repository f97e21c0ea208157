import pickle

import numpy as np
import pytest

from campaign import build_model
from campaign.models.contract import Status
from solvers import ModelWarning, mooring_stiffness
from tests.campaign.study.studies import CLIMATE, moored, normal

pytestmark = pytest.mark.filterwarnings("ignore::solvers.ModelWarning")


def normals(model, count, seed=0):
    return np.random.default_rng(seed).standard_normal((count, model.dim))


@pytest.fixture(scope="module")
def uncertain(tmp_path_factory):
    changes = CLIMATE | {"line_types.chain.size": normal(0.16, 0.005)}
    return build_model(moored(tmp_path_factory.mktemp("study"), changes))


def test_rows_fill_the_layout_and_do_not_depend_on_their_batch(uncertain):
    u = normals(uncertain, 11)
    rows, alone = uncertain.evaluate(u), pickle.loads(pickle.dumps(uncertain)).evaluate(u[9:10])
    assert rows.keys() == {*uncertain.layout.variables, "status", "reason"}
    assert (rows["status"] == Status.OK).all()
    for name in rows:
        np.testing.assert_array_equal(rows[name][9:10], alone[name], name)
    assert rows["hs"] == pytest.approx(uncertain.study.climate.sea_states(u[:, uncertain.inputs.climate]).hs)


def test_utilisation_is_against_each_samples_own_strength(uncertain):
    u = normals(uncertain, 2)
    u[:, uncertain.inputs.parameters] = uncertain.inputs.parameter_normals([[0.15], [0.17]])
    rows = uncertain.evaluate(u)
    strengths = np.array([27.4 * size**2 * (44 - 0.08 * size) for size in (150, 170)])
    assert rows["parameter_value"][:, 0] == pytest.approx([0.15, 0.17])
    assert rows["response"] == pytest.approx(rows["max_tension"].max(axis=1) / strengths)


def test_an_impossible_sample_fails_alone_and_exceeds_everything(uncertain):
    u = normals(uncertain, 3)
    u[1, uncertain.inputs.parameters] = -40
    rows = uncertain.evaluate(u)
    assert rows["status"].tolist() == [Status.OK, Status.INVALID_INPUT, Status.OK]
    assert rows["response"][1] == np.inf
    assert "line_types.chain.size" in rows["reason"][1]
    assert np.isnan(rows["max_tension"][1]).all()


def test_a_north_wind_loads_the_northern_leg_as_the_drag_equation_says(tmp_path):
    # With x to the south, leg2 (at 180 degrees) lies to the north.
    sea = {"wind_speed": 8.0, "wind_from": 0.0, "gusts": False}
    changes = {"site.x_bearing": 180, "sea_state": sea, "floater.wind.reference_height": 10}
    model = build_model(moored(tmp_path, changes | {"response.line": "leg2"}))
    outcome = model.simulate(np.zeros(model.dim))
    force = 0.5 * 1.225 * 2400 * 8**2
    stiffness = mooring_stiffness(model.system) + model.system.floater.restoring(9.80665)
    expected = np.linalg.solve(stiffness, [force, 0, 0, 0, 21 * force, 0])
    assert outcome.series.motion[-1, :2] == pytest.approx(expected[:2], rel=0.1, abs=0.01)
    assert outcome.max_tension.argmax() == 1
    assert model.evaluate(np.zeros((1, model.dim)))["response"][0] == outcome.max_tension[1]


def test_a_stated_current_replaces_the_climates_and_follows_the_waves(tmp_path):
    current = {"speed": {"distribution": "weibull", "mean": 0.4, "cov": 0.5}, "relative_direction": 30}
    model = build_model(
        moored(tmp_path, CLIMATE | {"current": current | {"depths": [0, 80], "shares": [1, 0.2]}})
    )
    assert "current_speed" not in model.study.climate.variables
    u = normals(model, 300)
    rows, sea = model.conditions(u), model.case(u[0]).sea
    assert rows["current_speed"].mean() == pytest.approx(0.4, abs=0.04)
    assert (sea.wave_heading - sea.current_heading) % 360 == pytest.approx(30)
    assert sea.current_profile.shares == (1, 0.2)


def test_damage_keeps_the_columns_and_takes_lines_away(tmp_path):
    intact = build_model(moored(tmp_path, {"lines.leg.angles": [30, 90, 150, 210, 270, 330]}))
    damaged = build_model(intact.study.changed({"damage": {"absent": "leg1", "break_times": {"leg3": 100}}}))
    u = normals(intact, 1)
    before, after = intact.evaluate(u), damaged.evaluate(u)
    assert after["max_tension"][0, 0] == after["final_tension"][0, 2] == 0
    assert after["break_time"][0, 2] == pytest.approx(100, abs=1)
    assert after["max_tension"][0, 1] > 1.1 * before["max_tension"][0, 1]


def test_lines_break_at_their_drawn_strengths(tmp_path):
    strength = {"distribution": "normal", "bias": 1.2, "cov": 0.1, "correlation": 0.36}
    model = build_model(moored(tmp_path, {"damage.break_at_strength": True, "strength": strength}))
    u = np.zeros(model.dim)
    u[model.inputs.strengths] = [0, 1, -11.5, -0.5]
    z = np.array([-0.3, 0.5, -9.5])
    expected = np.repeat(1.2 * (1 + 0.1 * z), 2) * model.system.mooring.sections[0].type.breaking_strength
    assert model.case(u).break_tensions == pytest.approx(expected)
    assert np.isfinite(model.evaluate(u[None])["break_time"][0]).tolist() == [False, False, True]


def test_a_record_of_a_regular_wave_gives_that_waves_response(tmp_path):
    time = np.arange(0, 600.1, 0.25)
    rows = np.column_stack([time, 2 * np.cos(2 * np.pi * time / 12)])
    np.savetxt(tmp_path / "eta.csv", rows, delimiter=",", header="time,elevation", comments="")
    heaves = []
    for waves in ({"height": 4.0, "period": 12.0}, {"record": "eta.csv"}):
        model = build_model(moored(tmp_path, {"sea_state": waves | {"waves_from": 270}}))
        series = model.simulate(np.zeros(model.dim)).series
        late = (series.time > 420) & (series.time < 540)
        heaves.append(np.std(np.interp(np.arange(421, 529, 0.5), series.time[late], series.motion[late, 2])))
    assert heaves[0] > 0.1
    assert heaves[1] == pytest.approx(heaves[0], rel=0.05)


def test_a_displacement_that_does_not_carry_the_floater_is_pointed_out(tmp_path):
    # 2,000 m3 too few, over a waterplane of 676 m2, less what the lines give back.
    with pytest.warns(ModelWarning, match=r"rests about 2\.\d m below"):
        build_model(moored(tmp_path, {"floater.displacement": (43.4e6 + 480e3) / 1025 - 2000}))
