"""How a mooring's nodes are joined, apart from what they weigh.

A "chain" is any run of sections in series, whatever they are made of. It continues across free points where
just two lines meet. Each chain has its own nodes, so a junction appears once in every chain that ends there.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from solvers.arrays import Integers
from solvers.lines.mooring import MAX_SEGMENTS, Mooring
from solvers.lines.segmenting import segment_counts
from uq.reading import InputError

MAX_JUNCTIONS = 30


class Span(NamedTuple):
    """A chain's first and last node, the points there, and its lines."""

    first: int
    last: int
    start: int
    finish: int
    lines: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Topology:
    chains: tuple[Span, ...]
    section_nodes: Integers  # (section, 2): the nodes at its A and B ends
    line_sections: Integers  # (line, 2): its first and last section
    segment_sections: Integers  # (node,): the section of the segment after it, or -1 at a chain's end
    point_nodes: dict[int, int]  # one node for each point in use
    junctions: tuple[int, ...]  # free points where chains end

    @property
    def node_count(self) -> int:
        return len(self.segment_sections)

    @property
    def ends(self) -> list[tuple[int, int]]:
        """The node and the point at the first and at the last end of each chain in turn."""
        return [end for span in self.chains for end in ((span.first, span.start), (span.last, span.finish))]

    @property
    def section_segments(self) -> Integers:
        """(section, 2): the segments at its A and B ends."""
        return self.section_nodes - (self.section_signs < 0)

    @property
    def section_signs(self) -> Integers:
        """(section, 2): +1 where the node numbers rise into the section from that end."""
        return np.where(self.section_nodes[:, ::-1] > self.section_nodes, 1, -1)

    def line_nodes(self, line: int) -> Integers:
        """From A to B."""
        first, last = self.line_sections[line]
        a, b = self.section_nodes[first, 0], self.section_nodes[last, 1]
        return np.arange(a, b + 1) if a < b else np.arange(a, b - 1, -1)


def build_topology(mooring: Mooring) -> Topology:
    counts = segment_counts(mooring)
    if sum(counts) > MAX_SEGMENTS:
        raise InputError(f"the lines need {sum(counts)} segments in all; set fewer, at most {MAX_SEGMENTS}.")
    ends = _line_ends(mooring)
    stops = np.cumsum([len(line.sections) for line in mooring.lines])
    line_sections = np.column_stack([np.r_[0, stops[:-1]], stops - 1])
    section_nodes = np.zeros((len(counts), 2), np.int64)
    segment_sections: list[int] = []
    point_nodes: dict[int, int] = {}
    chains = []
    for start, route in _routes(mooring, ends):
        first, point = len(segment_sections), start
        point_nodes.setdefault(start, first)
        for line in route:
            order = 1 if ends[line][0] == point else -1
            for section in range(line_sections[line, 0], line_sections[line, 1] + 1)[::order]:
                section_nodes[section, ::order] = (
                    len(segment_sections),
                    len(segment_sections) + counts[section],
                )
                segment_sections += [section] * counts[section]
            point = ends[line][order > 0]
            point_nodes.setdefault(point, len(segment_sections))
        chains.append(Span(first, len(segment_sections), start, point, tuple(route)))
        segment_sections.append(-1)
    at_ends = sorted({point for chain in chains for point in (chain.start, chain.finish)})
    junctions = tuple(point for point in at_ends if mooring.points[point].kind == "free")
    if len(junctions) > MAX_JUNCTIONS:
        raise InputError(
            f"the mooring has {len(junctions)} junctions; at most {MAX_JUNCTIONS} are supported."
        )
    topology = Topology(
        tuple(chains), section_nodes, line_sections, np.array(segment_sections), point_nodes, junctions
    )
    _require_held(mooring, topology)
    return topology


def lost_with(mooring: Mooring, topology: Topology, broken: set[int]) -> set[int]:
    """The `broken` chains, and those left hanging from the floater or lying at an anchor by their loss."""
    everything = set(range(len(topology.chains)))
    left, held_by = everything - broken, partial(_held_by, mooring, topology)
    return broken | {chain for chain in left if held_by(chain, left) != held_by(chain, everything)}


def _line_ends(mooring: Mooring) -> list[tuple[int, int]]:
    index = {point.name: i for i, point in enumerate(mooring.points)}
    return [(index[line.a], index[line.b]) for line in mooring.lines]


def _routes(mooring: Mooring, ends: list[tuple[int, int]]) -> list[tuple[int, list[int]]]:
    """Each chain's first point and its lines. Anchors come first, as a fixed start is cheaper to solve."""
    meeting: dict[int, list[int]] = defaultdict(list)
    for line, pair in enumerate(ends):
        for point in pair:
            meeting[point].append(line)
    passed = {
        point for point, lines in meeting.items() if mooring.points[point].kind == "free" and len(lines) == 2
    }
    routes, used = [], set()
    for start in sorted(
        set(meeting) - passed, key=lambda point: (mooring.points[point].kind != "fixed", point)
    ):
        for line in meeting[start]:
            route, point = [], start
            while line not in used:
                used.add(line)
                route.append(line)
                point = sum(ends[line]) - point
                if point in passed:
                    line = sum(meeting[point]) - line
            if route:
                routes.append((start, route))
    return routes


def _held_by(mooring: Mooring, topology: Topology, chain: int, present: set[int]) -> set[str]:
    """The kinds of support that a chain reaches through junctions."""
    kinds, seen, waiting = set(), {chain}, [chain]
    while waiting:
        span = topology.chains[waiting.pop()]
        for point in (span.start, span.finish):
            if point not in topology.junctions:
                kinds.add(str(mooring.points[point].kind))
                continue
            near = {
                i for i in present - seen if point in (topology.chains[i].start, topology.chains[i].finish)
            }
            seen |= near
            waiting += near
    return kinds


def _require_held(mooring: Mooring, topology: Topology) -> None:
    everything = set(range(len(topology.chains)))
    held = {
        line
        for i in everything
        if _held_by(mooring, topology, i, everything)
        for line in topology.chains[i].lines
    }
    for index, line in enumerate(mooring.lines):
        if index not in held:
            raise InputError(
                f"line {line.name!r} leads to neither an anchor nor the floater. Attach it to one."
            )
