"""Frequency-domain coefficients of one floater, in SI units about its origin on the still water line.

The time factor is exp(+i omega t), with the wave crest at the origin at t = 0. Frequencies (rad/s) rise.
A heading (degrees, rising within [0, 360)) is the direction that the waves travel towards, anticlockwise
from the floater's x axis.
"""

from dataclasses import dataclass

from solvers.arrays import Complexes, Floats


@dataclass(frozen=True, eq=False)
class Radiation:
    """Added mass and damping, each (frequency, 6, 6), and the limits of added mass where known."""

    frequencies: Floats
    added_mass: Floats
    damping: Floats
    added_mass_infinite: Floats | None = None
    added_mass_zero: Floats | None = None


@dataclass(frozen=True, eq=False)
class WaveLoad:
    """A load by (heading, frequency, 6): per metre of amplitude (excitation) or its square (mean drift)."""

    headings: Floats
    frequencies: Floats
    values: Complexes


@dataclass(frozen=True, eq=False)
class Qtf:
    """Difference-frequency transfer function by (heading, frequency, frequency, 6), Hermitian.

    The load is the sum over i and j of A_i conj(A_j) values[i, j] exp(i (omega_i - omega_j) t).
    """

    headings: Floats
    frequencies: Floats
    values: Complexes


@dataclass(frozen=True, eq=False)
class Hydrodynamics:
    """`hydrostatics` is the (6, 6) stiffness of buoyancy alone, without the floater's weight."""

    radiation: Radiation
    hydrostatics: Floats
    excitation: WaveLoad | None = None
    drift: WaveLoad | None = None
    qtf: Qtf | None = None
