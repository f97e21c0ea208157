"""The example hulls. Each one's README.md gives its dimensions, and its floater.toml its mass."""

from dataclasses import dataclass

import numpy as np

from solvers.arrays import Floats
from tests.example_data.hulls.meshes import blocks, depths, prism, revolved


@dataclass(frozen=True, eq=False)
class Hull:
    """`damping_ratio` stands in for viscosity in the heave, roll and pitch that mean drift depends on."""

    panels: Floats
    lid: Floats
    depth: float
    headings: Floats
    frequencies: Floats
    damping_ratio: float = 0.05
    direct: bool = False  # whether the first-order loads are solved for the potential, and not for sources


def semi() -> Hull:
    def solid(point: Floats) -> bool:
        x, y, z = point
        pontoon = max(x, y) > 21.5 and z < -25
        return bool(max(x, y) < 37.5 and z > -32 and (pontoon or min(x, y) > 24.5))

    edges = np.r_[np.linspace(0, 21.5, 7), np.linspace(24.5, 37.5, 10)]
    levels = np.r_[-32, -30, -27, depths(25, 9, 1.28)]
    frequencies = np.r_[
        0.05, 0.1, 0.15, np.linspace(0.2, 1.4, 37), np.linspace(1.45, 2.0, 12), 2.15, 2.3, 2.5
    ]
    return Hull(*blocks(edges, levels, solid), np.inf, np.linspace(0, 45, 7), frequencies)


def calm() -> Hull:
    angles = np.linspace(0, np.pi / 2, 12)
    outline = 5.5 * np.c_[np.cos(angles), np.sin(angles)]
    panels, lid = prism(outline, depths(3.3, 8, 1.05), strips=8, round_plan=True)
    return Hull(panels, lid, 40.0, np.zeros(1), np.linspace(0.1, 3.0, 59))


def ship() -> Hull:
    angles = np.linspace(0, np.pi / 2, 15)
    end = np.c_[20 + 20 * np.cos(angles), 10 * np.sin(angles)]
    outline = np.r_[end, np.c_[np.linspace(20, 0, 13)[1:], np.full(12, 10.0)]]
    panels, lid = prism(outline, depths(6, 7, 1.1), strips=7, round_plan=False)
    return Hull(panels, lid, 30.0, np.linspace(0, 90, 10), np.linspace(0.1, 2.5, 49))


def spar() -> Hull:
    levels = np.r_[
        np.linspace(-110, -40, 15)[:-1], depths(26, 10, 1.1)[:-1] - 14, np.arange(-14, -5), depths(5, 8, 1.15)
    ]
    radii = np.interp(levels, [-14, -5], [7.0, 4.5])
    # With sources, the small heave damping of a deep hull is far from Haskind's relation in long waves.
    mesh = revolved(levels, radii, sectors=10)
    return Hull(*mesh, np.inf, np.zeros(1), np.linspace(0.05, 2.5, 50), direct=True)


HULLS = {"semi": semi, "calm": calm, "ship": ship, "spar": spar}
