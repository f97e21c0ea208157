"""The statistics and time series of a finished simulation, read from its lane."""

import numpy as np

from solvers.arrays import Floats
from solvers.kernel.rainflow import close_count
from solvers.simulation.lane import Lane
from solvers.simulation.outcome import Outcome, Series
from solvers.turbine.rotor import RPM


def read_outcome(lane: Lane, retried: bool) -> Outcome:
    plan, mooring = lane.plan, lane.mesh.mooring
    probes, (first, last) = plan.probes, plan.topology.line_sections.T
    watched = probes[np.arange(len(probes)), plan.watched]
    section_max = lane.get("probes", "peak")[probes].max(axis=1)
    excess = lane.get("probes", "total")[watched] / plan.duration
    mean = np.maximum(lane.get("probes", "datum")[watched] + excess, 0.0)
    std = np.sqrt(np.maximum(lane.get("probes", "squares")[watched] / plan.duration - excess**2, 0.0))
    loaded = [
        a + int(plan.rest_tensions[a : b + 1].max(axis=1).argmax()) for a, b in zip(first, last, strict=True)
    ]
    ranges, damage = _fatigue(lane)
    line_ends = np.column_stack([probes[first, 0], probes[last, 1]])
    kinds = {point.name: point.kind for point in mooring.points}
    anchored = [[kinds[line.a] == "fixed", kinds[line.b] == "fixed"] for line in mooring.lines]
    return Outcome(
        failure=None,
        reason="",
        retried=retried,
        steps=int(lane.get("clock", "steps")[0]),
        sweeps=int(lane.get("clock", "total_sweeps")[0]),
        max_tension=np.maximum.reduceat(section_max, first),
        mean_tension=mean[loaded],
        std_tension=std[loaded],
        final_tension=lane.get("probes", "last")[line_ends[:, 1]],
        anchor_uplift=(lane.get("probes", "peak_lift")[line_ends] * anchored).max(axis=1),
        anchor_tension=(lane.get("probes", "peak")[line_ends] * anchored).max(axis=1),
        section_clearance=_clearances(lane),
        break_time=np.fmin.reduceat(np.fmin(*lane.get("probes", "broke_at")[probes].T), first),
        section_max=section_max,
        section_mean=mean,
        section_std=std,
        equivalent_range=ranges,
        fatigue_damage=damage,
        series=_series(lane, line_ends[:, 1]) if lane.log else None,
    )


def _clearances(lane: Lane) -> Floats:
    topology, points = lane.plan.topology, lane.mesh.mooring.points
    heights = np.maximum(lane.mesh.mooring.depth - lane.get("tracks", "sunk")[:-2], 0.0)
    heights[[node for point, node in topology.point_nodes.items() if points[point].kind == "fixed"]] = np.inf
    return np.array([heights[a : b + 1].min() for a, b in np.sort(topology.section_nodes)])


def _fatigue(lane: Lane) -> tuple[Floats, Floats]:
    curves = [section.type.fatigue for section in lane.mesh.mooring.sections]
    ranges, damage = np.zeros(len(curves)), np.full(len(curves), np.nan)
    for section, curve in enumerate(curves):
        exponent = float(np.float32(curve.exponent)) if curve else 3.0
        ranges[section] = close_count(lane.memory.stacks[section, lane.index], exponent) ** (1 / exponent)
        if curve:
            damage[section] = (ranges[section] / curve.unit_tension) ** curve.exponent / curve.intercept
    return ranges, damage


def _series(lane: Lane, probes: np.ndarray) -> Series:
    rows, tensions = (np.concatenate(part) for part in zip(*lane.log, strict=True))
    if lane.plan.grid.start == 0:
        rows = np.vstack([np.r_[0.0, rows[0, 1:]], rows])
        tensions = np.vstack([lane.get("probes", "datum"), tensions])
    kept = rows[:, 0] >= 0
    time, elevation, x, y, z, tilt_x, tilt_y, yaw = rows[kept, :8].T
    roll, pitch = np.cos(yaw) * tilt_x + np.sin(yaw) * tilt_y, np.cos(yaw) * tilt_y - np.sin(yaw) * tilt_x
    motion = np.column_stack([x, y, z, *np.degrees([roll, pitch, yaw])])
    lines = [lane.plan.topology.line_nodes(line) for line in range(len(probes))]
    mean, peak = lane.mean_positions, lane.memory.peak_shape[..., lane.index]
    shapes, peak_shapes = (tuple(positions[nodes] for nodes in lines) for positions in (mean, peak))
    tension = tensions[kept][:, probes].astype(float)
    return Series(time, elevation, motion, tension, shapes, peak_shapes, _turbine(lane, rows[kept, 8:]))


def _turbine(lane: Lane, logged: Floats) -> Floats | None:
    if not (lane.plan.floater and lane.plan.floater.turbine):
        return None
    controlled = 1.0 if lane.get("rotor", "running")[0] else np.nan
    values: Floats = logged * [1.0, 1.0, controlled / RPM, controlled * np.degrees(1.0)]
    return values
