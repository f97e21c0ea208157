"""`--retry-failed`, after a fault that has passed, must end as if the fault had never been."""

import pytest

from campaign.running.evaluator import Evaluator
from campaign.running.runner import run_study
from campaign.store import open_results
from tests.campaign.cli.commands import moorcast
from tests.campaign.running.pretend import Pretend
from tests.campaign.running.toy import MONTE_CARLO, SUBSET, assert_same_results, log_of, write_study

GUIDED = 'name = "guided"\nsamples = 400\nthreshold = 0.85'
OUTAGE = "assert not (FOLDER / 'outage').exists() or (x < 11.3).all(), 'no licence'"


def run(study, out="out", **options):
    return run_study(study, study.with_name(out), workers=0, progress=False, **options)


def spoiled(folder, method):
    study = write_study(folder, method, OUTAGE)
    if method == GUIDED:
        uncertain = 'parameters.pretension = {distribution = "normal", mean = 1e6, deviation = 1e5}'
        study.write_text(study.read_text().replace("parameters.pretension = 1e6", uncertain))
    (folder / "outage").touch()
    assert run(study).failed > 10
    (folder / "outage").unlink()
    return study


def test_only_the_failures_are_simulated_again_and_only_on_request(tmp_path, monte_carlo):
    study = spoiled(tmp_path, MONTE_CARLO)
    failed, begun = run(study).failed, len(log_of(tmp_path))
    state = moorcast("run", study, "--out", tmp_path / "out", "--workers=0", "--retry-failed", "--json").json
    assert state["failed"] == 0 and len(log_of(tmp_path)) - begun == failed > 0
    assert_same_results(open_results(tmp_path / "out"), monte_carlo)


@pytest.mark.parametrize("method", [SUBSET, GUIDED], ids=["subset", "guided"])
def test_samples_that_were_chosen_because_of_a_failure_are_replaced(tmp_path, monkeypatch, method):
    study = spoiled(tmp_path, method)
    retried = Pretend().run(monkeypatch, study, tmp_path / "out", retry_failed=True)
    assert_same_results(retried, run(study, "clean"))


def test_an_interrupted_retry_shows_no_estimate_of_mixed_samples_and_resumes(tmp_path, monkeypatch, subset):
    def interrupt(*_):
        raise KeyboardInterrupt

    study = spoiled(tmp_path, SUBSET)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Evaluator, "publish", interrupt)
        run(study, retry_failed=True)
    between = open_results(tmp_path / "out")
    assert not between.complete and "weights" not in between.tables
    assert_same_results(run(study), subset)


def test_a_failure_that_stays_is_kept(tmp_path):
    study = spoiled(tmp_path, SUBSET)
    before = run(study)
    (tmp_path / "outage").touch()
    assert_same_results(run(study, retry_failed=True), before)
