"""The real solver, in a short campaign."""

import numpy as np
import pytest
import xarray as xr

from campaign.methods import recover_inputs
from campaign.models import build_model
from campaign.running.runner import run_study
from campaign.store import open_results
from campaign.study import load_study
from tests.campaign.running.toy import assert_same_results

SHORT = {
    "simulation.duration": 300,
    "method": {"name": "subset", "samples": 40, "p0": 0.5, "levels": 2},
}


def test_one_worker_or_two_interrupted_or_not_the_maxima_are_identical(tmp_path, monkeypatch):
    study = load_study("demo", SHORT)
    undisturbed = run_study(study, tmp_path / "one", workers=1, progress=False)

    kind, calls = type(build_model(study)), iter(range(1))
    evaluate = kind.evaluate

    def interrupted_at_the_second_batch(model, u):
        if next(calls, None) is None:
            raise KeyboardInterrupt
        return evaluate(model, u)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(kind, "evaluate", interrupted_at_the_second_batch)
        run_study(study, tmp_path / "two", workers=0, progress=False)
    assert 0 < open_results(tmp_path / "two").simulations < 40
    resumed = run_study(study, tmp_path / "two", workers=2, progress=False)

    assert_same_results(resumed, undisturbed)
    assert sum(run.simulations for run in resumed.runs) == 60
    stored = xr.open_zarr(resumed.path)
    assert all(variable.attrs["units"] for variable in stored.variables.values())
    assert (stored.max_tension > 1e6).all() and (stored.hs > 0).all()
    alone = build_model(study).evaluate(recover_inputs(resumed, [53]))
    np.testing.assert_array_equal(alone["max_tension"][0], stored.max_tension[53])
