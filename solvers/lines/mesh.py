"""A mooring's properties lumped at its nodes and segments."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from solvers.arrays import Floats, Integers
from solvers.lines.mooring import Lump, Mooring, Section
from solvers.lines.properties import LineType
from solvers.lines.topology import Topology
from uq.reading import InputError

_BURIAL = 1e-3  # of the depth: rounding in a file, not an embedded anchor


@dataclass(frozen=True, eq=False)
class Mesh:
    """Arrays by node, named as in the kernel. A segment's values stand at the node before it."""

    mooring: Mooring
    topology: Topology
    nodes: dict[str, Floats]
    knot_strains: Floats  # (section, knot)
    knot_stiffness: Floats
    half_mass: Floats  # (section, 2): of half the segment at each end
    half_displaced: Floats

    def half_weights(self, positions: Floats) -> Floats:
        """(section, 2): the weight of the half segment at each end, in water or in air."""
        wet = positions[self.topology.section_nodes, 2] <= self.mooring.water_level
        masses: Floats = self.half_mass - wet * self.half_displaced
        return self.mooring.gravity * masses


def build_mesh(mooring: Mooring, topology: Topology) -> Mesh:
    _require_above_seabed(mooring, topology)
    counts = np.abs(np.diff(topology.section_nodes)[:, 0])
    lengths = np.array([section.length for section in mooring.sections]) / counts
    per_metre = [_per_metre(mooring, section.type) for section in mooring.sections]
    halves = {
        name: _by_segment(topology, 0.5 * lengths * [values[name] for values in per_metre])
        for name in per_metre[0]
    }
    for section, (a, b) in zip(mooring.sections, topology.section_nodes.tolist(), strict=True):
        _add_growth(mooring, section, halves, np.arange(a, b) if a < b else np.arange(a - 1, b - 1, -1))
    nodes = {name: half + np.roll(half, 1) for name, half in halves.items()}
    nodes["drag_lump"] = np.zeros(topology.node_count)
    springs = np.array(
        [_spring(section, length) for section, length in zip(mooring.sections, lengths, strict=True)]
    )
    nodes["length"] = _by_segment(topology, lengths)
    nodes["stiffness"], nodes["damping"] = (_by_segment(topology, column) for column in springs.T)
    span = 0.5 * (nodes["length"] + np.roll(nodes["length"], 1))
    extent = np.sqrt(nodes["displaced"] / (mooring.water_density * math.pi / 4 * span))
    for node, lump in _lumps(mooring, topology):
        _add_lump(mooring, nodes, node, lump)
        extent[node] = max(extent[node], (6 / math.pi * lump.volume) ** (1 / 3))
    nodes["per_extent"] = 1 / np.where(
        nodes["mass"] > nodes["displaced"], np.maximum(extent, 0.1 * span), extent
    )
    at_ends = (halves[name][topology.section_segments] for name in ("mass", "displaced"))
    return Mesh(mooring, topology, nodes, *_knots(mooring), *at_ends)


def _by_segment(topology: Topology, section_values: Floats) -> Floats:
    return np.append(section_values, 0.0)[topology.segment_sections]


def _per_metre(mooring: Mooring, kind: LineType) -> dict[str, float]:
    displaced = mooring.water_density * math.pi / 4 * kind.diameter**2
    drag = 0.5 * mooring.water_density * kind.diameter
    return {
        "mass": kind.mass,
        "displaced": displaced,
        "added_normal": kind.added_mass_normal * displaced,
        "added_axial": kind.added_mass_axial * displaced,
        "drag_normal": kind.drag_normal * drag,
        "drag_axial": kind.drag_axial * drag * math.pi,
        "bed_stiffness": mooring.seabed.stiffness * kind.diameter,
        "bed_damping": mooring.seabed.damping * kind.diameter,
    }


def _add_growth(mooring: Mooring, section: Section, halves: dict[str, Floats], segments: Integers) -> None:
    """Add to the properties of half of each of the section's `segments`, which are listed from A to B."""
    if (growth := section.growth) is None:
        return
    kind, thickness = section.type, np.array(growth.thickness)
    size = kind.nominal_diameter or kind.diameter
    area = _averaged(math.pi * thickness * (size + thickness), len(segments)) * (2 if growth.on_chain else 1)
    volume = area * section.length / (2 * len(segments))
    halves["mass"][segments] += growth.density * volume
    shares = {"displaced": 1.0, "added_normal": kind.added_mass_normal, "added_axial": kind.added_mass_axial}
    for name, share in shares.items():
        halves[name][segments] += share * mooring.water_density * volume
    for name in ("drag_normal", "drag_axial"):
        halves[name][segments] *= 1 + 2 * _averaged(thickness, len(segments)) / size


def _averaged(pieces: Floats, count: int) -> Floats:
    """The means over `count` equal parts of a quantity that is constant on each of its equal pieces."""
    integral = np.r_[0, np.cumsum(pieces)] / len(pieces)
    at_ends: Floats = np.interp(np.linspace(0, 1, count + 1), np.linspace(0, 1, len(integral)), integral)
    return count * np.diff(at_ends)


def _slopes(kind: LineType) -> list[float]:
    if kind.curve is None:
        return [kind.stiffness]
    return [(after[1] - before[1]) / (after[0] - before[0]) for before, after in pairwise(kind.curve)]


def _spring(section: Section, length: float) -> tuple[float, float]:
    """A segment's first stiffness, and its damping."""
    kind = section.type
    critical = math.sqrt(kind.stiffness * kind.mass)
    damping = kind.damping_ratio * critical if kind.damping is None else kind.damping / length
    return _slopes(kind)[0] / length, damping


def _knots(mooring: Mooring) -> tuple[Floats, Floats]:
    extras = [np.diff(_slopes(section.type)) for section in mooring.sections]
    strains, stiffness = np.zeros((2, len(extras), max(map(len, extras))))
    for i, (section, extra) in enumerate(zip(mooring.sections, extras, strict=True)):
        strains[i, : len(extra)] = [strain for strain, _ in (section.type.curve or ())[1:-1]]
        stiffness[i, : len(extra)] = extra
    return strains, stiffness


def _lumps(mooring: Mooring, topology: Topology) -> list[tuple[int, Lump]]:
    on_sections = zip(topology.section_nodes[:, 1].tolist(), (s.lump for s in mooring.sections), strict=True)
    on_points = ((node, mooring.points[point].lump) for point, node in topology.point_nodes.items())
    return [(node, lump) for node, lump in (*on_sections, *on_points) if lump != Lump()]


def _add_lump(mooring: Mooring, nodes: dict[str, Floats], node: int, lump: Lump) -> None:
    displaced = mooring.water_density * lump.volume
    # A clump rests on the seabed no deeper than the line beside it.
    bearing = max(1.0, 1.0 + (lump.mass - displaced) / nodes["mass"][node])
    for name in ("bed_stiffness", "bed_damping"):
        nodes[name][node] *= bearing
    for name in ("added_normal", "added_axial"):
        nodes[name][node] += lump.added_mass * displaced
    nodes["mass"][node] += lump.mass
    nodes["displaced"][node] += displaced
    nodes["drag_lump"][node] += 0.5 * mooring.water_density * lump.drag_area


def _require_above_seabed(mooring: Mooring, topology: Topology) -> None:
    for point in (mooring.points[index] for index in topology.point_nodes):
        if point.kind != "free" and point.position[2] < -mooring.depth * (1 + _BURIAL):
            raise InputError(
                f"point {point.name!r} is at z = {point.position[2]:g} m, below the seabed at "
                f"{-mooring.depth:g} m. Check the depth, or put the anchor on the seabed."
            )
