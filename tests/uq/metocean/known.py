"""A climate with every part, and records drawn from it."""

import numpy as np
import pandas as pd

from uq.metocean import Climate, Records

HEIGHTS = {
    "pareto-tail": {
        "threshold": 4.0,
        "probability": 0.02,
        "scale": 0.9,
        "shape": 0.03,
        "body": {"family": "exponentiated-weibull", "scale": 0.8, "shape": 1.0, "exponent": 3.0},
    },
    "exponentiated-weibull": {"scale": 0.6, "shape": 0.9, "exponent": 4.0},
    "weibull": {"scale": 1.8, "shape": 1.4, "location": 0.3},
    "ochi-whalen": {"a": 1.2, "m": 0.95, "p": 0.8, "k": -1.1},
}
WIND_DIRECTION = {
    "distribution": "components",
    "axis": 30.0,
    "along": {"mean": 2.0, "deviation": 8.0},
    "across": {"mean": -1.5, "deviation": 6.0},
    "held_above": 25.0,
}
CURRENT = {
    "speed": {"scale": 0.3, "shape": 1.8},
    "direction": {
        "distribution": "components",
        "axis": 110.0,
        "along": {"mean": 0.05, "deviation": 0.25, "s": 0.2, "r": 1.5},
        "across": {"mean": -0.02, "deviation": 0.15, "s": -0.1, "r": 1.7},
        "held_above": 0.9,
    },
    "profile": {"shape": "power-law", "surface": 1.0, "seabed": 0.2, "exponent": 3.0, "depth": 100.0},
}


def known(family="exponentiated-weibull", upper_bound=None, **parts):
    document = {
        "hs": {"family": family, "upper_bound": upper_bound, **HEIGHTS[family]},
        "tz": {"log_mean": (1.2, 0.55, 0.35), "log_deviation": (0.06, 0.12, -0.4)},
        "wind": {"shape": (2.0, 0.6, 1.1), "scale": (2.0, 5.0, 0.7), "direction": WIND_DIRECTION},
        "wave_direction": {"hs": [1], "wind_pull": [3], "veer": [15], "site_pull": [1.5], "site_from": [250]},
        "current": CURRENT,
    }
    return Climate.model_validate(document | parts)


def frame(climate, rows, seed=0, step="3h"):
    states = climate.sample(rows, seed).as_dict()
    return pd.DataFrame({"time": pd.date_range("1990-01-01", periods=rows, freq=step)} | states)


def records(table, *columns):
    return Records.from_arrays(table["time"], **{name: table[name] for name in columns})


def turn(a, b):
    """The angle from b to a, in degrees."""
    return (np.asarray(a) - b + 180) % 360 - 180
