"""A distribution of angles that depends on one other quantity, tabulated so that it inverts exactly."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy import special

from uq.metocean.parts import Floats

CELLS = 1024
MAX_CONCENTRATION = 1000.0

_WIDTH = 360 / CELLS
_UNIFORM_SHARE = 1e-4  # Leaves no direction impossible, so that any two climates can be compared.
# Both tails of a normal end at the cut, where an angle in degrees runs out of digits at about u = 7.
# Slowing the approach beyond _FAR keeps the transform invertible and moves 6e-7 of the probability.
_FAR, _SLOWING = 5.0, 0.2

CENTRES = (np.arange(CELLS) + 0.5) * _WIDTH


@dataclass(frozen=True, eq=False)
class Circle:
    """The distribution of an angle, measured clockwise from `cut`, at each of the `nodes` of a quantity.

    Between two nodes it is a mixture of theirs. Beyond the first or last node it stays as it is there.
    """

    nodes: Floats
    cumulative: Floats
    cut: float

    @classmethod
    def tabulate(cls, nodes: Floats, log_density: Floats, first_cell: int) -> "Circle":
        """From an unscaled density at each node (rows) and each of CENTRES (columns)."""
        shares = special.softmax(np.maximum(np.roll(log_density, -first_cell, axis=1), -1e300), axis=1)
        cumulative = np.cumsum((1 - _UNIFORM_SHARE) * shares + _UNIFORM_SHARE / CELLS, axis=1)
        return cls(nodes, np.pad(cumulative / cumulative[:, -1:], ((0, 0), (1, 0))), first_cell * _WIDTH)

    def from_normal(self, u: Floats, given: Floats) -> Floats:
        near = np.clip(u, -_FAR, _FAR)
        p = special.ndtr(near + _SLOWING * (u - near))
        row, share = self._rows(given)
        cell = np.zeros(len(p), dtype=np.intp)
        step = CELLS // 2
        while step:
            cell += step * (self._at(row, share, cell + step) <= p)
            step //= 2
        below, above = self._at(row, share, cell), self._at(row, share, cell + 1)
        return np.asarray((self.cut + _WIDTH * (cell + (p - below) / (above - below))) % 360)

    def to_normal(self, angle: Floats, given: Floats) -> Floats:
        below, above, part = self._cell(angle, given)
        slowed = special.ndtri(np.clip(below + part * (above - below), 1e-16, 1 - 1e-16))
        near = np.clip(slowed, -_FAR, _FAR)
        return np.asarray(near + (slowed - near) / _SLOWING)

    def log_density(self, angle: Floats, given: Floats) -> Floats:
        """Per degree."""
        below, above, part = self._cell(angle, given)
        return np.where(np.isnan(part), np.nan, np.log((above - below) / _WIDTH))

    def _cell(self, angle: Floats, given: Floats) -> tuple[Floats, Floats, Floats]:
        position = (angle - self.cut) % 360 / _WIDTH
        cell = np.minimum(np.nan_to_num(position).astype(np.intp), CELLS - 1)
        row, share = self._rows(given)
        return self._at(row, share, cell), self._at(row, share, cell + 1), position - cell

    def _rows(self, given: Floats) -> tuple[NDArray[np.intp], Floats]:
        position = np.interp(given, self.nodes, np.arange(len(self.nodes)))
        row = np.minimum(np.nan_to_num(position).astype(np.intp), len(self.nodes) - 2)
        return row, position - row

    def _at(self, row: NDArray[np.intp], share: Floats, edge: NDArray[np.intp]) -> Floats:
        low = self.cumulative[row, edge]
        return np.asarray(low + share * (self.cumulative[row + 1, edge] - low))


@cache
def von_mises() -> Circle:
    """Angles about zero, given the concentration."""
    nodes = np.expm1(np.linspace(0, np.log1p(MAX_CONCENTRATION), 256))
    return Circle.tabulate(nodes, np.outer(nodes, np.cos(np.radians(CENTRES))), CELLS // 2)
