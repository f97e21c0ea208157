"""Making a distribution from what an engineer knows of it, and refusing what makes no sense."""

import math
import numbers
from collections.abc import Callable
from typing import Any

import numpy as np

from uq.reading import InputError, suggest
from uq.variables.distributions import (
    Distribution,
    Exponential,
    Gumbel,
    Lognormal,
    Normal,
    SciPyDistribution,
    Uniform,
    Weibull,
)


def _uniform(mean: float, deviation: float) -> Uniform:
    return Uniform(mean, deviation, mean - math.sqrt(3) * deviation, mean + math.sqrt(3) * deviation)


_FAMILIES: dict[str, Callable[[float, float], Distribution]] = {
    "normal": Normal,
    "lognormal": Lognormal,
    "gumbel": Gumbel,
    "weibull": Weibull,
    "uniform": _uniform,
    "exponential": Exponential,
}
# A larger CoV is almost surely a percentage.
_LARGEST_COV = 3.0


def distribution(
    name: str,
    mean: float | None = None,
    deviation: float | None = None,
    *,
    cov: float | None = None,
    lower: float | None = None,
    upper: float | None = None,
) -> Distribution:
    """Make a random variable from its mean and its standard deviation or coefficient of variation.

    The mean and standard deviation are those of the variable itself, never of its logarithm. A uniform
    variable may be given by its bounds instead, and an exponential one that starts at zero by its mean
    alone.

    Args:
        name: "normal", "lognormal", "gumbel" (of largest values), "weibull" (two parameters), "uniform" or
            "exponential".
        mean: The mean, in the unit of the variable.
        deviation: The standard deviation, in the same unit.
        cov: In place of `deviation`, the coefficient of variation (0.1 is 10 %), at most 3.
        lower: The lower bound of a uniform variable.
        upper: The upper bound of a uniform variable.

    Returns:
        The distribution.

    Raises:
        InputError: If the name is unknown, or the arguments do not define exactly one distribution.

    Examples:
        >>> import moorcast
        >>> strength = moorcast.uq.distribution("lognormal", 10.0, cov=0.2)
        >>> round(float(strength.from_normal(0.0)), 3)  # the median, 10 / sqrt(1 + 0.2^2)
        9.806
    """
    family = "".join(filter(str.isalpha, str(name).lower()))
    if family not in _FAMILIES:
        raise InputError(f"There is no distribution {name!r}. {suggest(family, _FAMILIES)}")
    given = {"mean": mean, "deviation": deviation, "cov": cov, "lower": lower, "upper": upper}
    for key, value in given.items():
        if value is not None and not (isinstance(value, numbers.Real) and math.isfinite(value)):
            raise InputError(f"The {key} must be a finite number, not {value!r}.")
    if lower is not None or upper is not None:
        if family != "uniform":
            raise InputError(f"A {family} distribution has no lower or upper bound. See SciPy's truncnorm.")
        if lower is None or upper is None or (mean, deviation, cov) != (None, None, None):
            raise InputError(
                "Give a uniform distribution both lower and upper, or else a mean with a deviation or a cov."
            )
        return _between(float(lower), float(upper))
    if mean is None:
        raise InputError(f"A {family} distribution needs a mean.")
    if family == "exponential" and deviation is None and cov is None:
        if mean <= 0:
            raise InputError(f"An exponential distribution needs a positive mean, not {mean:g}.")
        deviation = mean
    if family in ("lognormal", "weibull") and mean <= 0:
        raise InputError(f"A {family} variable is positive, so its mean cannot be {mean:g}.")
    return _FAMILIES[family](float(mean), _std(mean, deviation, cov))


def from_scipy(frozen: Any) -> Distribution:
    """Any continuous SciPy distribution with its arguments given, as in `scipy.stats.gamma(2, scale=3)`."""
    if isinstance(frozen, Distribution):
        return frozen
    if hasattr(frozen, "icdf") and hasattr(frozen, "standard_deviation"):
        frozen = _ClassicNames(frozen)
    elif not hasattr(getattr(frozen, "dist", frozen), "pdf") or getattr(frozen, "shapes", None):
        raise InputError(
            "Expected a continuous distribution with its arguments given, such as "
            f"scipy.stats.gamma(2, scale=3), not {frozen!r:.80}."
        )
    with np.errstate(all="ignore"):
        median, mean, deviation = frozen.ppf(0.5), frozen.mean(), frozen.std()
    if np.ndim(median) or not np.isfinite(median):
        raise InputError("SciPy rejects these arguments. Each must be one number, and a scale positive.")
    return SciPyDistribution(float(mean), float(deviation), frozen)


class _ClassicNames:
    """One of SciPy's newer random variables, such as `scipy.stats.Normal`."""

    def __init__(self, variable: Any) -> None:
        self.ppf, self.isf, self.cdf, self.sf = variable.icdf, variable.iccdf, variable.cdf, variable.ccdf
        self.mean, self.std = variable.mean, variable.standard_deviation


def _between(lower: float, upper: float) -> Uniform:
    if lower >= upper:
        raise InputError(f"The lower bound ({lower:g}) must be below the upper ({upper:g}).")
    return Uniform((lower + upper) / 2, (upper - lower) / math.sqrt(12), lower, upper)


def _std(mean: float, deviation: float | None, cov: float | None) -> float:
    if deviation is not None and cov is None:
        return _positive("deviation", deviation)
    if cov is None or deviation is not None:
        raise InputError("Give either a standard deviation (`deviation`) or a CoV (`cov`), and not both.")
    if mean == 0:
        raise InputError("A cov is undefined for a mean of zero. Give `deviation`, the standard deviation.")
    if cov > _LARGEST_COV:
        raise InputError(
            f"A cov is a fraction: {cov:g} % is {cov / 100:g}. For a larger CoV, give `deviation` instead."
        )
    return _positive("cov", cov) * abs(mean)


def _positive(key: str, value: float) -> float:
    if value <= 0:
        raise InputError(f"The {key} must be positive, not {value:g}. For a constant, give a plain number.")
    return float(value)
