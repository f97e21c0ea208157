"""What all the lanes of a run share: the mesh's structure, the time grid and the step."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solvers.arrays import Floats, Integers
from solvers.floater.body import Floater
from solvers.floater.radiation import RadiationModel
from solvers.kernel.lanes import WIDTH
from solvers.kernel.state import HEADING_BLOCKS
from solvers.lines.mesh import Mesh, build_mesh
from solvers.lines.mooring import Lump, Mooring
from solvers.lines.relaxation import relax
from solvers.lines.statics import end_tensions, place_points
from solvers.lines.topology import Topology, build_topology
from solvers.sea.kinematics import Stations, choose_stations
from solvers.sea.synthesis import Grid
from solvers.simulation.strips import Strips
from uq.reading import InputError

MAX_STEPS = 2e7
MAX_HISTORY_BYTES = 4e9
_AMPLE_HISTORY_BYTES = 6e8  # Past this, fewer lanes are used, but at least these.
_FEWEST_LANES = 8


@dataclass(frozen=True, eq=False)
class Plan:
    """Time runs from `grid.start` to `duration`. `radiation` is None when the motion is prescribed."""

    mooring: Mooring
    grid: Grid
    duration: float
    step: float
    refinement: float  # the ratio of `step` to the default step
    highest_wave: float | None  # rad/s, of the flow on the lines
    radiation: RadiationModel | None = None
    headings: int = 1
    floater: Floater | None = None

    def __post_init__(self) -> None:
        if (self.duration - self.grid.start) / self.step > MAX_STEPS:
            raise InputError(
                f"a step of {self.step:g} s takes over {MAX_STEPS:g} steps. Lengthen it, or shorten the run."
            )
        if (size := self.lanes * self._history_bytes) > MAX_HISTORY_BYTES:
            raise InputError(
                f"the wave loads would take {size / 1e9:.1f} GB, over the limit of "
                f"{MAX_HISTORY_BYTES / 1e9:g} GB. Shorten the simulation."
            )

    @cached_property
    def topology(self) -> Topology:
        return build_topology(self.mooring)

    @cached_property
    def mesh(self) -> Mesh:
        return build_mesh(self.mooring, self.topology)

    @cached_property
    def rest(self) -> Floats:
        """Node positions in still water."""
        return relax(self.mesh, place_points(self.mooring))

    @cached_property
    def rest_tensions(self) -> Floats:
        return end_tensions(self.mesh, self.rest)

    @cached_property
    def watched(self) -> Integers:
        """For each section, the end (0 for A, 1 for B) whose cycles are counted."""
        return (self.rest_tensions[:, 1] >= (1 - 1e-6) * self.rest_tensions[:, 0]).astype(np.int64)

    @cached_property
    def probes(self) -> Integers:
        """(section, 2): the kernel's probe at each end. They are numbered along the chains."""
        topology = self.topology
        order = np.argsort(2 * topology.section_nodes + (topology.section_signs > 0), axis=None)
        return np.argsort(order).reshape(-1, 2)

    @cached_property
    def stations(self) -> Stations:
        shortest = (
            None if self.highest_wave is None else 2 * math.pi * self.mooring.gravity / self.highest_wave**2
        )
        return choose_stations(self.mesh, self.rest, shortest)

    @cached_property
    def strips(self) -> Strips | None:
        floater = self.floater
        return Strips.of(floater, self.length_scale) if floater and floater.members + floater.plates else None

    @cached_property
    def hull_stations(self) -> Stations | None:
        return self.strips.stations(self.floater) if self.strips and self.floater else None

    @property
    def wave_blocks(self) -> int:
        """These hold the flow past the lines, and then past the hull's members."""
        on_hull = self.hull_stations.channels if self.hull_stations else 0
        return math.ceil((self.stations.channels + on_hull) / WIDTH)

    @property
    def flow_blocks(self) -> int:
        """A load history is read together with the flow, from a block after it."""
        return self.wave_blocks + bool(self.floater and self.floater.load_history)

    @property
    def blocks(self) -> int:
        return HEADING_BLOCKS * self.headings + self.flow_blocks

    @property
    def lanes(self) -> int:
        return min(max(int(_AMPLE_HISTORY_BYTES / self._history_bytes), _FEWEST_LANES), WIDTH)

    @property
    def _history_bytes(self) -> float:
        return 4.0 * WIDTH * self.blocks * self.grid.count

    @property
    def length_scale(self) -> float:
        """10 m at full scale, and proportionally less in a model tank."""
        return min(self.mooring.depth / 5, 10.0)

    @property
    def time_scale(self) -> float:
        return math.sqrt(self.length_scale / 10)

    def shape_of(self, mooring: Mooring, pose: Floats | None = None) -> tuple[Mesh, Floats]:
        """The mesh of a variant of the planned mooring, and its nodes in still water."""
        if mooring is self.mooring or mooring == self.mooring:
            mesh = self.mesh
        elif _structure(mooring) == _structure(self.mooring):
            mesh = build_mesh(mooring, self.topology)
        else:
            raise InputError(
                "a case's own system may differ from the simulator's in its numbers only: "
                "not in its lines, sections, curves' points, clumps, or whether it has friction."
            )
        if mesh is self.mesh and (pose is None or not pose.any()):
            return mesh, self.rest
        return mesh, relax(mesh, place_points(mooring, pose), self.rest)


def has_friction(mooring: Mooring) -> bool:
    return bool(mooring.seabed.friction_axial or mooring.seabed.friction_lateral)


def _structure(mooring: Mooring) -> object:
    return (
        [(point.name, point.kind, point.lump == Lump()) for point in mooring.points],
        [(line.a, line.b, len(line.sections)) for line in mooring.lines],
        [(len(s.type.curve or ()), s.type.dynamic is None, s.lump == Lump()) for s in mooring.sections],
        has_friction(mooring),
    )
