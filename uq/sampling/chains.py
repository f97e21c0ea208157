"""The Markov chains of subset simulation, which keep only the points that can seed the next level."""

import math
from dataclasses import dataclass

import numpy as np

from uq.sampling.response import Response, evaluate, rows_per_call
from uq.sampling.weighted import Floats, Integers

_WANTED_ACCEPTANCE = 0.44
_FIRST_STEP = 0.6
# Points are moved a few at a time, which keeps temporary arrays in the processor's cache.
_BLOCK_BYTES = 256_000


@dataclass(frozen=True)
class Boundary:
    """A level holds every point above `value`, and the share `tied` of those exactly at it."""

    value: float = -math.inf
    tied: float = 1.0

    def membership(self, y: Floats) -> Floats:
        return np.where(y == self.value, self.tied, y > self.value)


def boundary_under(y: Floats, seeds: Integers, present: Boundary) -> Boundary:
    """The highest response that does not seed the next level, and how ties with it were split."""
    value = float(np.delete(y, seeds).max())
    kept = float((y[seeds] == value).sum() / (y == value).sum())
    return Boundary(value, kept * (present.tied if value == present.value else 1.0))


@dataclass(frozen=True)
class Population:
    """The entries of one level. A chain that rejects a move repeats its sample.

    The level holds every response above `threshold`, and the next level those above `next_threshold`.
    """

    threshold: float
    next_threshold: float
    index: Integers
    y: Floats
    ancestor: Integers
    chain: Integers
    seeds: Integers
    acceptance: float = math.nan
    step: float = math.nan


class _HighestPoints:
    """The points with the highest responses of those offered so far. Ties are broken at random."""

    def __init__(self, count: int, dim: int, rng: np.random.Generator) -> None:
        self.u = np.empty((count, dim))
        self.entry = np.full(count, -1)
        self._y = np.full(count, -math.inf)
        self._lot = np.full(count, -1.0)
        self._offered = 0
        self._rng = rng

    def offer(self, u: Floats, y: Floats) -> None:
        count, lot = len(self._y), self._rng.random(len(y))
        best = np.zeros(count + len(y), dtype=bool)
        best[np.lexsort((np.r_[self._lot, lot], np.r_[self._y, y]))[-count:]] = True
        leaving, arriving = np.flatnonzero(~best[:count]), np.flatnonzero(best[count:])
        _copy_rows(self.u, leaving, u, arriving)
        self._y[leaving], self._lot[leaving] = y[arriving], lot[arriving]
        self.entry[leaving] = self._offered + arriving
        self._offered += len(y)


class Chains:
    """Adaptive conditional sampling (Papaioannou and others, 2015), with all chains advanced together.

    The move u -> sqrt(1 - step^2) u + step z leaves the standard normal distribution unchanged in any
    dimension, so it is rejected only when it leaves the level. The step is tuned after each call.
    """

    def __init__(self, response: Response, dim: int, size: int, count: int, rng: np.random.Generator) -> None:
        self.responses: list[Floats] = []
        self._response, self._dim, self._size, self._count, self._rng = response, dim, size, count, rng
        self._highest = _HighestPoints(count, dim, rng)
        self._step, self._next = _FIRST_STEP, Boundary()
        self._calls = 0

    def first_level(self) -> Population:
        pieces = math.ceil(self._size / rows_per_call(self._dim))
        entries = np.arange(self._size)
        for piece in np.array_split(entries, pieces):
            u = self._rng.standard_normal((len(piece), self._dim))
            self._highest.offer(u, self._evaluate(u))
        y = np.concatenate(self.responses)
        self._next = boundary_under(y, seeds := self._highest.entry, self._next)
        return Population(-math.inf, self._next.value, entries, y, entries, entries, seeds)

    def next_level(self, previous: Population) -> Population:
        boundary, u = self._next, self._highest.u
        index, y = previous.index[previous.seeds], previous.y[previous.seeds]
        self._highest = _HighestPoints(self._count, self._dim, self._rng)
        self._highest.offer(u, y)
        states = [(np.arange(self._count), index.copy(), y.copy())]
        moves, steps = 0, []
        for turn, done in enumerate(range(self._count, self._size, self._count), start=1):
            # When the level's size is no multiple of the chains, a random few take the last step.
            chains = np.sort(self._rng.permutation(self._count)[: self._size - done])
            first = self._calls
            candidates = self._propose(u, chains)
            found = self._evaluate(candidates)
            chance = self._rng.random(len(chains)) * boundary.membership(y[chains])
            accepted = np.flatnonzero(chance < boundary.membership(found))
            moved = chains[accepted]
            _copy_rows(u, moved, candidates, accepted)
            index[moved], y[moved] = first + accepted, found[accepted]
            self._highest.offer(u if len(chains) == len(u) else u[chains], y[chains])
            states.append((chains, index[chains], y[chains]))
            moves += len(moved)
            steps.append(self._step)
            self._tune(len(moved) / len(chains), turn)
        chain, index, y = (np.concatenate(column) for column in zip(*states, strict=True))
        ancestor = previous.ancestor[previous.seeds][chain]
        acceptance = moves / (self._size - self._count)
        seeds, step = self._highest.entry, float(np.mean(steps))
        self._next = boundary_under(y, seeds, boundary)
        thresholds = boundary.value, self._next.value
        return Population(*thresholds, index, y, ancestor, chain, seeds, acceptance, step)

    def _evaluate(self, u: Floats) -> Floats:
        # The response gets a copy, since it may change its argument.
        y = evaluate(self._response, u.copy(), self._calls)
        self.responses.append(y)
        self._calls += len(y)
        return y

    def _propose(self, u: Floats, chains: Integers) -> Floats:
        candidates = np.empty((len(chains), self._dim))
        for rows in _blocks(len(chains), self._dim):
            block = self._rng.standard_normal(out=candidates[rows])
            block *= self._step
            block += math.sqrt(1 - self._step**2) * u[chains[rows]]
        return candidates

    def _tune(self, acceptance: float, turn: int) -> None:
        step = self._step * math.exp((acceptance - _WANTED_ACCEPTANCE) / math.sqrt(turn))
        # Rounded, so that a run resumed with another mathematics library draws the very same points.
        self._step = min(1.0, float(f"{step:.4g}"))


def _blocks(rows: int, dim: int) -> list[slice]:
    height = max(1, _BLOCK_BYTES // (8 * dim))
    return [slice(start, start + height) for start in range(0, rows, height)]


def _copy_rows(target: Floats, to: Integers, source: Floats, rows: Integers) -> None:
    for block in _blocks(len(rows), source.shape[1]):
        target[to[block]] = source[rows[block]]
