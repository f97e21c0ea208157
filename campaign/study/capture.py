"""Reading every file that a study names, once, from where the user keeps it."""

import glob
import os
import sys
import warnings
from collections.abc import Callable, Collection, Mapping
from functools import partial
from importlib.machinery import PathFinder
from pathlib import Path
from typing import Any

from campaign.study.assembly.hydrodynamics import read_hydrodynamics
from campaign.study.consistency import warn
from campaign.study.files import FOLDERS
from campaign.study.recorded_seas import CLIMATE_FILE, SEAS_FILE, read_hindcast
from campaign.study.schema import StudySettings
from campaign.study.schema.methods import HindcastSettings
from campaign.study.unlisted_imports import unlisted_imports
from solvers.formats import read_moordyn, record_files
from uq.metocean.climate_file import parse_climate
from uq.reading import InputError, read_bytes, suggest
from uq.reading.keys import Document, Place, dotted, leaves, replaced

MAX_INPUT_BYTES = 300_000_000


class Capture:
    """Collects the input files, and rewrites the document to name the collected copies.

    Paths are relative to the study file's folder. A path in `typed` was given on the command line, so it is
    looked for in the working folder first.
    """

    def __init__(self, document: Document, folder: Path, typed: Collection[str]) -> None:
        self.document = document
        self.files: dict[str, bytes] = {}
        self._folder = folder
        self._typed = typed

    def collect(self, settings: StudySettings) -> None:
        for place, text in leaves(self.document):
            if FOLDERS.get(place) in (None, "records"):
                continue
            if FOLDERS[place] == "function":
                self._function(text, settings.response.files)
            elif FOLDERS[place] == "mooring":
                self._collect_with(lambda path: read_moordyn(path, settings.site.depth), place, text)
            elif FOLDERS[place] == "hydrodynamics" and settings.floater:
                self._collect_with(partial(read_hydrodynamics, floater=settings.floater), place, text)
            else:
                path = self._file(place, text)
                self._keep(place, path, {path: read_bytes(path)})
        if isinstance(settings.method, HindcastSettings):
            self._records(settings.method.records, settings)

    def _records(self, given: str | tuple[str, ...], settings: StudySettings) -> None:
        place, climate = ("method", "records"), self.document.get("climate", {}).get("file")
        texts = [given] if isinstance(given, str) else given
        paths = [self._path(text) if "*" in text else self._file(place, text) for text in texts]
        known = parse_climate(self.files[climate], climate.partition("/")[2]) if climate else None
        self.files |= read_hindcast(paths, settings, known)
        self._set_key(place, SEAS_FILE)
        if not climate:
            self.document = self.document | {"climate": {"file": CLIMATE_FILE}}

    def _path(self, text: str) -> Path:
        path = Path(os.path.expanduser(text.replace("\\", "/")))  # noqa: PTH111 - never raises
        if (
            text in self._typed
            and path.parent.is_dir()
            and any(path.parent.glob("*".join(map(glob.escape, path.name.rstrip("*").split("*"))) + "*"))
        ):
            return path
        return self._folder / path

    def _file(self, place: Place, text: str) -> Path:
        path = self._path(text)
        if not path.exists():
            near = [entry.name for entry in path.parent.iterdir()] if path.parent.is_dir() else []
            advice = suggest(path.name, near)
            advice = (
                advice if advice.startswith("Did") else "Paths are relative to the folder of the study file."
            )
            raise InputError(f"{dotted(place)} names {path}, which does not exist. {advice}")
        return path

    def _collect_with(self, reader: Callable[[Path], object], place: Place, text: str) -> None:
        # Only the reader knows which files it needs. Its warnings are given later, when it reads the copies.
        path = self._path(text) if place[-1] == "wamit" else self._file(place, text)
        with warnings.catch_warnings(action="ignore"), record_files() as opened:
            reader(path)
        self._keep(place, path, opened)

    def _function(self, text: str, others: tuple[str, ...]) -> None:
        source, _, name = text.rpartition(":")
        paths = [self._file(("response", "files"), other) for other in others]
        opened = {path: path.read_bytes() for path in paths}
        if source.lower().endswith(".py"):
            path = self._file(("response", "function"), source)
            opened[path] = path.read_bytes()
            names = self._hold("function", opened, [self._folder])
            self._set_key(("response", "function"), f"{names[path]}:{name}")
        else:
            names = self._hold("function", opened, [self._folder])
            path = _module_file(source, self._folder)
            self.files[f"function/{source}.py"] = opened[path] = path.read_bytes()
        for text in unlisted_imports(opened, self._folder):
            warn(text)
        if others:
            self._set_key(("response", "files"), [names[path] for path in paths])

    def _keep(self, place: Place, entry: Path, opened: Mapping[Path, bytes]) -> None:
        role = FOLDERS[place]
        self._hold(role, opened, [entry.parent])
        self._set_key(place, _name(role, entry, _root([entry.parent], opened)))

    def _hold(self, role: str, opened: Mapping[Path, bytes], folders: list[Path]) -> dict[Path, str]:
        root = _root(folders, opened)
        names = {path: _name(role, path, root) for path in opened}
        self.files |= {names[path]: data for path, data in opened.items()}
        if sum(map(len, self.files.values())) > MAX_INPUT_BYTES:
            raise InputError(f"the input files hold more than {MAX_INPUT_BYTES // 10**6} MB in all.")
        return names

    def _set_key(self, place: Place, value: Any) -> None:
        self.document = replaced(self.document, place, value)


def _absolute(path: Path) -> Path:
    # Links are not followed: a file is known by the name that the study or the reader used.
    return Path(os.path.normpath(path.absolute()))


def _root(folders: list[Path], files: Collection[Path]) -> Path:
    return Path(os.path.commonpath([*map(_absolute, folders), *(_absolute(path).parent for path in files)]))


def _name(role: str, path: Path, root: Path) -> str:
    return (role / _absolute(path).relative_to(root)).as_posix()


def _module_file(module: str, folder: Path) -> Path:
    """Find a module's source without importing it or its packages."""
    search = [str(folder), *sys.path]
    for part in module.split("."):
        spec = PathFinder.find_spec(part, search) if part.isidentifier() else None
        if spec is None:
            break
        search = list(spec.submodule_search_locations or ())
    if spec is None or not (spec.origin or "").endswith(".py"):
        raise InputError(
            f"response.function: no Python source was found for the module {module!r}. "
            'Install it, or name its file, as in "model.py:run".'
        )
    return Path(str(spec.origin))
