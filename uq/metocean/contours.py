"""Environmental contours by the inverse first-order reliability method (IFORM)."""

import numpy as np
from scipy import special

from uq.metocean.climate import Climate
from uq.metocean.parts import exceedance_for
from uq.metocean.states import SeaStates
from uq.reading import InputError


def contour_radius(years: float) -> float:
    """The standard normal value that one 3-hour sea state exceeds in so many years."""
    return float(-special.ndtri(exceedance_for(years)))


def iform_contour(climate: Climate, years: float, against: str = "tz", points: int = 181) -> SeaStates:
    """Compute the environmental contour of Hs and one other variable, for 3-hour sea states.

    The contour is the image of a circle in standard normal space, of radius `beta = -Phi^-1(3 / (8766
    years))`. Every other variable is at its conditional median.

    Args:
        climate: The joint distribution of sea states.
        years: The return period (years), from 0.01 to 1e9.
        against: The variable to pair with Hs: any other of `climate.variables`.
        points: The number of points. The last repeats the first, which closes the contour.

    Returns:
        The sea states along the contour, starting at the highest Hs.

    Raises:
        InputError: If the climate lacks that variable, or the return period is out of range.
    """
    if against not in climate.variables[1:]:
        raise InputError(
            f"A contour pairs Hs with one of {', '.join(climate.variables[1:])}, not {against!r}."
        )
    if not 0.01 <= years <= 1e9:
        raise InputError(f"A contour's return period must be from 0.01 to 1e9 years, not {years}.")
    beta = contour_radius(years)
    angle = np.linspace(0, 2 * np.pi, points)
    u = np.zeros((points, climate.dim))
    u[:, 0], u[:, climate.variables.index(against)] = beta * np.cos(angle), beta * np.sin(angle)
    return climate.sea_states(u)
