"""Checks that apply both to the study's weather and to the sea state of `[design]`."""

import math

from solvers.floater.body import Floater
from uq.reading import InputError

_STEEPEST = 1 / 8  # Hs over the deep-water length of a wave of period Tz; measured seas stay under 1/10
_GRAVITY = 9.81


def wavelength(period: float | None) -> float:
    """The deep-water wavelength in m, which is infinite if there is no period."""
    return _GRAVITY * (period or math.inf) ** 2 / (2 * math.pi)


def check_steepness(table: str, hs: float, period: float | None) -> None:
    if hs > _STEEPEST * wavelength(period):
        raise InputError(f"{table}: no sea is so steep. Check that the height and period are not swapped.")


def check_drag(floater: Floater, source: str, *, wind: bool, current: bool) -> None:
    """Refuse a wind or a current, given by `source`, that would put no load on the floater."""
    if wind and floater.wind is None and floater.turbine is None:
        raise InputError(
            f"{source} has wind, but the floater has nothing for it to act on. "
            "Add [floater.wind] with an area and its centre, or with area = 0 to leave the wind out."
        )
    if (
        current
        and floater.current is None
        and not floater.members
        and not floater.quadratic_damping.diagonal()[:2].all()
    ):
        raise InputError(
            f"{source} has a current, but the hull has nothing for it to act on. Add [floater.current] "
            "with an area and its centre (area = 0 leaves it out), or quadratic_damping in surge and sway."
        )
