"""Points of standard normal space, described in a few bytes so that any process can draw them."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from uq.sampling.weighted import Floats, Integers

NO_MOVE = -1


@dataclass(frozen=True)
class Stream:
    """Independent standard normal vectors, one for each key, that can be drawn in any order.

    A key's first columns do not depend on `dim`. Two models with the same seed therefore get common random
    numbers. Stored campaigns are replayed from these numbers, so they must never change.
    """

    seed: int
    dim: int

    def normals(self, keys: Integers) -> Floats:
        # A hash of the seed and the key is the generator's whole state. A SeedSequence is much slower.
        hashes = (hashlib.blake2b(b"%d %d" % (self.seed, key), digest_size=32) for key in keys.tolist())
        starts = np.frombuffer(b"".join(one.digest() for one in hashes), "<u8").reshape(-1, 4)
        bits, u = np.random.SFC64(0), np.empty((len(keys), self.dim))
        draw, state = np.random.Generator(bits).standard_normal, bits.state
        for start, row in zip(starts, u, strict=True):
            state["state"]["state"] = start
            bits.state = state
            draw(out=row)
        return u

    def points(self, keys: Integers, leading: Floats | None = None) -> "Points":
        """The vectors of these keys. `leading` takes the place of their first columns."""
        none = np.empty((len(keys), 0))
        return Points(self, keys, none.astype(np.int64), none, none if leading is None else leading)


@dataclass(frozen=True, eq=False)
class Points:
    """Each point starts as the stream's vector of its key, and then makes the moves of a Markov chain.

    `moves` holds the key of each move's own vector, or NO_MOVE, and `steps` the size of that move.
    `leading` holds the values of the first columns, where those were chosen.
    """

    stream: Stream
    keys: Integers
    moves: Integers
    steps: Floats
    leading: Floats

    def __len__(self) -> int:
        return len(self.keys)

    def __getitem__(self, rows: slice | NDArray[np.intp]) -> Self:
        return type(self)(
            self.stream, self.keys[rows], self.moves[rows], self.steps[rows], self.leading[rows]
        )

    @property
    def shape(self) -> tuple[int, int]:
        return len(self), self.stream.dim

    def normals(self, columns: int | None = None) -> Floats:
        """The points themselves, or their first `columns`. A point does not depend on those drawn with it."""
        u = self.follow((self.stream if columns is None else replace(self.stream, dim=columns)).normals)
        u[:, : self.leading.shape[1]] = self.leading[:, :columns]
        return u

    def follow(self, draw: Callable[[Integers], Floats]) -> Floats:
        """Where the moves lead, if `draw` gives the vector of each key."""
        u = draw(self.keys)
        for keys, steps in zip(self.moves.T, self.steps.T, strict=True):
            rows = np.flatnonzero(keys != NO_MOVE)
            u[rows] = move(u[rows], steps[rows, None], draw(keys[rows]))
        return u

    def moved(self, keys: Integers, step: float) -> Self:
        """The points after further moves, one for each column of `keys`."""
        moves = np.column_stack([self.moves, keys])
        steps = np.column_stack([self.steps, np.full(keys.shape, step)])
        made = moves != NO_MOVE
        order = np.argsort(~made, axis=1, kind="stable")[:, : made.sum(axis=1).max(initial=0)]
        moves, steps = (np.take_along_axis(table, order, axis=1) for table in (moves, steps))
        return replace(self, moves=moves, steps=steps)


def move(u: Floats, step: Floats | float, z: Floats) -> Floats:
    """A move that leaves the standard normal distribution unchanged, in any dimension."""
    return np.asarray(np.sqrt(1 - step * step) * u + step * z)
