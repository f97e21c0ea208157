"""A k-out-of-n block of independent members. It never subtracts, so tiny probabilities stay accurate."""

import numpy as np

from uq.system.lifetimes import Chances
from uq.system.quadrature import Floats

_CELLS_AT_ONCE = 4_000_000


class Vote:
    def __init__(self, needed: int, members: int) -> None:
        # Count whichever decides sooner: members that work, or members that have failed. Each is a "hit".
        fatal = members - needed + 1
        self._counts_failures = fatal <= needed
        self._deciding = min(fatal, needed)

    def chances(self, members: Chances) -> Chances:
        hit, miss = self._hit_and_miss(members)
        if self._deciding == 1:
            before = _running_product(miss)
            decided, undecided = (before * hit).sum(axis=0), before[-1] * miss[-1]
        else:
            decided, counts = np.zeros(hit.shape[1]), self._no_hits(hit.shape[1])
            for one_hit, one_miss in zip(hit, miss, strict=True):
                decided += counts[-1] * one_hit
                counts = _with_member(counts, one_hit, one_miss)
            undecided = counts.sum(axis=0)
        return Chances(undecided, decided) if self._counts_failures else Chances(decided, undecided)

    def criticality(self, members: Chances) -> Floats:
        """For each member, the probability that its state decides the block's state."""
        hit, miss = self._hit_and_miss(members)
        if self._deciding == 1:
            return _running_product(miss) * _running_product(miss[::-1])[::-1]
        step = max(1, _CELLS_AT_ONCE // (len(hit) * self._deciding))
        pieces = [slice(start, start + step) for start in range(0, hit.shape[1], step)]
        return np.hstack([self._one_short(hit[:, piece], miss[:, piece]) for piece in pieces])

    def _one_short(self, hit: Floats, miss: Floats) -> Floats:
        before = [self._no_hits(hit.shape[1])]
        for index in range(len(hit) - 1):
            before.append(_with_member(before[-1], hit[index], miss[index]))
        after, result = before[0], np.empty_like(hit)
        for index in reversed(range(len(hit))):
            result[index] = np.einsum("ct,ct->t", before[index], after[::-1])
            after = _with_member(after, hit[index], miss[index])
        return result

    def _hit_and_miss(self, members: Chances) -> tuple[Floats, Floats]:
        return (members.down, members.up) if self._counts_failures else (members.up, members.down)

    def _no_hits(self, times: int) -> Floats:
        counts = np.zeros((self._deciding, times))
        counts[0] = 1
        return counts


def _with_member(counts: Floats, hit: Floats, miss: Floats) -> Floats:
    """The probabilities of 0, 1, 2, ... hits, after one member more."""
    result = counts * miss
    result[1:] += counts[:-1] * hit
    return result


def _running_product(rows: Floats) -> Floats:
    """The product of the rows before each."""
    product = np.ones_like(rows)
    np.cumprod(rows[:-1], axis=0, out=product[1:])
    return product
