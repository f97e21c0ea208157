"""The real solver in the jobs of the real SLURM."""

import numpy as np
import pytest

from campaign.errors import CampaignError
from campaign.running.probe import require_same_versions
from campaign.running.runner import run_study
from campaign.study import load_study
from tests.campaign.cli.commands import moorcast
from tests.deploy.sites import jobs_from, needs_qsub, needs_slurm, write_profile

pytestmark = pytest.mark.filterwarnings("ignore::solvers.errors.ModelWarning")

SHORT = {"simulation.duration": 120, "method": {"name": "subset", "samples": 40, "levels": 2}}


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    return run_study(load_study("demo", SHORT), tmp_path_factory.mktemp("local"), workers=1, progress=False)


@needs_slurm
@pytest.mark.parametrize(
    "site",
    [{"jobs": 2}, pytest.param({"scheduler": "pbs", "cores": 2}, marks=needs_qsub)],
    ids=["sbatch", "qsub"],
)
def test_a_subset_campaign_in_jobs_has_the_local_runs_maxima(folder, compiled, local, site):
    results = run_study(local.study, folder / "out", cluster=write_profile(folder, **site), progress=False)
    assert results.complete and results.simulations > 40 and np.isfinite(results.samples.max_tension).all()
    assert np.array_equal(results.samples.max_tension, local.samples.max_tension)
    assert not jobs_from(folder, "PENDING,RUNNING")


@needs_slurm
@needs_qsub
def test_cluster_check_prints_the_script_proves_the_site_and_leaves_nothing(folder, compiled, monkeypatch):
    monkeypatch.chdir(folder)
    checked = moorcast("cluster", "check", write_profile(folder, scheduler="torque", jobs=4), "--json")
    assert "#PBS -l nodes=1:ppn=1,mem=1GB" in checked.json["script"]
    assert checked.json["versions"]["numpy"] == np.__version__
    assert len(jobs_from(folder, "all")) == 1 and not jobs_from(folder, "PENDING,RUNNING")
    assert [path.name for path in folder.iterdir()] == ["site.toml"]


@needs_slurm
def test_cluster_check_fails_with_the_cause_and_keeps_the_log(folder, monkeypatch):
    monkeypatch.chdir(folder)
    checked = moorcast("cluster", "check", write_profile(folder, python="no-such-python"))
    assert checked.code == 1 and "#SBATCH" in checked.out
    assert "no-such-python: not found" in checked.err and "Traceback" not in checked.err
    assert list(folder.glob("moorcast-check-*/*/job-1.log"))


def test_versions_must_match_but_for_pythons_patch_level():
    ours = {"python": "3.11.7", "numba": "0.61.0"}
    require_same_versions(ours, ours | {"python": "3.11.9"}, "node1")
    with pytest.raises(CampaignError, match=r"node1.*python 3.12.7 there, 3.11.7 here; numba 0.61.2 there"):
        require_same_versions(ours, {"python": "3.12.7", "numba": "0.61.2"}, "node1")
