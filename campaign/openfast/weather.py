"""The site, and the model's own waves, wind and current as a sea state to try the study in."""

import math

import numpy as np

from campaign.openfast.draft import Draft
from campaign.openfast.keywords import InputFile
from campaign.openfast.model import Model

_ALONG_X = 270.0  # the compass bearing that weather comes from when it travels along x, which points east
_WIND_HEIGHT = 10.0  # m
_MOST_SHEAR = 0.5
_DEPTH_SHARES = (0, 0.05, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.97, 1)


def write_site(model: Model, draft: Draft) -> None:
    draft.table("site")
    draft.set("depth", model.constant("WtrDpth"), "m")
    draft.set("x_bearing", 90, "the compass bearing of OpenFAST's x axis")
    draft.set("water_density", model.water_density)
    draft.set("air_density", model.constant("AirDens", 1.225))
    draft.set("gravity", model.gravity)
    if level := model.constant("MSL2SWL", 0):
        draft.set("water_level", level, "MSL2SWL")


def steady_wind(model: Model) -> tuple[float, float] | None:
    """The speed at 10 m and the exponent of shear that give the model's steady wind at the hub."""
    inflow = model.inflow
    if inflow is None or model.main.number("CompInflow", 0) != 1 or inflow.number("WindType", 0) != 1:
        return None
    speed, height, shear = (inflow.number(keyword) for keyword in ("HWindSpeed", "RefHt", "PLexp"))
    if height <= 0 or not 0 <= shear <= _MOST_SHEAR:
        return None
    return speed * (_WIND_HEIGHT / height) ** shear, shear


def write_weather(model: Model, hull_has_drag: bool, draft: Draft) -> None:
    draft.table("sea_state", "The model's own weather. For annual probabilities, replace it by a [climate].")
    draft.to_give.append("A [climate] in place of [sea_state], for annual probabilities, and site.x_bearing.")
    _write_waves(model.sea, draft)
    if model.inflow and (wind := steady_wind(model)):
        draft.set(
            "wind_speed", round(wind[0], 4), "m/s at 10 m. Unlike the model's steady wind, it has gusts"
        )
        draft.set("wind_from", (_ALONG_X + model.inflow.number("PropagationDir", 0)) % 360)
    elif model.main.number("CompInflow", 0):
        draft.to_give.append(
            "sea_state.wind_speed. Only a steady wind is read from InflowWind, so it is calm."
        )
    if (mode := model.sea.number("CurrMod", 0)) == 1 and hull_has_drag:
        _write_current(model.sea, model.constant("WtrDpth"), draft)
    elif mode:
        draft.left_out.append("The model's current.")


def _write_waves(sea: InputFile, draft: Draft) -> None:
    mode = sea.text("WaveMod")[:1]
    if mode == "0":
        draft.to_give.append("sea_state.hs and tp. The model is in still water.")
    elif mode == "1":
        draft.set("height", sea.number("WaveHs"), "m, a regular wave")
        draft.set("period", sea.number("WaveTp"), "s")
    elif mode == "2":
        hs, tp = sea.number("WaveHs"), sea.number("WaveTp")
        draft.set("hs", hs, "m")
        draft.set("tp", tp, "s")
        draft.set("gamma", sea.number("WavePkShp", _usual_gamma(hs, tp)))
    else:
        draft.to_give.append(f"sea_state.hs and tp. The waves of WaveMod {mode} are not read, so it is calm.")
    draft.set("waves_from", (_ALONG_X - sea.number("WaveDir", 0)) % 360)
    if sea.number("WaveDirMod", 0):
        draft.left_out.append("The spreading of the waves over directions.")
    if sea.flag("WvDiffQTF") or sea.flag("WvSumQTF"):
        draft.left_out.append("Second-order wave kinematics.")


def _usual_gamma(hs: float, tp: float) -> float:
    """HydroDyn's default, from IEC 61400-3."""
    ratio = tp / math.sqrt(max(hs, 1e-9))
    return 5.0 if ratio <= 3.6 else 1.0 if ratio >= 5 else round(math.exp(5.75 - 1.15 * ratio), 4)


def _write_current(sea: InputFile, depth: float, draft: Draft) -> None:
    """The sum of a power law, a wind-driven layer and a uniform part, along its direction at its fastest."""
    layer = max(sea.number("CurrNSRef"), 1e-3)
    depths = np.unique(np.round([*(share * depth for share in _DEPTH_SHARES), min(layer, depth)], 3))
    parts = (
        (
            sea.number("CurrSSV0"),
            sea.number("CurrSSDir", sea.number("WaveDir", 0)),
            np.abs(1 - depths / depth) ** (1 / 7),
        ),
        (sea.number("CurrNSV0"), sea.number("CurrNSDir"), np.maximum(1 - depths / layer, 0)),
        (sea.number("CurrDIV"), sea.number("CurrDIDir"), np.ones_like(depths)),
    )
    flow = np.sum([speed * np.exp(1j * math.radians(angle)) * shape for speed, angle, shape in parts], axis=0)
    if not (fastest := flow[np.abs(flow).argmax()]):
        return
    draft.table("current")
    draft.set("speed", round(abs(fastest), 6), "m/s")
    draft.set("towards", round(_ALONG_X + 180 - float(np.angle(fastest, deg=True)), 6) % 360)
    draft.set("depths", depths)
    draft.set("shares", np.round((flow / fastest).real, 4))
    if np.abs((flow / fastest).imag).max() > 0.05:
        draft.left_out.append("The turning of the current with depth.")
