"""A mooring's failure probability from design tensions: load against strength, one line after another."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from uq.reading import InputError
from uq.system.lifetimes import require_probability
from uq.system.quadrature import Floats, integrate

_TRIAL_COVS = (0.0, *np.geomspace(0.01, 10, 31))


@dataclass(frozen=True)
class LoadAndStrength:
    """A lognormal strength of mean `strength` against an independent load."""

    strength: float
    strength_cov: float
    load_cov: float = 0.0
    load_distribution: Literal["normal", "lognormal"] = "lognormal"

    def __post_init__(self) -> None:
        if not (0 < self.strength < math.inf and 0 < self.strength_cov < math.inf):
            raise InputError("the strength and its coefficient of variation must be above zero.")
        if not 0 <= self.load_cov < math.inf or self.load_distribution not in ("normal", "lognormal"):
            raise InputError("the load must be normal or lognormal, with a CoV that is not negative.")

    def failure_probability(self, load: float) -> float:
        """P(strength < load) for a load of this mean."""
        from scipy.special import ndtr

        if not 0 < load < math.inf:
            raise InputError(f"a tension must be above zero, not {load:g}.")
        spread = math.sqrt(math.log1p(self.strength_cov**2))
        margin = math.log(self.strength / load) - spread**2 / 2
        if self.load_distribution == "lognormal" or self.load_cov == 0:
            variance = math.log1p(self.load_cov**2)
            return float(ndtr(-(margin + variance / 2) / math.sqrt(spread**2 + variance)))

        def density(z: Floats) -> Floats:
            exceeded = ndtr(-np.expm1(margin + spread * z) / self.load_cov)
            return np.asarray(exceeded * np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi))

        step = np.clip(-margin / spread, -37, 8)
        return min(1.0, float(integrate(density, np.unique([*np.linspace(-38, 9, 13), step]))[0]))

    def calibrated(self, load: float, observed: float) -> "LoadAndStrength":
        """With the least scatter of the load at which a line of this mean load fails as often as observed."""
        from scipy.optimize import brentq

        def probability(cov: float) -> float:
            return replace(self, load_cov=cov).failure_probability(load)

        require_probability(observed)
        if probability(0) > observed:
            raise InputError(
                f"the scatter of strength alone fails a line with probability {probability(0):.3g}, more "
                f"than the observed {observed:g}. Check the tension and strength, or give the load's CoV."
            )
        enough = next((cov for cov in _TRIAL_COVS[1:] if probability(cov) >= observed), None)
        if enough is None:
            raise InputError(
                f"no scatter of a load of mean {load:.4g} fails a line of strength {self.strength:.4g} with "
                f"probability {observed:g}. Check that both are in the same unit."
            )
        return replace(self, load_cov=brentq(lambda cov: probability(cov) - observed, 0, enough, xtol=1e-12))


@dataclass(frozen=True)
class LineFailures:
    """`steps` holds the probability of the first line, of the second given the first, and so on.

    `approximate` adds up the loaded corners. `probability` takes off their overlap, where that is known.
    """

    steps: tuple[float, ...]
    approximate: float
    probability: float


def line_failures(
    model: LoadAndStrength,
    tensions: Sequence[float],
    loaded_corners: int = 2,
    last_line_tension: float | None = None,
) -> LineFailures:
    """The probability that a corner loses as many lines as there are `tensions`.

    These are the mean loads on its worst line when intact, with one line broken, and so on. With
    q = p1 p2|1 ... for one corner, two corners give 2 q - q pF, or about 2 q. Here pF is the probability that
    the last line on the weather side breaks under the whole load, `last_line_tension`.
    """
    if not len(tensions) or loaded_corners < 1:
        raise InputError("give at least one tension and one loaded corner.")
    steps = tuple(model.failure_probability(tension) for tension in tensions)
    corner = math.prod(steps)
    follows = 0.0 if last_line_tension is None else model.failure_probability(last_line_tension)
    distinct = sum((1 - follows) ** before for before in range(loaded_corners))
    return LineFailures(steps, min(1.0, loaded_corners * corner), min(1.0, distinct * corner))


def corner_tensions(known: Sequence[float], lines: int) -> tuple[float, ...]:
    """Tensions with 0 to `lines` - 1 lines broken. Past those known, the lines left share the same load."""
    if not 1 <= len(known) <= lines:
        raise InputError(f"a corner of {lines} lines takes 1 to {lines} tensions, not {len(known)}.")
    total = known[-1] * (lines - len(known) + 1)
    return (*known, *(total / left for left in range(lines - len(known), 0, -1)))
