"""VolturnUS-S and the OC4 semi-submersible, from the reference data and the figures published with it."""

import warnings
from dataclasses import replace
from functools import cache

import numpy as np

from solvers import Floater, ModelWarning, System, extend_headings, read_moordyn, read_wamit


def _read(folder, stem, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ModelWarning)
        hydrodynamics, mooring = (
            read_wamit(folder / stem, **options),
            read_moordyn(folder / "MoorDyn.dat", 200.0),
        )
    return replace(hydrodynamics, drift=extend_headings(hydrodynamics.drift, "axisymmetric")), mooring


@cache
def volturnus(reference):
    hydrodynamics, mooring = _read(reference / "volturnus_s", "IEA-15-240-RWT-UMaineSemi")
    about_origin, mass, height = np.diag([4.26e10, 4.26e10, 2.37e10]), 2.01e7, -2.32
    inertia = about_origin - mass * height**2 * np.diag([1, 1, 0])
    return System(mooring, Floater(hydrodynamics, mass, (0.0, 0.0, height), inertia))


@cache
def oc4(reference):
    excitation = {"3": reference / "oc4_semi_computed_excitation/oc4_computed.3"}
    hydrodynamics, mooring = _read(reference / "oc4_semi", "marin_semi", files=excitation)
    return System(
        mooring, Floater(hydrodynamics, 1.4072e7, (0.0, 0.0, -9.89), np.diag([1.132e10, 1.132e10, 1.229e10]))
    )
