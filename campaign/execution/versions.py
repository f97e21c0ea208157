"""Which code made a result."""

import hashlib
import platform
from functools import cache
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

_PACKAGES = ("moorcast", "numpy", "scipy", "numba", "zarr", "distributed")


def package_versions() -> dict[str, str]:
    return {"python": platform.python_version(), **{name: version(name) for name in _PACKAGES}}


@cache
def solver_version(uses_solver: bool) -> str:
    """The release and, where our solver is used, a hash of its source, which also tells checkouts apart."""
    if not uses_solver:
        return version("moorcast")
    spec = find_spec("solvers")
    assert spec is not None and spec.origin is not None
    digest = hashlib.sha256()
    for path in sorted(Path(spec.origin).parent.rglob("*.py"), key=Path.as_posix):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"{version('moorcast')}+{digest.hexdigest()[:8]}"
