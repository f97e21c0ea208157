"""The names, units and meanings of what is stored for each sample."""

import numpy as np

from campaign.models.contract import Rows, Variable
from solvers.arrays import Floats

_LINE, _SECTION = ("line",), ("section",)

WEATHER = {
    "hs": Variable("m", "significant wave height"),
    "tz": Variable("s", "zero-upcrossing period"),
    "tp": Variable("s", "peak period"),
    "waves_from": Variable("degree", "compass bearing that the waves come from"),
    "wind_speed": Variable("m/s", "one-hour mean wind speed at 10 m"),
    "wind_from": Variable("degree", "compass bearing that the wind comes from"),
    "current_speed": Variable("m/s", "current speed"),
    "current_towards": Variable("degree", "compass bearing that the current goes towards"),
}

PEAKS = {
    "max_tension": Variable("N", "largest tension in the line", _LINE),
    "section_max": Variable("N", "largest tension in the section", _SECTION),
}
STRENGTH = {"breaking_strength": Variable("N", "minimum breaking load (MBL)", _SECTION)}
TURBINE = {"operating": Variable("1", "1 if the wind turbine operates, and 0 if it is parked", dtype="int8")}

# Each has the name of the solver's result that it holds.
SIMULATED = PEAKS | {
    "mean_tension": Variable("N", "mean tension in the line", _LINE),
    "std_tension": Variable("N", "standard deviation of the line's tension", _LINE),
    "final_tension": Variable("N", "tension at the end of the record", _LINE),
    "anchor_uplift": Variable("N", "largest upward force on the anchor", _LINE),
    "anchor_tension": Variable("N", "largest tension at the anchor", _LINE, optional=True),
    "break_time": Variable("s", "when the line broke, if it did", _LINE),
    "section_mean": Variable("N", "mean tension in the section", _SECTION),
    "section_std": Variable("N", "standard deviation of the section's tension", _SECTION),
    "section_clearance": Variable("m", "least height above the seabed", _SECTION, optional=True),
    "equivalent_range": Variable("N", "damage-equivalent tension range, (sum of n dT^m)^(1/m)", _SECTION),
    "fatigue_damage": Variable("1", "Miner's sum over the record", _SECTION),
    "max_offset": Variable("m", "largest horizontal offset"),
    "max_tilt": Variable("degree", "largest tilt"),
    "outside_linear": Variable("1", "1 if the motions left the range of linear hydrodynamics", dtype="int8"),
}


def weather_of(rows: Rows, row: int = 0) -> dict[str, float]:
    return {name: float(rows[name][row]) for name in WEATHER}


def driving_variable(line: str | None) -> Variable:
    if line is None:
        return Variable("1", "largest utilisation: tension over minimum breaking load")
    return Variable("N", f"largest tension in line {line}")


def driving_response(rows: Rows, lines: tuple[str, ...], line: str | None) -> Floats:
    if line is None:
        return np.asarray(np.max(rows["section_max"] / rows["breaking_strength"], axis=1))
    return np.array(rows["max_tension"][:, lines.index(line)])
