"""Whether the stiffness, the wave loads and the floater's mass belong to one hull."""

import math

from campaign.study.hull_checks.hull import TABLE, Hull, least_sure, warning_or_refusal
from solvers.errors import ConvergenceError
from solvers.lines.statics import load_and_stiffness

_MARGIN = 1.1  # beyond the error of the estimate
_WOULD_SINK, _FAR_TOO_LIGHT, _OTHER_UNITS = 3.0, 20.0, 5.0


def heave_stiffness(hull: Hull) -> str | None:
    if hull.long is None:
        return None
    limit, given = hull.long[0].heave_stiffness(), float(hull.read.hydrostatics[2, 2])
    if not limit.excludes(given):
        return None
    least, most = limit.value - limit.error, limit.value + limit.error
    return warning_or_refusal(
        f"{TABLE}: in long waves the heave force must tend to the hydrostatic stiffness, but it tends to "
        f"{limit.value:.3g} N/m and the stiffness is {given:.3g} N/m. Check that the hydrostatics come from "
        "the same run as the wave loads, with the same length scale and units. Give any other stiffness "
        "as floater.extra_stiffness.",
        certain=not least / _OTHER_UNITS < given < most * _OTHER_UNITS,
    )


def displacement(hull: Hull) -> str | None:
    if hull.long is None:
        return None
    (waves, fit), given = hull.long, hull.displaced_mass
    found = least_sure([waves.displaced_mass(depth) for depth in hull.likely_depths(fit)], given)
    least, most = found.value - found.error, found.value + found.error
    if hull.settings.displacement:
        stated = f"floater.displacement is {hull.settings.displacement:g} m3, or {given:.3g} kg of water"
    else:
        stated = f"floater.mass is {given:g} kg"
        if least > _MARGIN * given:
            pull = _vertical_pull(hull)
            stated, given = f"{stated} and the lines weigh on it with {pull:.3g} kg", given + pull
    if least <= _MARGIN * given and given <= _MARGIN * most:
        return None
    return warning_or_refusal(
        f"{stated}, but the wave loads of {TABLE} are those of a hull that displaces about "
        f"{found.value:.2g} kg. Give the mass in kg, not tonnes, with all ballast, and check that the files "
        f"are for this hull and draught, at this length scale{' (length_scale)' * bool(hull.source.wamit)}.",
        certain=given > _WOULD_SINK * most or least > _FAR_TOO_LIGHT * hull.displaced_mass,
    )


def _vertical_pull(hull: Hull) -> float:
    """The mass (kg) whose weight equals the lines' pull at rest."""
    try:
        return -float(load_and_stiffness(hull.mooring)[0][2]) / hull.mooring.gravity
    except ConvergenceError:
        return math.inf  # The statics report this themselves.
