"""Reliability block diagrams, cut into modules that share no part and so can be evaluated apart."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

import numpy as np

from uq.reading import InputError, suggest
from uq.system.decision import Decision, DecisionBuilder
from uq.system.lifetimes import Chances
from uq.system.quadrature import Floats
from uq.system.voting import Vote

MAX_NAMES = 10_000


@dataclass(frozen=True)
class Block:
    """A block of a reliability diagram, which works while enough of its members work.

    Args:
        needed: The smallest number of members that must work.
        members: The names of its members, which are parts or other blocks.
    """

    needed: int
    members: tuple[str, ...]

    @classmethod
    def series(cls, *members: str) -> "Block":
        """Make a block that needs all its members.

        Args:
            *members: The names of parts or other blocks.

        Returns:
            The block.
        """
        return cls(len(members), members)

    @classmethod
    def parallel(cls, *members: str) -> "Block":
        """Make a block that needs any one of its members.

        Args:
            *members: The names of parts or other blocks.

        Returns:
            The block.
        """
        return cls(1, members)


def check_blocks(blocks: Mapping[str, Block], parts: Collection[str]) -> None:
    """Refuse unknown and repeated members, impossible counts and cycles."""
    if len(blocks) + len(parts) > MAX_NAMES:
        raise InputError(f"a diagram may have at most {MAX_NAMES:,} parts and blocks.")
    part_names = set(parts)
    known = {*blocks, *part_names}
    for name, block in blocks.items():
        if name in part_names:
            raise InputError(f"{name!r} is both a part and a block. Rename one.")
        if not 1 <= block.needed <= len(block.members):
            raise InputError(
                f"block {name!r} needs {block.needed} of {len(block.members)} members. "
                "It must need at least one, and no more than it has."
            )
        for member, count in Counter(block.members).items():
            require_known(member, known, f"block {name!r}")
            if count > 1:
                raise InputError(
                    f"block {name!r} lists {member!r} {count} times. One name is one physical item: "
                    "give each item its own name, or use copies."
                )
    try:
        TopologicalSorter({name: block.members for name, block in blocks.items()}).prepare()
    except CycleError as error:
        cycle = " > ".join(reversed(error.args[1]))
        raise InputError(f"the blocks form a cycle, {cycle}. A block cannot contain itself.") from None


def require_known(name: str, known: Collection[str], place: str) -> None:
    if name not in known:
        raise InputError(
            f"{place} names {name!r}, which is not a part or block. {suggest(name, sorted(known))}"
        )


def members_first(top: str, blocks: Mapping[str, Block], closed: Collection[str] = ()) -> list[str]:
    """`top` and all below it, each once and after its members. Blocks in `closed` are not entered."""
    order: list[str] = []
    seen, stack = set(), [(top, False)]
    while stack:
        name, entered = stack.pop()
        if entered:
            order.append(name)
        elif name not in seen:
            seen.add(name)
            stack.append((name, True))
            if name in blocks and (name == top or name not in closed):
                stack.extend((member, False) for member in reversed(blocks[name].members))
    return order


class Diagram:
    """A reliability block diagram. A name that several blocks use is one physical item, treated exactly.

    The attribute `parts` lists only the parts below `top`, in the order that arrays by part follow.

    Args:
        top: The name of the block or part that stands for the whole system.
        blocks: The blocks, by name.
        parts: The names of the parts.

    Raises:
        InputError: If a name is unknown or repeated, blocks form a cycle, or the diagram is too large.
    """

    def __init__(self, top: str, blocks: Mapping[str, Block], parts: Collection[str]) -> None:
        check_blocks(blocks, parts)
        require_known(top, {*blocks, *parts}, "the diagram")
        order = members_first(top, blocks)
        self.parts = tuple(name for name in order if name not in blocks)
        modules = _modules(order, blocks)
        gates = [name for name in order if name in blocks and name in modules]
        row = {name: index for index, name in enumerate((*self.parts, *gates))}
        self._steps: list[tuple[int, list[int], Vote | Decision]] = []
        for name in gates:
            members, rule = _rule(name, blocks, modules)
            self._steps.append((row[name], [row[member] for member in members], rule))

    def chances(self, parts: Chances) -> Chances:
        """Compute the probabilities that the system works and that it has failed.

        Args:
            parts: The same probabilities for each part, as `up` and `down`, each of shape (part, time).

        Returns:
            The system's `up` and `down`, each of shape (time,).
        """
        up, down = self._all_chances(parts)
        return Chances(up[-1], down[-1])

    def criticality(self, parts: Chances) -> Floats:
        """Compute Birnbaum's importance: the probability that a part decides whether the system works.

        Args:
            parts: The probabilities that each part works (`up`) and has failed (`down`), of shape (part,
                time).

        Returns:
            `P(system works | part works) - P(system works | part has failed)`, of shape (part, time).
        """
        up, down = self._all_chances(parts)
        result = np.ones_like(up)
        for row, members, rule in reversed(self._steps):
            result[members] = result[row] * rule.criticality(Chances(up[members], down[members]))
        return result[: len(self.parts)]

    def _all_chances(self, parts: Chances) -> Chances:
        up, down = (np.pad(side, ((0, len(self._steps)), (0, 0))) for side in parts)
        for row, members, rule in self._steps:
            up[row], down[row] = rule.chances(Chances(up[members], down[members]))
        return Chances(up, down)


def _modules(order: list[str], blocks: Mapping[str, Block]) -> set[str]:
    """The names below which nothing is used from outside. Sets of names are the bits of integers."""
    bit = {name: 1 << index for index, name in enumerate(order)}
    members = {name: blocks[name].members if name in blocks else () for name in order}
    users, users_below, within = dict.fromkeys(order, 0), dict.fromkeys(order, 0), dict(bit)
    for name in order:
        for member in members[name]:
            users[member] |= bit[name]
    for name in order:
        for member in members[name]:
            within[name] |= within[member]
            users_below[name] |= users[member] | users_below[member]
    return {name for name in order if not users_below[name] & ~within[name]}


def _rule(name: str, blocks: Mapping[str, Block], modules: set[str]) -> tuple[list[str], Vote | Decision]:
    """The independent members of a module, and how its state follows from theirs."""
    block = blocks[name]
    if modules.issuperset(block.members):
        return list(block.members), Vote(block.needed, len(block.members))
    inside = members_first(name, blocks, closed=modules)
    members = [item for item in inside[:-1] if item in modules]
    builder = DecisionBuilder()
    functions = {member: builder.member(number) for number, member in enumerate(members)}
    try:
        for item in inside:
            if item not in functions:
                below = [functions[member] for member in blocks[item].members]
                functions[item] = builder.at_least(blocks[item].needed, below)
        return members, builder.finish(functions[name])
    except InputError as error:
        raise InputError(f"block {name!r}: {error}") from None
