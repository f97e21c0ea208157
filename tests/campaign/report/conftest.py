import pytest

from tests.campaign.methods.toy_mooring import run_toy


@pytest.fixture(scope="package")
def toy(tmp_path_factory):
    """A finished subset campaign of a mooring whose answers are known."""
    return run_toy(
        tmp_path_factory.mktemp("toy"), {"samples": 2000, "levels": 10}, {"reliability.target": 1e-5}
    )
