"""One lane of the kernel's memory, taken through a simulation of its lines.

The kernel runs several simulations side by side in vector registers, and a "lane" is the place of one.
"""

import math
from collections.abc import Generator, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.arrays import Floats, Singles
from solvers.kernel import state
from solvers.kernel.lanes import WIDTH
from solvers.lines.mesh import Mesh
from solvers.lines.topology import lost_with
from solvers.sea.state import SeaState
from solvers.simulation.memory import Memory
from uq.reading import InputError

# Tolerances, as fractions of the largest tension so far in a chain of nodes.
ACCURACY = 0.005  # by which a step's tension may depart from the parabola through the last three
NEWTON_TOLERANCE = 0.003
LEAST_SCALE = 0.25  # a lightly loaded chain's tolerances are at least this share of the most loaded one's

# Tighter tolerances or shorter steps than these would chase the round-off of single precision.
FINEST_ACCURACY, FINEST_NEWTON_TOLERANCE = 6e-4, 2e-4
SHORTEST_STEP = 1 / 256  # of the longest that would be chosen

SWEEPS_PER_STEP = 100  # on average over steps of the longest size, before a simulation is given up
SETTLING_SWEEPS = 4000


class Attempt(NamedTuple):
    """A retry shortens the longest step by `shrink`."""

    shrink: float


class Lane:
    def __init__(self, memory: Memory, index: int) -> None:
        self.memory, self.plan, self.index = memory, memory.plan, index
        self.log: list[tuple[NDArray[Any], NDArray[Any]]] = []

    def get(self, table: str, field: str) -> Floats:
        """A field's values in this lane, with the table's records first."""
        return self.memory.fields[table, field][..., self.index].astype(float)

    def set(self, table: str, **fields: Any) -> None:
        for field, values in fields.items():
            self.memory.fields[table, field][..., self.index] = values

    def channel(self, number: int) -> Singles:
        """The (heading, time) knots of one of the floater's channels, to be written to."""
        blocks = self.memory.series[self.index, : state.HEADING_BLOCKS * self.plan.headings]
        return blocks[number // WIDTH :: state.HEADING_BLOCKS, :, number % WIDTH]

    @property
    def positions(self) -> Floats:
        return self.get("tracks", "position")[:-2]

    def load_lines(self, mesh: Mesh, positions: Floats, pose: Floats) -> None:
        """Start afresh, with the nodes at `positions` and the floater at `pose`."""
        self.memory.clear(self.index)
        self.log.clear()
        self.mesh, mooring, plan = mesh, mesh.mooring, self.plan
        self.set("tracks", position=np.vstack([positions, pose.reshape(2, 3)]), sunk=-np.inf)
        self.set("nodes", **mesh.nodes)
        self.set("knots", strain=mesh.knot_strains.ravel(), extra_stiffness=mesh.knot_stiffness.ravel())
        ropes = self.memory.ropes["node"]
        compliance = (1 / mesh.nodes["stiffness"][ropes]).astype(np.float32)
        self.set("ropes", fast_compliance=compliance)
        self.memory.nodes["stiffness"][ropes, self.index] = 1 / compliance
        self.set("ends", arm=[mooring.points[point].position for _, point in plan.topology.ends])
        self.set(
            "chains",
            alive=1.0,
            scale=1e-3 * mooring.gravity * mesh.nodes["mass"].sum() / len(plan.topology.chains),
        )
        self.set(
            "water",
            bed_z=-mooring.depth,
            depth=mooring.depth + mooring.water_level,
            gravity=mooring.gravity,
            friction=(mooring.seabed.friction_axial, mooring.seabed.friction_lateral),
            slip_speed=0.01 * plan.time_scale,
            position_tolerance=1e-3 * plan.length_scale,
        )
        self._load_probes(positions)

    def _load_probes(self, positions: Floats) -> None:
        memory, order = self.memory, np.argsort(self.plan.probes, axis=None)
        held = memory.ends["node"][memory.ends["dofs"] != 3]
        own = (memory.probes["node"][:, None] == held).any(axis=1) & (
            memory.nodes["has_lump"][memory.probes["node"]] == 0
        )
        # At an anchor on the seabed, the soil carries the weight of the line that lies there.
        own &= positions[memory.probes["node"], 2] > -self.mesh.mooring.depth + 1e-3 * self.plan.length_scale
        exponents = [s.type.fatigue.exponent if s.type.fatigue else 3.0 for s in self.mesh.mooring.sections]
        self.set(
            "probes",
            own_node=own,
            half_weight=self.mesh.half_weights(positions).ravel()[order] * ~own,
            exponent=np.repeat(exponents, 2)[order],
            break_tension=np.inf,
            break_time=np.inf,
            broke_at=np.nan,
        )

    def damage(
        self, absent: Iterable[str], times: Mapping[str, float], tensions: Sequence[float] | Floats | None
    ) -> None:
        mooring, topology, probes = self.mesh.mooring, self.plan.topology, self.plan.probes
        missing = set(mooring.line_indices(absent))
        broken = {index for index, span in enumerate(topology.chains) if missing.intersection(span.lines)}
        if broken:
            self.memory.chains["alive"][list(lost_with(mooring, topology, broken)), self.index] = 0
        for line, time in zip(mooring.line_indices(times), times.values(), strict=True):
            self.memory.probes["break_time"][probes[topology.line_sections[line, 1], 1], self.index] = time
        if tensions is not None:
            if np.shape(tensions) != (len(probes),):
                raise InputError(f"break_tensions needs one value for each of the {len(probes)} sections.")
            self.memory.probes["break_tension"][probes, self.index] = np.asarray(tensions)[:, None]

    def settle(self, sea: SeaState, attempt: Attempt) -> Generator[None, None, bool]:
        """Find the equilibrium under the mean loads. The current on a node depends on where it ends up."""
        scale, plan = self.plan.time_scale * attempt.shrink, self.plan
        self._set_clock(state.SETTLING, scale, 200 * scale, 1e-3 * scale)
        self.set(
            "clock",
            time=plan.grid.start,
            end=plan.duration,
            series_start=plan.grid.start,
            series_rate=1 / plan.grid.spacing,
            least_scale=LEAST_SCALE,
            accuracy=ACCURACY,
            newton_tolerance=NEWTON_TOLERANCE,
            sweep_budget=SETTLING_SWEEPS / attempt.shrink,
        )
        heading = math.radians(sea.current_heading)
        for _ in range(2 if sea.current_speed and len(sea.current_profile.depths) > 1 else 1):
            speeds = sea.current_speed * sea.current_profile.at(
                self.mesh.mooring.water_level - self.positions[:, 2]
            )
            self.set("nodes", current=np.outer(speeds, [math.cos(heading), math.sin(heading)]))
            self.set("clock", phase=state.SETTLING, quiet_steps=0)
            yield
            if not self._finished():
                return False
        return True

    def move(
        self, attempt: Attempt, ramp: float, step: float, calm_step: float
    ) -> Generator[None, None, bool]:
        """`step` is the longest one, but for `calm_step` as long as the tensions hardly change."""
        plan = self.plan
        longest, refinement = step * attempt.shrink, min(plan.refinement, 1.0) * attempt.shrink
        self._stiffen_ropes()
        shortest = min(SHORTEST_STEP * attempt.shrink * plan.step / plan.refinement, longest / 4)
        self._set_clock(state.MOVING, max(longest / 16, shortest), calm_step * attempt.shrink, shortest)
        self.set(
            "clock",
            stirred_step=longest,
            # The error measure is a third difference, so this shortens adapted steps as much as the longest.
            accuracy=max(ACCURACY * refinement**3, FINEST_ACCURACY),
            newton_tolerance=max(NEWTON_TOLERANCE * refinement**2, FINEST_NEWTON_TOLERANCE),
            ramp_rate=1 / max(ramp, 1e-9),
            steps=0,
            total_sweeps=0,
            sweep_budget=SWEEPS_PER_STEP
            * (1000 + (plan.duration - plan.grid.start) / (plan.step * attempt.shrink)),
        )
        tensions = self.get("probes", "last")
        self.set("probes", datum=tensions)
        scales = np.maximum.reduceat(tensions, self.memory.chains["first_probe"])
        self.set("chains", scale=np.maximum(scales, 1e-6 * self.get("chains", "scale")))
        self.mean_positions = self.positions
        yield
        return self._finished()

    def _set_clock(self, phase: float, step: float, longest: float, shortest: float) -> None:
        self.set(
            "clock", phase=phase, step=step, earlier_steps=step, max_step=longest, min_step=shortest, sweeps=0
        )

    def _finished(self) -> bool:
        return bool(self.get("clock", "phase")[0] == state.FINISHED)

    def _stiffen_ropes(self) -> None:
        """Give ropes their dynamic stiffness about the mean tension that they now have."""
        nodes = self.memory.ropes["node"]
        if not len(nodes):
            return
        sections = self.mesh.mooring.sections
        kinds = [sections[section].type for section in self.plan.topology.segment_sections[nodes]]
        base, gain = np.array(
            [(k.dynamic.stiffness, k.dynamic.per_mean_tension) for k in kinds if k.dynamic]
        ).T
        static, length = np.array([kind.stiffness for kind in kinds]), self.mesh.nodes["length"][nodes]
        dashpot = np.array([kind.relaxation_dashpot(each) for kind, each in zip(kinds, length, strict=True)])
        tension = self.get("nodes", "elastic")[nodes]
        fast = length / np.maximum(base + gain * tension, static)
        slow = length / static - fast
        rate = length / (dashpot * np.maximum(slow, 1e-9 * fast))
        self.set(
            "ropes",
            fast_compliance=fast,
            slow_compliance=slow,
            relaxation_rate=rate,
            slow_stretch=slow * tension,
            changes=0,
        )
        # For ropes that do not relax, the kernel would find just these values in every step.
        fields = self.memory.nodes
        fields["stiffness"][nodes, self.index] = 1 / fast.astype(np.float32)
        fields["creep"][nodes, self.index] = slow * tension
        if rate.any():
            self.memory.machine["rope_count"] = len(nodes)
