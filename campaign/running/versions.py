"""Which code made a result."""

import hashlib
import platform
from functools import cache
from importlib.metadata import version
from pathlib import Path

_PACKAGES = ("moorcast", "numpy", "scipy", "numba", "zarr", "distributed")
_FROM_NORMALS_TO_TENSIONS = (
    "uq/metocean",
    "uq/variables",
    "campaign/study/assembly",
    "campaign/models",
    "solvers",
)


def package_versions() -> dict[str, str]:
    return {"python": platform.python_version(), **{name: version(name) for name in _PACKAGES}}


@cache
def solver_version(uses_solver: bool) -> str:
    """The release and, where our solver is used, a hash of its source, which also tells checkouts apart."""
    if not uses_solver:
        return version("moorcast")
    root, digest = Path(__file__).parents[2], hashlib.sha256()
    sources = (path for folder in _FROM_NORMALS_TO_TENSIONS for path in (root / folder).rglob("*.py"))
    for path in sorted(sources, key=Path.as_posix):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"{version('moorcast')}+{digest.hexdigest()[:8]}"
