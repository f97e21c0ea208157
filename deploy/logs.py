"""Log files: keeping Dask's messages off the terminal, and quoting the end of a log in an error."""

import logging
import os
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

_LOGGERS = ("distributed", "distributed.client", "bokeh", "tornado", "tornado.application")
_TAIL_BYTES = 4000
_TAIL_LINES = 15


@contextmanager
def dask_logs_to(path: Path) -> Iterator[None]:
    """Send Dask's log to a file. Lost workers are routine here, and Dask reports each one at length."""
    loggers = [logging.getLogger(name) for name in _LOGGERS]
    before = [(logger.handlers, logger.propagate) for logger in loggers]
    with closing(_BestEffortFile(path, "a", encoding="utf-8", delay=True)) as handler:
        handler.setFormatter(logging.Formatter("%(asctime)s %(name)s %(levelname)s %(message)s"))
        handler.setLevel(logging.WARNING)
        # A pool tests the connection before it starts workers, which Dask reports as a failed handshake.
        handler.addFilter(lambda record: "EOF occurred in violation" not in record.getMessage())
        for logger in loggers:
            logger.handlers, logger.propagate = [handler], False
        try:
            yield
        finally:
            for logger, (handlers, propagate) in zip(loggers, before, strict=True):
                if logger.handlers == [handler]:
                    logger.handlers, logger.propagate = handlers, propagate


class _BestEffortFile(logging.FileHandler):
    """A full disk or a deleted folder must not raise inside the scheduler."""

    def emit(self, record: logging.LogRecord) -> None:
        try:
            super().emit(record)
        except OSError:
            self.setLevel(logging.CRITICAL + 1)


def quote_tail(path: Path) -> str:
    """The last lines of a log under its name, or nothing if it is missing or empty."""
    try:
        with path.open("rb") as file:
            file.seek(max(0, file.seek(0, os.SEEK_END) - _TAIL_BYTES))
            lines = file.read().decode(errors="replace").strip().splitlines()
    except OSError:
        return ""
    return "\n  ".join([f"The end of {path}:", *lines[-_TAIL_LINES:]]) if lines else ""
