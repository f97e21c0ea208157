import subprocess

import pytest

from campaign.running.runner import run_study
from solvers.kernel.compiling import cache_folder
from tests.campaign.cli.batch.campaigns import LONG_SUBSET
from tests.campaign.running.toy import write_study
from tests.deploy.sites import jobs_from


@pytest.fixture(scope="session")
def undisturbed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("undisturbed")
    return run_study(write_study(folder, LONG_SUBSET), folder / "out", workers=0, progress=False)


@pytest.fixture
def compiled(monkeypatch):
    """Jobs use the cache that the other tests fill, and do not compile again."""
    monkeypatch.setenv("MOORCAST_CACHE_DIR", str(cache_folder().parent))


@pytest.fixture
def folder(tmp_path):
    """A folder whose jobs do not outlive a failed test."""
    yield tmp_path
    if left := jobs_from(tmp_path):
        subprocess.run(["scancel", *left])
