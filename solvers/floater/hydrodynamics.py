"""Frequency-domain coefficients of one floater, in SI units about its origin on the still water line.

The time factor is exp(+i omega t), with the wave crest at the origin at t = 0. Frequencies (rad/s) rise.
A heading (degrees, rising within [0, 360)) is the direction that the waves travel towards, anticlockwise
from the floater's x axis.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from solvers.arrays import Complexes, Floats

DOF_NAMES = ("surge", "sway", "heave", "roll", "pitch", "yaw")


@dataclass(frozen=True, eq=False)
class Radiation:
    """Added mass and radiation damping, about the floater's origin.

    Args:
        frequencies: Angular frequencies in increasing order (rad/s).
        added_mass: Array (frequency, 6, 6) in kg, kg m and kg m^2.
        damping: Array (frequency, 6, 6) in kg/s, kg m/s and kg m^2/s.
        added_mass_infinite: Added mass (6, 6) at infinite frequency, if known.
        added_mass_zero: Added mass (6, 6) at zero frequency, if known.
    """

    frequencies: Floats
    added_mass: Floats
    damping: Floats
    added_mass_infinite: Floats | None = None
    added_mass_zero: Floats | None = None


@dataclass(frozen=True, eq=False)
class WaveLoad:
    """First-order wave excitation or mean drift, by wave heading and frequency.

    The time factor is `exp(+i omega t)`, with the wave crest at the origin at t = 0.

    Args:
        headings: Directions that the waves travel towards (degrees, anticlockwise from the floater's x axis),
            increasing within [0, 360).
        frequencies: Angular frequencies in increasing order (rad/s).
        values: Complex array (heading, frequency, 6) of forces (N) and moments (N m), per metre of wave
            amplitude for excitation and per amplitude squared for mean drift.
    """

    headings: Floats
    frequencies: Floats
    values: Complexes


@dataclass(frozen=True, eq=False)
class Qtf:
    """Quadratic transfer function (QTF) of the difference-frequency wave load.

    For complex wave amplitudes A, the load is the sum over i and j of `A_i conj(A_j) values[i, j] exp(i
    (omega_i - omega_j) t)`.

    Args:
        headings: Directions that the waves travel towards (degrees), increasing within [0, 360).
        frequencies: Angular frequencies in increasing order (rad/s).
        values: Complex array (heading, frequency, frequency, 6), Hermitian in the two frequencies, of forces
            (N/m^2) and moments (N m/m^2).
    """

    headings: Floats
    frequencies: Floats
    values: Complexes


@dataclass(frozen=True, eq=False)
class Hydrodynamics:
    """Frequency-domain coefficients of one floater, about its origin on the still water line.

    Args:
        radiation: Added mass and radiation damping.
        hydrostatics: Stiffness (6, 6) of buoyancy alone, without the floater's weight (N/m in heave, N m/rad
            in roll and pitch).
        excitation: First-order wave loads. A sea state with waves needs them.
        drift: Mean drift loads, from which Newman's approximation gives the slow drift.
        qtf: The full difference-frequency transfer function, used if the floater has `full_qtf`.
        water_density: The water density (kg/m^3) that the coefficients are for, if the files state it.
        gravity: The acceleration of gravity (m/s^2) that they are for, if the files state it.
        depth: The water depth (m) that they are for, if the files state it. It is infinite for deep water.
    """

    radiation: Radiation
    hydrostatics: Floats
    excitation: WaveLoad | None = None
    drift: WaveLoad | None = None
    qtf: Qtf | None = None
    water_density: float | None = None
    gravity: float | None = None
    depth: float | None = None


def mean_drift_of(qtf: Qtf) -> WaveLoad:
    """The mean drift load, which is the diagonal of the QTF."""
    return WaveLoad(qtf.headings, qtf.frequencies, np.einsum("hffd->hfd", qtf.values).copy())


def with_loads(hull: Hydrodynamics, change: Callable[[Complexes], Complexes]) -> Hydrodynamics:
    """The hull with `change` applied to the values of its excitation, mean drift and QTF."""
    return replace(
        hull,
        excitation=hull.excitation and replace(hull.excitation, values=change(hull.excitation.values)),
        drift=hull.drift and replace(hull.drift, values=change(hull.drift.values)),
        qtf=hull.qtf and replace(hull.qtf, values=change(hull.qtf.values)),
    )


def with_radiation(hull: Hydrodynamics, change: Callable[[Floats], Floats]) -> Hydrodynamics:
    """The hull with `change` applied to its matrices of added mass and damping."""
    old = hull.radiation
    limits = (
        None if each is None else change(each) for each in (old.added_mass_infinite, old.added_mass_zero)
    )
    radiation = Radiation(old.frequencies, change(old.added_mass), change(old.damping), *limits)
    return replace(hull, radiation=radiation)


def scaled(hull: Hydrodynamics, factor: float) -> Hydrodynamics:
    """The hull in water that is `factor` times as dense. Every coefficient is proportional to the density."""
    hull = with_loads(with_radiation(hull, lambda matrix: factor * matrix), lambda load: factor * load)
    density = hull.water_density and factor * hull.water_density
    return replace(hull, hydrostatics=factor * hull.hydrostatics, water_density=density)
