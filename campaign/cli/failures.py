"""Turning exceptions and warnings into plain messages and exit codes."""

import io
import os
import sys
import traceback
import warnings
from collections.abc import Callable

from campaign.output.terminal import note, warn

FAILED = 1
BAD_INPUT = 2
INTERRUPTED = 130

_PACKAGES = ("campaign", "deploy", "solvers", "uq")
_BAD_PATH = (FileNotFoundError, IsADirectoryError, NotADirectoryError, FileExistsError)


def run_guarded(command: Callable[[], object]) -> int:
    """Run `command`, show each warning once and any failure without a traceback, and return the exit code."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A name that the terminal's code page lacks must not cost the user the result.
        sys.stdout.reconfigure(errors="backslashreplace")
    with warnings.catch_warnings():
        warnings.showwarning = _warning_printer()
        try:
            command()
        except SystemExit as stop:
            return stop.code if isinstance(stop.code, int) else 0 if stop.code is None else FAILED
        except KeyboardInterrupt:
            return INTERRUPTED
        except Exception as error:
            if os.environ.get("MOORCAST_DEBUG"):
                traceback.print_exc()
            note(f"Error: {_describe(error)}", style="bold red")
            return BAD_INPUT if _is_bad_input(error) else FAILED
    return 0


def _warning_printer() -> Callable[..., None]:
    shown: set[str] = set()

    def show(message: object, *_: object, **__: object) -> None:
        if str(message) not in shown:
            shown.add(str(message))
            warn(str(message))

    return show


def _own_classes(error: Exception) -> set[str]:
    # By name, so that reporting an error never imports a package that the command did not need.
    return {kind.__name__ for kind in type(error).__mro__ if kind.__module__.split(".")[0] in _PACKAGES}


def _is_bad_input(error: Exception) -> bool:
    return "InputError" in _own_classes(error) or isinstance(error, _BAD_PATH)


def _describe(error: Exception) -> str:
    if _own_classes(error):
        return str(error)
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror}."
    if isinstance(error, MemoryError):
        return "the machine ran out of memory."
    return (
        f"unexpected {type(error).__name__}: {error}\n"
        "This is a fault in moorcast. Set MOORCAST_DEBUG=1 to see where it arose, and please report it."
    )
