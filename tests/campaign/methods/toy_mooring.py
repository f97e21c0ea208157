"""A two-line mooring in closed form, whose long-term statistics follow by quadrature."""

from functools import cache

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr

from campaign import load_study, run_study
from uq.metocean import parse_climate

SEA_STATES_A_YEAR = 2922
STRENGTH = 9e6

# Waves come from all sides alike. Each line takes those of one half of the compass, and the west line less.
MODEL = """
import numpy as np

def run(inputs):
    east = np.where(inputs["waves_from"] < 180, 1.0, 0.3)
    load = 4e5 * inputs["hs"] * np.exp(0.1 * inputs["normals"][:, 0])
    tension = 1e6 + load[:, None] * np.column_stack([east, 0.9 * (1.3 - east)])
    return np.where(inputs["hs"][:, None] > inputs["fails_above"], np.inf, tension)
"""
STUDY = f"""
name = "toy"
[climate]
file = "climate.toml"
[response]
function = "model.py:run"
vectorised = true
batch_size = 10000
normals = 1
lines = ["east", "west"]
breaking_strength = {STRENGTH}
parameters.fails_above = 1000.0
[strength]
cov = 0.1
correlation = 1.0
[method]
name = "subset"
"""


def climate_text(scale=1.5, upper_bound=None):
    bound = "" if upper_bound is None else f"upper_bound = {upper_bound}"
    return f"""
[hs]
family = "exponentiated-weibull"
scale = {scale}
shape = 1.2
exponent = 1.0
{bound}
[tz]
log_mean = [1.0, 0.5, 0.39]
log_deviation = [0.05, 0.12, -0.4]
"""


def climate(**changes):
    return parse_climate(climate_text(**changes), "the test's climate")


def toy_study(folder, method, changes=None, **climate_changes):
    folder.mkdir(exist_ok=True)
    (folder / "model.py").write_text(MODEL)
    (folder / "climate.toml").write_text(climate_text(**climate_changes))
    (folder / "study.toml").write_text(STUDY)
    return load_study(folder, {f"method.{key}": value for key, value in method.items()} | (changes or {}))


def run_toy(folder, method, changes=None, **climate_changes):
    study = toy_study(folder, method, changes, **climate_changes)
    return run_study(study, folder / "out", workers=0, progress=False)


def exceedance(tension, line, scale=1.5):
    """P(tension is exceeded in one sea state), for a line or for "any"."""
    shares = {"east": (1.0, 0.3), "west": (0.9, 0.27), "any": (1.0, 0.9)}[line]
    z, mass = _normal_grid()
    hs = np.maximum(np.asarray(tension)[..., None] - 1e6, 0) / (4e5 * np.exp(0.1 * z))
    return np.mean([np.exp(-((hs / share / scale) ** 1.2)) @ mass for share in shares], axis=0)


def return_tension(years, line, scale=1.5):
    wanted = 1 / (years * SEA_STATES_A_YEAR)
    return brentq(lambda tension: exceedance(tension, line, scale) / wanted - 1, 1e6, 1e8)


def annual_failure(line, scale=1.5, strength=STRENGTH):
    z, mass = _normal_grid()
    spread = np.sqrt(np.log1p(0.1**2))
    chance = exceedance(strength * np.exp(spread * z - spread**2 / 2), line, scale)
    return (1 - (1 - chance) ** SEA_STATES_A_YEAR) @ mass


@cache
def _normal_grid():
    edges = np.linspace(-8, 8, 402)
    return (edges[1:] + edges[:-1]) / 2, np.diff(ndtr(edges))
