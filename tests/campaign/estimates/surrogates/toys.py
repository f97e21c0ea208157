"""Studies of closed-form tensions."""

from campaign import load_study, run_study
from campaign.methods import summarise

MODEL = """
import os

import numpy as np
from scipy.special import log_ndtr

def run(inputs):
    if left := os.environ.get("TOY_ROWS_LEFT"):
        if int(left) <= 0:
            raise KeyboardInterrupt
        os.environ["TOY_ROWS_LEFT"] = str(int(left) - len(inputs["hs"]))
    tension = 1e6 * inputs["hs"] ** inputs["power"] + inputs["extra"]
    if inputs["normals"].size:
        tension = tension - 2e5 * np.log(-log_ndtr(inputs["normals"][:, 0]))
    east = np.where(inputs["waves_from"] < 180, 1.0, 0.5)
    tensions = tension[:, None] * np.column_stack([east, 1.5 - east])
    return np.where(inputs["hs"][:, None] > inputs["fails_above"], np.inf, tensions)
"""
STUDY = """
[sea_state]
hs = { distribution = "normal", mean = 4.0, cov = 0.1 }
tp = 12.0
waves_from = 90.0
[response]
function = "model.py:run"
vectorised = true
batch_size = 10000
lines = ["east", "west"]
breaking_strength = 9e6
parameters.extra = { distribution = "normal", mean = 1e6, deviation = 3e5 }
parameters.power = 1.0
parameters.fails_above = 100.0
[strength]
distribution = "normal"
cov = 0.1
[method]
name = "chaos"
"""


def run_toy(folder, changes=None, **method):
    (folder / "model.py").write_text(MODEL)
    (folder / "study.toml").write_text(STUDY)
    study = load_study(folder, {f"method.{key}": value for key, value in method.items()} | (changes or {}))
    results = run_study(study, folder / "out", workers=0, progress=False)
    return results, summarise(results)
