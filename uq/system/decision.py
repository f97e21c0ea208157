"""A binary decision diagram, which makes blocks that share parts exact: each path asks about a part once."""

import math
from collections.abc import Sequence

import numpy as np

from uq.reading import InputError
from uq.system.lifetimes import Chances
from uq.system.quadrature import Floats

MAX_STEPS = 200_000
MAX_NODES = 20_000

_FAILS, _WORKS = 0, 1
_Node = tuple[int, int, int]  # the member asked about, the next node if it works, and the next if it does not
_Choice = tuple[int, int, int]  # if this node, then that one, else the other


class DecisionBuilder:
    """Builds functions of numbered members. A function is the index of its first node."""

    def __init__(self) -> None:
        self._nodes: list[_Node] = [(-1, _FAILS, _FAILS), (-1, _WORKS, _WORKS)]
        self._indices: dict[_Node, int] = {}
        self._choices: dict[_Choice, int] = {}

    def member(self, number: int) -> int:
        return self._node(number, _WORKS, _FAILS)

    def at_least(self, needed: int, functions: Sequence[int]) -> int:
        # Taking the functions that ask about the first members last keeps each step small.
        ordered = sorted(functions, key=self._asks_about, reverse=True)
        enough = {0: _WORKS}
        for seen, function in enumerate(ordered, start=1):
            counts = range(max(1, needed - len(ordered) + seen), min(seen, needed) + 1)
            enough |= {n: self._choose((function, enough[n - 1], enough.get(n, _FAILS))) for n in counts}
        return enough[needed]

    def finish(self, function: int) -> "Decision":
        used = {_FAILS, _WORKS, function}
        for index in range(function, _WORKS, -1):
            if index in used:
                used.update(self._nodes[index][1:])
        _require_small(len(used), MAX_NODES)
        new = {old: index for index, old in enumerate(sorted(used))}
        nodes = (self._nodes[old] for old in new)
        return Decision([(member, new[works], new[fails]) for member, works, fails in nodes])

    def _choose(self, wanted: _Choice) -> int:
        # A stack in place of recursion, whose depth would be the number of members.
        stack = [wanted]
        while (result := self._known(wanted)) is None:
            member = int(min(map(self._asks_about, stack[-1])))
            branches = [self._given(stack[-1], member, side) for side in (1, 2)]
            works, fails = map(self._known, branches)
            if works is None or fails is None:
                stack.append(branches[0] if works is None else branches[1])
            else:
                self._choices[stack.pop()] = self._node(member, works, fails)
                _require_small(len(self._choices), MAX_STEPS)
        return result

    def _known(self, choice: _Choice) -> int | None:
        condition, then, otherwise = choice
        if condition == _WORKS or then == otherwise:
            return then
        if condition == _FAILS:
            return otherwise
        return condition if (then, otherwise) == (_WORKS, _FAILS) else self._choices.get(choice)

    def _asks_about(self, function: int) -> float:
        return self._nodes[function][0] if function > _WORKS else math.inf

    def _given(self, choice: _Choice, member: int, side: int) -> _Choice:
        a, b, c = (self._nodes[f][side] if self._nodes[f][0] == member else f for f in choice)
        return a, b, c

    def _node(self, member: int, works: int, fails: int) -> int:
        if works == fails:
            return works
        index = self._indices.setdefault((member, works, fails), len(self._nodes))
        if index == len(self._nodes):
            self._nodes.append((member, works, fails))
        return index


def _require_small(size: int, limit: int) -> None:
    if size > limit:
        raise InputError(
            "its blocks share parts in too tangled a way to be evaluated exactly. "
            "Gather parts that always appear together into one block, or share fewer."
        )


class Decision:
    """Nodes in an order in which each follows those it leads to. The last is the root."""

    def __init__(self, nodes: Sequence[_Node]) -> None:
        self._size = len(nodes)
        self._inner = list(enumerate(nodes))[_WORKS + 1 :]

    def chances(self, members: Chances) -> Chances:
        return Chances(*self._outcomes(members)[-1].copy())

    def criticality(self, members: Chances) -> Floats:
        """For each member, the probability that its state decides the block's state."""
        outcomes = self._outcomes(members)
        reached = np.zeros((self._size, members.up.shape[1]))
        reached[-1] = 1
        result = np.zeros_like(members.up)
        for index, (member, works, fails) in reversed(self._inner):
            reached[works] += reached[index] * members.up[member]
            reached[fails] += reached[index] * members.down[member]
            # Both differences are equal in size. The one between the smaller numbers is more accurate.
            by_up, by_down = outcomes[works] - outcomes[fails]
            result[member] += reached[index] * np.where(outcomes[works, 0] < 0.5, by_up, -by_down)
        return np.maximum(result, 0)

    def _outcomes(self, members: Chances) -> Floats:
        outcomes = np.zeros((self._size, 2, members.up.shape[1]))
        outcomes[_WORKS, 0] = outcomes[_FAILS, 1] = 1
        for index, (member, works, fails) in self._inner:
            outcomes[index] = members.up[member] * outcomes[works] + members.down[member] * outcomes[fails]
        return outcomes
