"""The hull's members cut into strips, and the stations at which the waves' flow past them is made.

Lengths scale with the plan's `length_scale`, which is 10 m at full scale.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from solvers.arrays import Floats, Integers
from solvers.floater.body import Floater
from solvers.floater.members import Member
from solvers.kernel.state import NONE
from solvers.sea.kinematics import MAX_STATIONS, REACH, Stations

# The longest strip: in all, in height and in plan. The last two grow with depth, as the short waves die out.
_LONGEST, _TALLEST, _WIDEST = 2.5, 0.5, 1.5
_HIGHEST_CREST, _DEEPEST_TROUGH = 3.0, 1.5
_SAME_FLOW, _SAME_SURFACE = 0.1, 0.4  # strips this near share a station
_SAME_FLOW_BY_DEPTH = 0.2
_THIN, _MOST_SLACK = 2.5, 3.0  # strips lengthen once a member has under 1 / _THIN of the most drag a metre


@dataclass(frozen=True, eq=False)
class Strips:
    """Each row of `spans` is a strip's start and end along its member, from 0 to 1. The plates come last."""

    owners: Integers
    spans: Floats
    scale: float

    @classmethod
    def of(cls, floater: Floater, scale: float) -> "Strips":
        drags = [member.drag_coefficient * max(member.diameters) + 1e-9 for member in floater.members]
        # A thin brace beside a column has little of the drag, so its strips may be longer.
        slack = np.clip(max(drags, default=0.0) / (_THIN * np.array(drags)), 1.0, _MOST_SLACK)
        cut = [_spans(member, scale, own) for member, own in zip(floater.members, slack, strict=True)]
        owners = np.repeat(np.arange(len(cut)), [len(spans) for spans in cut])
        return cls(owners, np.array([span for spans in cut for span in spans]).reshape(-1, 2), scale)

    def fields(self, floater: Floater, density: float) -> dict[str, Floats]:
        """The kernel's values for each strip. A variant of the floater is cut at the same fractions."""
        rows = _member_strips(floater.members, self.owners, self.spans, density).tolist()
        for plate in floater.plates:
            normal, drag = (
                np.divide(plate.normal, math.hypot(*plate.normal)),
                plate.drag_coefficient * plate.area,
            )
            rows.append((*plate.centre, *normal, 0.0, math.sqrt(plate.area), 0.0, density / 2 * drag))
        table = np.array(rows).reshape(-1, 10)
        length, width, drag_normal, drag_axial = table[:, 6:].T
        thickness = np.maximum(width * np.hypot(table[:, 3], table[:, 4]), 0.01 * self.scale)
        return {
            "middle": table[:, :3],
            "axis": table[:, 3:6],
            "length": length,
            "thickness": thickness,
            "drag_normal": drag_normal,
            "drag_axial": drag_axial,
        }

    def stations(self, floater: Floater) -> Stations:
        """Its `nodes` are strips, and its channels start from 0."""
        fields, scale = self.fields(floater, 1.0), self.scale
        points = np.minimum(fields["middle"], [np.inf, np.inf, 0.0])
        depth, tops = -points[:, 2], fields["middle"][:, 2] + abs(fields["axis"][:, 2]) * fields["length"] / 2
        near = np.maximum(_SAME_FLOW * scale, _SAME_FLOW_BY_DEPTH * depth)
        nodes, station = _shared(points, near, depth < REACH * scale)
        splashed = tops > -_DEEPEST_TROUGH * scale
        # Only a trough as deep as a strip can bare it, and such a trough is wide.
        surface_nodes, surface = _shared(
            points[:, :2], np.maximum(_SAME_SURFACE * scale, -2 * tops), splashed
        )
        return Stations(
            nodes,
            surface_nodes,
            np.where(station == NONE, NONE, 2 * station),
            np.zeros(len(points)),
            np.where(surface == NONE, NONE, 2 * len(nodes) + surface),
        )


def _member_strips(members: Sequence[Member], owners: Integers, spans: Floats, density: float) -> Floats:
    table = np.array([(*m.a, *m.b, *m.diameters, m.drag_coefficient) for m in members], dtype=float)
    a, b, at_a, at_b, coefficient = np.split(table.reshape(-1, 9)[owners], [3, 6, 7, 8], axis=1)
    share, whole = spans.mean(axis=1, keepdims=True), np.linalg.norm(b - a, axis=1, keepdims=True)
    length, diameter = np.diff(spans) * whole, at_a + share * (at_b - at_a)
    drag = density / 2 * coefficient * diameter * length
    return np.hstack([a + share * (b - a), (b - a) / whole, length, diameter, drag, np.zeros_like(drag)])


def _spans(member: Member, scale: float, slack: float) -> list[tuple[float, float]]:
    """No strip crosses the still water line, and none lies beyond the highest crest."""
    (_, _, z), (dx, dy, rise) = member.a, np.subtract(member.b, member.a)
    crossings = [(level - z) / rise for level in (0.0, _HIGHEST_CREST * scale) if rise]
    spans: list[tuple[float, float]] = []
    for start, end in pairwise(sorted({0.0, 1.0, *(at for at in crossings if 1e-6 < at < 1 - 1e-6)})):
        along, height = np.linspace(start, end, 65), z + rise * (start + end) / 2
        if height > _HIGHEST_CREST * scale:
            continue
        depth = np.maximum(-z - rise * (along[1:] + along[:-1]) / 2, 0.0)
        crowding = math.hypot(dx, dy) / np.maximum(_WIDEST * scale, depth)
        if height < 0:  # Above still water the flow does not change with height.
            crowding = np.maximum(crowding, abs(rise) / np.maximum(_TALLEST * scale, 0.7 * depth))
        crowding = np.maximum(crowding, math.hypot(dx, dy, rise) / (_LONGEST * scale))
        counted = np.r_[0.0, np.cumsum(crowding * np.diff(along))]
        count = max(math.ceil(counted[-1] / slack - 0.2), 1)
        spans += pairwise(np.interp(np.linspace(0, counted[-1], count + 1), counted, along).tolist())
    return spans


def _shared(points: Floats, near: Floats, wanted: np.ndarray) -> tuple[Integers, Integers]:
    """The points that become stations, and the station of each wanted point."""
    chosen: list[int] = []
    station = np.full(len(points), NONE)
    for index in sorted(np.flatnonzero(wanted).tolist(), key=near.__getitem__):
        apart = np.linalg.norm(points[chosen] - points[index], axis=1)
        if apart.min(initial=np.inf) <= near[index]:
            station[index] = apart.argmin()
        else:
            station[index] = len(chosen)
            chosen.append(index)
    if len(chosen) > 2 * MAX_STATIONS:
        return _shared(points, 1.5 * near, wanted)
    return np.array(chosen, np.int64), station
