"""Keeping the modules of one study's function apart from those of the next study, and from the caller's."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from types import ModuleType

_OURS = ("campaign", "deploy", "moorcast", "solvers", "uq")
# There is one `sys.modules` in a process, so threads with different studies have to take turns.
_turn = threading.Condition()
_in_use: list["OwnModules"] = []


class OwnModules:
    """The modules in `folder`, which can be imported only inside `importable`."""

    def __init__(self, folder: Path) -> None:
        self._folder = str(folder)
        self._names = {path.relative_to(folder).parts[0].removesuffix(".py") for path in folder.rglob("*.py")}
        self._set_aside: dict[str, ModuleType] = {}
        self._swapped: set[str] = set()

    @contextmanager
    def importable(self) -> Iterator[None]:
        with _turn:
            _turn.wait_for(lambda: not _in_use or _in_use[0] is self)
            if not _in_use:
                self._swapped = {name for name in self._names if not _is_installed(name)}
                sys.path.insert(0, self._folder)
                self._swap()
            _in_use.append(self)
        try:
            yield
        finally:
            with _turn:
                _in_use.pop()
                if not _in_use:
                    self._swap()
                    with suppress(ValueError):
                        sys.path.remove(self._folder)
                    _turn.notify_all()

    def _swap(self) -> None:
        """Exchange the imported modules that have our names for those that were set aside."""
        tops = self._swapped & sys.modules.keys()
        inside = tuple(f"{name}." for name in tops if hasattr(sys.modules[name], "__path__"))
        names = [*tops, *(name for name in list(sys.modules) if name.startswith(inside))] if inside else tops
        taken = {name: sys.modules.pop(name) for name in names}
        sys.modules.update(self._set_aside)
        self._set_aside = taken


def _is_installed(name: str) -> bool:
    """Whether a library of this name is already imported, which must not be taken from those that use it."""
    if name not in sys.modules:
        return False
    folders = Path(getattr(sys.modules[name], "__file__", None) or "").parts
    return name in sys.stdlib_module_names or name in _OURS or any(x.endswith("-packages") for x in folders)
