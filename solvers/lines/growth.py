"""Marine growth by depth, laid on the lines where they hang at rest."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from solvers.arrays import Floats
from solvers.lines.mesh import build_mesh
from solvers.lines.mooring import MarineGrowth, Mooring
from solvers.lines.relaxation import relax
from solvers.lines.statics import place_points
from solvers.lines.topology import build_topology

_PIECES = 100  # of a section
_PASSES = 2  # the growth's weight moves the lines, and with them the depth of each piece


def overgrown(
    mooring: Mooring, thickness_at: Callable[[Floats], Floats], density: float, chains: Mapping[str, bool]
) -> Mooring:
    """The mooring with growth on every section.

    `thickness_at` takes depths below z = 0, and `chains` says by name which line types are chain.
    """
    topology, grown, positions = build_topology(mooring), mooring, None
    middles = (np.arange(_PIECES) + 0.5) / _PIECES
    for _ in range(_PASSES):
        positions = relax(build_mesh(grown, topology), place_points(mooring), positions)
        nodes = np.arange(len(positions))
        depths = (
            -np.interp(a + middles * (b - a), nodes, positions[:, 2]) for a, b in topology.section_nodes
        )
        growths = (
            MarineGrowth(tuple(thickness_at(depth).tolist()), density, chains.get(section.type.name, False))
            for section, depth in zip(mooring.sections, depths, strict=True)
        )
        lines = tuple(
            replace(line, sections=tuple(replace(part, growth=next(growths)) for part in line.sections))
            for line in mooring.lines
        )
        grown = replace(mooring, lines=lines)
    return grown
