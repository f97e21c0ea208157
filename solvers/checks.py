"""Range checks shared by the model classes. A value of None passes."""

import math
from collections.abc import Callable, Mapping

from uq.reading import InputError


def require_finite(place: str, **values: float | None) -> None:
    _require(place, values, lambda _: True, "a finite number")


def require_positive(place: str, **values: float | None) -> None:
    _require(place, values, lambda value: value > 0, "above zero")


def require_non_negative(place: str, **values: float | None) -> None:
    _require(place, values, lambda value: value >= 0, "zero or more")


def _require(
    place: str, values: Mapping[str, float | None], holds: Callable[[float], bool], wanted: str
) -> None:
    for name, value in values.items():
        if value is not None and not (math.isfinite(value) and holds(value)):
            raise InputError(f"{place}: {name} must be {wanted}, not {value:g}.")
