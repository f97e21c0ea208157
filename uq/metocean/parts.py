"""What every part of a climate shares: constants, number types and strict validation."""

from collections.abc import Callable, Mapping
from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

Floats = NDArray[np.float64]
Number = Annotated[float, Field(strict=True)]
Positive = Annotated[Number, Field(gt=0)]
NonNegative = Annotated[Number, Field(ge=0)]
Bearing = Annotated[Number, Field(ge=-360, le=360)]

GRAVITY = 9.80665
HOURS_A_YEAR = 8766.0
SEA_STATE_HOURS = 3.0
HEIGHTS_CHECKED = np.linspace(0.0, 40.0, 161)


class Part(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


def by_keys(form: Callable[[Mapping[str, Any]], type[Part]]) -> BeforeValidator:
    """For a union of tables: check only the form that the keys point to, so that only its faults show."""

    def validate(table: Any) -> Any:
        if isinstance(table, Part):
            return table
        return form(table if isinstance(table, Mapping) else {}).model_validate(table)

    return BeforeValidator(validate)


def exceedance_for(years: ArrayLike) -> Floats:
    """The probability that one 3-hour sea state exceeds the level with this return period."""
    shares: Floats = np.divide(SEA_STATE_HOURS / HOURS_A_YEAR, np.asarray(years, dtype=float))
    return shares


def require_positive(values: Floats, what: str) -> None:
    """Refuse a curve, evaluated at HEIGHTS_CHECKED, that is not positive everywhere."""
    bad = ~(np.isfinite(values) & (values > 0))
    if bad.any():
        raise ValueError(f"{what} must stay positive, but does not at Hs = {HEIGHTS_CHECKED[bad][0]:g} m.")


def log_complement(log_p: Floats) -> Floats:
    """ln(1 - p) from ln p, accurate for p near 0 and near 1."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(log_p > -0.693, np.log(-np.expm1(log_p)), np.log1p(-np.exp(log_p)))
