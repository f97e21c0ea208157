"""The runs of TPELM: chains that stay beyond a threshold, and independent points beyond its plane.

Chains belong to families by their first ancestor. A family is moved and judged by a plane that was fitted
without its runs, since among many variables a plane always seems to hold the points that it was fitted to.
"""

import math
from collections import deque
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from uq.sampling.response import Response, evaluate, generator
from uq.sampling.weighted import Floats, Integers
from uq.tpelm_method.planes import Plane, secant_plane

STEPS = 4
"""Moves of each chain at a threshold. With one independent point beside it, a chain costs five runs."""

_FAMILIES = 4
_NO_FAMILY = -1
_REMEMBERED = 3
_ACCEPTANCE = 0.35


@dataclass(frozen=True)
class Points:
    u: Floats
    y: Floats
    ancestor: Integers

    def __getitem__(self, rows: np.ndarray) -> "Points":
        return Points(self.u[rows], self.y[rows], self.ancestor[rows])

    @property
    def family(self) -> Integers:
        return np.where(self.ancestor < 0, _NO_FAMILY, self.ancestor % _FAMILIES)


def _joined(parts: list[Points]) -> Points:
    return Points(
        *(np.concatenate([getattr(part, name) for part in parts]) for name in ("u", "y", "ancestor"))
    )


class Population:
    """`states` are equally likely points beyond the latest threshold; at first, plain samples."""

    def __init__(self, response: Response, dim: int, chains: int, seed: int) -> None:
        self._response, self._chains, self._rng = response, chains, generator(seed)
        self.calls = self.failed = 0
        count = chains * (STEPS + 1)
        self.states = self._run(self._rng.standard_normal((count, dim)), np.arange(count))
        self._runs = deque([self.states], maxlen=_REMEMBERED)
        self._normals: Floats | None = None
        self._normal: Floats | None = None
        self._step_size, self._threshold = 0.7, math.nan

    def advance(self, threshold: float, beta: float) -> tuple[np.ndarray, Floats]:
        """Run one threshold's points about planes at the distance `beta`.

        Returns whether each independent point beyond a plane exceeds the threshold, from the farthest in,
        and how far each new state lies along its plane's normal, by step and chain.
        """
        fitted_at = threshold if self._normals is None else self._threshold
        normals = self._normals = self._family_normals(fitted_at)
        self._threshold = threshold
        beyond = self._rng.permutation(np.flatnonzero(self.states.y > threshold))
        states, trials = [self.states[np.resize(beyond, self._chains)]], []
        own = normals[states[0].family]
        for _ in range(STEPS):
            trials.append(trial := self._propose(states[-1], own, beta))
            taken, last = trial.y > threshold, states[-1]
            u, y = np.where(taken[:, None], trial.u, last.u), np.where(taken, trial.y, last.y)
            states.append(Points(u, y, last.ancestor))
            self._step_size = min(1.0, self._step_size * math.exp(taken.mean() - _ACCEPTANCE))
        fresh = self._beyond_planes(own, beta)
        self.states = _joined(states)
        self._runs.append(_joined([*trials, fresh]))
        return fresh.y > threshold, np.array([(state.u * own).sum(axis=1) for state in states[1:]])

    def plane(self, threshold: float) -> Plane:
        """The plane that all the runs give."""
        found = self._fit(threshold, self._normal, None)
        self._normal = found.normal
        return found

    def _family_normals(self, threshold: float) -> Floats:
        before = [None] * _FAMILIES if self._normals is None else list(self._normals)
        return np.array([self._fit(threshold, normal, family).normal for family, normal in enumerate(before)])

    def _fit(self, threshold: float, before: Floats | None, without: int | None) -> Plane:
        runs = _joined(list(self._runs))
        latest, kept = np.arange(len(runs.y)) >= len(runs.y) - len(self._runs[-1].y), runs.family != without
        return secant_plane(runs.u[kept], runs.y[kept], latest[kept], threshold, before)

    def _propose(self, states: Points, normals: Floats, beta: float) -> Points:
        """A move that keeps the standard normal distribution, and is short along the plane's normal."""
        noise = self._rng.standard_normal(states.u.shape)
        wide, narrow = self._step_size, min(self._step_size, 1 / max(beta, 1.0))
        u = math.sqrt(1 - wide**2) * states.u + wide * noise
        wanted = math.sqrt(1 - narrow**2) * states.u + narrow * noise
        return self._run(u + ((wanted - u) * normals).sum(axis=1, keepdims=True) * normals, states.ancestor)

    def _beyond_planes(self, normals: Floats, beta: float) -> Points:
        u = self._rng.standard_normal(normals.shape)
        strata = (np.arange(1, len(u) + 1) - self._rng.random(len(u))) / len(u)
        along = -ndtri_exp(log_ndtr(-beta) + np.log(strata))
        u += (along - (u * normals).sum(axis=1))[:, None] * normals
        return self._run(u, np.full(len(u), _NO_FAMILY))

    def _run(self, u: Floats, ancestor: Integers) -> Points:
        y = evaluate(self._response, u.copy(), self.calls)
        self.calls += len(u)
        self.failed += int(np.isposinf(y).sum())
        return Points(u, y, ancestor)
