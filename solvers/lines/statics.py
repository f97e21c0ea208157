"""Tensions, loads and stiffness of a mooring at rest in still water."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.transform import Rotation

from solvers.arrays import Floats
from solvers.lines.mesh import Mesh, build_mesh
from solvers.lines.mooring import MAX_SEGMENTS, Mooring
from solvers.lines.plausibility import curve_warnings, warn_of
from solvers.lines.relaxation import balance, relax
from solvers.lines.segmenting import segment_counts, with_segments
from solvers.lines.topology import build_topology

FINE_SEGMENTS = 200  # for each chain of lines in series


@dataclass(frozen=True, eq=False)
class Statics:
    """The tensions and shapes of a mooring at rest.

    Args:
        tension_a: Tension at end A of each line (N).
        tension_b: Tension at end B of each line (N).
        section_tension: The larger of the two end tensions of each section (N).
        shapes: For each line, the positions (node, 3) of its nodes from A to B (m).
    """

    tension_a: Floats
    tension_b: Floats
    section_tension: Floats
    shapes: tuple[Floats, ...]


def solve_statics(mooring: Mooring) -> Statics:
    """Find the static shape of the lines in still water, with the floater held at its drawn position.

    The mesh is refined so that the result approaches the continuous catenary.

    Args:
        mooring: The mooring.

    Returns:
        The tensions and the shape of each line.

    Raises:
        ConvergenceError: If no static shape is found.

    Examples:
        The tension at the anchor is the horizontal force of the closed-form catenary:

        >>> import math
        >>> from moorcast import solvers
        >>> chain = solvers.line_type("studless-chain", 0.1, grade="R3")
        >>> anchor = solvers.Point("anchor", "fixed", (-800, 0, -200))
        >>> fairlead = solvers.Point("fairlead", "floater", (0, 0, 0))
        >>> line = solvers.Line("line1", "anchor", "fairlead", (solvers.Section(chain, 850),))
        >>> statics = solvers.solve_statics(solvers.Mooring((anchor, fairlead), (line,), depth=200))
        >>> weight = 9.80665 * (chain.mass - 1025 * math.pi / 4 * chain.diameter**2)
        >>> exact = solvers.elastic_catenary(statics.tension_b[0], weight, 200, chain.stiffness)
        >>> round(float(statics.tension_a[0] / exact.horizontal), 2)
        1.0
    """
    mesh = fine_mesh(mooring)
    positions = relax(mesh, place_points(mooring))
    tension, (first, last) = end_tensions(mesh, positions), mesh.topology.line_sections.T
    shapes = tuple(positions[mesh.topology.line_nodes(line)] for line in range(len(mooring.lines)))
    warn_of(curve_warnings(mooring, tension.max(axis=1)))
    return Statics(tension[first, 0], tension[last, 1], tension.max(axis=1), shapes)


def fine_mesh(mooring: Mooring) -> Mesh:
    counts, chains = segment_counts(mooring), build_topology(mooring).chains
    wanted = min(FINE_SEGMENTS * len(chains), MAX_SEGMENTS)
    factor = max(wanted // sum(counts), 1)
    fine = with_segments(mooring, (factor * count for count in counts))
    return build_mesh(fine, build_topology(fine))


def place_points(mooring: Mooring, pose: Floats | None = None) -> Floats:
    """Positions (point, 3) with the floater moved by `pose`: a shift, then a rotation vector."""
    positions = np.array([point.position for point in mooring.points], dtype=float)
    if pose is not None:
        carried = [point.kind == "floater" for point in mooring.points]
        positions[carried] = pose[:3] + positions[carried] @ Rotation.from_rotvec(pose[3:]).as_matrix().T
    return positions


def end_tensions(mesh: Mesh, positions: Floats) -> Floats:
    """(section, 2): the end segment's tension, carried over the half segment to the section's end."""
    state, topology = balance(mesh, positions), mesh.topology
    segments = topology.section_segments
    rise = topology.section_signs * state.direction[segments, 2]
    tension: Floats = np.maximum(state.tension[segments] - mesh.half_weights(positions) * rise, 0.0)
    return tension


def fairlead_load(mesh: Mesh, positions: Floats, origin: Floats) -> Floats:
    """The lines' force on the floater, and their moment about `origin`."""
    nodes = [node for node, point in mesh.topology.ends if mesh.mooring.points[point].kind == "floater"]
    force = balance(mesh, positions).force[nodes]
    return np.concatenate([force.sum(axis=0), np.cross(positions[nodes] - origin, force).sum(axis=0)])


def load_and_stiffness(mooring: Mooring) -> tuple[Floats, Floats]:
    """The lines' load on the floater at its drawn position, and their (6, 6) stiffness there."""
    mesh = fine_mesh(mooring)
    rest = relax(mesh, place_points(mooring))
    tension = end_tensions(mesh, rest).max()
    arms = [np.linalg.norm(point.position) for point in mooring.points if point.kind == "floater"]
    # Small enough that a tendon stays taut, large enough to span a few nodes' touchdown.
    stretch = tension * min(section.length / section.type.stiffness for section in mooring.sections)
    shift = min(1e-3 * mooring.depth, 0.3 * stretch) + 1e-6 * mooring.depth
    sizes = np.repeat([shift, shift / max([*arms, 10 * shift])], 3)

    def load_at(pose: Floats) -> Floats:
        return fairlead_load(mesh, relax(mesh, place_points(mooring, pose), rest), pose[:3])

    columns = [(load_at(-pose) - load_at(pose)) / (2 * pose.sum()) for pose in np.diag(sizes)]
    return fairlead_load(mesh, rest, np.zeros(3)), np.column_stack(columns)
