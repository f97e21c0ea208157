"""How likely is this mooring to fail in a year at this site?

Every command is a function here. `moorcast.solvers` holds the physics, and `moorcast.uq` the probability.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType

# `campaign` checks the other packages, but cannot speak when it is hidden itself.
if (_origin := getattr(find_spec("campaign"), "origin", None)) and not (
    Path(_origin).parent / "name_clashes.py"
).exists():
    raise ImportError(f"{_origin} hides moorcast's own package 'campaign'. Rename it, or work elsewhere.")

import campaign

_PACKAGES = ("solvers", "uq")
__all__ = [*campaign.__all__, *_PACKAGES]


class _SameModule:
    """Makes `moorcast.uq.metocean` the module `uq.metocean` itself, so that no class exists twice."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        ours = name.startswith("moorcast.") and name.split(".")[1] in _PACKAGES
        return ModuleSpec(name, self) if ours and find_spec(name.removeprefix("moorcast.")) else None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(module.__name__.removeprefix("moorcast."))


sys.meta_path.insert(0, _SameModule())


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'moorcast' has no attribute {name!r}")
    return import_module(name) if name in _PACKAGES else getattr(campaign, name)


def __dir__() -> list[str]:
    return __all__
