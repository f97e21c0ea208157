"""The files' unit of frequency, length scale and time convention."""

import math
from dataclasses import replace
from typing import get_args

import numpy as np

from campaign.study.assembly.hydrodynamics import time_convention
from campaign.study.hull_checks.hull import TABLE, Hull, warning_or_refusal
from solvers.arrays import Floats
from solvers.floater.hydrodynamics import Hydrodynamics, Radiation
from solvers.floater.long_waves import Haskind, LongWaves
from solvers.formats.wamit import FirstColumn, angular_frequencies
from uq.reading import InputError

# Factors between the damping and that which the excitation implies. Coarse meshes are within the first.
_DOUBTFUL, _WRONG_SCALE, _IMPOSSIBLE = 1.2, 1.4, 5.0
_MOST_SCATTER = 0.2
_MOST_PHASE_ERROR = 30.0  # degrees
_MASS_FACTOR = 2.5  # a tension-leg platform may displace twice its mass
_UNITS = {"period": "periods in s", "frequency": "frequencies in rad/s", "hertz": "frequencies in Hz"}


def frequencies_and_units(hull: Hull) -> str | None:
    if hull.long and _obeys_haskind(hull.long[1]):
        return None
    if hull.long and hull.source.wamit and _is_smooth(*hull.long) and _suits_mass(hull, *hull.long):
        return _length_scale(hull, hull.long[1].ratio)
    _refuse_another_unit_of_frequency(hull)
    if hull.long is None:
        return _unchecked(hull)
    fit = hull.long[1]
    found = f"{fit.ratio:.3g} times" if _factor(fit.ratio) > _DOUBTFUL else "an erratic multiple of"
    keys = "length_scale and first_column" if hull.source.wamit else "their length scale and density"
    return warning_or_refusal(
        f"{TABLE}: by Haskind's relation, the wave excitation implies {found} the radiation damping that the "
        f"files give. Check that both come from one run with a fine enough mesh, and check {keys}.",
        certain=_factor(fit.ratio) > _IMPOSSIBLE and fit.misfit < _MOST_SCATTER,
    )


def _factor(ratio: float) -> float:
    return max(ratio, 1 / ratio)


def _obeys_haskind(fit: Haskind) -> bool:
    return _factor(fit.ratio) <= _DOUBTFUL and fit.misfit < _MOST_SCATTER


def _is_smooth(waves: LongWaves, fit: Haskind) -> bool:
    """Whether the coefficients behave as in long waves, whatever their length scale and time convention."""
    turned = [abs(abs(waves.phase(axis)) - 90) for axis in waves.along]
    return fit.misfit < _MOST_SCATTER and max(turned) < _MOST_PHASE_ERROR


def _suits_mass(hull: Hull, waves: LongWaves, fit: Haskind) -> bool:
    """Whether the hull displaces about the floater's mass, at the length scale that obeys Haskind."""
    scale = 1 / fit.ratio
    along = {axis: scale**2 * load for axis, load in waves.along.items()}
    mass = replace(waves, along=along, added_mass=scale**3 * waves.added_mass).displaced_mass(fit.depth)
    wanted = hull.displaced_mass
    return mass.value - mass.error < _MASS_FACTOR * wanted and mass.value + mass.error > wanted / _MASS_FACTOR


def _length_scale(hull: Hull, ratio: float) -> str:
    given = hull.source.length_scale
    return warning_or_refusal(
        f"{TABLE}.length_scale is {given:g}, but the files seem to have a length scale of about "
        f"{float(f'{given / ratio:.2g}'):g} m: only then do their excitation and damping obey Haskind's "
        "relation, for a hull of about this mass. Set length_scale to the exact ULEN of the WAMIT run, "
        "which is on the second line of its .gdf file.",
        certain=_factor(ratio) > _WRONG_SCALE,
    )


def _refuse_another_unit_of_frequency(hull: Hull) -> None:
    wamit = bool(hull.source.wamit)
    units: tuple[FirstColumn, ...] = get_args(FirstColumn)
    # Nemoh's files may state any of the units.
    stated = [hull.source.first_column] if wamit else ["frequency", "hertz", "period"]
    for taken, true in ((a, b) for a in units if a in stated for b in units if b != a):
        other = _reread(hull.read, taken, true, wamit)
        found = hull.long_waves_of(other)
        if not (found and _is_smooth(*found) and _suits_mass(hull, *found)):
            continue
        if wamit:
            raise InputError(
                f"{TABLE}: the first column of the WAMIT files was read as {_UNITS[taken]}, but the "
                f'coefficients obey wave theory only if it holds {_UNITS[true]}. Set first_column = "{true}".'
            )
        if _obeys_haskind(found[1]):
            raise InputError(
                f"{TABLE}: the frequencies are not in the unit that the files state. They were read as "
                f"{_span(hull.read)}, but the coefficients obey wave theory only if they are {_span(other)}. "
                "Correct the unit in the files: s, Hz or rad/s."
            )


def _span(read: Hydrodynamics) -> str:
    return "{:.3g} to {:.3g} rad/s".format(*read.radiation.frequencies[[0, -1]])


def _reread(read: Hydrodynamics, taken: FirstColumn, true: FirstColumn, wamit: bool) -> Hydrodynamics:
    """The first-order coefficients, had the frequencies been read in the `true` unit."""

    def converted(omega: Floats) -> tuple[Floats, np.ndarray]:
        column = omega / (2 * math.pi) if taken == "hertz" else angular_frequencies(omega, taken)
        new = angular_frequencies(column, true)
        return new, new.argsort()

    old, load = read.radiation, read.excitation
    omega, order = converted(old.frequencies)
    # WAMIT divides damping by the frequency.
    damping = old.damping * (omega / old.frequencies)[:, None, None] if wamit else old.damping
    radiation = Radiation(omega[order], old.added_mass[order], damping[order])
    if load:
        omega, order = converted(load.frequencies)
        load = replace(load, frequencies=omega[order], values=load.values[:, order])
    return replace(read, radiation=radiation, excitation=load)


def _unchecked(hull: Hull) -> str:
    keys = "first_column, length_scale, " if hull.source.wamit else ""
    return (
        f"{TABLE} could not be checked against wave theory: its coefficients, from {_span(hull.read)}, do "
        f"not reach waves that are long beside this floater. Check {keys}time_convention and floater.mass, "
        "or add lower frequencies to the run."
    )


def phases(hull: Hull) -> str | None:
    if hull.long is None:
        return None
    waves = hull.long[0]
    found = {axis: waves.phase(axis) for axis in waves.along}
    right = [abs(phase - 90) < _MOST_PHASE_ERROR for phase in found.values()]
    opposite = [abs(phase + 90) < _MOST_PHASE_ERROR for phase in found.values()]
    lags, leads = (abs(waves.heave_lead - sign) < 0.3 for sign in (-1, 1))
    other = "exp(-iwt)" if time_convention(hull.source) == "exp(+iwt)" else "exp(+iwt)"
    if all(opposite) and not leads and not waves.heave_stiffness().value < -waves.heave_stiffness().error:
        raise InputError(
            f"{TABLE}: in long waves the horizontal force must lead the wave crest by 90 degrees, but it "
            f'lags by 90. The phases have the other time convention: set time_convention = "{other}".'
        )
    if all(right) and not lags:
        return None
    if (all(opposite) and leads) or all(right):
        cause = "Its headings seem to be those that the waves come from: add 180 degrees to them in the files"
        cause += f', and set time_convention = "{other}"' if all(right) else ""
    elif right == [True, False] and opposite[1]:
        cause = "Its headings seem to run clockwise: change their sign in the files"
    else:
        cause = "Check its signs, and that its phases refer to a wave crest at the origin"
    return warning_or_refusal(
        f"{TABLE}: the excitation does not have the phases that long waves must give it. The horizontal "
        f"force leads the crest by {' and '.join(f'{phase:.0f}' for phase in found.values())} degrees, where "
        f"90 is right{', and the heave force lags' * lags}. {cause}.",
        certain=any(opposite),
    )
