"""Environmental contours by the inverse first-order reliability method (IFORM)."""

import numpy as np
from scipy import special

from uq.metocean.climate import Climate
from uq.metocean.parts import HOURS_A_YEAR, SEA_STATE_HOURS
from uq.metocean.states import SeaStates
from uq.reading import InputError


def iform_contour(climate: Climate, years: float, against: str = "tz", points: int = 181) -> SeaStates:
    """The closed contour of Hs and another variable, for 3-hour sea states, with the rest at medians."""
    if against not in climate.variables[1:]:
        raise InputError(
            f"A contour pairs Hs with one of {', '.join(climate.variables[1:])}, not {against!r}."
        )
    if not 0.01 <= years <= 1e9:
        raise InputError(f"A contour's return period must be from 0.01 to 1e9 years, not {years}.")
    beta = -special.ndtri(SEA_STATE_HOURS / HOURS_A_YEAR / years)
    angle = np.linspace(0, 2 * np.pi, points)
    u = np.zeros((points, climate.dim))
    u[:, 0], u[:, climate.variables.index(against)] = beta * np.cos(angle), beta * np.sin(angle)
    return climate.sea_states(u)
