"""A climate made from a printed table, beside that table's own values."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from uq.metocean.climate import Climate
from uq.metocean.parts import Floats

_HIGHEST_CREDIBLE_HS = 30.0


class Comparison(NamedTuple):
    """One value of the table, and what the climate gives for it."""

    what: str
    unit: str
    table: float
    climate: float


@dataclass(frozen=True, eq=False)
class TableFit:
    """A climate made from a table, as `fit_scatter` and `climate_from_returns` return it.

    Args:
        climate: The climate. Its `notes` hold the assumptions and the warnings.
        assumptions: What the table does not say, and what was taken for it.
        warnings: What to know about the table and the fit before relying on it.
        comparisons: The table's values beside the climate's, each with `what`, `unit`, `table` and `climate`.
        heights: Values of Hs (m) whose probability the table gives, for all directions together.
        shares: The fraction of the time that each of `heights` is exceeded.
    """

    climate: Climate
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]
    comparisons: tuple[Comparison, ...]
    heights: Floats
    shares: Floats


def rounded(values: Any) -> tuple[float, ...]:
    """To as many digits as a person can read."""
    return tuple(float(f"{value:.6g}") for value in values)


def far_warnings(climate: Climate) -> list[str]:
    if (far := float(climate.hs.return_level(1e4))) <= _HIGHEST_CREDIBLE_HS:
        return []
    return [f"The extrapolation is implausible: Hs reaches {far:.0f} m in 10,000 years. Give --upper-bound."]
