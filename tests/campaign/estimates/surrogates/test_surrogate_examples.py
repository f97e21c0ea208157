"""The three examples, cut short, on their own solvers."""

import numpy as np
import pytest

import solvers
import uq
from campaign import InputError, load_study, run_study
from campaign.methods import recover_inputs, summarise
from campaign.models import build_model
from tests.uq.tpelm_method.systems import riser_response


def run(folder, example, changes, workers=0):
    results = run_study(load_study(example, changes), folder, workers=workers, progress=False)
    assert results.complete and not results.failed
    return results, summarise(results)


def test_riser_tpelm_on_workers_is_the_library_call_and_replays(tmp_path):
    results, summary = run(tmp_path, "riser-tpelm", {"method.probability": 1e-2, "method.samples": 200}, 1)
    response, dim = riser_response("riser")
    direct = uq.tpelm(response, dim, probability=1e-2, samples=200, seed=1)
    assert (summary.figures[0].value, summary.figure("threshold").value) == pytest.approx(
        (direct.pf, direct.threshold)
    )
    last = results.simulations - 1
    assert response(recover_inputs(results, [last])) == pytest.approx(results.samples["riser"].values[last])
    assert [plot.key for plot in summary.plots] == ["tail", "linear_system"]


def test_the_risers_crossing_rate_is_that_counted_in_time(tmp_path):
    results, summary = run(tmp_path, "riser-tpelm", {"method.probability": 1e-2})
    model, level = build_model(results.study), summary.figure("threshold").value
    simulator, waves = model.simulator, solvers.Jonswap(12.0, 14.0)
    u = np.random.default_rng(0).standard_normal((1000, simulator.dim))
    above = np.array([simulator.series(waves, row, 0.5)[500:, 1] for row in u]) > level
    counted = np.mean(~above[:, :-1] & above[:, 1:]) / simulator.step
    assert summary.figure("crossing_rate").value == pytest.approx(counted, rel=0.25)


@pytest.mark.parametrize("change", [{"sea_state.wind_speed": 20.0}, {"simulation.duration": 60.0}])
def test_the_riser_model_refuses_what_it_cannot_honour(change):
    with pytest.raises(InputError, match=r"does not use|start at rest"):
        build_model(load_study("riser-tpelm", change))


def test_p60_chaos_agrees_with_direct_samples_of_the_same_sea(tmp_path):
    short = {"simulation.duration": 60.0, "simulation.transient": 60.0, "method.realisations": 1}
    results, summary = run(tmp_path, "p60-chaos", short | {"response.line": "leg1"})
    model = build_model(results.study)
    u = np.repeat(recover_inputs(results, [0], model=model), 200, axis=0)
    u[:, model.inputs.parameters] = np.random.default_rng(1).standard_normal((200, 2))
    direct = model.evaluate(u)["response"]
    assert summary.figure("mean").value == pytest.approx(direct.mean(), abs=3 * direct.std() / np.sqrt(200))
    assert summary.figure("deviation").value == pytest.approx(direct.std(), rel=0.2)
    assert any("One realisation" in warning for warning in summary.warnings)


def test_calm_buoy_turns_its_weather_and_a_stored_sample_replays_in_its_direction(tmp_path):
    directions = [{"waves_from": 180, "height": 5.0}, {"waves_from": 0, "height": 5.0}]
    changes = {"method.directions": directions, "simulation.duration": 20.0, "simulation.transient": 60.0}
    results, summary = run(tmp_path, "calm-buoy", changes)
    tension = results.samples["max_tension"].values.reshape(2, 13, 6)
    assert tension[:, -1].argmax(axis=1).tolist() == [0, 3]
    assert tension[0, :, 0] == pytest.approx(tension[1, :, 3], rel=0.03)
    model = build_model(results.study)
    assert model.simulate(recover_inputs(results, [20], model=model)[0]).max_tension == pytest.approx(
        tension[1, 7]
    )
    assert len(summary.table("failure_by_line").rows) == 12


def test_tpelm_on_the_full_solver_agrees_with_its_plain_samples(tmp_path):
    method = {"name": "tpelm", "samples": 150, "probability": 0.05}
    sea = {"hs": 3.0, "tp": 8.0, "waves_from": 180.0}
    steps = {"duration": 10.0, "transient": 50.0, "wave_band": [0.4, 1.8]}
    changes = {"method": method, "sea_state": sea, "simulation": steps, "response.line": "leg1"}
    results, summary = run(tmp_path, "calm-buoy", changes)
    model = build_model(results.study)
    plain = model.evaluate(np.random.default_rng(3).standard_normal((400, model.dim)))["final_tension"][:, 0]
    assert 0.5 < summary.figures[0].value / np.mean(plain > summary.figure("threshold").value) < 2
    assert 0 < summary.figure("crossing_rate").value < 1 / 8
