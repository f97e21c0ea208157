"""How many segments each section gets."""

import math
from collections.abc import Iterable
from dataclasses import replace

from solvers.lines.mooring import Line, Mooring, Section

SEGMENTS_PER_LINE = 24
FEWEST, MOST = 3, 100
SEGMENTS_PER_DEPTH = 5


def segment_counts(mooring: Mooring) -> tuple[int, ...]:
    """By section: as given, or else chosen."""
    return tuple(count for line in mooring.lines for count in _counts(mooring, line))


def with_segments(mooring: Mooring, counts: Iterable[int]) -> Mooring:
    remaining = iter(counts)
    lines = tuple(
        replace(line, sections=tuple(replace(section, segments=next(remaining)) for section in line.sections))
        for line in mooring.lines
    )
    return replace(mooring, lines=lines)


def _counts(mooring: Mooring, line: Line) -> list[int]:
    # A section's curvature goes with its weight in water, and the error of a chord with length squared.
    bends = [section.length * math.sqrt(_effective_mass(mooring, section)) for section in line.sections]
    counts = []
    for section, bend in zip(line.sections, bends, strict=True):
        count = SEGMENTS_PER_LINE * bend / sum(bends)
        if _effective_mass(mooring, section) > 0.5 * section.type.mass:
            # A heavy line in shallow water lifts off the seabed within a few depths.
            count = max(count, SEGMENTS_PER_DEPTH * section.length / mooring.depth)
        counts.append(section.segments or min(max(math.ceil(count - 1e-9), FEWEST), MOST))
    return counts


def _effective_mass(mooring: Mooring, section: Section) -> float:
    """Mass less buoyancy for each metre, with a floor that stands for the drag that bends a neutral rope."""
    displaced = mooring.water_density * math.pi / 4 * section.type.diameter**2
    return max(abs(section.type.mass - displaced), 0.4 * displaced)
