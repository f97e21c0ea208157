"""The NREL 5 MW and IEA 15 MW turbines and their floaters, from the reference data."""

import warnings
from dataclasses import replace
from functools import cache

import numpy as np

from solvers import (
    Controller,
    Floater,
    Member,
    ModelWarning,
    System,
    Tower,
    Turbine,
    read_moordyn,
    read_rotor_coefficients,
    read_wamit,
)
from tests.validation.histories import read_columns

GRAVITY, DENSITY, GEAR_RATIO = 9.80665, 1025.0, 97
SPAR_MEMBERS = (
    Member((0, 0, -120), (0, 0, -12), (9.4, 9.4), 0.6),
    Member((0, 0, -12), (0, 0, -4), (9.4, 6.5), 0.6),
    Member((0, 0, -4), (0, 0, 10), (6.5, 6.5), 0.6),
)


def _constants(path):
    return {name: float(value) for name, value in np.loadtxt(path, str, delimiter=",", skiprows=1)}


@cache
def nrel5(reference):
    given, pitches = _constants(reference / "rotor_nrel5/controller.csv"), np.arange(0.0, 31.0)
    schedule = GEAR_RATIO / (1 + np.radians(pitches) / given["PC_KK"])
    control = Controller(
        rated_speed=12.1,
        rated_power=given["VS_RtPwr"],
        efficiency=1.0,
        drivetrain_inertia=43_702_538,
        minimum_speed=given["VS_CtInSp"] / GEAR_RATIO * 30 / np.pi,
        tracking_speed=given["VS_Rgn2Sp"] / GEAR_RATIO * 30 / np.pi,
        pitch_rate=np.degrees(given["PC_MaxRat"]),
        speed_filter=given["CornerFreq"],
        gain_pitches=tuple(pitches),
        proportional_gains=tuple(given["PC_KP"] * schedule),
        integral_gains=tuple(given["PC_KI"] * schedule),
    )
    table = read_rotor_coefficients(reference / "rotor_nrel5/coefficients.csv")
    return Turbine(90.0, 126.0, (125.0, 375.0), table, control)


@cache
def iea15(reference):
    folder = reference / "rotor_iea15"
    given = _constants(folder / "controller.csv")
    gains, least = read_columns(folder / "pitch_gains.csv"), read_columns(folder / "minimum_pitch.csv")
    control = Controller(
        rated_speed=given["PC_RefSpd"] * 30 / np.pi,
        rated_power=given["VS_RtPwr"],
        efficiency=given["VS_GenEff"] / 100,
        drivetrain_inertia=given["WE_Jtot"],
        minimum_speed=given["VS_MinOMSpd"] * 30 / np.pi,
        tip_speed_ratio=given["VS_TSRopt"],
        speed_filter=given["F_LPFCornerFreq"],
        gain_pitches=tuple(np.degrees(gains["pitch_rad"])),
        proportional_gains=tuple(-gains["kp"]),
        integral_gains=tuple(-gains["ki"]),
        minimum_pitch_winds=tuple(least["wind"]),
        minimum_pitches=tuple(np.degrees(least["min_pitch_rad"])),
        wind_filter=given["F_WECornerFreq"],
        floating_feedback=-given["Fl_Kp"],
        feedback_filter=given["F_FlCornerFreq"],
        feedback_high_pass=given["F_FlHighPassFreq"],
    )
    table = read_rotor_coefficients(folder / "coefficients.csv")
    return Turbine(
        150.0, 241.94, (460.0, 1400.0), table, control, tower=Tower((15.0, 144.4), (10.0, 6.5), 0.5)
    )


def at_ten_metres(turbine, hub_wind):
    return hub_wind / turbine.hub_wind(1.0)


def _afloat(folder, stem, depth, mass, height, inertia, displacement, **others):
    with warnings.catch_warnings(action="ignore", category=ModelWarning):
        hull, mooring = read_wamit(folder / stem), read_moordyn(folder / "MoorDyn.dat", depth)
    lift = np.array([0, 0, GRAVITY * (DENSITY * displacement - mass), 0, 0, 0])
    return System(mooring, Floater(hull, mass, (0.0, 0.0, height), np.diag(inertia), lift, **others))


def _spar(reference, mass, height, inertia, **others):
    damping, spring = np.diag([1e5, 1e5, 1.3e5, 0, 0, 1.3e7]), np.diag([0, 0, 0, 0, 0, 9.834e7])
    others |= {"linear_damping": damping, "extra_stiffness": spring}
    return _afloat(reference / "oc3_spar", "spar", 320.0, mass, height, inertia, 8029.21, **others)


@cache
def spar_hull(reference):
    """Without its tower and turbine."""
    return _spar(reference, 7_466_330, -89.9155, [4.22923e9, 4.22923e9, 1.6423e8])


@cache
def whole_spar(reference):
    inertia = [1.895e10, 1.895e10, 1.9e8]
    return _spar(reference, 8_065_438, -78.0, inertia, members=SPAR_MEMBERS, turbine=nrel5(reference))


def barge_hull(reference):
    inertia, drag = [7.269e8, 7.269e8, 1.4539e9], np.diag([92_527, 92_527, 0, 0, 0, 0])
    folder = reference / "iti_barge_fast"
    return _afloat(folder, "barge", 150.0, 5.452e6, -0.281768, inertia, 6000.0, quadratic_damping=drag)


def with_floater(system, **changes):
    return replace(system, floater=replace(system.floater, **changes))
