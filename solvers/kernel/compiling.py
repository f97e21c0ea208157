"""How kernels are compiled and where the machine code is kept."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite.binding as llvm
import numba

Function = TypeVar("Function", bound=Callable[..., Any])

_SOURCES = Path(__file__).parents[1]
_INTERNAL = {"error_model": "numpy", "_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def inlined(function: Function) -> Function:
    """A helper of a kernel, merged into its caller."""
    return cast(Function, numba.njit(forceinline=True, **_INTERNAL)(function))


def compiled(function: Function) -> Function:
    """A stage of a kernel, callable only from compiled code."""
    return cast(Function, numba.njit(**_INTERNAL)(function))


def cached(function: Function) -> Function:
    """A kernel that Python calls. It releases the GIL, so that a worker's heartbeat goes on."""
    users_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(cache_folder())
    try:
        return cast(Function, numba.njit(error_model="numpy", nogil=True, cache=True)(function))
    finally:
        numba.config.CACHE_DIR = users_folder


def cpu_features() -> str:
    """Of the processor that kernels are compiled for, such as "+avx2,+fma"."""
    return str(numba.config.CPU_FEATURES or llvm.get_host_cpu_features().flatten())


@cache
def cache_folder() -> Path:
    """Keyed by the sources and the CPU, because Numba's own key misses an edit to a callee."""
    digest = hashlib.sha256()
    for path in sorted(_SOURCES.rglob("*.py")):
        source = path.read_bytes()
        if path.parent.name == "kernel" or b"kernel.compiling" in source:
            digest.update(source)
    digest.update(f"{numba.__version__} {numba.config.CPU_NAME} {cpu_features()}".encode())
    folder = _cache_root() / digest.hexdigest()[:16]
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError:
        return Path(tempfile.mkdtemp(prefix="moorcast-"))
    return folder


def _cache_root() -> Path:
    if chosen := os.environ.get("MOORCAST_CACHE_DIR"):
        return Path(chosen)
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "moorcast"
