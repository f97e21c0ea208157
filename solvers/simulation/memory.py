"""The kernel's memory for one plan, with everything that is the same in all lanes filled in."""

from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvers.kernel import state
from solvers.kernel.lanes import WIDTH
from solvers.kernel.records import Record, allocate, lane_blocks
from solvers.lines.mooring import Lump
from solvers.lines.topology import lost_with
from solvers.simulation.plan import Plan, has_friction

LOG_ROWS = 1024
_VECTOR = np.dtype((np.float32, (WIDTH,)))


class Memory:
    """`memory.nodes` and the like are the arrays behind the Machine's tables of the same names."""

    def __init__(self, plan: Plan, logging: bool) -> None:
        self.plan = plan
        self.machine = allocate(1, state.Machine.dtype)
        self._tables: dict[str, NDArray[Any]] = {}
        self._lay_out_nodes()
        self._lay_out_chains()
        self._lay_out_probes(LOG_ROWS if logging else 0)
        self._lay_out_loads()
        self._lay_out_fittings()
        self._lay_out_radiation()
        records = {name: table for name, table in self._tables.items() if table.dtype.names and name != "log"}
        self.fields = {
            (name, field): table[field]
            for name, table in records.items()
            for field in table.dtype.names or ()
        }
        self._lane_blocks = [
            block for table in (self.machine, *records.values()) for block in lane_blocks(table)
        ]

    def __getattr__(self, name: str) -> NDArray[Any]:
        try:
            return self._tables[name]
        except KeyError:
            raise AttributeError(name) from None

    def clear(self, lane: int) -> None:
        for block in self._lane_blocks:
            block[..., lane] = 0
        self.stacks[:, lane, :2] = 0

    def _add(self, name: str, shape: int | tuple[int, ...], kind: Any) -> NDArray[Any]:
        dtype = kind.dtype if isinstance(kind, type) and issubclass(kind, Record) else np.dtype(kind)
        table = allocate((*np.atleast_1d(shape).tolist(), *dtype.shape), dtype.base)
        self._tables[name], self.machine[name] = table, table.ctypes.data
        return table

    def _set(self, **values: int) -> None:
        for name, value in values.items():
            self.machine[name] = value

    def _lay_out_nodes(self) -> None:
        plan, sections = self.plan, self.plan.mooring.sections
        count, owners = plan.topology.node_count, plan.topology.segment_sections
        for name, record in (("clock", state.Clock), ("water", state.Water), ("body", state.Body)):
            self._add(name, 1, record)
        self._add("tracks", count + 2, state.Track)
        self._add("extras", count, state.Extra)
        self._add("peak_shape", (count, 3, WIDTH), np.float64)
        nodes = self._add("nodes", count, state.Node)
        self._add("knots", plan.mesh.knot_strains.size, state.Knot)
        nodes["first_knot"] = owners.clip(0) * plan.mesh.knot_strains.shape[1]
        nodes["knots"] = np.array([max(len(s.type.curve or ()) - 2, 0) for s in sections] + [0])[owners]
        nodes["has_lump"][plan.topology.section_nodes[[s.lump != Lump() for s in sections], 1]] = 1
        for point, node in plan.topology.point_nodes.items():
            nodes["has_lump"][node] |= plan.mooring.points[point].lump != Lump()
        for name in ("channel", "blend", "surface_channel"):
            nodes[name] = getattr(plan.stations, name)
        ropes = np.flatnonzero(np.array([s.type.dynamic is not None for s in sections] + [False])[owners])
        self._add("ropes", len(ropes), state.Rope)["node"] = ropes
        self._set(node_count=count, has_friction=has_friction(plan.mooring))

    def _lay_out_chains(self) -> None:
        plan, topology, spans = self.plan, self.plan.topology, self.plan.topology.chains
        floater = 0 if plan.radiation is None else state.FLOATER_DOFS
        chains = self._add("chains", len(spans), state.Chain)
        chains["first"], chains["last"] = [span.first for span in spans], [span.last for span in spans]
        ends = self._add("ends", 2 * len(spans), state.End)
        for end, (node, point) in zip(ends, topology.ends, strict=True):
            end["node"] = node
            if point in topology.junctions:
                end["slot"], end["dofs"] = floater + 3 * topology.junctions.index(point), 3
            elif plan.mooring.points[point].kind == "floater":
                end["on_floater"], end["dofs"] = 1, floater
        self._add("bases", (len(ends), state.FLOATER_DOFS, 3), _VECTOR)[:, :3] = np.eye(3)[:, :, None]
        falls_with = self._add("falls_with", (len(spans), len(spans)), np.int64)
        for chain in range(len(spans)):
            falls_with[chain, list(lost_with(plan.mooring, topology, {chain}))] = 1
        size = floater + 3 * len(topology.junctions)
        self._add("junction_matrix", size * size, _VECTOR)
        self._add("junction_force", size, _VECTOR)
        self._set(chain_count=len(spans), junction_size=size, driven=plan.radiation is None)

    def _lay_out_probes(self, log_rows: int) -> None:
        plan, topology, at = self.plan, self.plan.topology, self.plan.probes
        probes = self._add("probes", at.size, state.Probe)
        probes["node"][at], probes["segment"][at] = topology.section_nodes, topology.section_segments
        probes["sign"][at], probes["rainflow"] = topology.section_signs, state.NONE
        probes["rainflow"][at[np.arange(len(at)), plan.watched]] = np.arange(len(at))
        self.chains["first_probe"] = np.searchsorted(probes["node"], self.chains["first"])
        self.chains["probes"] = np.diff(self.chains["first_probe"], append=at.size)
        self._add("stacks", (len(at), WIDTH, state.STACK_STRIDE), np.float64)
        self._add("log", log_rows, state.LogRow)
        self._add("log_tensions", (log_rows, at.size), _VECTOR)
        self._set(probe_count=at.size, log_size=log_rows)

    def _lay_out_loads(self) -> None:
        plan = self.plan
        self._add("tables", (WIDTH, state.TABLES, state.TABLE_ROWS), _VECTOR)
        # An odd stride spreads the blocks over the processor's cache.
        stride = (plan.grid.count + 16) | 1
        series = self._add("series", (WIDTH, plan.blocks, stride), _VECTOR)
        self._tables["series"] = series[:, :, : plan.grid.count]
        self._set(series_stride=stride)
        for name in ("flow", "flow_rate"):
            # The last station is interpolated with the one after it, at zero weight, so that one must exist.
            self._add(name, WIDTH * (plan.flow_blocks + 1), _VECTOR)
        self._add("scratch", 8 * WIDTH, _VECTOR)
        self._set(series_length=plan.grid.count, headings=plan.headings, flow_blocks=plan.flow_blocks)
        self._set(weathervanes=plan.headings > 1, line_blocks=-(-plan.stations.channels // WIDTH))

    def _lay_out_fittings(self) -> None:
        """Only a floater that has members, a turbine or a load history pays for them."""
        plan = self.plan
        if (floater := plan.floater) is None:
            return
        self._set(drift_damped=floater.wave_drift_damping)
        if stations := plan.hull_stations:
            strips = self._add("strips", len(stations.channel), state.Strip)
            for name in ("channel", "surface_channel"):
                own = getattr(stations, name)
                strips[name] = np.where(own == state.NONE, state.NONE, plan.stations.channels + own)
            self._set(strip_count=len(strips))
        if floater.turbine:
            self._add("rotor", 1, state.Rotor)
            self._add("rotor_table", (WIDTH, state.ROTOR_ROWS), _VECTOR)
            self._set(has_rotor=True)
        if floater.load_history:
            history = self._add("history", 1, state.History)
            history["channel"] = WIDTH * plan.wave_blocks
            history["turns_with_hull"] = floater.load_history.axes == "floater"
            self._set(has_history=True)

    def _lay_out_radiation(self) -> None:
        if (model := self.plan.radiation) is None:
            return
        poles = self._add("poles", len(model.poles), state.Pole)
        poles["real"], poles["imaginary"] = model.poles.real, model.poles.imag
        residues = np.concatenate([model.residues.real, -model.residues.imag], axis=2)
        self._add("residues", residues.shape, np.float32)[:] = residues
        self._set(pole_count=len(poles))


_spare: deque[Memory] = deque(maxlen=1)


@contextmanager
def borrowed_memory(plan: Plan, logging: bool) -> Iterator[Memory]:
    """The memory of the last run, if it had this plan. Fresh pages would cost a fifth of a short run."""
    try:
        memory: Memory | None = _spare.pop()
    except IndexError:
        memory = None
    if memory is None or memory.plan is not plan or logging:
        memory = None  # Frees the old memory before the new is taken.
        memory = Memory(plan, logging)
    yield memory
    if not logging:
        _spare.append(memory)
