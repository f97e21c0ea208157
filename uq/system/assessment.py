"""The reliability of a block diagram over a service life, from the lifetimes of its parts."""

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
    """The reliability of a system, as `assess` returns it. Only the availability allows for repair.

    Args:
        time: The times of the curves (years). The last is the service life.
        reliability: The probability R(t) that the system has not failed by each time.
        failure_probability: The probability 1 - R(t), computed separately so that small values stay accurate.
        failure_rate: The rate -R'(t) / R(t) (1/year). It is NaN where R(t) is too small to divide by.
        mttf: The mean time to failure (years).
        unavailability: The expected fraction of the service life for which the system is out of service.
        risk_shares: For each part, the probability that its failure is the one that makes the system fail,
            given that the system fails within the service life.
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
        """The expected fraction of the service life for which the system works."""
        return 1 - self.unavailability


def assess(diagram: Diagram, lifetimes: Mapping[str, Lifetime], time: ArrayLike) -> Assessment:
    """Compute the reliability of a system whose parts fail independently.

    The failure rate is `sum_i B_i(t) f_i(t) / R(t)`, where R is the system's reliability, f_i the density of
    part i's lifetime and B_i its Birnbaum importance. The mean time to failure is the integral of R(t).

    Args:
        diagram: How the system depends on its parts.
        lifetimes: The lifetime of each part, by name.
        time: Increasing times above zero (years). The last is the service life.

    Returns:
        Curves at those times, and figures for the service life.

    Raises:
        InputError: If the times are invalid, or a part has no lifetime.

    Examples:
        Two pumps in parallel, each failing at 0.1 a year, have `R(t) = 1 - (1 - exp(-0.1 t))^2`, which is
        0.6004 at 10 years, and a mean time to failure of `1.5 / 0.1` years.

        >>> import moorcast
        >>> system = moorcast.uq.system
        >>> pumps = {"a": system.Lifetime(0.1), "b": system.Lifetime(0.1)}
        >>> diagram = system.Diagram("pumps", {"pumps": system.Block.parallel("a", "b")}, pumps)
        >>> result = system.assess(diagram, pumps, [10])
        >>> round(float(result.reliability[-1]), 4), round(result.mttf, 3)
        (0.6004, 15.0)

    References:
        Schoefs et al. (2023), section 2. The full citation is in `uq.system`.
    """
    time = np.atleast_1d(np.asarray(time, dtype=float))
    if not (time.size and np.isfinite(time).all() and (np.diff(time, prepend=0) > 0).all()):
        raise InputError("the times must be finite, above zero and increasing.")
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
