"""Panels of the quarter of a hull with x, y >= 0, as (panel, corner, xyz) with normals into the water."""

from collections.abc import Callable
from itertools import product

import numpy as np

from solvers.arrays import Floats


def depths(draught: float, layers: int, growth: float) -> Floats:
    """Levels from the keel up to the surface, thinner towards the top, where short waves act."""
    thickness = growth ** np.arange(layers)
    levels: Floats = -draught * np.r_[0, np.cumsum(thickness)][::-1] / thickness.sum()
    return levels


def blocks(edges: Floats, levels: Floats, solid: Callable[[Floats], bool]) -> tuple[Floats, Floats]:
    """Hull and lid of a body made of the cells of a grid whose centres are `solid`."""
    ticks = (edges, edges, levels)
    hull, lid = [], []
    for cell in product(*(range(len(tick) - 1) for tick in ticks)):
        box = np.array([tick[index : index + 2] for tick, index in zip(ticks, cell, strict=True)])
        if not solid(box.mean(axis=1)):
            continue
        for axis, side in product(range(3), range(2)):
            face = _face(box, axis, side)
            if box[axis, side] != 0:
                if not solid(face.mean(axis=0) + np.eye(3)[axis] * (side - 0.5) * 1e-3):
                    hull.append(face)
            elif axis == 2:
                lid.append(face[::-1])
    return np.array(hull), np.array(lid)


def _face(box: Floats, axis: int, side: int) -> Floats:
    first, second = (axis + 1) % 3, (axis + 2) % 3
    corners = np.full((4, 3), box[axis, side])
    corners[:, first], corners[:, second] = box[first, [0, 1, 1, 0]], box[second, [0, 0, 1, 1]]
    return corners if side else corners[::-1]


def prism(outline: Floats, levels: Floats, strips: int, round_plan: bool) -> tuple[Floats, Floats]:
    """Hull and lid of a wall-sided body. `outline` (point, xy) runs from the x axis to the y axis."""
    wall = np.array([[(x, y, z) for z in levels] for x, y in outline])
    shares = np.sin(np.linspace(0, 1.2, strips + 1)) / np.sin(1.2)
    deck = np.array([[(x * (s if round_plan else 1), y * s, 0.0) for s in shares] for x, y in outline])
    lid = _quadrilaterals(deck)
    return np.concatenate([_quadrilaterals(wall), lid + np.array([0, 0, levels[0]])]), lid


def revolved(levels: Floats, radii: Floats, sectors: int) -> tuple[Floats, Floats]:
    """Hull and lid of a body of revolution, with a radius at each level."""
    angles = np.linspace(0, np.pi / 2, sectors + 1)
    circle = np.c_[np.cos(angles), np.sin(angles)]
    wall = np.array([[(r * x, r * y, z) for z, r in zip(levels, radii, strict=True)] for x, y in circle])
    keel, lid = (prism(radius * circle, levels, strips=5, round_plan=True)[1] for radius in radii[[0, -1]])
    return np.concatenate([_quadrilaterals(wall), keel + np.array([0, 0, levels[0]])]), lid


def _quadrilaterals(grid: Floats) -> Floats:
    return np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=2).reshape(-1, 4, 3)
