"""Everything that users may rely on, one promise a line.

python -m tests.release.surface > tests/release/public.txt
"""

import dataclasses
import enum
import inspect
from importlib import import_module

import typer.main
from pydantic import BaseModel

from campaign import example_names
from campaign.asset.system.schema import SystemSettings
from campaign.cli.app import app
from campaign.study import StudySettings
from campaign.study.parameters import DistributionSettings
from deploy.profiles import BatchProfile, SchedulerProfile
from uq.metocean import Climate
from uq.reading.validation import tables_in

PACKAGES = ("campaign", "deploy", "solvers", "uq", "uq.metocean", "uq.system")
FILES = {
    "study": [StudySettings],
    "distribution": [DistributionSettings],
    "system": [SystemSettings],
    "profile": [BatchProfile, SchedulerProfile],
    "climate": [Climate],
}


def _is_ours(kind):
    return kind.__module__.split(".")[0] in PACKAGES


def _arguments(function):
    """A star stands before the arguments that can be given only by name."""
    names = []
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind is parameter.KEYWORD_ONLY and "*" not in names:
            names.append("*")
        if parameter.name not in ("self", "cls") and not parameter.name.startswith("_"):
            bare = parameter.replace(annotation=parameter.empty, default=parameter.empty)
            names.append(str(bare) + ("" if parameter.default is parameter.empty else "="))
    return f"({', '.join(names)})"


def _class(path, kind):
    built_by_us = dataclasses.is_dataclass(kind) or any(
        "__init__" in vars(base) for base in kind.__mro__ if _is_ours(base)
    )
    yield path + (_arguments(kind) if built_by_us and not issubclass(kind, enum.Enum | BaseModel) else "")
    members = {name for base in kind.__mro__ if _is_ours(base) for name in vars(base)}
    members -= {field.name for field in dataclasses.fields(kind)} if dataclasses.is_dataclass(kind) else set()
    for name in sorted(name for name in members if not name.startswith(("_", "model_"))):
        member = getattr(kind, name, None)
        yield f"{path}.{name}" + (_arguments(member) if callable(member) else "")


def _python():
    for package in map(import_module, PACKAGES):
        for name in package.__all__:
            path, value = f"python {package.__name__}.{name}", getattr(package, name)
            if inspect.isclass(value):
                yield from _class(path, value)
            else:
                yield path + (_arguments(value) if callable(value) else "")


def _commands(path, command):
    for name, inner in getattr(command, "commands", {}).items():
        if not inner.hidden:
            yield from _commands(f"{path} {name}", inner)
    spellings = [word for parameter in command.params for word in parameter.opts + parameter.secondary_opts]
    options = [word for word in spellings if word.startswith("-")]
    yield f"{path} {' '.join(sorted(options))}".rstrip()


def _keys(path, model):
    yield f"{path}: {' '.join(sorted(field.alias or key for key, field in model.model_fields.items()))}"
    for key, field in model.model_fields.items():
        for inner in tables_in(field.annotation):
            yield from _keys(f"{path}.{key}", inner)


def surface():
    files = [
        line for name, models in FILES.items() for kind in models for line in _keys(f"keys {name}", kind)
    ]
    examples = [f"example {name}" for name in example_names()]
    return sorted({*_python(), *_commands("moorcast", typer.main.get_command(app)), *files, *examples})


if __name__ == "__main__":
    print(*surface(), sep="\n")
