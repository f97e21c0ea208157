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
    """A line's lognormal strength, and the variability of an independent load on it.

    Args:
        strength: The mean strength (N, or any unit that the loads share).
        strength_cov: The coefficient of variation (CoV) of the strength.
        load_cov: The CoV of the load.
        load_distribution: "normal" or "lognormal".

    Raises:
        InputError: If the strength or its CoV is not above zero, or the load's description is invalid.
    """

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
        """Compute the probability that the load exceeds the strength.

        It is the integral of `F_strength(x) f_load(x)` over x. For a lognormal load this is `Phi(-ln(median
        strength / median load) / sqrt(ln(1 + strength_cov^2) + ln(1 + load_cov^2)))`.

        Args:
            load: The mean load, in the unit of `strength`.

        Returns:
            The failure probability. It is annual if the load is the largest in a year.

        References:
            Schoefs et al. (2023), equation 15. The full citation is in `uq.system`.
        """
        from scipy.special import ndtr

        if not 0 < load < math.inf:
            raise InputError(f"a tension must be above zero, not {load:g}.")
        log_std = math.sqrt(math.log1p(self.strength_cov**2))
        margin = math.log(self.strength / load) - log_std**2 / 2
        if self.load_distribution == "lognormal" or self.load_cov == 0:
            variance = math.log1p(self.load_cov**2)
            return float(ndtr(-(margin + variance / 2) / math.sqrt(log_std**2 + variance)))

        def density(z: Floats) -> Floats:
            exceeded = ndtr(-np.expm1(margin + log_std * z) / self.load_cov)
            return np.asarray(exceeded * np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi))

        step = np.clip(-margin / log_std, -37, 8)
        return min(1.0, float(integrate(density, np.unique([*np.linspace(-38, 9, 13), step]))[0]))

    def calibrated(self, load: float, observed: float) -> "LoadAndStrength":
        """Find the smallest CoV of the load at which a line fails as often as has been observed.

        Args:
            load: The mean load, in the unit of `strength`.
            observed: The observed failure probability of one line.

        Returns:
            A copy with that `load_cov`.

        Raises:
            InputError: If no CoV from 0 to 10 gives that probability.
        """
        from scipy.optimize import brentq

        def probability(cov: float) -> float:
            return replace(self, load_cov=cov).failure_probability(load)

        require_probability(observed)
        if probability(0) > observed:
            raise InputError(
                f"the variability of strength alone gives a failure probability of {probability(0):.3g}, "
                f"more than the observed {observed:g}. Check the tension and strength, or give the "
                "load's CoV."
            )
        enough = next((cov for cov in _TRIAL_COVS[1:] if probability(cov) >= observed), None)
        if enough is None:
            raise InputError(
                f"no CoV of a load of mean {load:.4g} gives a line of strength {self.strength:.4g} a "
                f"failure probability of {observed:g}. Check that both are in the same unit."
            )
        return replace(self, load_cov=brentq(lambda cov: probability(cov) - observed, 0, enough, xtol=1e-12))


@dataclass(frozen=True)
class LineFailures:
    """The probabilities that a mooring loses one line after another, as `line_failures` returns them.

    Args:
        steps: The failure probability of the first line, of the second given the first, and so on.
        approximate: The sum of the failure probabilities of the loaded corners.
        probability: That sum less the overlap between corners, if `last_line_tension` was given.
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
    """Compute the probability that some corner of a mooring loses as many lines as there are `tensions`.

    One corner fails with probability `q = p1 p2|1 ...`. Two corners give `2 q - q pF`, or about `2 q`. Here
    pF is the probability that the last line on the weather side breaks under the whole load.

    Args:
        model: The strength of a line and the variability of its load.
        tensions: The mean load on a corner's most loaded line when intact, with one line broken, and so on,
            in the unit of `model.strength`.
        loaded_corners: The number of corners that carry these loads.
        last_line_tension: The mean of the whole load, which gives pF. Without it, pF is taken as zero.

    Returns:
        The probability of each step, and of the mooring's failure.

    References:
        Schoefs et al. (2023), section 3.2. The full citation is in `uq.system`.
    """
    if not len(tensions) or loaded_corners < 1:
        raise InputError("give at least one tension and one loaded corner.")
    steps = tuple(model.failure_probability(tension) for tension in tensions)
    corner = math.prod(steps)
    follows = 0.0 if last_line_tension is None else model.failure_probability(last_line_tension)
    distinct = sum((1 - follows) ** before for before in range(loaded_corners))
    return LineFailures(steps, min(1.0, loaded_corners * corner), min(1.0, distinct * corner))


def corner_tensions(known: Sequence[float], lines: int) -> tuple[float, ...]:
    """Extend a corner's known tensions to its last line, with the remaining lines sharing the same total
    load.

    Args:
        known: The tensions (N, or any one unit) when intact, with one line broken, and so on.
        lines: The number of lines at the corner.

    Returns:
        The tensions with 0 to `lines - 1` lines broken.

    Raises:
        InputError: If there are no tensions, or more tensions than lines.
    """
    if not 1 <= len(known) <= lines:
        raise InputError(f"a corner of {lines} lines takes 1 to {lines} tensions, not {len(known)}.")
    total = known[-1] * (lines - len(known) + 1)
    return (*known, *(total / left for left in range(lines - len(known), 0, -1)))
