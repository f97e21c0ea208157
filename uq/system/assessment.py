"""What a diagram and the lifetimes of its parts come to over a service life."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from uq.reading import InputError
from uq.system.diagram import Diagram
from uq.system.lifetimes import Lifetime, Population
from uq.system.quadrature import Floats, integrate

_LIFE_EDGES = np.log([1e-30, 1e-12, 1e-6, 1e-3, 0.03, 0.3, 1])
_ALL_TIMES = np.logspace(-12, 100, 113)
_SMALLEST_DIVISOR = 1e-280


@dataclass(frozen=True, eq=False)
class Assessment:
    """Curves at `time`, and figures for the service life. Only `unavailability` allows for repair.

    `failure_rate` is NaN where the reliability is too small to divide by. `unavailability` is the expected
    share of the service life spent down. `risk_shares` is, for each part, the probability that its failure
    is the one that brings the whole down, given that this happens within the service life.
    """

    time: Floats
    reliability: Floats
    failure_probability: Floats
    failure_rate: Floats
    mttf: float
    unavailability: float
    risk_shares: Mapping[str, float]

    @property
    def availability(self) -> float:
        return 1 - self.unavailability


def assess(diagram: Diagram, lifetimes: Mapping[str, Lifetime], time: ArrayLike) -> Assessment:
    """Assess a diagram whose parts fail independently, at rising times whose last is the service life."""
    time = np.atleast_1d(np.asarray(time, dtype=float))
    if not (time.size and np.isfinite(time).all() and (np.diff(time, prepend=0) > 0).all()):
        raise InputError("the times must be finite, above zero and rising.")
    if missing := [name for name in diagram.parts if name not in lifetimes]:
        raise InputError(f"part {missing[0]!r} has no lifetime.")
    parts = Population([lifetimes[name] for name in diagram.parts])

    def fatal_density(t: Floats) -> Floats:
        return diagram.criticality(parts.unrepaired(t)) * parts.density(t)

    up, down = diagram.chances(parts.unrepaired(time))
    life = math.log(time[-1]) + _LIFE_EDGES
    risks = _over_log_time(fatal_density, life)
    downtime = _over_log_time(lambda t: diagram.chances(parts.repaired(t)).down, life)
    return Assessment(
        time=time,
        reliability=up,
        failure_probability=down,
        failure_rate=fatal_density(time).sum(axis=0) / np.where(up > _SMALLEST_DIVISOR, up, np.nan),
        mttf=_area_under(lambda t: diagram.chances(parts.unrepaired(t)).up),
        unavailability=float(downtime[0] / time[-1]),
        risk_shares=dict(zip(diagram.parts, (risks / (risks.sum() or 1)).tolist(), strict=True)),
    )


def _over_log_time(function: Callable[[Floats], Floats], log_edges: Floats) -> Floats:
    return integrate(lambda x: function(np.exp(x)) * np.exp(x), log_edges)


def _area_under(reliability: Callable[[Floats], Floats]) -> float:
    """The mean time to failure. A first look at every decade finds those that hold the area."""
    area = reliability(_ALL_TIMES) * _ALL_TIMES
    first, *_, last = np.repeat(np.flatnonzero(area >= 1e-10 * area.max()), 2)
    if area.max() == 0:
        return 0.0
    if last == len(area) - 1:
        return math.inf
    return float(_over_log_time(reliability, np.log(_ALL_TIMES[first : last + 2]))[0])
