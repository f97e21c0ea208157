"""A floater with made-up coefficients that are simple enough for closed forms."""

import numpy as np

from solvers import (
    DragTable,
    Floater,
    Hydrodynamics,
    Line,
    Mooring,
    Point,
    Radiation,
    Section,
    System,
    WaveLoad,
)
from tests.solvers.moorings import OC4_CHAIN

MASS, ADDED_MASS, HEAVE_STIFFNESS = 1.4e7, 6e6, 3.8e6
EXCITATION, DRIFT = 3e6, 4e4  # N/m and N/m^2, along the waves at every frequency
FREQUENCIES, HEADINGS = np.linspace(0.05, 3.0, 60), np.arange(0.0, 360.0, 10.0)


def along_flow(degrees, size):
    angle = np.radians(degrees)
    return size * np.column_stack([np.cos(angle), np.sin(angle), np.zeros((len(angle), 4))])


def drag(size):
    degrees = np.arange(0.0, 360.0, 2.0)
    return DragTable(degrees, along_flow(degrees, size))


def _wave_load(size):
    values = np.repeat(along_flow(HEADINGS, size)[:, None], len(FREQUENCIES), axis=1)
    return WaveLoad(HEADINGS, FREQUENCIES, values.astype(complex))


_ADDED = np.diag([ADDED_MASS] * 3 + [5e9] * 3)
HYDRODYNAMICS = Hydrodynamics(
    Radiation(
        FREQUENCIES, np.tile(_ADDED, (len(FREQUENCIES), 1, 1)), np.zeros((len(FREQUENCIES), 6, 6)), _ADDED
    ),
    np.diag([0, 0, HEAVE_STIFFNESS, 1.5e9, 1.5e9, 0]),
    _wave_load(EXCITATION),
    _wave_load(DRIFT),
)


def floater(**changes):
    damping = np.diag([2e5, 2e5, 1e6, 1e9, 1e9, 5e8])
    values = {
        "mass": MASS,
        "centre_of_gravity": (0, 0, 0),
        "inertia": 1e10 * np.eye(3),
        "linear_damping": damping,
    }
    return Floater(**{"hydrodynamics": HYDRODYNAMICS, **values, **changes})


def spread(count=3, kind=OC4_CHAIN, length=835.35, fairlead=(40.0, 0.0), centre=0.0, segments=16, **water):
    """Lines at equal angles about x = `centre`, the first along -x. `fairlead` is a radius and a height."""
    points, lines = [], []
    for index in range(count):
        angle = np.pi + 2 * np.pi * index / count
        for name, role, radius, z in (
            ("a", "fixed", fairlead[0] + 797.0, -200.0),
            ("f", "floater", *fairlead),
        ):
            points.append(
                Point(f"{name}{index}", role, (centre + radius * np.cos(angle), radius * np.sin(angle), z))
            )
        lines.append(Line(f"leg{index}", f"a{index}", f"f{index}", (Section(kind, length, segments),)))
    return Mooring(tuple(points), tuple(lines), 200.0, **water)


def system(mooring=None, absent=(), **floater_changes):
    return System(mooring or spread(), floater(**floater_changes), absent)


def harmonic(time, values, frequency):
    """The complex amplitude a of the best fit Re(a exp(i omega t)) + constant."""
    basis = np.column_stack([np.cos(frequency * time), -np.sin(frequency * time), np.ones_like(time)])
    fit = np.linalg.lstsq(basis, values, rcond=None)[0]
    return fit[0] + 1j * fit[1]


def time_mean(series, values):
    return np.trapezoid(values, series.time, axis=0) / np.ptp(series.time)


def crossing_period(time, values, cycles=2):
    """The mean period between the first crossings of zero."""
    at = np.flatnonzero(values[:-1] * values[1:] < 0)[: 2 * cycles + 1]
    crossings = time[at] - values[at] * (time[at + 1] - time[at]) / (values[at + 1] - values[at])
    return (crossings[-1] - crossings[0]) / cycles
