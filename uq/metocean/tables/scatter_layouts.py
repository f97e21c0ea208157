"""Finding the labels and the amounts of a scatter table, whether it is wide or long."""

import re
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from uq.metocean.parts import Floats
from uq.metocean.tables.classes import Label, Labels, joined_labels, parse_label
from uq.metocean.tables.headings import HEIGHT, PERIODS, TOTAL, mentions, words
from uq.reading import InputError
from uq.reading.cells import is_missing
from uq.reading.grid import Grid, is_number

_HEAD = 100  # Rows searched for the header.
_AMOUNT = (
    r"counts?|n|no|num\w*|occ\w*|obs\w*|freq\w*|prob\w*|p|pct|per ?cent\w*|share|fraction|hours|hrs|weight|"
    r"value|duration|records|samples"
)
_SUMMARY = rf"{TOTAL}|cum\w*|acc\w*|exc\w*|mean|av\w*|min\w*|max\w*|st\w*|sd|median|per ?cent\w*|pct"
_MEANINGS: dict[Labels, str] = {
    "lower": r"low\w*|min\w*|from|start|left",
    "upper": r"up\w*|max\w*|to|high|end|right",
    "centre": r"cent\w*|mid\w*",
}
_ONE_TABLE = "Keep one table: that of the whole year and all directions."
_DATE = re.compile(r"\d+[-./ ]+[a-z]{3}|[a-z]{3}[-./ ]+\d|\d+([-./])\d+\1\d+", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Axis:
    """The labels along one side. `totals` are the printed sums, if there are any."""

    labels: list[Label]
    heading: str
    totals: Floats | None = None

    @property
    def meaning(self) -> Labels | None:
        """What the heading says that a single number stands for."""
        text = re.sub(r"zero.?up", "", self.heading, flags=re.IGNORECASE)
        found = [meaning for meaning, pattern in _MEANINGS.items() if mentions(text, pattern)]
        return found[0] if len(found) == 1 else None


@dataclass(frozen=True, eq=False)
class Layout:
    """`amounts` has a row for each label of the first axis, which is Hs if `hs_is_first`."""

    axes: tuple[Axis, Axis]
    amounts: Floats
    title: str
    hs_is_first: bool = False
    merged: tuple[str, ...] = ()


def find_layout(grid: Grid) -> Layout | None:
    """None if the file does not look like a scatter table at all."""
    for top in range(min(len(grid.rows) - 3, _HEAD)):
        if columns := _long_columns(grid.rows[top]):
            return _long(grid, top, *columns)
        if _has_labels_on_the_right(grid.rows[top]):
            return find_layout(
                replace(grid, rows=[cells[::-1] for cells in grid.rows[top:]], lines=grid.lines[top:])
            )
        header = _aligned_header(grid, top)
        classes = [cell for cell in header[1:] if parse_label(cell) or _DATE.match(cell)]
        if len(classes) >= 3 and len(classes) > len(header) / 2 and not any(map(is_number, classes)):
            for cell in filter(_DATE.match, classes):
                if not parse_label(cell):
                    raise _not_a_label(grid, top, cell)
        if run := _run_of_labels(header):
            # A row of amounts may rise or fall too, but has a class's label in its corner.
            corner = parse_label(header[0])
            return None if corner and corner.high else _wide(grid, top, header, run)
    return None


def _has_labels_on_the_right(header: list[str]) -> bool:
    return bool(parse_label(header[0]) and not parse_label(header[-1]) and mentions(header[-1], HEIGHT))


def _text(rows: list[list[str]]) -> str:
    return " ".join(
        cell for row in rows for cell in row if cell and not (is_number(cell) or parse_label(cell))
    )


def _amounts(grid: Grid, cells: list[tuple[int, str]]) -> Floats:
    """A blank is nothing. So is a trace, printed as * or <0.01, since the fit allows for rounding."""
    cells = [(row, "" if re.fullmatch(r"[*+]|<\s*[\d.,]+\s*%?", cell) else cell) for row, cell in cells]
    amounts = np.nan_to_num(grid.numbers(cells))
    for index in np.flatnonzero(amounts < 0)[:1]:
        row, cell = cells[index]
        raise InputError(f"{grid.place(row)}: {cell!r} is negative. Leave an empty class blank or 0.")
    return np.asarray(amounts)


def _not_a_label(grid: Grid, row: int, cell: str) -> InputError:
    cure = "Write it as 1.5, 1-2, <1 or >9."
    if _DATE.match(cell):
        cure = "A spreadsheet may have turned a range such as 1-2 into a date. Write it as 1.0-2.0."
    return InputError(f"{grid.place(row)}: {cell[:40]!r} is not the label of a class. {cure}")


def _require_width(grid: Grid, rows: list[int], width: int) -> None:
    for row in rows:
        if len(grid.rows[row]) != width:
            raise InputError(
                f"{grid.place(row)}: {len(grid.rows[row])} cells where the table has {width}. Between "
                "spaces, write an empty class as 0 and a label without spaces."
            )


def _long_columns(header: list[str]) -> tuple[list[int], list[int], int] | None:
    """The columns of Hs, of the period and of the amount."""
    periods = "|".join([*PERIODS.values(), "period", "t"])
    hs = [i for i, cell in enumerate(header) if mentions(cell, HEIGHT)]
    period = [i for i, cell in enumerate(header) if i not in hs and mentions(cell, periods)]
    amounts = [
        i
        for i, cell in enumerate(header)
        if i not in hs + period and (mentions(cell, _AMOUNT) or "%" in cell)
        if not mentions(cell, "cum\\w*|exc\\w*|case|id|bin|sector")
    ]
    if any(mentions(cell, "date|year|yy|yyyy|timestamp|datetime") and "per" not in cell for cell in header):
        return None
    amounts.sort(key=lambda i: words(header[i]) in ("no", "n", "number"))
    return (hs, period, amounts[0]) if hs and period and amounts else None


def _long(grid: Grid, top: int, hs: list[int], period: list[int], amount: int) -> Layout:
    header = grid.rows[top]
    rows = [
        row
        for row in range(top + 1, len(grid.rows))
        if any(map(is_number, grid.rows[row])) and not _is_summary(grid.rows[row], hs + period)
    ]
    _require_width(grid, rows, len(header))
    units = grid.rows[top + 1] if top + 1 not in rows and len(grid.rows[top + 1]) == len(header) else header
    axes, places = [], []
    for columns in (hs, period):
        labels = _row_labels(grid, rows, columns, repeat=True)
        distinct = {label: i for i, label in enumerate(sorted(set(labels)))}
        axes.append(Axis(list(distinct), " ".join(f"{header[i]} {units[i]}" for i in columns)))
        places.append([distinct[label] for label in labels])
    amounts = np.zeros([len(axis.labels) for axis in axes])
    np.add.at(amounts, tuple(places), _amounts(grid, [(row, grid.rows[row][amount]) for row in rows]))
    others = tuple(cell or "unnamed" for i, cell in enumerate(header) if i not in (*hs, *period, amount))
    repeated = len(set(zip(*places, strict=True))) < len(rows)
    if repeated and not others:
        raise InputError(f"{grid.source}: a pair of Hs and period stands in several rows. Keep one of them.")
    return Layout((axes[0], axes[1]), amounts, _text(grid.rows[:top]), True, others if repeated else ())


def _is_summary(cells: list[str], columns: list[int]) -> bool:
    labels = [cells[i] for i in columns if i < len(cells)]
    return any(mentions(cell, _SUMMARY) or cell == "%" for cell in labels if not parse_label(cell))


def _row_labels(grid: Grid, rows: list[int], columns: list[int], repeat: bool = False) -> list[Label]:
    """With `repeat`, a blank label is that of the row above, as a merged cell is saved."""
    texts = [[grid.rows[row][i] for row in rows] for i in columns]
    parsed = {cell: parse_label(cell) for cell in {cell for column in texts for cell in column}}
    labels: list[Label] = []
    joined = joined_labels([[parsed[cell] for cell in column] for column in texts])
    for row, label, *cells in zip(rows, joined, *texts, strict=True):
        if label is None and not (repeat and labels and not any(cells)):
            raise _not_a_label(grid, row, cells[-1])
        labels.append(label or labels[-1])
    return labels


def _aligned_header(grid: Grid, top: int) -> list[str]:
    """The header, with each label above its column, also where the corner has no cell or several."""
    header, below = grid.rows[top], grid.rows[top + 2]
    if not grid.spaced:
        lacks_corner = not header[-1] and below[-1] and parse_label(header[0])
        return ["", *header[:-1]] if lacks_corner else header
    extra = len(header) - len(below)
    return [" ".join(header[: extra + 1]), *header[extra + 1 :]] if extra >= 0 else [""] * -extra + header


def _run_of_labels(header: list[str]) -> list[int] | None:
    """The columns of the longest run of labels, if they rise or fall as classes do."""
    labels = [parse_label(cell) if i else None for i, cell in enumerate(header)]
    runs = [list(run) for has, run in groupby(range(len(header)), lambda i: bool(labels[i])) if has]
    run = max(runs, key=len, default=[])
    limits = [label[:2] for i in run if (label := labels[i])]
    in_order = sorted(set(limits)) in (limits, limits[::-1])
    return run if len(run) >= 3 and in_order else None


def _wide(grid: Grid, top: int, header: list[str], run: list[int]) -> Layout | None:
    beside = list(range(run[0]))
    numeric = [row for row in range(top + 1, len(grid.rows)) if any(map(is_number, grid.rows[row]))]
    labelled = [
        row for row in range(top + 1, len(grid.rows)) if any(map(parse_label, grid.rows[row][: run[0]]))
    ]
    if len(labelled) < 3 and not any(_DATE.match(cell) for row in numeric for cell in grid.rows[row][:1]):
        return None
    summaries = [row for row in numeric if _is_summary(grid.rows[row], beside) and row not in labelled]
    first = min(labelled, default=top + 1)
    limits = [row for row in range(top + 1, first) if _continues_header(grid, row, header, run)]
    _refuse_strays(
        grid, top, header, run, [row for row in numeric if row not in labelled + summaries + limits]
    )
    _require_width(grid, labelled, len(header))
    amounts = _amounts(grid, [(row, grid.rows[row][i]) for row in labelled for i in run])
    stacked = [header, *(_aligned_header(grid, row) for row in limits)]
    across = joined_labels([[parse_label(cells[i]) for i in run] for cells in stacked])
    down = _row_labels(grid, labelled, beside)
    if len(set(down)) < len(down):
        raise InputError(f"{grid.source} has several rows for one class. {_ONE_TABLE}")
    sums = [i for i in range(run[-1] + 1, len(header)) if mentions(header[i], TOTAL)]
    right = [(row, grid.rows[row][i]) for i in sums[:1] for row in labelled]
    ends = [
        row for row in summaries if mentions(_text([grid.rows[row]]), TOTAL) and len(grid.rows[row]) > run[-1]
    ]
    bottom = [(row, grid.rows[row][i]) for row in ends[:1] for i in run]
    corner = _text([cells[: run[0]] for cells in (header, *grid.rows[top + 1 : labelled[-1] + 1])])
    axes = _axis(grid, top, down, corner, right), _axis(grid, top, [one for one in across if one], "", bottom)
    return Layout(axes, amounts.reshape(len(labelled), len(run)), _text(grid.rows[:first]))


def _continues_header(grid: Grid, row: int, header: list[str], run: list[int]) -> bool:
    """Whether this row gives other limits of the header's classes, such as the upper ones."""
    if row + 2 >= len(grid.rows) or len(cells := _aligned_header(grid, row)) <= run[-1]:
        return False
    pairs = [(parse_label(header[i]), parse_label(cells[i])) for i in run[1:]]
    lows = np.array([(upper.low, lower.low) for upper, lower in pairs if upper and lower]).reshape(-1, 2)
    return len(lows) > 1 and bool(np.ptp(lows, axis=1).max() <= 1.01 * np.abs(np.diff(lows[:, 0])).max())


def _refuse_strays(grid: Grid, top: int, header: list[str], run: list[int], unlabelled: list[int]) -> None:
    """Refuse amounts that belong to no class, which would otherwise be left out without a word."""
    below = grid.rows[top + 1 :]
    for i, cell in enumerate(header):
        outside = i > run[-1] or (0 < i < run[0] and _DATE.match(cell))
        has_numbers = any(is_number(cells[i]) for cells in below if i < len(cells))
        if outside and has_numbers and re.search(r"\d", cell) and not mentions(cell, rf"{_SUMMARY}|p\d+"):
            raise _not_a_label(grid, top, cell)
    for row in unlabelled:
        cells = grid.rows[row]
        label = " ".join(cell for cell in cells[: run[0]] if not is_missing(cell))
        if cells[run[0] : run[-1] + 1] == header[run[0] : run[-1] + 1]:
            raise InputError(f"{grid.place(row)}: the header comes again. {_ONE_TABLE}")
        is_last = not any(parse_label(cell) for cells in grid.rows[row:] for cell in cells[: run[0]])
        fills_a_row = sum(map(is_number, cells[run[0] :])) > 1 and not grid.spaced
        if not is_last or (fills_a_row and re.search(r"\d", label)):
            raise _not_a_label(grid, row, label)


def _axis(grid: Grid, top: int, labels: list[Label], heading: str, sums: list[tuple[int, str]]) -> Axis:
    if all(label.total for label in labels):
        sums = [(top, label.total) for label in labels]
    return Axis(labels, heading, _amounts(grid, sums) if sums else None)
