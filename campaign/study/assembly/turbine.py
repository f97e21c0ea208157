"""The wind turbine, and the file that describes its rotor."""

import math
from typing import NamedTuple

import numpy as np

from campaign.study.schema.turbine import TurbineSettings
from solvers.arrays import Floats
from solvers.turbine.rotor import Controller, RotorCoefficients, ThrustCurve
from solvers.turbine.turbine import Tower, Turbine
from solvers.turbine.wind import TURBULENCE_CLASSES
from uq.reading import InputError, parse_table

PARKED_SHARES = 0.01, 0.03  # of the swept disc, from the front and from the side

_PASSED_ON = "state cut_in cut_out position yaw_error parked_yaw_error shear_exponent"


class GivenCurve(NamedTuple):
    """A thrust curve as its file gives it: in N, or else as the coefficient Ct."""

    wind_speeds: Floats
    values: Floats
    as_coefficient: bool


def read_thrust_curve(data: bytes, name: str) -> GivenCurve:
    table = parse_table(data, name)
    winds = table.numbers(table.require("wind_speed", "wind", "hub wind speed", "ws", "v"), "m/s")
    coefficient = table.find("ct", "thrust coefficient")
    if table.find("thrust", "rotor thrust") is not None or coefficient is None:
        values, coefficient = table.numbers(table.require("thrust", "rotor thrust"), "N"), None
    else:
        values = table.numbers(coefficient)
    order = np.argsort(winds, kind="stable")
    for row in order[1:][np.diff(winds[order]) == 0][:1]:
        raise InputError(
            f"{table.place(int(row))}: the wind speed {winds[row]:g} is given twice. Remove one."
        )
    for row in np.flatnonzero(values < 0)[:1]:
        raise InputError(f"{table.place(int(row))}: the thrust is negative. It is positive downwind.")
    return GivenCurve(winds[order], values[order], coefficient is not None)


def build_turbine(
    given: TurbineSettings, air_density: float, rotor: RotorCoefficients | GivenCurve | None
) -> Turbine:
    reference = given.reference_turbulence
    return Turbine(
        given.hub_height,
        given.rotor_diameter,
        given.parked_area or usual_parked_area(given),
        coefficients=rotor if isinstance(rotor, RotorCoefficients) else None,
        control=Controller(**given.control.model_dump()) if given.control else None,
        thrust_curve=_curve(rotor, air_density / 2 * _disc(given)) if isinstance(rotor, GivenCurve) else None,
        tower=Tower(**given.tower.model_dump()) if given.tower else None,
        reference_turbulence=TURBULENCE_CLASSES[given.turbulence_class] if reference is None else reference,
        air_density=air_density,
        **{name: getattr(given, name) for name in _PASSED_ON.split()},
    )


def usual_parked_area(given: TurbineSettings) -> tuple[float, float]:
    return PARKED_SHARES[0] * _disc(given), PARKED_SHARES[1] * _disc(given)


def _disc(given: TurbineSettings) -> float:
    return math.pi / 4 * given.rotor_diameter**2


def _curve(given: GivenCurve, pressure: float) -> ThrustCurve:
    if not given.as_coefficient:
        return ThrustCurve(given.wind_speeds, given.values)
    # It is Ct that is straight between a curve's points, while the thrust grows with the square of the wind.
    winds = np.union1d(given.wind_speeds, np.linspace(given.wind_speeds[0], given.wind_speeds[-1], 200))
    return ThrustCurve(winds, pressure * winds**2 * np.interp(winds, given.wind_speeds, given.values))
