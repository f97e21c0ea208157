"""Printing. Results go to standard output, all else to standard error, and no text is read as markup."""

import dataclasses
import json
import math
import os
import re
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, redirect_stdout
from enum import Enum
from typing import TYPE_CHECKING, Any, TextIO

if TYPE_CHECKING:
    from rich.console import Console

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_PIPE_WIDTH = 200
_reserved: list[TextIO] = []
_warned: list[str] = []


def console(stderr: bool = False) -> "Console":
    """A rich console that takes strings literally. Style with `rich.text.Text` or `style=`."""
    from rich.console import Console

    stream = sys.stderr if stderr else sys.stdout
    width = None if stream.isatty() else _PIPE_WIDTH
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False, width=width)


def say(text: str = "", style: str | None = None) -> None:
    """Print a line of the result."""
    console().print(printable(text), style=style, soft_wrap=True)


def note(text: str, style: str | None = None) -> None:
    """Print a line that is not part of the result, to standard error."""
    console(stderr=True).print(printable(text), style=style, soft_wrap=True)


def warn(text: str) -> None:
    """Show a warning, once in a command. It also goes into the command's JSON."""
    if text not in _warned:
        _warned.append(text)
        note(f"Warning: {text}", style="yellow")


@contextmanager
def one_command() -> Iterator[None]:
    """Keep a command's warnings from reaching the next command in this process."""
    try:
        yield
    finally:
        _warned.clear()


def printable(text: str) -> str:
    """Keep control characters in users' text from steering the terminal."""
    return _CONTROL.sub("?", text)


def print_table(title: str, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a table with its first column to the left. Floats get four significant digits."""
    from rich import box
    from rich.table import Table

    table = Table(box=box.SIMPLE_HEAD, show_edge=False)
    for index, column in enumerate(columns):
        table.add_column(printable(column), justify="right" if index else "left", overflow="fold")
    for row in rows:
        table.add_row(*map(_cell, row))
    say(title, style="bold")
    console().print(table)
    say()


def _cell(value: object) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "-"
    return format_float(value) if isinstance(value, float) else printable(str(value))


def format_float(value: float) -> str:
    """Four significant digits, or a whole number with thousands separators from 1,000 up to 1e9."""
    return f"{value:,.0f}" if 1e3 <= abs(value) < 1e9 else f"{value:.4g}"


def print_json(result: object) -> None:
    """Print a dataclass or a mapping as strict JSON, in which NaN and infinity are null.

    Its `warnings` are the result's own, and then all others that the command has shown.
    """
    stream, document = _reserved[-1] if _reserved else sys.stdout, plain(result)
    assert isinstance(document, dict)
    document["warnings"] = list(dict.fromkeys([*document.get("warnings", ()), *_warned]))
    print(json.dumps(document, indent=2, allow_nan=False), file=stream, flush=True)


def plain(value: Any) -> object:
    """The same value in the types of strict JSON."""
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return {field.name: plain(getattr(value, field.name)) for field in dataclasses.fields(value)}
    if isinstance(value, Enum):
        return value.name.lower()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return os.fspath(value) if isinstance(value, os.PathLike) else value


@contextmanager
def reserve_stdout() -> Iterator[None]:
    """Send all but `print_json` to standard error, also what child processes and C libraries print."""
    with ExitStack() as stack:
        stream = sys.stdout
        stream.flush()
        if stream is sys.__stdout__:
            stream = stack.enter_context(os.fdopen(os.dup(1), "w", encoding="utf-8"))
            os.dup2(2, 1)
            stack.callback(os.dup2, stream.fileno(), 1)
        _reserved.append(stream)
        stack.callback(_reserved.pop)
        with redirect_stdout(sys.stderr):
            yield
