import os
from pathlib import Path

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(variable, "1")

import pytest  # noqa: E402
from hypothesis import settings  # noqa: E402

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference():
    """The folder of outside validation data."""
    folder = os.environ.get("MOORCAST_REFERENCE_DATA")
    if not folder:
        pytest.skip("set MOORCAST_REFERENCE_DATA to the folder of outside validation data")
    return Path(folder).resolve()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("MOORCAST_FORBID_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"a test may not skip here: {report.longrepr}"
    return report
