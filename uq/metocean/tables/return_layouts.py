"""Finding the values in a design basis's table, with return periods down the side or along the top."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from uq.metocean.tables.headings import DIRECTION, HEIGHT, mentions, periods_in, words
from uq.metocean.tables.sectors import OMNI, Arc, parse_arc
from uq.reading import InputError
from uq.reading.cells import is_missing
from uq.reading.grid import Grid, is_number
from uq.reading.units import is_unit

_HEAD = 100  # Rows searched for the header.
_YEARS = r"years?|yrs?|return( period)?|returnperiod|rp|ari|^tr"
_SPAN = re.compile(
    r"(?<![a-z\d.,])(?:rp)?(\d+(?:[.,' ]\d+)*(?:e[-+]?\d+)?)[\s_-]*(years?|yrs?|y|a|months?)?(?![a-z\d/])",
    re.IGNORECASE,
)
_NOT_CENTRAL = r"max(imum)?|low(er)?|high(er)?|upper|minimum|p ?0?5|p ?95|std|sd|gust|crest"
_OTHER_DEPTH = r"sea ?bed|bottom|bed|mid\w*"


class Cell(NamedTuple):
    """One printed value. `years` is text, and `heading` is all that the table says about its quantity."""

    row: int
    arc: Arc
    years: str
    heading: str
    text: str


@dataclass(frozen=True, eq=False)
class Printed:
    """`direction` is the heading of the sectors."""

    cells: list[Cell]
    direction: str


def quantity_of(heading: str) -> str | None:
    """hs, tp, tz, wind_speed, current_speed, hs_cov or share; None for anything else."""
    if mentions(heading, "cov|cv"):
        return None if mentions(heading, "wind|current|tp|tz") else "hs_cov"
    if mentions(heading, "share|occurrence|frequency|sector prob\\w*|^prob\\w*") and not mentions(
        heading, "annual"
    ):
        return "share"
    if mentions(heading, f"{_NOT_CENTRAL}|{DIRECTION}|from|towards") or re.search(
        r"(?<![\d ]) ?min$", words(heading)
    ):
        return None
    if mentions(heading, HEIGHT):
        return None if mentions(heading, "swell|wind ?sea") else "hs"
    if periods := [name for name in periods_in(heading) if name in ("tp", "tz")]:
        return None if mentions(heading, "min|swell|wind ?sea") else periods[0]
    if mentions(heading, r"wind\w*|ws\d*|wspd|[uv] ?w|[uvw] ?\d{2,3}m?|[uv] ?hub"):
        return "wind_speed"
    if mentions(heading, r"curr\w*|cs|cspd|[uv] ?c"):
        return None if mentions(heading, _OTHER_DEPTH) else "current_speed"
    return None


def find_values(grid: Grid) -> Printed:
    for top in range(min(len(grid.rows) - 1, _HEAD)):
        header = grid.rows[top]
        spans = [i for i, cell in enumerate(header) if _years_in(cell, bare=False)]
        named = [i for i, cell in enumerate(header) if mentions(cell, _YEARS) and i not in spans]
        below = grid.rows[top + 1] if not any(map(is_number, grid.rows[top + 1])) else []
        if named and not spans and any(quantity_of(cell) == "hs" for cell in header + below):
            if len(grid.rows[top + 1 :]) > bool(below) and _has_columns(grid, top, named[0]):
                return _long(grid, top, named[0])
        elif _is_wide(grid, top):
            return _wide(grid, top)
    raise InputError(
        f"{grid.source} is not a table of return values. It needs a header with the columns years, hs and "
        "tp, and may have wind_speed, current_speed and direction."
    )


def _years_in(cell: str, bare: bool) -> re.Match[str] | None:
    """The return period in a heading. A number without "years" counts only if `bare`, or next to Hs or Tp."""
    spans = list(_SPAN.finditer(cell[:200]))
    if worded := [span for span in spans if span[2]]:
        return worded[0]
    rest = _SPAN.sub("", cell).strip("_ ")
    is_plain = (bare and not rest) or re.fullmatch(r"(?i)(hs|tp|tz|wind|current)[\s_]*([(\[].*)?", rest)
    return spans[0] if is_plain and len(spans) == 1 else None


def _has_columns(grid: Grid, top: int, years: int) -> bool:
    """False for a title that happens to speak of Hs and years."""
    return sum(map(bool, grid.rows[top])) > 1 and not quantity_of(grid.rows[top][years])


def _filled_from_the_left(cells: list[str]) -> list[str]:
    filled: list[str] = []
    for cell in cells:
        filled.append(cell or (filled[-1] if filled else ""))
    return filled


def _headings(rows: list[list[str]], width: int) -> list[str]:
    """The text above each column. A blank cell above a filled one belongs to the merged cell on its left."""
    rows = [(cells + [""] * width)[:width] for cells in rows]
    merged = [_filled_from_the_left(cells) for cells in rows[:-1]]
    units = [f"({cell})" if is_unit(cell) and cell[:1].isalnum() else cell for cell in rows[-1]]
    return [
        " ".join(filter(None, column)) for column in zip(*merged, units if merged else rows[-1], strict=True)
    ]


def _body(grid: Grid, top: int) -> tuple[list[str], list[int]]:
    """The headings, which may fill several rows, and the rows of values."""
    rows = [row for row in range(top + 1, len(grid.rows)) if any(map(is_number, grid.rows[row]))]
    if not rows:
        raise InputError(f"{grid.source} has no values below its header.")
    width = len(grid.rows[rows[0]])
    for row in (top, *rows):
        if len(grid.rows[row]) != width:
            raise InputError(
                f"{grid.place(row)}: {len(grid.rows[row])} cells where the table has {width}. Between "
                "spaces, a name must be one word and a missing value must be written as -."
            )
    stacked = [
        grid.rows[top],
        *(cells for cells in grid.rows[top + 1 : rows[0]] if sum(map(bool, cells)) > 1),
    ]
    return _headings(stacked, width), rows


def _arc(grid: Grid, row: int, cell: str) -> Arc:
    if (arc := parse_arc(cell)) is None:
        raise InputError(
            f"{grid.place(row)}: {cell[:40]!r} is not a direction. Write 270, 255-285, W or omni."
        )
    return arc


def _direction_column(headings: list[str]) -> int | None:
    found = [
        i for i, text in enumerate(headings) if mentions(text, DIRECTION) and quantity_of(text) != "share"
    ]
    return next((i for i in found if not mentions(headings[i], r"wind\w*|curr\w*")), None)


def _long(grid: Grid, top: int, years: int) -> Printed:
    headings, rows = _body(grid, top)
    direction = _direction_column(headings)
    cells: list[Cell] = []
    arc, span, seen = OMNI, "", set()
    for row in rows:
        texts = grid.rows[row]
        if texts == grid.rows[top]:
            continue
        span = texts[years] or span
        if direction is not None and not is_missing(texts[direction]):
            arc = _arc(grid, row, texts[direction])
        elif (arc, span) in seen:
            arc = OMNI  # Otherwise a blank is a merged cell, and belongs to the sector above.
        seen.add((arc, span))
        others = (i for i in range(len(texts)) if i not in (years, direction) and headings[i])
        cells += [Cell(row, arc, span, headings[i], texts[i]) for i in others]
    return Printed(cells, "" if direction is None else headings[direction])


def _is_wide(grid: Grid, top: int) -> bool:
    header = grid.rows[top]
    if sum(bool(_years_in(cell, bare=False)) for cell in header) > 1:
        return True
    above = " ".join(cell for cells in grid.rows[max(top - 1, 0) : top + 1] for cell in cells)
    says_so = mentions(above, _YEARS) or not any(map(quantity_of, header))
    has_hs = any(quantity_of(cell) == "hs" for cells in grid.rows[top + 1 :] for cell in cells)
    return bool(sum(map(is_number, header)) > 1 and says_so and has_hs)


def _wide(grid: Grid, top: int) -> Printed:
    headings, rows = _body(grid, top)
    header = _filled_from_the_left(grid.rows[top])
    spans = {i: span for i, cell in enumerate(header) if (span := _years_in(cell, bare=True))}
    beside = [i for i in range(len(headings)) if i not in spans]
    direction = _direction_column([headings[i] if i in beside else "" for i in range(len(headings))])
    shares = [i for i in beside if quantity_of(headings[i]) == "share"]
    cells, arc = list[Cell](), OMNI
    for row in rows:
        texts = grid.rows[row]
        if direction is not None and texts[direction]:
            arc = _arc(grid, row, texts[direction])
        label = " ".join(_row_words(texts, [i for i in beside if i != direction and i < min(spans)]))
        for i, span in spans.items():
            heading = f"{label} {headings[i].replace(span[0], '', 1).strip('_ ')}".strip()
            cells.append(Cell(row, arc, span[0], heading, texts[i]))
        cells += [Cell(row, arc, spans[min(spans)][0], headings[i], texts[i]) for i in shares]
    return Printed(cells, "" if direction is None else headings[direction])


def _row_words(texts: list[str], columns: list[int]) -> Iterator[str]:
    for i in columns:
        if texts[i] and not is_number(texts[i]):
            yield f"({texts[i]})" if is_unit(texts[i]) and texts[i][0].isalnum() else texts[i]


def span_of(text: str) -> tuple[str, float] | None:
    """The number in a return period such as "100-year", and the years that one of it stands for."""
    found = _SPAN.search(re.sub(r"(?i)^\s*1\s*(in|/|:)\s*", "", text))
    if found is None or (re.search(r"\d", text.partition(found[0])[2]) and "/" not in text):
        return None
    return found[1], 1 / 12 if (found[2] or "").lower().startswith("month") else 1.0
