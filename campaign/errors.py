"""Errors that the command line shows without a traceback."""

from collections.abc import Iterator
from contextlib import contextmanager

from uq.reading import InputError as InputError


class CampaignError(RuntimeError):
    """A failure other than bad input that the user can act on. The command line exits with code 1."""


@contextmanager
def errors_located_in(origin: str) -> Iterator[None]:
    """Start the message of any InputError with `origin`, the file or key at fault, unless it does already."""
    try:
        yield
    except InputError as error:
        raise InputError(str(error) if str(error).startswith(origin) else f"{origin}: {error}") from None
