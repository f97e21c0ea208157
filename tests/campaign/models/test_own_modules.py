"""The modules that a response function imports belong to its own study."""

import sys
from concurrent.futures import ThreadPoolExecutor
from types import ModuleType

import numpy as np
import pytest

from campaign import build_model, load_study
from solvers import ModelWarning
from tests.campaign.study.studies import normal, write_study

AT_THE_MEAN = np.zeros((1, 1))
SOURCES = {
    "factors.py": "import factors\ndef load(x): return factors.SCALE * x['x']",
    "late.py": "def load(x):\n    import late\n    return late.SCALE * x['x']",
    "tables/factors.py": "from tables.factors import SCALE\ndef load(x): return SCALE * x['x']",
}


def scaled_study(folder, scale, helper="factors.py", listed=True):
    response = {"function": "model.py:load", "files": [helper] * listed, "parameters": {"x": normal(1, 0.2)}}
    path = write_study(folder, base={"response": response})
    (folder / helper).parent.mkdir(exist_ok=True)
    (folder / helper).write_text(f"SCALE = {scale}")
    (folder / "model.py").write_text(SOURCES[helper])
    return load_study(path)


def response(model):
    return model.evaluate(AT_THE_MEAN)["response"][0]


@pytest.mark.parametrize("helper", SOURCES)
def test_an_edited_module_reaches_the_next_study_and_not_the_last(tmp_path, helper):
    search_path = list(sys.path)
    first = build_model(scaled_study(tmp_path, 1, helper))
    assert response(first) == 1
    second = build_model(scaled_study(tmp_path, 10, helper))
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(response, [second, first] * 20)) == [10, 1] * 20
    assert sys.path == search_path and not {"factors", "late", "tables"} & sys.modules.keys()


def test_the_callers_own_module_of_that_name_is_neither_used_nor_lost(tmp_path, monkeypatch):
    callers = ModuleType("factors")
    callers.SCALE = 3
    monkeypatch.setitem(sys.modules, "factors", callers)
    assert response(build_model(scaled_study(tmp_path, 10))) == 10
    assert sys.modules["factors"] is callers


@pytest.mark.parametrize("helper", SOURCES)
def test_a_module_that_the_study_does_not_hold_is_named(tmp_path, helper):
    assert not scaled_study(tmp_path, 1, helper).warnings
    with pytest.warns(ModelWarning):
        (warning,) = scaled_study(tmp_path, 1, helper, listed=False).warnings
    assert f"imports {helper}, which response.files does not list" in warning
