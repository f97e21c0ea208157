"""Markov chains that can walk through a whole level of subset simulation wherever they are evaluated."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtri

from uq.sampling.chains import Boundary, Population, boundary_under
from uq.sampling.points import NO_MOVE, Points, Stream, move
from uq.sampling.regimes import Boundaries, highest_of_each, values_of
from uq.sampling.response import evaluate, evaluate_columns, generator
from uq.sampling.weighted import Floats, Integers

_WANTED_ACCEPTANCE = 0.35
_PRIOR_MOVES = 4  # Added to the moves made and to those wanted, so that a few chains change the step less.
_RAREST_LEVEL = 1e-100


@dataclass(frozen=True, eq=False)
class Walks:
    """All that decides the paths of some chains through one level, apart from the response.

    `y` is the response at each chain's start. `samples` numbers the candidate of each chain and turn, and
    is NO_MOVE where the chain rests. `lots` are uniform numbers that settle ties with the boundary.
    With `Boundaries`, every response has its regime in a second column.
    """

    starts: Points
    y: Floats
    samples: Integers
    lots: Floats
    step: float
    boundary: Boundary | Boundaries

    def __len__(self) -> int:
        return len(self.y)

    def __getitem__(self, chains: slice | NDArray[np.intp]) -> Self:
        return replace(
            self,
            starts=self.starts[chains],
            y=self.y[chains],
            samples=self.samples[chains],
            lots=self.lots[chains],
        )

    def walk(self, respond: Callable[[Integers, int, Points, Floats], Floats]) -> None:
        """For each turn, call `respond` with the chains, the turn, their candidates and those as normals.

        A chain stops at a response that is NaN or +inf, which has to be confirmed before it is followed.
        """
        paths, u, going = Paths(self), self.starts.normals(), np.ones(len(self), dtype=bool)
        for turn in range(self.samples.shape[1]):
            chains = np.flatnonzero(going & (self.samples[:, turn] != NO_MOVE))
            if not len(chains):
                return
            candidates = move(u[chains], self.step, self.starts.stream.normals(self.samples[chains, turn]))
            found = respond(chains, turn, paths.candidates(chains, turn), candidates.copy())
            accepted = paths.decide(chains, turn, found)
            u[chains[accepted]] = candidates[accepted]
            going[chains] = values_of(found) < math.inf


class Paths:
    """The moves that chains have accepted so far, and the response where each now stands."""

    def __init__(self, walks: Walks) -> None:
        self.y = walks.y.copy()
        self.taken = np.full_like(walks.samples, NO_MOVE)
        self._walks = walks

    def candidates(self, chains: NDArray[np.intp], turn: int) -> Points:
        moves = np.column_stack([self.taken[chains, :turn], self._walks.samples[chains, turn]])
        return self._walks.starts[chains].moved(moves, self._walks.step)

    def decide(self, chains: NDArray[np.intp], turn: int, found: Floats) -> NDArray[np.bool_]:
        """Which candidates are accepted, given their responses."""
        walks = self._walks
        chance = walks.lots[chains, turn] * walks.boundary.membership(self.y[chains])
        accepted = chance < walks.boundary.membership(found)
        moved = chains[accepted]
        self.y[moved], self.taken[moved, turn] = found[accepted], walks.samples[moved, turn]
        return np.asarray(accepted)

    def after(self, chains: Integers, turns: Integers) -> Points:
        """Where each of these chains stood after that many turns."""
        made = np.arange(self.taken.shape[1]) < turns[:, None]
        return self._walks.starts[chains].moved(np.where(made, self.taken[chains], NO_MOVE), self._walks.step)


@dataclass(frozen=True)
class KeyedResponse:
    """A response that takes descriptions of points, so that the estimator never holds their normals.

    `evaluate` gives the response at each point. `prepare` is told of a level's chains before their
    candidates are asked for turn by turn, and may evaluate them in advance. No result depends on that.
    With `two_regimes`, a second column tells each point's regime, and subset simulation keeps both alive.
    """

    evaluate: Callable[[Points], ArrayLike]
    prepare: Callable[[Walks], object] = lambda _: None
    two_regimes: bool = False


class KeyedChains:
    """Conditional sampling with one step for a whole level, so that no chain waits for another.

    Across a plane boundary, moves of size `step = sin(angle)` are accepted at a rate of about
    `2 Phi(-hazard tan(angle / 2))`, where `hazard` is that of the normal distribution at the level's
    probability. Each level takes its step from that, corrected by what the level before accepted.
    """

    def __init__(self, response: KeyedResponse, stream: Stream, size: int, count: int) -> None:
        self.responses: list[Floats] = []
        self._response, self._size, self._count = response, size, count
        self._rng = generator(stream.seed)
        self._points = stream.points(np.arange(size))
        self._probability, self._correction = 1.0, 1.0
        self._next: Boundary | Boundaries = Boundaries() if response.two_regimes else Boundary()
        self._at_seeds = np.empty(0)
        self._calls = 0

    def first_level(self) -> Population:
        entries, y = np.arange(self._size), self._evaluate(self._points)
        seeds = self._choose_seeds(y)
        self._points = self._points[seeds]
        return Population(-math.inf, self._next.value, entries, values_of(y), entries, entries, seeds)

    def next_level(self, previous: Population) -> Population:
        self._probability *= self._count / self._size
        across_plane = -float(ndtri(_WANTED_ACCEPTANCE / 2)) / _hazard(self._probability)
        tangent = min(1.0, self._correction * across_plane)
        walks = self._plan(tangent)
        self._response.prepare(walks)
        paths, index = Paths(walks), previous.index[previous.seeds]
        states = [(np.arange(self._count), index.copy(), paths.y.copy())]
        for turn, samples in enumerate(walks.samples.T):
            chains = np.flatnonzero(samples != NO_MOVE)
            moved = chains[paths.decide(chains, turn, self._evaluate(paths.candidates(chains, turn)))]
            index[moved] = samples[moved]
            states.append((chains, index[chains], paths.y[chains]))
        chain, index, y = (np.concatenate(column) for column in zip(*states, strict=True))
        seeds, moves = self._choose_seeds(y), int((paths.taken != NO_MOVE).sum())
        self._points = paths.after(chain[seeds], seeds // self._count)
        wanted = _WANTED_ACCEPTANCE * (self._size - self._count)
        self._correction = tangent / across_plane * (moves + _PRIOR_MOVES) / (wanted + _PRIOR_MOVES)
        ancestor = previous.ancestor[previous.seeds][chain]
        acceptance = moves / (self._size - self._count)
        thresholds = walks.boundary.value, self._next.value
        return Population(*thresholds, index, values_of(y), ancestor, chain, seeds, acceptance, walks.step)

    def _plan(self, tangent: float) -> Walks:
        whole, rest = divmod(self._size - self._count, self._count)
        walking = np.ones((whole + bool(rest), self._count), dtype=bool)
        # When the level's size is no multiple of the chains, a random few take the last step.
        walking[whole:] = self._rng.permutation(self._count) < rest
        samples = np.full(walking.shape, NO_MOVE)
        samples[walking] = np.arange(self._calls, self._calls + self._size - self._count)
        # Rounded, so that a run resumed with another mathematics library draws the very same points.
        step = float(f"{2 * tangent / (1 + tangent**2):.3g}")
        lots = self._rng.random(samples.T.shape)
        return Walks(self._points, self._at_seeds, samples.T, lots, step, self._next)

    def _choose_seeds(self, y: Floats) -> Integers:
        """The entries that seed the next level, whose boundary they set. Ties are broken at random."""
        lots = self._rng.random(len(y))
        if isinstance(self._next, Boundaries):
            seeds = highest_of_each(y, lots, self._count)
            self._next = self._next.under(y, seeds)
        else:
            seeds = np.sort(np.lexsort((lots, y))[-self._count :])
            self._next = boundary_under(y, seeds, self._next)
        self._at_seeds = y[seeds]
        return seeds

    def _evaluate(self, points: Points) -> Floats:
        checked = evaluate_columns if self._response.two_regimes else evaluate
        y = checked(self._response.evaluate, points, self._calls)
        self.responses.append(values_of(y))
        self._calls += len(y)
        return y


def _hazard(probability: float) -> float:
    probability = max(probability, _RAREST_LEVEL)
    return math.exp(-(float(ndtri(probability)) ** 2) / 2) / math.sqrt(2 * math.pi) / probability
