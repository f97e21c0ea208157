"""The floater's body."""

from collections.abc import Mapping

import numpy as np

from campaign.study.assembly.drag import GivenTable, build_drag
from campaign.study.assembly.hull_loads import build_members, build_plates
from campaign.study.schema.floater import FloaterSettings, WindDragSettings
from solvers.arrays import Floats
from solvers.floater.body import Floater
from solvers.floater.hydrodynamics import Hydrodynamics
from solvers.lines.mooring import Mooring
from uq.reading import InputError


def build_floater(
    floater: FloaterSettings,
    hydrodynamics: Hydrodynamics,
    mooring: Mooring,
    air_density: float,
    tables: Mapping[str, GivenTable],
) -> Floater:
    wind, current = floater.wind, floater.current
    return Floater(
        hydrodynamics,
        floater.mass,
        floater.centre_of_gravity,
        _inertia(floater),
        static_load=_static_load(floater, mooring),
        linear_damping=_matrix(floater.linear_damping),
        quadratic_damping=_matrix(floater.quadratic_damping),
        extra_stiffness=_matrix(floater.extra_stiffness),
        wind=build_drag(wind, air_density, tables, "floater.wind") if wind else None,
        wind_height=_wind_height(wind),
        current=build_drag(current, mooring.water_density, tables, "floater.current") if current else None,
        turret=floater.turret,
        full_qtf=floater.hydrodynamics.slow_drift == "qtf",
        wave_drift_damping=floater.hydrodynamics.wave_drift_damping,
        angle_limit=floater.angle_limit,
        immersion_limit=floater.immersion_limit,
        members=tuple(build_members(floater.members)),
        plates=tuple(build_plates(floater.plates)),
    )


def _matrix(rows: tuple[tuple[float, ...], ...] | None) -> Floats:
    return np.zeros((6, 6)) if rows is None else np.array(rows, dtype=float)


def _inertia(floater: FloaterSettings) -> Floats:
    if floater.radii_of_gyration:
        return np.diag(floater.mass * np.square(floater.radii_of_gyration))
    inertia = np.array(floater.inertia, dtype=float)
    if not np.allclose(inertia, inertia.T, rtol=1e-3) or np.linalg.eigvalsh(inertia)[0] <= 0:
        raise InputError("floater.inertia must be symmetric, with three principal moments above zero.")
    return inertia


def _static_load(floater: FloaterSettings, mooring: Mooring) -> Floats | None:
    if floater.displacement is None:
        return None
    buoyancy = mooring.water_density * mooring.gravity * floater.displacement
    centre = floater.centre_of_buoyancy or floater.centre_of_gravity[:2]
    return _upward(buoyancy, *centre) - _upward(
        floater.mass * mooring.gravity, *floater.centre_of_gravity[:2]
    )


def _upward(force: float, x: float, y: float) -> Floats:
    return np.array([0.0, 0.0, force, force * y, -force * x, 0.0])


def _wind_height(wind: WindDragSettings | None) -> float:
    if wind and wind.reference_height:
        return wind.reference_height
    return wind.centre[2] if wind and wind.centre else Floater.wind_height
