"""A scatter table of Hs and wave period, read and checked."""

import math
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from uq.metocean.parts import Floats
from uq.metocean.periods import steepness
from uq.metocean.tables.classes import Classes, Labels, find_classes
from uq.metocean.tables.headings import DIRECTION, HEIGHT, PERIODS, mentions, periods_in
from uq.metocean.tables.scatter_layouts import Axis, Layout, find_layout
from uq.reading import InputError, read_bytes
from uq.reading.grid import parse_grid
from uq.reading.units import unit_factor

_HIGHEST_HS, _LONGEST_PERIOD = 30.0, 40.0
_BREAKING = 1 / 7
_LINES_TO_RECOGNISE = 150
_GUESSES = {"centre": "middles", "lower": "lower limits", "upper": "upper limits"}


@dataclass(frozen=True, eq=False)
class Scatter:
    """The share of the time in each class of Hs (rows, m) and period (columns, s).

    `hs_shares` are the printed sums where `has_sums`, since those are rounded less than their cells together.
    `step` is the share of the time that the last printed digit stands for.
    """

    source: str
    hs: Classes
    periods: Classes
    period: str
    shares: Floats
    hs_shares: Floats
    has_sums: bool
    step: float
    warnings: tuple[str, ...]

    def exceedance(self) -> Floats:
        """The share of the time above the lower edge of each class of Hs."""
        return np.cumsum(self.hs_shares[::-1])[::-1]


def is_scatter_table(path: str | Path) -> bool:
    """Whether a file is laid out as a scatter table of Hs, even if it is a faulty one."""
    try:
        grid = parse_grid(read_bytes(path), str(path), _LINES_TO_RECOGNISE)
        layout = find_layout(grid)
    except InputError:
        return False
    return layout is not None and (layout.hs_is_first or bool(mentions(layout.title, HEIGHT)))


def read_scatter(path: str | Path, period: str | None = None, labels: Labels | None = None) -> Scatter:
    """`period` and `labels` say what the table does not: which period it has, and what one number means."""
    source = str(path)
    layout = find_layout(parse_grid(read_bytes(path), source))
    if layout is None:
        raise InputError(
            f"{source} is not a scatter table. That has classes of Hs down one side and of period along the "
            "other, or the columns Hs, Tp and count. For records with times, leave out --years."
        )
    if not layout.amounts.any():
        raise InputError(f"{source}: every class is empty.")
    _refuse_other_quantities(layout, period, source)
    metres = _metres(layout)
    if not (layout.hs_is_first or _hs_runs_down(layout, metres)):
        layout = Layout(layout.axes[::-1], layout.amounts.T, layout.title)
    heights, periods = layout.axes
    named = [axis.meaning if layout.hs_is_first else None for axis in layout.axes]
    hs = find_classes(heights.labels, labels or named[0], f"{source}: Hs")
    hs = Classes(hs.edges * metres, hs.of_label, hs.guessed)
    seconds = find_classes(periods.labels, labels or named[1], f"{source}: the period")
    amounts = np.zeros((len(hs.edges) - 1, len(seconds.edges) - 1))
    np.add.at(amounts, np.ix_(hs.of_label, seconds.of_label), layout.amounts)
    _check(amounts, hs, seconds, source)

    step = _last_digit(amounts) / amounts.sum()
    shares, warnings = amounts / amounts.sum(), _warnings(layout, hs, seconds, source)
    sums = _printed_sums(heights, hs, shares, step, warnings)
    hs_shares = shares.sum(axis=1) if sums is None else sums
    kind = period or _period_of(layout, source)
    return Scatter(source, hs, seconds, kind, shares, hs_shares, sums is not None, step, tuple(warnings))


def _headings(layout: Layout) -> str:
    return f"{layout.axes[0].heading} {layout.axes[1].heading}"


def _refuse_other_quantities(layout: Layout, period: str | None, source: str) -> None:
    text = f"{layout.title} {_headings(layout)}"
    other = mentions(_headings(layout) if periods_in(text) else text, f"wind|current|h ?max|{DIRECTION}")
    if other and period is None and not (mentions(_headings(layout), HEIGHT) and periods_in(text)):
        raise InputError(
            f"{source} is headed {other[0]!r}. Only a table of Hs and wave period can be fitted."
        )


def _period_of(layout: Layout, source: str) -> str:
    for text in (_headings(layout), layout.title):
        if len(found := periods_in(text)) == 1:
            return found[0]
    raise InputError(
        f"{source} does not say which wave period it holds, and they differ by up to 40 %. Give --period "
        f"{', '.join(PERIODS)}: the peak, zero-crossing, energy or mean period."
    )


def _metres(layout: Layout) -> float:
    """The factor from the unit of Hs. A title counts only where the unit follows the name of Hs."""
    found = re.finditer(rf"(?:{HEIGHT}|height)\W*(?:in\s+)?(?P<unit>[a-z]+)", layout.title.lower())
    after = [one["unit"] for one in found]
    for written in (*re.findall(r"[a-z]+", _headings(layout).lower()), *after):
        if factor := unit_factor(written, "m"):
            return factor
    return 1.0


def _hs_runs_down(layout: Layout, metres: float) -> bool:
    """The mean period in seconds is well above the mean Hs in metres, whichever way the corner is written."""
    down, across = (
        np.average([max(label.low, 0.0) for label in axis.labels], weights=layout.amounts.sum(axis=1 - side))
        for side, axis in enumerate(layout.axes)
    )
    if metres == 1:
        return bool(down < across)
    corner = _headings(layout)
    height, period = mentions(corner, HEIGHT), mentions(corner, "|".join([*PERIODS.values(), "period"]))
    return height.start() < period.start() if height and period else period is None


def _check(amounts: Floats, hs: Classes, periods: Classes, source: str) -> None:
    rows, columns = amounts.sum(axis=1), amounts.sum(axis=0)
    highest, longest = hs.edges[:-1][rows > 0].max(), periods.edges[:-1][columns > 0].max()
    longer = np.minimum(periods.edges[1:], 1e3)
    too_steep = amounts[steepness(hs.edges[:-1, None], longer) > _BREAKING].sum() / amounts.sum()
    if highest > _HIGHEST_HS or longest > _LONGEST_PERIOD or too_steep > 0.02:
        raise InputError(
            f"{source} holds impossible seas: Hs reaches {highest:g} m and the period {longest:g} s, and "
            f"{too_steep:.0%} of the seas are steeper than waves can be. Check that it is a table of Hs and "
            "period, and give a unit other than metres in the header, as in Hs (ft)."
        )
    if np.count_nonzero(rows) < 3:
        raise InputError(
            f"{source}: only {np.count_nonzero(rows)} classes of Hs hold any time. A fit needs 3."
        )
    filled = rows[rows > 0]
    if filled[-1] > 0.9 * filled.max() or (len(filled) > 4 and np.ptp(filled[:-1]) < 0.03 * filled.max()):
        raise InputError(
            f"{source}: the high classes of Hs hold as much as the fullest. Give the time in each class, not "
            "a cumulative sum, a share of its row or another quantity."
        )


def _last_digit(amounts: Floats) -> float:
    """The value of the last digit. It comes from the numbers, since spreadsheets add and drop zeros."""
    for digits in range(12):
        scaled = amounts * 10.0**digits
        if np.allclose(scaled, np.round(scaled), rtol=1e-9, atol=0):
            return 10.0**-digits
    return 0.0


def _printed_sums(axis: Axis, hs: Classes, shares: Floats, step: float, warnings: list[str]) -> Floats | None:
    if axis.totals is None or not axis.totals.any():
        return None
    sums = np.bincount(hs.of_label, axis.totals / axis.totals.sum(), len(shares))
    own_step, added = _last_digit(axis.totals) / axis.totals.sum(), shares.sum(axis=1)
    allowed = math.sqrt(shares.shape[1]) * step + own_step + 0.02 * added
    for row in np.flatnonzero(np.abs(sums - added) > allowed)[:1]:
        warnings.append(
            f"The cells of Hs from {hs.edges[row]:g} m add up to {100 * added[row]:.3g} % of the time, but "
            f"their printed sum is {100 * sums[row]:.3g} %. The cells are used. Check that row for a "
            "typing error."
        )
        return None
    return np.asarray(sums, dtype=float) if own_step < 2 * step else None


def _warnings(layout: Layout, hs: Classes, periods: Classes, source: str) -> list[str]:
    warnings = [
        f"The labels of {name} are single numbers, taken as the {_GUESSES[classes.guessed]} of their "
        "classes. If they are not, give --labels lower, centre or upper."
        for name, classes in (("Hs", hs), ("the period", periods))
        if classes.guessed
    ]
    if layout.merged:
        warnings.append(
            f"{source}: rows with the same Hs and period are added together, so the climate does not use "
            f"{', '.join(map(repr, layout.merged))}."
        )
    return warnings
