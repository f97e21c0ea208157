"""`make lint` holds the layers with import-linter. These tests show that it notices when they are broken."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
IMPORTS = {
    "upwards": ("campaign/store/files.py", "import campaign.methods"),
    "inside a function": ("campaign/study/files.py", "def late():\n    from campaign.store import Results"),
    "for typing": ("uq/sampling/tail.py", "if TYPE_CHECKING:\n    from uq.chaos import Expansion"),
    "through the public names": ("campaign/store/files.py", "from campaign import run_study"),
    "of probability by physics": ("solvers/checks.py", "import uq.sampling"),
    "of Dask by physics": ("solvers/checks.py", "import distributed"),
    "back within one folder": ("solvers/lines/properties.py", "import solvers.lines.mooring"),
}


def lint_with(folder, file=None, added=""):
    for package in ("campaign", "deploy", "solvers", "uq"):
        shutil.copytree(
            ROOT / package, folder / package, ignore=shutil.ignore_patterns("__pycache__", "hulls")
        )
    shutil.copy(ROOT / "pyproject.toml", folder)
    if file:
        (folder / file).write_text(f"{(folder / file).read_text('utf-8')}\n{added}\n", "utf-8")
    command = [Path(sys.executable).with_name("lint-imports"), "--no-cache"]
    environment = os.environ | {"PYTHONPATH": str(folder)}
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


def test_the_source_keeps_its_layers(tmp_path):
    linted = lint_with(tmp_path)
    assert linted.returncode == 0, linted.stdout


@pytest.mark.parametrize("kind", IMPORTS)
def test_a_forbidden_import_fails_the_check(tmp_path, kind):
    linted = lint_with(tmp_path, *IMPORTS[kind])
    assert linted.returncode == 1 and "BROKEN" in linted.stdout
