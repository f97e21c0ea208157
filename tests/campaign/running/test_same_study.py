"""Whatever the stored results depend on is compared before a campaign resumes."""

import pytest

from campaign import load_study, run_study
from campaign.running.runner import prepare_campaign
from tests.campaign.study.studies import MOORED, moored, normal, write_study
from uq.reading import InputError

LEG = MOORED["lines"]["leg"]
WEST, EAST = LEG | {"angles": [180]}, LEG | {"angles": [60, 300]}
SHORT = {"simulation": {"duration": 50.0, "transient": 20.0}, "method.samples": 2}


def run(study, out):
    return run_study(study, out, workers=0, progress=False)


@pytest.mark.parametrize("record_is_lost", [False, True])
def test_lines_in_another_order_are_refused(tmp_path, record_is_lost):
    run(moored(tmp_path, SHORT | {"lines": {"west": WEST, "east": EAST}}), tmp_path)
    if record_is_lost:
        (tmp_path / "results.zarr/study/zarr.json").write_text("{")
    with pytest.raises(InputError, match="order"):
        run(moored(tmp_path, SHORT | {"lines": {"east": EAST, "west": WEST}}), tmp_path)


def test_parameters_in_another_order_are_refused_and_other_keys_may_move(tmp_path):
    (tmp_path / "model.py").write_text("def load(x): return x['a'] - 2 * x['b']")
    a, b = {"a": normal(1, 1)}, {"b": normal(2, 1)}
    response, method = (
        {"function": "model.py:load", "parameters": a | b},
        {"name": "monte-carlo", "samples": 9},
    )
    run(write_study(tmp_path, base={"response": response, "method": method}), tmp_path)
    again = run(write_study(tmp_path, base={"method": method, "response": response}), tmp_path)
    assert len(again.runs) == 1
    swapped = write_study(tmp_path, base={"response": response | {"parameters": b | a}, "method": method})
    with pytest.raises(InputError, match="the order of the parameters"):
        prepare_campaign(load_study(swapped), tmp_path)
