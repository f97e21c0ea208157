import pytest

from campaign import run_study
from tests.campaign.weak_mooring import CLIMATE, weak_study


@pytest.fixture(scope="session")
def annual(tmp_path_factory):
    """A finished subset campaign in a climate. Tests that change it work on a copy."""
    folder = tmp_path_factory.mktemp("annual")
    changes = {
        "line_types.chain.breaking_strength": 9e6,
        "strength": {"cov": 0.1},
        "method": {"name": "subset", "samples": 100, "p0": 0.1, "levels": 6},
    }
    return run_study(weak_study(folder, CLIMATE | changes), folder / "intact", workers=0, progress=False)
