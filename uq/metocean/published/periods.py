"""The lognormal distributions of wave period that papers and design reports print."""

from collections.abc import Callable, Mapping
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from uq.metocean.parts import Floats, Number, Positive
from uq.metocean.periods import PeriodModel

_FORMULAS: dict[str, Callable[..., Any]] = {
    "a + b h^c": lambda h, a, b, c: a + b * h**c,
    "a + b ln(h + c)": lambda h, a, b, c: a + b * np.log(h + c),
    "ln(a + b sqrt(h / c))": lambda h, a, b, c: np.log(a + b * np.sqrt(h / c)),
    "a + b exp(c h)": lambda h, a, b, c: a + b * np.exp(c * h),
    "a + b exp(-c h)": lambda h, a, b, c: a + b * np.exp(-c * h),
    "a + b exp(-c h^d)": lambda h, a, b, c, d: a + b * np.exp(-c * h**d),
    "a + b / (1 + c h)": lambda h, a, b, c: a + b / (1 + c * h),
}
_HEIGHTS = np.array([0.5, 2.0, 5.0, 15.0])  # at which the curves are checked
_LEAST_DEVIATION = 0.005  # Printed curves of the spread may pass through zero in seas beyond their data.
_MOST_DEVIATION = 0.8
_LEAST_WIND_FACTOR = 0.1


def _spelt_as_listed(formula: Any) -> Any:
    def squeezed(text: str) -> str:
        return "".join(text.lower().replace("**", "^").replace("*", "").replace("hs", "h").split())

    known = {squeezed(name): name for name in _FORMULAS}
    return known.get(squeezed(formula), formula) if isinstance(formula, str) else formula


MeanFormula = Annotated[
    Literal["a + b h^c", "a + b ln(h + c)", "ln(a + b sqrt(h / c))"], BeforeValidator(_spelt_as_listed)
]
SpreadFormula = Annotated[
    Literal["a + b exp(c h)", "a + b exp(-c h)", "a + b exp(-c h^d)", "a + b / (1 + c h)"],
    BeforeValidator(_spelt_as_listed),
]
Coefficients = Annotated[tuple[Number, ...], Field(min_length=3, max_length=4)]
Three = tuple[Number, Number, Number]


class FormulaPeriod(PeriodModel):
    """ln T is normal. Its mean, and its standard deviation or its variance, are named formulas of Hs."""

    log_mean: Three
    mean_formula: MeanFormula = "a + b h^c"
    log_deviation: Coefficients | None = None
    log_variance: Coefficients | None = None
    spread_formula: SpreadFormula = "a + b exp(c h)"

    @model_validator(mode="after")
    def _curves_are_usable(self) -> Self:
        if (self.log_deviation is None) == (self.log_variance is None):
            raise ValueError("give one of log_deviation and log_variance.")
        key, needed = (
            "log_variance" if self.log_variance else "log_deviation",
            3 + ("d" in self.spread_formula),
        )
        if len(getattr(self, key)) != needed:
            raise ValueError(f"{key} needs {needed} values for the spread_formula {self.spread_formula!r}.")
        with np.errstate(all="ignore"):
            mean, deviation = self.log_moments({"hs": _HEIGHTS})
            everywhere = self.log_moments({"hs": np.array([1e-9, 100.0])})[0]
            if not (1 < np.exp(mean[1]) < 30 and np.isfinite(everywhere).all()):
                raise ValueError("log_mean gives a period outside 1 to 30 s. It describes the mean of ln T.")
        _require_spread(key, deviation, "Check its signs against spread_formula")
        return self

    def log_moments(self, x: Mapping[str, Floats]) -> tuple[Floats, Floats]:
        spread = _FORMULAS[self.spread_formula](x["hs"], *(self.log_variance or self.log_deviation or ()))
        deviation = np.sqrt(np.maximum(spread, 0.0)) if self.log_variance else spread
        return _FORMULAS[self.mean_formula](x["hs"], *self.log_mean), np.maximum(deviation, _LEAST_DEVIATION)


class PeriodGivenWind(PeriodModel):
    """T is lognormal, with mean T0 (1 + theta ((U - U0) / U0)^wind_exponent) in a wind U.

    T0 is `mean` and U0 is `mean_wind`, each a + b h^c. The coefficient of variation `cov` is a + b exp(c h).
    """

    mean: tuple[Number, Number, Positive]
    mean_wind: tuple[Positive, Positive, Positive]
    theta: Annotated[Number, Field(ge=-1, le=1)]
    # No default: papers call it gamma, and a file that does the same must not pass as JONSWAP's gamma.
    wind_exponent: Annotated[Positive, Field(le=3)]
    cov: Three

    @model_validator(mode="after")
    def _curves_are_usable(self) -> Self:
        with np.errstate(all="ignore"):
            periods = _FORMULAS["a + b h^c"](np.array([1e-9, 2.0, 100.0]), *self.mean)
            cov = _FORMULAS["a + b exp(c h)"](_HEIGHTS, *self.cov)
        if not (1 < periods[1] < 30 and periods.min() > 0):
            raise ValueError(
                "mean gives a period outside 1 to 30 s. It describes the mean period in seconds."
            )
        _require_spread(
            "cov", cov, "It is a + b exp(c h), so c is negative where the source prints exp(-c h)"
        )
        return self

    def log_moments(self, x: Mapping[str, Floats]) -> tuple[Floats, Floats]:
        hs, power = x["hs"], _FORMULAS["a + b h^c"]
        excess = x["wind_speed"] / power(hs, *self.mean_wind) - 1
        # A negative number has no fractional power, so it keeps its sign unless the power is 2.
        sign = 1.0 if self.wind_exponent == 2 else np.sign(excess)
        factor = np.maximum(1 + self.theta * sign * np.abs(excess) ** self.wind_exponent, _LEAST_WIND_FACTOR)
        variance = np.log1p(np.maximum(_FORMULAS["a + b exp(c h)"](hs, *self.cov), _LEAST_DEVIATION) ** 2)
        return np.log(power(hs, *self.mean) * factor) - variance / 2, np.sqrt(variance)


def _require_spread(key: str, deviation: Floats, cure: str) -> None:
    """The spread may vanish in high seas, but not in ordinary ones, and may nowhere be absurd."""
    bad = ~(deviation < _MOST_DEVIATION) | ((deviation <= _LEAST_DEVIATION) & (_HEIGHTS <= 2))
    if bad.any():
        raise ValueError(
            f"{key} gives the period a spread of {deviation[bad][0]:.0%} at Hs = {_HEIGHTS[bad][0]:g} m. "
            f"{cure}."
        )
