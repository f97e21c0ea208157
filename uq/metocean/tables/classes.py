"""The classes of a scatter table, from their labels as people print them."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from uq.metocean.parts import Floats
from uq.reading import InputError

Labels = Literal["centre", "lower", "upper"]

_NUMBER = r"(?:\d+(?:[.,]\d+)?|[.,]\d+)(?:e[-+]?\d\d?)?"
_SUM = re.compile(rf"\s*(?:\|\s*({_NUMBER})\s*%?|\(\s*({_NUMBER})\s*%\s*\))\s*$")
_BRACKETED = re.compile(r"^[\[(\]]\s*([\d.]+)\s*,\s*([\d.]+|inf)\s*[\])\[]")
_WORDS = re.compile(r"(?<![a-z])(hm0|tm?0[12]|hs|t[pze]?|h|m|s|secs?|ft|and|or)(?![a-z])")
_SIGNS = {
    "[\u2010-\u2015\u2212~]|\\.\\.+|(?<![a-z])to(?![a-z])": "-",
    "\u2264|under|below|less( than)?": "<",
    "\u2265|over|above|more( than)?": ">",
    "inf|\u221e": "+",
}


class Label(NamedTuple):
    """The limits of a class. A single number has both equal; a limit that is not printed is infinite.

    `total` is the text of the class's sum, where the label holds one.
    """

    low: float
    high: float
    total: str = ""


@dataclass(frozen=True, eq=False)
class Classes:
    """Rising `edges`, of which the last may be infinite, and the class that each label stands for."""

    edges: Floats
    of_label: NDArray[np.intp]
    guessed: Labels | None = None

    def middles(self) -> Floats:
        """An open class is taken to be as wide as the one below it."""
        widths = np.diff(self.edges)
        return np.asarray(self.edges[:-1] + np.where(np.isinf(widths), np.roll(widths, 1), widths) / 2)


def parse_label(cell: str) -> Label | None:
    """Read 1.5, 1-2, 1 to 2 m, [1, 2), 1 <= Hs < 2, < 1, > 9, 9+ or 1-2 | 35.4%."""
    text, total = cell.lower()[:60], ""
    if found := _SUM.search(text):
        text, total = text[: found.start()], found[1] or found[2]
    if re.search(r"\d[.,]\d+[.,]\d", text) and not _BRACKETED.match(text):
        return None  # a date
    text = _BRACKETED.sub(r"\1-\2", text)
    for spelling, sign in _SIGNS.items():
        text = re.sub(spelling, sign, text)
    text = _WORDS.sub("", text)
    numbers = [float(number.replace(",", ".")) for number in re.findall(_NUMBER, text)]
    form = re.sub(r"[\s=\[\]()]", "", re.sub(_NUMBER, "N", text))
    if re.fullmatch(r">?N[-<;_]*N", form) and numbers[0] < numbers[1]:
        return Label(numbers[0], numbers[1], total)
    if form in ("<N", "-<N"):
        return Label(-math.inf, numbers[0], total)
    if re.fullmatch(r">N|N[-+<>;]+", form):
        return Label(numbers[0], math.inf, total)
    return Label(numbers[0], numbers[0], total) if form == "N" else None


def joined_labels(lists: Sequence[Sequence[Label | None]]) -> list[Label | None]:
    """One label for each class, from columns such as `from`, `to` and `mid`, or an index and a range."""
    for labels in lists:
        if sum(one is not None and one.low < one.high for one in labels) > len(labels) / 2:
            return list(labels)
    for lows, highs in combinations(lists, 2):
        if limits := _as_limits(lows, highs) or _as_limits(highs, lows):
            return limits
    return list(max(reversed(lists), key=lambda labels: sum(one is not None for one in labels)))


def _as_limits(lows: Sequence[Label | None], highs: Sequence[Label | None]) -> list[Label | None] | None:
    """The ranges, if most upper limits are the lower limit of another class, or just short of it."""
    pairs = [
        Label(low.low if low else -math.inf, high.high if high else math.inf) if low or high else None
        for low, high in zip(lows, highs, strict=True)
    ]
    ranges = sorted({one for one in pairs if one})
    if len(ranges) < 3 or any(one.low >= one.high for one in ranges):
        return None
    low, high = np.array([one[:2] for one in ranges]).T
    gaps = low[1:] - high[:-1]
    return pairs if np.mean((gaps >= 0) & (gaps <= 0.26 * (high - low)[:-1])) > 0.6 else None


def find_classes(labels: Sequence[Label], meaning: Labels | None, what: str) -> Classes:
    """`meaning` says what a single number stands for, if the user did. `what` begins an error."""
    limits, of_label = np.unique([label[:2] for label in labels], axis=0, return_inverse=True)
    low, high = limits.T
    if len(limits) < 3:
        raise InputError(f"{what} has {len(limits)} classes, and a fit needs at least 3.")
    if np.isinf(high).sum() > 1:
        raise InputError(f"{what} has several classes without an upper limit. Give the time in each class.")
    guessed = None
    if np.isinf(low).sum() > 1:
        low = np.where(np.isinf(low), np.r_[0.0, high[:-1]], low)
    elif (low == high).sum() > len(low) / 2:
        low, high, guessed = _about_numbers(low, high, meaning)
    edges, index = _edges(np.maximum(low, 0.0), high, what)
    return Classes(edges, index[of_label.ravel()], guessed)


def _about_numbers(low: Floats, high: Floats, meaning: Labels | None) -> tuple[Floats, Floats, Labels | None]:
    """The limits of classes that are labelled by one number, and the meaning if it had to be guessed."""
    single = low == high
    values = low[single]
    gaps = np.diff(values)
    # A gap of several usual widths is a run of empty classes that the table leaves out.
    usual = np.median(gaps)
    even = (
        np.allclose(gaps / gaps.min(), np.round(gaps / gaps.min()), atol=0.02) and usual < 1.02 * gaps.min()
    )
    gaps = np.where(even & (gaps > 1.5 * usual), usual, gaps)
    below, above = np.r_[gaps[0], gaps], np.r_[gaps, gaps[-1]]
    guessed: Labels | None = None
    if meaning is None:
        meaning = "lower" if values[0] == 0 else "centre"
        guessed = None if abs(values[0] / gaps[0] % 1 - 0.5) < 0.02 else meaning
    back = {"lower": 0.0, "centre": 0.5, "upper": 1.0}[meaning]
    low, high = low.copy(), high.copy()
    low[single], high[single] = values - back * below, values + (1 - back) * above
    # An open class at either end takes whatever the others leave.
    high[0] = high[0] if single[0] else low[1]
    low[-1] = low[-1] if single[-1] else high[-2]
    return low.round(6), high.round(6), guessed


def _edges(low: Floats, high: Floats, what: str) -> tuple[Floats, NDArray[np.intp]]:
    """A narrow gap, as between 0.5-0.9 and 1.0-1.4, is closed. A wide one becomes an empty class."""
    edges, index = [low[0]], []
    for start, end in zip(low, high, strict=True):
        gap = start - edges[-1]
        if gap < -1e-6 or end <= start:
            raise InputError(f"{what} has classes that overlap at {start:g}. Correct their labels.")
        if len(edges) > 1 and gap > 0.3 * min(end - start, edges[-1] - edges[-2]):
            edges.append(start)
        else:
            edges[-1] += gap / 2
        index.append(len(edges) - 1)
        edges.append(end)
    return np.array(edges), np.array(index, dtype=np.intp)
