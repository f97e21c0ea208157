"""The keys that a search may vary, and the values that each may take."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from solvers.arrays import Floats
from uq.reading import InputError

MOST_KEYS = 4
_MOST_STEPS = 1000
_FIXED = ("method", "reliability", "simulation", "climate", "format", "name")

Design = dict[str, float]
Ranges = Iterable[str] | Mapping[str, str | Sequence[float]]


@dataclass(frozen=True)
class Range:
    """`steps` are a catalogue's values, if the key is limited to those. A place runs from 0 to 1."""

    key: str
    low: float
    high: float
    steps: tuple[float, ...] = ()

    def place(self, value: float | Floats) -> Floats:
        """Logarithmic where it can be, since loads and strengths are near to powers of a size."""
        if self.low > 0:
            return np.asarray(np.log(np.divide(value, self.low)) / math.log(self.high / self.low))
        return np.asarray((value - self.low) / (self.high - self.low))

    def value(self, place: float) -> float:
        """The allowed value nearest to a place."""
        if self.steps:
            return self.steps[int(np.abs(self.place(np.array(self.steps)) - place).argmin())]
        exact = self.low * (self.high / self.low) ** place if self.low > 0 else self.low + place * self.span
        digits = max(
            3 - math.floor(math.log10(self.span)),
            0 if self.low <= 0 else 3 - math.floor(math.log10(self.low)),
        )
        return min(max(round(float(exact), digits), self.low), self.high)

    @property
    def span(self) -> float:
        return self.high - self.low

    def beside(self, value: float, distance: float) -> list[float]:
        """Up to two other values, about this far from one, the larger first."""
        place = float(self.place(value))
        found = [self.value(min(place + distance, 1)), self.value(max(place - distance, 0))]
        if self.steps:
            at = self.steps.index(value)
            found = [
                max(found[0], self.steps[min(at + 1, len(self.steps) - 1)]),
                min(found[1], self.steps[max(at - 1, 0)]),
            ]
        return [one for one in found if abs(self.place(one) - place) > (0 if self.steps else distance / 4)]


def read_ranges(given: Ranges) -> list[Range]:
    pairs = given.items() if isinstance(given, Mapping) else [text.partition("=")[::2] for text in given]
    ranges = [_range(key.strip(), values) for key, values in pairs]
    if not 1 <= len(ranges) <= MOST_KEYS:
        raise InputError(
            f"Give --vary for 1 to {MOST_KEYS} keys, as in --vary line_types.chain.size=0.1:0.2."
        )
    if len({one.key for one in ranges}) < len(ranges):
        raise InputError("--vary names one key twice. Give each key one range.")
    return ranges


def _range(key: str, given: str | Sequence[float]) -> Range:
    text = (
        given if isinstance(given, str) else (":" if isinstance(given, tuple) else ",").join(map(str, given))
    )
    where = f"--vary {key}={text}"
    if key.partition(".")[0] in _FIXED:
        raise InputError(f"{where}: that key is no part of a design. Vary a size, a length or a position.")
    try:
        numbers = [float(part) for part in text.split(":" if ":" in text else ",")]
    except ValueError:
        numbers = []
    if len(numbers) < 2 or not np.isfinite(numbers).all() or (":" in text and len(numbers) > 3):
        raise InputError(
            f"{where}: write LOW:HIGH, LOW:HIGH:STEP or a list such as 0.12,0.13,0.15, with decimal points."
        )
    if ":" not in text:
        steps = tuple(sorted(set(numbers)))
        numbers = [steps[0], steps[-1]]
    else:
        steps = ()
    low, high, *step = numbers
    if low >= high:
        raise InputError(f"{where}: the range must run from a lower value to a higher one.")
    if step:
        if not (high - low) / _MOST_STEPS <= step[0] <= high - low:
            raise InputError(f"{where}: the step must divide the range into 1 to {_MOST_STEPS:,} parts.")
        count = math.floor((high - low) / step[0] + 1e-9) + 1
        steps = tuple(float(f"{low + i * step[0]:.10g}") for i in range(count))
    return Range(key, low, steps[-1] if steps else high, steps)
