import pickle
import re
import shutil

import numpy as np
import pytest

from campaign import InputError, build_model, load_study, run_study
from campaign.models.contract import Status
from campaign.single_case.lines import static
from tests.campaign.cli.commands import moorcast
from tests.campaign.study.studies import CLIMATE, normal, write_study

BASE = {
    "response": {"function": "model.py:run", "parameters": {"x": normal(10, 2), "gain": 3}},
    "method": {"name": "monte-carlo", "samples": 20},
}
U = np.array([[0.0], [1.0], [-1.0]])

MOORDYN_MODEL = """
import moordyn
import numpy as np

def run(inputs):
    system = moordyn.Create(str(inputs["folder"] / "lines.dat"))
    moordyn.SetVerbosity(system, moordyn.LEVEL_NONE)
    position, still = [-20.0 + inputs["offset"], 0.0, -10.0], [0.0, 0.0, 0.0]
    moordyn.Init(system, position, still)
    force = moordyn.Step(system, position, still, 0.0, 0.1)
    moordyn.Close(system)
    return {"1": np.linalg.norm(force)}
"""


def study_of(folder, source, changes=None):
    path = write_study(folder, changes, BASE)
    (folder / "model.py").write_text(source)
    return load_study(path)


def returning(folder, expression, changes=None):
    return build_model(study_of(folder, f"def run(inputs):\n    return {expression}\n", changes))


@pytest.mark.parametrize("vectorised", [False, True])
def test_the_function_travels_as_source_with_its_files(tmp_path, vectorised):
    (tmp_path / "offset.txt").write_text("100")
    expression = "inputs['gain'] * inputs['x'] + float((inputs['folder'] / 'offset.txt').read_text())"
    model = returning(
        tmp_path, expression, {"response.files": ["offset.txt"], "response.vectorised": vectorised}
    )
    model.warm_up()
    shutil.rmtree(tmp_path)
    assert pickle.loads(pickle.dumps(model)).evaluate(U)["response"] == pytest.approx([130, 136, 124])


def test_a_module_is_found_without_being_imported(tmp_path):
    (tmp_path / "site_models").mkdir()
    (tmp_path / "site_models/__init__.py").write_text("raise SystemExit('imported')")
    (tmp_path / "site_models/beam.py").write_text("def run(inputs):\n    return 2 * inputs['x']\n")
    study = study_of(tmp_path, "", {"response.function": "site_models.beam:run"})
    assert build_model(study).evaluate(U)["response"] == pytest.approx([20, 24, 16])


@pytest.mark.parametrize("vectorised", [False, True])
def test_an_exception_fails_its_own_sample_and_says_where(tmp_path, vectorised):
    source = "import numpy\ndef run(inputs):\n    assert numpy.all(inputs['x'] < 11), 'diverged'\n"
    source += "    return inputs['x']"
    rows = build_model(study_of(tmp_path, source, {"response.vectorised": vectorised})).evaluate(U)
    assert rows["status"].tolist() == [Status.OK, Status.CRASHED, Status.OK]
    assert rows["response"].tolist() == [10, np.inf, 8]
    assert rows["reason"][1] == "AssertionError: diverged (model.py, line 3)"


@pytest.mark.parametrize("expression", ["None", "'high'", "[1, 2]"])
def test_a_result_that_is_not_one_number_is_refused(tmp_path, expression):
    with pytest.raises(InputError, match=r"model\.py:run must return one number"):
        returning(tmp_path, expression).evaluate(U)


def test_nan_from_a_line_that_does_not_drive_the_run_is_refused_too(tmp_path):
    changes = {"response.lines": ["a", "b"], "response.line": "a"}
    with pytest.raises(InputError, match="NaN"):
        run_study(returning(tmp_path, "[1.0, float('nan')]", changes).study, tmp_path / "out", workers=0)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("import absent_package", r"response\.files"),
        ("def rum(inputs): pass", "Did you mean 'rum'"),
        ("def", "Syntax"),
    ],
)
def test_check_loads_the_function_and_says_why_it_cannot(tmp_path, source, message):
    study_of(tmp_path, source)
    finished = moorcast("check", tmp_path)
    assert finished.code == 2
    assert re.search(message, finished.err)


@pytest.mark.filterwarnings("ignore::solvers.ModelWarning")
def test_the_function_gets_the_sea_state_and_a_seed_of_its_own(tmp_path):
    changes = CLIMATE | {"response.lines": ["hs", "seed"], "response.breaking_strength": [2.0, 1e30]}
    model = returning(tmp_path, "{'seed': inputs['seed'], 'hs': inputs['hs']}", changes)
    u = np.random.default_rng(0).standard_normal((3, model.dim))
    rows = model.evaluate(u[[0, 1, 2, 0]])
    assert rows["response"] == pytest.approx(rows["hs"] / 2)
    seeds = rows["max_tension"][:, 1]
    assert len(set(seeds)) == 3 and seeds[0] == seeds[3]


def test_reading_results_runs_none_of_the_users_code(tmp_path):
    mark = tmp_path / "ran"
    study = study_of(
        tmp_path, f"open({str(mark)!r}, 'w').close()\ndef run(inputs):\n    return inputs['x']\n"
    )
    assert not mark.exists()
    run_study(study, tmp_path / "out", workers=0)
    mark.unlink()
    assert moorcast("status", tmp_path / "out", "--json").json["simulations"] == 20
    assert not mark.exists()


def test_moordyn_as_the_solver_agrees_with_our_statics(tmp_path):
    pytest.importorskip("moordyn")
    response = {"function": "model.py:run", "files": ["lines.dat"], "lines": ["1"], "breaking_strength": 5e6}
    changes = {"response": response | {"parameters": {"offset": normal(0, 5)}}, "method.samples": 4}
    samples = run_study(study_of(tmp_path, MOORDYN_MODEL, changes), tmp_path / "out", workers=1).samples
    text = (tmp_path / "lines.dat").read_text()
    for offset, tension in zip(
        samples.parameter_value.values[:, 0], samples.max_tension.values[:, 0], strict=True
    ):
        (tmp_path / "moved.dat").write_text(text.replace("-20.0", f"{-20 + offset}"))
        assert tension == pytest.approx(static(tmp_path / "moved.dat")[0].tension_b, rel=0.03)
