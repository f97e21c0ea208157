"""Turning exceptions and warnings into plain messages and exit codes."""

import io
import os
import sys
import traceback
import warnings
from collections.abc import Callable

from campaign.output.terminal import note, one_command, warn
from uq.reading import InputError, ModelWarning

FAILED = 1
BAD_INPUT = 2
INTERRUPTED = 130

_PACKAGES = ("campaign", "deploy", "solvers", "uq")
_BAD_INPUT_ERRORS = (InputError, FileNotFoundError, IsADirectoryError, NotADirectoryError, FileExistsError)


def run_guarded(command: Callable[[], object]) -> int:
    """Run `command`, show each warning once and any failure without a traceback, and return the exit code."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A name that the terminal's code page lacks must not cost the user the result.
        sys.stdout.reconfigure(errors="backslashreplace")
    with one_command(), warnings.catch_warnings(action="always", category=ModelWarning):
        warnings.showwarning = _show_warning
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
            return BAD_INPUT if isinstance(error, _BAD_INPUT_ERRORS) else FAILED
    return 0


def _show_warning(message: object, *_: object, **__: object) -> None:
    warn(str(message))


def _describe(error: Exception) -> str:
    if any(kind.__module__.split(".")[0] in _PACKAGES for kind in type(error).__mro__):
        return str(error)
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror}."
    if isinstance(error, MemoryError):
        return "the machine ran out of memory."
    return (
        f"unexpected {type(error).__name__}: {error}\n"
        "This is a fault in moorcast. Set MOORCAST_DEBUG=1 to see where it arose, and please report it."
    )
