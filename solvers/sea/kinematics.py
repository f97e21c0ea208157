"""Wave flow along the lines: made at a few stations, which thin out with depth, and interpolated between."""

import math
from dataclasses import dataclass

import numpy as np

from solvers.arrays import Floats, Integers
from solvers.lines.mesh import Mesh
from solvers.sea.blocks import ALONG, ELEVATION, UPWARD

MAX_STATIONS = 96
REACH = 20  # shortest wavelengths below the surface; the flow of a 16 s wave there is 4 % of that at the top
SPACING = 0.5  # of a station's depth: the waves that reach it are at least several times as long
_NONE = -1


@dataclass(frozen=True, eq=False)
class Stations:
    """Two channels for each station, horizontal then vertical velocity, then the elevations."""

    nodes: Integers
    surface_nodes: Integers
    channel: Integers  # (node,): of the station at or before it
    blend: Floats
    surface_channel: Integers

    @property
    def channels(self) -> int:
        return 2 * len(self.nodes) + len(self.surface_nodes)


def choose_stations(mesh: Mesh, positions: Floats, shortest_wave: float | None) -> Stations:
    """None for `shortest_wave` (m) leaves the lines in still water."""
    count = mesh.topology.node_count
    if shortest_wave is None:
        nowhere, none = np.zeros(0, np.int64), np.full(count, _NONE)
        return Stations(nowhere, nowhere, none, np.zeros(count), none)
    depth = np.maximum(mesh.mooring.water_level - positions[:, 2], 0.0)
    along = np.r_[0, np.cumsum(mesh.nodes["length"][:-1])]
    runs = _wave_runs(mesh, positions, depth <= REACH * shortest_wave)
    spacing = np.maximum(shortest_wave, SPACING * depth)
    while len(nodes := [n for run in runs for n in _thin(run, along, spacing)]) > max(
        MAX_STATIONS, 2 * len(runs)
    ):
        spacing *= 1.25
    stations, place = np.array(nodes, np.int64), np.full(count, np.nan)
    for run in runs:
        own = np.flatnonzero(np.isin(stations, run))
        place[run] = np.interp(along[run], along[stations[own]], own)
    inside = np.isfinite(place)
    before = np.floor(np.where(inside, place, 0)).astype(np.int64)
    # Only what floats feels the passing surface; for a sinking line the still water level is near enough.
    afloat = inside & (mesh.nodes["displaced"] > mesh.nodes["mass"]) & (depth < 2 * shortest_wave)
    surface_nodes, surface = np.flatnonzero(afloat), np.full(count, _NONE)
    surface[afloat] = 2 * len(stations) + np.arange(len(surface_nodes))
    return Stations(
        stations, surface_nodes, np.where(inside, 2 * before, _NONE), np.nan_to_num(place - before), surface
    )


def _wave_runs(mesh: Mesh, positions: Floats, shallow: np.ndarray) -> list[Integers]:
    """Stretches of neighbouring nodes in the waves, leaving out line that lies far along the seabed."""
    runs: list[Integers] = []
    for chain in mesh.topology.chains:
        nodes = np.arange(chain.first, chain.last + 1)
        lifted = positions[nodes][positions[nodes, 2] > -mesh.mooring.depth]
        apart = np.linalg.norm(positions[nodes, None] - lifted, axis=2).min(axis=1, initial=np.inf)
        wet = nodes[shallow[nodes] & (apart <= 3 * mesh.mooring.depth)]
        runs += [run for run in np.split(wet, np.flatnonzero(np.diff(wet) > 1) + 1) if len(run)]
    return runs


def _thin(run: Integers, along: Floats, spacing: Floats) -> list[int]:
    kept = [int(run[0])]
    for node in run[1:].tolist():
        if node == run[-1] or along[node + 1] - along[kept[-1]] > 1.25 * min(
            spacing[node + 1], spacing[kept[-1]]
        ):
            kept.append(node)
    return kept


def channel_places(stations: Stations, positions: Floats, heading: float) -> Floats:
    """For each channel, the distance along the waves, z, and which of ALONG, UPWARD and ELEVATION it is."""
    nodes = np.r_[np.repeat(stations.nodes, 2), stations.surface_nodes]
    kinds = np.r_[np.tile([ALONG, UPWARD], len(stations.nodes)), [ELEVATION] * len(stations.surface_nodes)]
    ahead = positions[nodes, :2] @ [math.cos(heading), math.sin(heading)]
    return np.column_stack([ahead, positions[nodes, 2], kinds])
