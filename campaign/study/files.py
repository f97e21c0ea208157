"""A study's input files, held as bytes so that a store alone can rebuild it."""

import os
import re
import tempfile
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import TypeVar

from solvers.formats import record_files
from uq.reading import InputError
from uq.reading.keys import Place

Content = TypeVar("Content")

FOLDERS: dict[Place, str] = {
    ("climate", "file"): "climate",
    ("sea_state", "record"): "waves",
    ("mooring", "file"): "mooring",
    ("floater", "hydrodynamics", "wamit"): "hydrodynamics",
    ("floater", "hydrodynamics", "nemoh"): "hydrodynamics",
    ("floater", "hydrodynamics", "capytaine"): "hydrodynamics",
    ("floater", "wind", "file"): "wind",
    ("floater", "current", "file"): "current",
    ("turbine", "coefficients"): "rotor",
    ("turbine", "thrust_curve"): "rotor",
    ("load_history", "file"): "loads",
    ("response", "function"): "function",
    ("method", "file"): "method",
    ("method", "records"): "records",
}
"""The keys that name files. Each has a folder, so a study does not depend on where its inputs were."""


def check_names(files: Mapping[str, bytes], origin: str) -> None:
    for name in files:
        path = PurePosixPath(name)
        if path.is_absolute() or ".." in path.parts or "\\" in name or ":" in path.parts[0]:
            raise InputError(f"{origin}: {name!r} cannot name an input file; it must be a relative path.")


def content(files: Mapping[str, bytes], name: str) -> bytes:
    if name not in files:
        raise InputError(f"{name} is not among the study's files. Load the study from its TOML file again.")
    return files[name]


def unpack(files: Mapping[str, bytes], folder: Path, within: str = "") -> None:
    for name, data in files.items():
        if name.startswith(within):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(data)


def read_with(reader: Callable[[Path], Content], files: Mapping[str, bytes], name: str) -> Content:
    """Call a reader that needs a path on a temporary copy of the file `name` and the rest of its folder."""
    role = name.partition("/")[0]
    check_names({name: b""}, "the study")
    with tempfile.TemporaryDirectory(prefix="moorcast-") as temporary:
        folder = Path(temporary)
        unpack(files, folder, within=f"{role}/")
        with _hiding(f"{folder / role}{os.sep}"), record_files() as opened:
            result = reader(folder / name)
    for path in opened:
        if not path.is_relative_to(folder):
            raise InputError(f"{PurePosixPath(name).name} names {path} by its full path. Make it relative.")
    return result


@contextmanager
def _hiding(prefix: str) -> Iterator[None]:
    """Take the temporary folder, which means nothing to the user, out of errors and warnings."""
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            yield
    except InputError as error:
        raise InputError(str(error).replace(prefix, "")) from None
    for warning in caught:
        warnings.warn(str(warning.message).replace(prefix, ""), warning.category, stacklevel=1)


_PATH_KEYS = "|".join(sorted({str(place[-1]) for place in FOLDERS}))
_QUOTED_PATHS = re.compile(rf'\b(?:(?:{_PATH_KEYS})\s*=\s*"[^"\n]*"|(?:files|records)\s*=\s*\[[^\]]*\])')


def forward_slashes(text: str) -> str:
    r"""Correct Windows paths in TOML text, where "data\new.dat" would hold a line break."""
    return _QUOTED_PATHS.sub(lambda match: match[0].replace("\\\\", "/").replace("\\", "/"), text)
