"""Stopping on a signal, but never in the middle of a write or of closing the cluster."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

_NAMES = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")  # Each platform lacks one of the last two.
_SIGNALS_TO_FORCE = 3


class Interrupts:
    """Turns Ctrl-C, a batch system's SIGTERM and a closed terminal alike into KeyboardInterrupt."""

    def __init__(self) -> None:
        self._received = 0
        self._raised = False
        self._depth = 0

    @contextmanager
    def installed(self) -> Iterator[None]:
        previous = {}
        if threading.current_thread() is threading.main_thread():
            for number in (getattr(signal, name) for name in _NAMES if hasattr(signal, name)):
                # Under nohup a hang-up stays ignored.
                if number == signal.SIGINT or signal.getsignal(number) == signal.SIG_DFL:
                    previous[number] = signal.signal(number, self._receive)
        try:
            yield
        except Exception as error:
            if self._received:  # Libraries wrap the interrupt, and Ctrl-C also kills the local workers.
                raise KeyboardInterrupt from error
            raise
        finally:
            for number, handler in previous.items():
                signal.signal(number, signal.SIG_DFL if handler is None else handler)

    @contextmanager
    def deferred(self) -> Iterator[None]:
        """Hold an interrupt back until the block ends, unless it is the third."""
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1
        if self._received and not self._raised and not self._depth:
            self._stop()

    def check(self) -> None:
        """Raise again if an interrupt was swallowed, as it is when it lands in a finaliser."""
        if self._received:
            self._stop()

    def _receive(self, number: int, frame: FrameType | None) -> None:
        self._received += 1
        if self._received >= _SIGNALS_TO_FORCE or not (self._depth or self._raised):
            self._stop()

    def _stop(self) -> None:
        self._raised = True
        raise KeyboardInterrupt
