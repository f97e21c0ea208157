import pytest

from campaign.running.runner import run_study
from tests.campaign.running.toy import MONTE_CARLO, SUBSET, write_study


def _undisturbed(folder, method):
    return run_study(write_study(folder, method), folder / "out", workers=0, progress=False)


@pytest.fixture(scope="session")
def monte_carlo(tmp_path_factory):
    return _undisturbed(tmp_path_factory.mktemp("monte-carlo"), MONTE_CARLO)


@pytest.fixture(scope="session")
def subset(tmp_path_factory):
    return _undisturbed(tmp_path_factory.mktemp("subset"), SUBSET)
