import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
MACHINERY = {"dask", "dask_jobqueue", "distributed", "zarr"}
FORBIDDEN = {
    "solvers": {"campaign", "deploy", "uq", *MACHINERY},
    "uq": {"campaign", "deploy", "solvers", *MACHINERY},
    "deploy": {"campaign", "solvers", "uq"},
}


def imported_packages(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.level == 0:
            yield node.module.split(".")[0]


@pytest.mark.parametrize("package", FORBIDDEN)
def test_a_lower_package_imports_none_of_the_others(package):
    files = list((ROOT / package).rglob("*.py"))
    assert files
    assert not [
        (path, name) for path in files for name in imported_packages(path) if name in FORBIDDEN[package]
    ]
