"""Telling a bad worker or node from a bad sample.

A worker is *checked* by giving it a sample that has succeeded before. One that fails the check is set aside,
and is checked again at growing intervals.
"""

import math
from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass, field

from campaign.errors import CampaignError
from deploy import Cluster
from deploy.cluster import ConnectedWorker

FIRST_PAUSE = 1.0
_LONGEST_PAUSE = 300.0
_FAILURES_TO_CHECK = 3
_DEATHS_TO_CHECK = 3
_CHECKS_TO_REPLACE = 2  # For each worker of a node, while other nodes work.
_CHECKS_TO_GIVE_UP = 6  # While none does: half a minute, in which a licence server may come back.
_SPARE_REPLACEMENTS = 2


@dataclass(eq=False)
class Node:
    """One machine in one job. Any success there clears its deaths and failed checks."""

    size: int = 1
    deaths: int = 0
    failed_checks: int = 0
    failing_since: float = math.inf
    replaced: bool = False


@dataclass(eq=False)
class Member:
    """A worker and its record. `refuted` counts its failed simulations that then succeeded elsewhere."""

    worker: ConnectedWorker
    node: Node
    tasks: list[str] = field(default_factory=list)
    last_result: float = -math.inf
    late: bool = False
    successes: int = 0
    refuted: int = 0
    failures_in_a_row: int = 0
    failed_checks: int = 0
    check_due: float = 0.0

    @property
    def in_doubt(self) -> bool:
        troubled_node = self.node.failed_checks > 0 or self.node.deaths >= _DEATHS_TO_CHECK
        failing = self.failures_in_a_row >= _FAILURES_TO_CHECK or self.failed_checks > 0
        return failing or (troubled_node and not self.successes)

    def unfitness(self, tried: Collection["Member"]) -> tuple[bool, ...]:
        """Least for the worker that is best placed to repeat what failed on those `tried`."""
        return (
            self.in_doubt or 10 * self.refuted > self.successes,
            any(self.worker.host == other.worker.host for other in tried),
            any(self.node is other.node for other in tried),
            self in tried,
        )


class Health:
    """The records of a cluster's connected workers. `tell` is given a line for the user."""

    def __init__(self, cluster: Cluster, tell: Callable[[str], None], clock: Callable[[], float]) -> None:
        self.members: dict[tuple[str, str], Member] = {}
        self.cores = 0
        self._cluster, self._tell, self._clock = cluster, tell, clock
        self._nodes: dict[tuple[str, str], Node] = {}
        self._last_success = -math.inf
        self._reason = ""
        self._most_nodes = self._replacements = 0

    def refresh(self) -> list[Member]:
        """Note who has joined, and return those who have left."""
        before, self.members = self.members, {}
        for worker in self._cluster.connected_workers():
            key = worker.address, worker.name
            member = before.pop(key, None) or Member(
                worker, self._nodes.setdefault((worker.job, worker.host), Node())
            )
            member.worker = worker
            self.members[key] = member
        self.cores = sum(member.worker.threads for member in self.members.values())
        sizes = Counter(member.node for member in self.members.values())
        for node, size in sizes.items():
            node.size = max(node.size, size)
        self._most_nodes = max(self._most_nodes, len(sizes))
        return list(before.values())

    def succeeded(self, member: Member, count: int) -> None:
        if member.failed_checks:
            self._tell(f"The worker {member.worker} simulates correctly again, and is back in use.")
        member.successes += count
        member.failures_in_a_row = member.failed_checks = 0
        member.node.deaths = member.node.failed_checks = self._replacements = 0
        member.node.failing_since, self._last_success = math.inf, self._clock()

    def failed(self, member: Member, count: int, reason: str) -> None:
        member.failures_in_a_row += count
        self._reason = reason

    def failed_check(self, member: Member, reason: str) -> None:
        node, self._reason = member.node, reason
        if not node.failed_checks and not member.failed_checks:
            self._tell(
                f"The worker {member.worker} is set aside, with any others there that do the same: "
                f"it failed a simulation that has succeeded before ({reason})."
            )
        member.check_due = self._clock() + min(
            FIRST_PAUSE * 2 ** min(member.failed_checks, 20), _LONGEST_PAUSE
        )
        member.failed_checks += 1
        node.failed_checks += 1
        node.failing_since = min(node.failing_since, self._clock())

    def replace_bad_nodes(self) -> None:
        """Ask for other nodes in place of those that fail every check. Raises if none is any good."""
        nodes = {member.node: member for member in self.members.values()}
        for node, member in nodes.items():
            others_work = self._last_success > node.failing_since
            if node.failed_checks >= node.size * (_CHECKS_TO_REPLACE if others_work else _CHECKS_TO_GIVE_UP):
                self._replace(member)
        if nodes and all(node.failed_checks >= node.size * _CHECKS_TO_GIVE_UP for node in nodes):
            self._stop_unless_replaced("The workers fail even a simulation that has succeeded before")

    def replace_all_nodes(self) -> None:
        """For when no simulation has ever succeeded. Raises if other nodes cannot be had or did as badly."""
        for member in self.members.values():
            self._replace(member)
        self._stop_unless_replaced("Every simulation has failed")

    def _replace(self, member: Member) -> None:
        if not member.node.replaced and self._cluster.replace_node(member.worker):
            member.node.replaced = True
            self._replacements += 1
            self._tell(f"The node {member.worker.host} is set aside, and another is asked for.")

    def _stop_unless_replaced(self, finding: str) -> None:
        replaced = all(member.node.replaced for member in self.members.values())
        if not replaced or self._replacements >= self._most_nodes + _SPARE_REPLACEMENTS:
            hosts = sorted({member.worker.host for member in self.members.values()})
            raise CampaignError(
                f"{finding}, on {', '.join(hosts[:5])}{' and others' * (len(hosts) > 5)}: {self._reason}\n"
                "The fault may lie with the machines, so these failures are not stored. Put it right, or try "
                "the study on another machine, and run the same command again to resume."
            )
