"""The search for the design point: the nearest point of standard normal space at which a margin is zero."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from uq.sampling.weighted import Floats

Margin = Callable[[Floats], Floats]
"""Rows of standard normals to values that are negative in the failure domain."""

REACH = 10.0  # Beyond it the probability is under 1e-23.

_MOST_STEPS = 100
_GAP = 1e-6
_ANGLE = 1e-4
_LONGEST_STEP = 3.0
_FRACTIONS = 0.5 ** np.arange(1, 13)


@dataclass(frozen=True)
class Search:
    """Where a search ended. `reason` says why that is not a design point, and is empty if it is one."""

    point: Floats
    gradient: Floats
    reason: str = ""

    @property
    def direction(self) -> Floats:
        """The unit normal, towards failure."""
        return -self.gradient / float(np.linalg.norm(self.gradient))

    @property
    def beta(self) -> float:
        return float(self.direction @ self.point)


def search(margin: Margin, start: Floats, step: float) -> Search:
    """Hasofer, Lind, Rackwitz and Fiessler's iteration, with Zhang and Der Kiureghian's line search."""
    u, penalty = start, 0.0
    for _ in range(_MOST_STEPS):
        value, gradient = _value_and_gradient(margin, u, step)
        if not np.isfinite([value, *gradient]).all():
            return Search(u, gradient, "the response is infinite beside the search's path")
        if (slope := float(np.linalg.norm(gradient))) == 0:
            return Search(u, gradient, "the response is flat where the search stopped")
        normal, distance = gradient / slope, float(np.linalg.norm(u))
        sideways = u - (normal @ u) * normal
        if abs(value) < _GAP * slope and np.linalg.norm(sideways) < _ANGLE * max(distance, 1):
            return Search(u, gradient)
        move = -sideways - value / slope * normal
        move *= min(1.0, _LONGEST_STEP / float(np.linalg.norm(move)))
        penalty = max(penalty / 2, 2 * max(distance, float(np.linalg.norm(u + move))) / slope)
        if (following := _line_search(margin, u, value, move, penalty, normal / slope)) is None:
            return Search(u, gradient, "no step brings the search nearer to a design point")
        if np.linalg.norm(u := following) > REACH + _LONGEST_STEP:
            return Search(u, gradient, f"the search went beyond a reliability index of {REACH:g}")
    return Search(u, gradient, f"the search did not converge in {_MOST_STEPS} steps")


def curvatures(margin: Margin, found: Search, step: float) -> tuple[Floats, Floats]:
    """The principal curvatures, positive where the surface bends into the failure domain, and their axes."""
    dim = len(found.point)
    tangents = np.linalg.qr(np.column_stack([found.direction, np.eye(dim)]))[0].T[1:]
    i, j = np.triu_indices(dim - 1)
    offsets = step * (tangents[i] + tangents[j])
    values = margin(found.point + np.concatenate([np.zeros((1, dim)), offsets, -offsets]))
    if not np.isfinite(values).all():
        return np.full(dim - 1, np.nan), tangents
    along = np.empty((dim - 1, dim - 1))
    along[i, j] = along[j, i] = (values[1:].reshape(2, -1).sum(axis=0) - 2 * values[0]) / step**2
    own = np.diag(along) / 4
    principal, axes = np.linalg.eigh((along - own - own[:, None]) / 2)
    return principal / np.linalg.norm(found.gradient), axes.T @ tangents


def _value_and_gradient(margin: Margin, u: Floats, step: float) -> tuple[float, Floats]:
    offsets = step * np.eye(len(u))
    values = margin(np.concatenate([u[None], u + offsets, u - offsets]))
    with np.errstate(invalid="ignore"):
        return float(values[0]), (values[1 : len(u) + 1] - values[len(u) + 1 :]) / (2 * step)


def _line_search(
    margin: Margin, u: Floats, value: float, move: Floats, penalty: float, per_value: Floats
) -> Floats | None:
    """The whole move if it clearly lowers the merit |u|^2 / 2 + penalty |margin|, or else its best part."""

    def merits(points: Floats, values: Floats) -> Floats:
        return np.asarray((points**2).sum(axis=1) / 2 + penalty * np.abs(values))

    now = merits(u[None], np.array([value]))[0]
    whole = (u + move)[None]
    if merits(whole, margin(whole))[0] < now - 0.25 * (move @ move):
        return u + move
    points = np.concatenate([whole, u + _FRACTIONS[:, None] * move])
    values = margin(points)
    # Each trial is also pulled back to the surface, or a curved one would allow only tiny steps.
    pull = np.where(finite := np.isfinite(values), values, 0.0)[:, None] * per_value
    near = finite & (np.linalg.norm(pull, axis=1) < np.linalg.norm(points - u, axis=1))
    if near.any():
        pulled = (points - pull)[near]
        points, values = np.concatenate([points, pulled]), np.concatenate([values, margin(pulled)])
    best = int(np.argmin(trials := merits(points, values)))
    return points[best] if trials[best] < now else None
