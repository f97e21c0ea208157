"""Loading the user's function from the source that the study holds."""

import hashlib
import importlib.util
import shutil
import sys
import tempfile
import traceback
import weakref
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from campaign.models.own_modules import OwnModules
from campaign.study.files import content, unpack
from uq.reading import InputError, suggest

_ROLE = "function/"
_PREFIX = "moorcast-function-"

Function = Callable[[dict[str, Any]], Any]


class UserCode:
    """The user's function, sent to workers as source. Each process unpacks its own copy in `loaded`."""

    def __init__(self, reference: str, files: Mapping[str, bytes]) -> None:
        self._reference = reference
        self._files = {name: data for name, data in files.items() if name.startswith(_ROLE)}
        source, _, self._attribute = reference.rpartition(":")
        self._module = None if source.startswith(_ROLE) else source
        self._file = f"{_ROLE}{source}.py" if self._module else source
        self._source = content(self._files, self._file)
        self._function: Function | None = None
        self._modules: OwnModules | None = None
        self.name = reference.removeprefix(_ROLE)
        self.folder = Path()

    def __reduce__(self) -> tuple[Any, ...]:
        return UserCode, (self._reference, self._files)

    @contextmanager
    def loaded(self) -> Iterator[Function]:
        """The function, to be called inside this block, where its imports find the study's own files."""
        if self._modules is None:
            root = Path(tempfile.mkdtemp(prefix=_PREFIX))
            weakref.finalize(self, shutil.rmtree, root, ignore_errors=True)
            unpack(self._files, root)
            self.folder = root / _ROLE
            self._modules = OwnModules((root / self._file).parent)
        with self._modules.importable():
            if self._function is None:
                self._function = self._find(self._execute(self.folder.parent / self._file))
            yield self._function

    def _execute(self, path: Path) -> object:
        # A name of its own, so that the held source never shadows an installed module or another study's.
        package = (self._module or "").rpartition(".")[0]
        name = f"{package}.moorcast_{hashlib.sha256(self._source).hexdigest()[:12]}".lstrip(".")
        spec = importlib.util.spec_from_file_location(name, path)
        assert spec is not None and spec.loader is not None
        module = sys.modules[name] = importlib.util.module_from_spec(spec)
        try:
            spec.loader.exec_module(module)
        except (Exception, SystemExit) as error:
            advice = " List its other files in response.files, or install them."
            advice = advice if isinstance(error, ImportError) else ""
            raise InputError(f"{self.name} could not be loaded: {explain(error)}.{advice}") from None
        return module

    def _find(self, module: object) -> Function:
        functions: dict[str, Function] = {
            name: value for name, value in vars(module).items() if callable(value)
        }
        if self._attribute not in functions:
            raise InputError(f"{self.name}: there is no such function. {suggest(self._attribute, functions)}")
        return functions[self._attribute]


def explain(error: BaseException) -> str:
    """An exception of the user's code, with the last line of that code that it passed through."""
    own = [frame for frame in traceback.extract_tb(error.__traceback__) if _PREFIX in frame.filename]
    place = f" ({Path(own[-1].filename).name}, line {own[-1].lineno})" if own else ""
    return f"{type(error).__name__}: {error}{place}"
