"""The shape of lines at rest in still water, with their supports held.

The potential energy is convex, so Newton's method with a line search finds its minimum from any start. To get
there in few steps, the lines start softened, and the kinks in their forces (going slack, touching down)
start rounded.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from solvers.arrays import Floats, Integers
from solvers.errors import ConvergenceError
from solvers.lines.mesh import Mesh

_SOFTNESS = np.logspace(0, -9, 7)
_ITERATIONS, _ITERATIONS_ON_LEVEL_CURVES = 80, 1000
_TOLERANCE = 1e-7
_SPRING_DECAY = 0.6  # the spring beside a level curve ends at 4e-6 of the steepest slope


class Balance(NamedTuple):
    force: Floats  # (node, 3), a junction's not yet summed over its chains
    tension: Floats  # (segment,), by the node before it
    direction: Floats
    length: Floats
    slope: Floats
    vertical_stiffness: Floats


def relax(mesh: Mesh, supports: Floats, guess: Floats | None = None) -> Floats:
    """Node positions (node, 3), given those of the points (point, 3)."""
    problem = _Problem(mesh)
    if guess is not None:
        positions, converged = problem.solve(problem.hold(guess, supports), _SOFTNESS[-1], _TOLERANCE, 15)
        if converged:
            return positions
    positions = _straight_lines(mesh, supports)
    iterations = _ITERATIONS_ON_LEVEL_CURVES if problem.level.any() else _ITERATIONS
    for softness in _SOFTNESS:
        tolerance = _TOLERANCE if softness == _SOFTNESS[-1] else 1e-3
        positions, converged = problem.solve(positions, softness, tolerance, iterations)
    if not converged:
        raise ConvergenceError(
            "the lines' static shape was not found. Check their lengths, masses and stiffnesses, "
            "and the positions of their ends."
        )
    return positions


def balance(mesh: Mesh, positions: Floats) -> Balance:
    return _Problem(mesh).balance(positions, _SOFTNESS[-1])


def _straight_lines(mesh: Mesh, supports: Floats) -> Floats:
    positions = np.zeros((mesh.topology.node_count, 3))
    for chain in mesh.topology.chains:
        along = np.r_[0, np.cumsum(mesh.nodes["length"][chain.first : chain.last])]
        share = along[:, None] / along[-1]
        line = (1 - share) * supports[chain.start] + share * supports[chain.finish]
        # A little sag parts the nodes of a chain whose ends coincide.
        positions[chain.first : chain.last + 1] = line - 0.01 * along[-1] * share * (1 - share) * [0, 0, 1]
    return positions


def _rounded_ramp(x: Floats, radius: Floats) -> tuple[Floats, Floats]:
    """max(x, 0) with a rounded corner, and its slope."""
    root = np.hypot(x, radius)
    value = np.where(x > 0, 0.5 * (root + x), 0.5 * radius**2 / (root + np.abs(x)))
    return value, value / root


class _Problem:
    def __init__(self, mesh: Mesh) -> None:
        self.mesh, nodes, topology = mesh, mesh.nodes, mesh.topology
        self.real = topology.segment_sections >= 0
        self.rest = np.where(self.real, nodes["length"], np.roll(nodes["length"], 1))
        self.strains = mesh.knot_strains[topology.segment_sections]
        self.extras = mesh.knot_stiffness[topology.segment_sections] * self.real[:, None]
        slopes = (
            nodes["stiffness"][:, None] + np.cumsum(np.c_[0 * self.rest, self.extras], 1) / self.rest[:, None]
        )
        # A curve with a level part leaves the stretch there undecided, so it needs a spring beside it.
        self.level = self.real & (slopes.min(axis=1) < 1e-9 * slopes.max(axis=1))
        self.stiffness = np.where(self.level, slopes.max(axis=1), nodes["stiffness"])
        self.ends = topology.ends
        self.unknowns = self._number_unknowns()
        self.size = int(self.unknowns.max()) + 1
        self.weight = mesh.mooring.gravity * (
            np.abs(nodes["mass"] - nodes["displaced"]) + 0.01 * nodes["mass"]
        )
        self.load = max(self.weight.sum() / len(topology.chains), 1e-4 * (self.stiffness * self.rest).max())

    def _number_unknowns(self) -> Integers:
        """Each node's place among the unknowns; -1 if it is held. A junction's nodes share one."""
        topology = self.mesh.topology
        owner = np.arange(topology.node_count)
        for node, point in self.ends:
            owner[node] = topology.point_nodes[point] if point in topology.junctions else -1
        return np.unique(np.r_[-1, owner], return_inverse=True)[1][1:] - 1

    def hold(self, positions: Floats, supports: Floats) -> Floats:
        """Move the held nodes to `supports`, and the nodes between them in proportion."""
        moves = np.zeros_like(positions)
        for node, point in self.ends:
            if self.unknowns[node] < 0:
                moves[node] = supports[point] - positions[node]
        for chain in self.mesh.topology.chains:
            moves[chain.first : chain.last + 1] = np.linspace(
                moves[chain.first], moves[chain.last], chain.last - chain.first + 1
            )
        return positions + moves

    def balance(self, positions: Floats, softness: float) -> Balance:
        mooring, nodes = self.mesh.mooring, self.mesh.nodes
        chord = np.roll(positions, -1, axis=0) - positions
        length = np.maximum(np.linalg.norm(chord, axis=1), 1e-9 * self.rest)
        direction = chord / length[:, None]
        compliance, radius = softness * self.rest / self.load, 0.1 * softness * self.rest
        stretch, taut = _rounded_ramp(length - self.rest, radius)
        beyond, passed = self._beyond_knots(stretch, softness)
        softened = 1 / (1 + compliance * self.stiffness)
        first = nodes["stiffness"] + self.level * softness**_SPRING_DECAY * self.stiffness
        tension = softened * (first * stretch + (self.extras * beyond).sum(1))
        slope = softened * taut * (first + (self.extras * passed).sum(1) / self.rest)
        pull = tension[:, None] * direction
        force = pull - np.roll(pull, 1, axis=0)

        bed = nodes["bed_stiffness"] / (1 + compliance * nodes["bed_stiffness"])
        sunk, touching = _rounded_ramp(-mooring.depth - positions[:, 2], radius)
        per_extent = 1 / (1 / nodes["per_extent"] + radius)
        submergence = 0.5 + (mooring.water_level - positions[:, 2]) * per_extent
        buoyancy = mooring.gravity * nodes["displaced"]
        force[:, 2] += bed * sunk + buoyancy * submergence.clip(0, 1) - mooring.gravity * nodes["mass"]
        vertical = bed * touching + buoyancy * per_extent * (np.abs(submergence - 0.5) < 0.5)
        return Balance(force, tension, direction, length, slope, vertical)

    def _beyond_knots(self, stretch: Floats, softness: float) -> tuple[Floats, Floats]:
        """The strain past each knot of a segment's curve, and its slope. Level curves start rounded."""
        beyond = stretch[:, None] / self.rest[:, None] - self.strains
        if not self.level.any():
            return np.maximum(beyond, 0), np.heaviside(beyond, 0)
        radius = np.asarray(0.1 * softness**_SPRING_DECAY * self.strains.max())
        rounded, slope = _rounded_ramp(beyond, radius)
        return rounded - _rounded_ramp(-self.strains, radius)[0], slope

    def _gather(self, by_node: Floats) -> Floats:
        totals = np.zeros((self.size + 1, 3))
        np.add.at(totals, self.unknowns, by_node)
        return totals[:-1]

    def _newton_step(self, state: Balance) -> Floats:
        outer = state.direction[:, :, None] * state.direction[:, None, :]
        sideways = (state.tension / state.length)[:, None, None]
        links = state.slope[:, None, None] * outer + sideways * (np.eye(3) - outer)
        # The small spring holds nodes that lie slack on the seabed.
        own = (1e-7 * self.weight / self.rest)[:, None, None] * np.eye(3)
        own[:, 2, 2] += state.vertical_stiffness
        here, ahead = self.unknowns, np.roll(self.unknowns, -1)
        rows, columns = np.r_[here, ahead, here, ahead], np.r_[here, ahead, ahead, here]
        blocks = np.concatenate([links + own, links, -links, -links])
        used = (rows >= 0) & (columns >= 0) & np.r_[np.ones_like(self.real), np.tile(self.real, 3)]
        axis = np.arange(3)
        i, j = np.broadcast_arrays(
            3 * rows[used, None, None] + axis[:, None], 3 * columns[used, None, None] + axis
        )
        matrix = sparse.csc_array((blocks[used].ravel(), (i.ravel(), j.ravel())), shape=(3 * self.size,) * 2)
        step = splu(matrix, diag_pivot_thresh=0.0).solve(self._gather(state.force).ravel()).reshape(-1, 3)
        return np.vstack([step, np.zeros(3)])[self.unknowns]

    def solve(
        self, positions: Floats, softness: float, tolerance: float, iterations: int
    ) -> tuple[Floats, bool]:
        state = self.balance(positions, softness)
        for _ in range(iterations):
            round_off = 1e-14 * np.abs(positions).max() * self.stiffness.max()
            allowed = tolerance * (self.weight.mean() + 0.01 * state.tension.max()) + round_off
            if np.abs(self._gather(state.force)).max(initial=0.0) <= allowed:
                return positions, True
            try:
                step = self._newton_step(state)
            except RuntimeError:
                break
            positions, state = self._line_search(positions, step, state, softness)
        return positions, False

    def _line_search(
        self, start: Floats, step: Floats, state: Balance, softness: float
    ) -> tuple[Floats, Balance]:
        """Go as far as the energy clearly falls, judged by its slope along the step."""
        descent = float(np.vdot(state.force, step))
        low, high, share = 0.0, 1.0, 1.0
        for _ in range(60):
            state = self.balance(start + share * step, softness)
            slope = float(np.vdot(state.force, step))
            if abs(slope) <= 0.5 * descent or (slope > 0 and share == 1):
                break
            low, high = (share, high) if slope > 0 else (low, share)
            share = 0.5 * (low + high) if low else 0.3 * high
        return start + share * step, state
