"""The points that the LINES table attaches lines to: those of the POINTS table, and the ends of rods."""

import re

from solvers.formats.moordyn.points import read_body, read_point, turbine
from solvers.formats.moordyn.rods import report_rods_on_floater, rod_end
from solvers.formats.moordyn.sections import Deck, by_id
from solvers.formats.text import Row
from solvers.lines.mooring import Point

_POINT = re.compile(r"(?:p|point|c|con|connect|connection)(\d+)")
_ROD_END = re.compile(r"(?:r|rod)(\d+)([ab]?)")


class Ends:
    def __init__(self, deck: Deck, depth: float) -> None:
        self._depth = depth
        self._bodies = {number: read_body(row) for number, row in by_id(deck.rows("bodies")).items()}
        if row := next((row for row in deck.rows("points") if turbine(row) is not None), None):
            row.warn(f"{row.fields[1]} is taken to stand at the origin, as this file does not place it.")
        self._rods = by_id(deck.rows("rods"))
        report_rods_on_floater(deck.rows("rods"), self._bodies)
        points = (read_point(row, self._bodies, depth) for row in by_id(deck.rows("points")).values())
        self.points = {point.name: point for point in points}
        self.on_rods: set[str] = set()

    def find(self, row: Row, column: int, end: str) -> Point:
        field = row.text(column, f"the point at {end}").lower()
        if match := _ROD_END.fullmatch(field):
            return self._on_rod(row, end, int(match[1]), match[2].upper())
        match = _POINT.fullmatch(field)
        number = int(match[1]) if match else row.whole(column, f"the point at {end}")
        if str(number) not in self.points:
            raise row.error(f"{end} is at point {number}, which is not in the table of points.")
        return self.points[str(number)]

    def _on_rod(self, row: Row, end: str, number: int, rod_side: str) -> Point:
        if number not in self._rods:
            raise row.error(f"{end} is on rod {number}, which is not in the RODS table.")
        if not rod_side:
            raise row.error(f"{end} is on rod {number}. Name the rod's end, as R{number}A or R{number}B.")
        point = rod_end(self._rods[number], rod_side, self._bodies, self._depth)
        self.on_rods.add(point.name)
        return self.points.setdefault(point.name, point)
