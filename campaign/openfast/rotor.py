"""The `[turbine]` tables, from ElastoDyn's geometry, AeroDyn's tower and ROSCO's controller."""

import math
from pathlib import Path

import numpy as np

from campaign.openfast.draft import Draft
from campaign.openfast.keywords import InputFile
from campaign.openfast.masses import rotor_apex
from campaign.openfast.model import Model
from campaign.openfast.weather import steady_wind
from solvers.formats.text import read_bytes

_RPM = 30 / math.pi
_DAMPERS = ("NumBStC", "NumNStC", "NumTStC", "NumSStC")
_LARGEST_FEEDBACK = 100.0  # s
_UNMODELLED = {
    "IPC_ControlMode": "individual pitch",
    "VS_ConstPower": "constant power above rated wind (the torque is constant)",
    "SD_Mode": "shutdown",
    "Y_ControlMode": "yaw control",
    "TD_Mode": "tower damping",
    "TRA_Mode": "avoidance of tower resonance",
    "PRC_Mode": "power reference tracking",
    "OL_Mode": "open-loop control",
    "Flp_Mode": "flaps",
    "AWC_Mode": "wake control",
    "PF_Mode": "pitch faults",
}


def write_turbine(model: Model, draft: Draft) -> None:
    hub_height, (rosco, table) = float(rotor_apex(model.elastodyn)[2]), _controller(model)
    draft.table("turbine")
    if table:
        draft.set("state", "auto", "operating between cut-in and cut-out, and parked otherwise")
    else:
        draft.set(
            "state", "parked", 'set "auto" once you have given thrust_curve, or coefficients and control'
        )
        draft.to_give.append(
            "turbine.thrust_curve, or turbine.coefficients with [turbine.control]. No ROSCO file with a "
            "rotor table was found, so the rotor is PARKED. A running rotor raises tension and fatigue "
            "greatly."
        )
    draft.set("hub_height", round(hub_height, 3), "m")
    draft.set("rotor_diameter", 2 * model.elastodyn.number("TipRad"), "m")
    if wind := steady_wind(model):
        draft.set("shear_exponent", wind[1], "InflowWind's PLexp. Give the site's own with a climate")
    draft.to_give.append(
        "turbine.parked_area, turbulence_class, cut_in and cut_out. The model does not state them, so "
        "defaults are used."
    )
    if rosco and table:
        draft.files[Path("rotor.txt")] = read_bytes(table)
        draft.set("coefficients", "rotor.txt", f"copied from {table.name}")
        _write_control(model, rosco, hub_height, draft)
    _write_tower(model.aerodyn, hub_height, draft)
    servodyn = model.servodyn
    if servodyn and (
        any(servodyn.number(keyword, 0) for keyword in _DAMPERS)
        or any(map(servodyn.flag, ("CompNTMD", "CompTTMD")))
    ):
        draft.left_out.append("ServoDyn's tuned mass dampers, with their mass.")


def _controller(model: Model) -> tuple[InputFile | None, Path | None]:
    """ROSCO's parameters and its table of Ct and Cq, as far as the model has them."""
    folder = model.main.path.parent
    if model.servodyn is None or (path := model.servodyn.find("DLL_InFile", folder)) is None:
        return None, None
    rosco = InputFile(path)
    return rosco, rosco.find("PerfFileName", model.servodyn.path.parent, folder)


def _write_control(model: Model, rosco: InputFile, hub_height: float, draft: Draft) -> None:
    elastodyn = model.elastodyn
    if (gear := elastodyn.number("GBRatio")) <= 0:
        raise elastodyn.error("GBRatio", "GBRatio must be above zero.")
    draft.table("turbine.control", f"From {rosco.path.name}, referred to the rotor's shaft and in degrees.")
    draft.set("rated_speed", rosco.number("PC_RefSpd") / gear * _RPM, "rpm")
    draft.set("minimum_speed", rosco.number("VS_MinOMSpd") / gear * _RPM, "rpm")
    draft.set("rated_power", rosco.number("VS_RtPwr"), "W, electrical")
    draft.set("efficiency", rosco.number("VS_GenEff") * elastodyn.number("GBoxEff") / 1e4)
    draft.set("drivetrain_inertia", rosco.number("WE_Jtot"), "kg m2")
    draft.set("fine_pitch", math.degrees(rosco.number("PC_FinePit")))
    draft.set("pitch_rate", math.degrees(rosco.number("PC_MaxRat")), "degrees/s")
    for key, keyword in (
        ("tip_speed_ratio", "VS_TSRopt"),
        ("speed_filter", "F_LPFCornerFreq"),
        ("wind_filter", "F_WECornerFreq"),
    ):
        if (value := rosco.number(keyword, 0)) > 0:
            draft.set(key, value, keyword)
    draft.set("gain_pitches", np.degrees(rosco.numbers("PC_GS_angles")))
    draft.set("proportional_gains", -gear * rosco.numbers("PC_GS_KP"))
    draft.set("integral_gains", -gear * rosco.numbers("PC_GS_KI"))
    if rosco.number("PS_Mode", 0):
        draft.set("minimum_pitch_winds", rosco.numbers("PS_WindSpeeds"), "peak shaving")
        draft.set("minimum_pitches", np.degrees(rosco.numbers("PS_BldPitchMin")))
    if rosco.number("Fl_Mode", 0):
        _write_feedback(rosco, hub_height, draft)
    others = [feature for keyword, feature in _UNMODELLED.items() if rosco.number(keyword, 0)]
    listed = ", ".join(
        ["notch filters", "the set-point smoother", "the wind estimator's own dynamics", *others]
    )
    draft.left_out.append(f"Of ROSCO: {listed}. The tilt of the rotor's shaft is left out of its loads.")


def _write_feedback(rosco: InputFile, hub_height: float, draft: Draft) -> None:
    gains = -rosco.numbers("Fl_Kp")
    gain = float(gains[0])
    # Mode 1 feeds back the nacelle's velocity, but meant its pitch rate in early versions of ROSCO.
    if rosco.number("Fl_Mode") == 1 and abs(gain) * hub_height < _LARGEST_FEEDBACK:
        gain *= hub_height
    draft.set("floating_feedback", gain, "s, from Fl_Kp")
    if np.ptp(gains):
        draft.left_out.append("The schedule of ROSCO's Fl_Kp with wind speed. Its first value is used.")
    for key, keyword in (("feedback_filter", "F_FlCornerFreq"), ("feedback_high_pass", "F_FlHighPassFreq")):
        if rosco.has(keyword) and (value := rosco.numbers(keyword)[0]) > 0:
            draft.set(key, value, keyword)


def _write_tower(aerodyn: InputFile | None, hub_height: float, draft: Draft) -> None:
    rows = aerodyn.table("TwrElev", "NumTwrNds") if aerodyn and aerodyn.has("NumTwrNds") else []
    heights, diameters, drags = (
        np.array([row.number(label) for row in rows]) for label in ("TwrElev", "TwrDiam", "TwrCd")
    )
    # A model without the tower's drag may hold dummy rows.
    if len(rows) < 2 or not ((diameters * drags > 0).all() and 0.8 < heights[-1] / hub_height <= 1):
        draft.to_give.append(
            "[turbine.tower], for the wind's drag on it. AeroDyn does not describe this tower."
        )
        return
    draft.table("turbine.tower", "From AeroDyn.")
    draft.set("heights", heights)
    draft.set("diameters", diameters)
    draft.set("drag_coefficient", np.trapezoid(drags * diameters, heights) / np.trapezoid(diameters, heights))
