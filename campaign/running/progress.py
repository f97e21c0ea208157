"""How far a campaign has come, and showing it on standard error."""

import sys
import time
from collections import deque
from dataclasses import dataclass, field
from typing import NamedTuple

from rich.console import Console, Group
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.text import Text

_RATE_WINDOW = 60.0
_FIRST_LINE_GAP, _LONGEST_LINE_GAP = 5.0, 60.0


class _Mark(NamedTuple):
    """The totals when a result came. `offered` is the time that connected cores could have worked."""

    time: float
    simulated: int
    worked: float
    offered: float


@dataclass
class Progress:
    """`done` counts stored simulations too. `waiting` says why nothing is being simulated, if it is not.

    `worked` is the wall time of all this run's results so far, and `last_result` when the last one came.
    """

    stage: str = ""
    asked: int = 0
    done: int = 0
    failed: int = 0
    planned: int | None = None
    waiting: str = ""
    cores: int = 0
    worked: float = 0.0
    last_result: float | None = None
    _simulated: int = 0
    _starts: dict[str, int] = field(default_factory=dict)
    _marks: deque[_Mark] = field(default_factory=deque)

    def begin(self, stage: str) -> None:
        self.stage = stage
        self._starts.setdefault(stage, self.asked)

    def stages(self) -> list[tuple[str, int, int]]:
        """Each stage so far, with its simulations done and asked for."""
        ends = [*self._starts.values(), self.asked][1:]
        return [
            (name, min(self.done, end) - start, end - start)
            for (name, start), end in zip(self._starts.items(), ends, strict=True)
            if end > start
        ]

    def advance(self, simulated: int, now: float) -> None:
        """Count new simulations. Time spent waiting for workers is left out of the rate."""
        self.done += simulated
        self._simulated += simulated
        if simulated:
            self.last_result = now
        if self.waiting:
            self._marks.clear()
        elif simulated:
            last = self._marks[-1] if self._marks else _Mark(now, 0, 0.0, 0.0)
            offered = last.offered + self.cores * (now - last.time)
            self._marks.append(_Mark(now, self._simulated, self.worked, offered))
        while len(self._marks) > 2 * max(self.cores, 1) + 1 and now - self._marks[1].time > _RATE_WINDOW:
            self._marks.popleft()

    @property
    def rate(self) -> float | None:
        """Simulations per second, over about the last minute."""
        if not self._marks:
            return None
        first, last = self._marks[0], self._marks[-1]
        return (last.simulated - first.simulated) / span if (span := last.time - first.time) >= 1 else None

    @property
    def busy(self) -> float | None:
        """The share of the workers' time that went into simulations, over the same period as `rate`."""
        if self.rate is None:
            return None
        first, last = self._marks[0], self._marks[-1]
        offered = last.offered - first.offered
        return min(1.0, (last.worked - first.worked) / offered) if offered else None

    @property
    def time_left(self) -> float | None:
        return max(self.planned - self.done, 0) / self.rate if self.planned and self.rate else None

    def __str__(self) -> str:
        parts = [f"{self.done:,}" + (f" of {self.planned:,}" if self.planned else "") + " simulations"]
        if self.failed:
            parts.append(f"{self.failed:,} FAILED")
        if self.waiting:
            parts.append(self.waiting)
        elif self.rate is not None:
            pace = f"{self.rate:,.1f} a second" if self.rate >= 0.1 else f"{3600 * self.rate:.1f} an hour"
            parts.append(f"{pace} on {self.cores} core{'s' * (self.cores != 1)}")
            if self.time_left is not None:
                parts.append(f"{duration(self.time_left)} left")
        return (f"{self.stage}: " if self.stage else "") + ", ".join(parts)


def duration(seconds: float) -> str:
    minutes, whole = divmod(round(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    if hours:
        return f"{hours} h {minutes:02} min"
    return f"{minutes} min {whole:02} s" if minutes else f"{whole} s"


class Display:
    """A bar on a terminal. Anywhere else plain lines, at each change of stage and ever more rarely."""

    def __init__(self, shown: bool) -> None:
        self._console = Console(stderr=True, quiet=not shown, markup=False, emoji=False, highlight=False)
        self._on_terminal = shown and sys.stderr.isatty() and not self._console.is_dumb_terminal
        self._live: Live | None = None
        self._last: tuple[str, str] | None = None
        self._due, self._gap = 0.0, _FIRST_LINE_GAP

    def say(self, text: str) -> None:
        self._console.print(text, soft_wrap=True)

    def show(self, progress: Progress) -> None:
        if self._on_terminal:
            self._draw(progress)
        elif (state := (progress.stage, progress.waiting)) != self._last or time.monotonic() >= self._due:
            self.say(str(progress))
            self._last, self._due = state, time.monotonic() + self._gap
            self._gap = min(1.3 * self._gap, _LONGEST_LINE_GAP)

    def close(self) -> None:
        if self._live:
            self._live.stop()
            self._live = None

    def _draw(self, progress: Progress) -> None:
        if self._live is None:
            self._live = Live(console=self._console, transient=True, redirect_stdout=False)
            self._live.start()
        bar = ProgressBar(progress.planned, progress.done, width=60, pulse=bool(progress.waiting))
        self._live.update(Group(Text(str(progress)), bar))
