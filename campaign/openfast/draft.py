"""A study file in the making: its tables with their comments, its input files, and what it lacks."""

import re
import textwrap
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import tomli_w

_WIDTH = 108
_BARE_KEY = re.compile(r"[A-Za-z0-9_-]+")


@dataclass
class Draft:
    files: dict[Path, bytes] = field(default_factory=dict)
    left_out: list[str] = field(default_factory=list)
    to_give: list[str] = field(default_factory=list)
    _lines: list[str] = field(default_factory=list)

    def table(self, name: str, comment: str = "") -> None:
        self._lines += ["", *_commented(comment), f"[{name}]"]

    def comment(self, text: str) -> None:
        self._lines += _commented(text)

    def blank(self) -> None:
        self._lines.append("")

    def set(self, key: str, value: object, comment: str = "") -> None:
        line, note = f"{key} = {_toml(value)}", _printable(comment)
        if note and ("\n" in line or len(line) + len(note) + 4 > _WIDTH):
            self._lines += [*_commented(note), line]
        else:
            self._lines.append(f"{line}  # {note}" if note else line)

    def text(self, title: str) -> str:
        heading = [
            *_commented(title),
            *_listed("You must still give:", self.to_give),
            *_listed("Left out of the model:", self.left_out),
        ]
        return "\n".join([*heading, "", *self._lines, ""])


def toml_key(name: str) -> str:
    return name if _BARE_KEY.fullmatch(name) else _toml(name)


def _toml(value: object) -> str:
    if isinstance(value, str | bool):
        return tomli_w.dumps({"a": value}).removeprefix("a = ").rstrip("\n")
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {_toml(item)}" for key, item in value.items()) + "}"
    if not isinstance(value, list | tuple | np.ndarray):
        return f"{np.float64(value) + 0.0:.8g}"  # type: ignore[arg-type]
    items = [_toml(item) for item in value]
    if any(item.startswith("[") for item in items):
        return "[\n" + "".join(f"    {item},\n" for item in items) + "]"
    rows = textwrap.wrap(", ".join(items), _WIDTH - 24, break_on_hyphens=False)
    return f"[{''.join(rows)}]" if len(rows) < 2 else "[\n" + "".join(f"    {row}\n" for row in rows) + "]"


def _printable(text: str) -> str:
    """A name from the model must not be able to end its comment."""
    return "".join(character if character.isprintable() else " " for character in text)


def _commented(text: str, first: str = "# ", later: str = "# ") -> list[str]:
    return textwrap.wrap(
        _printable(text), _WIDTH, initial_indent=first, subsequent_indent=later, break_on_hyphens=False
    )


def _listed(title: str, items: Iterable[str]) -> list[str]:
    return ["#", f"# {title}", *(line for item in items for line in _commented(item, "# - ", "#   "))]
