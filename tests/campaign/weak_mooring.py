"""A semi-submersible on four corners of two chains, far too weak for its weather."""

import tomllib

import tomli_w

from campaign.examples import ROOT
from campaign.study import load_study

CLIMATE = {"sea_state": None, "climate": {"file": str(ROOT / "climates" / "gulf-42040.toml")}}
DESIGN = {"hs": 6.0, "tp": 11.0, "waves_from": 225, "wind_speed": 20.0, "current_speed": 0.5}

_STUDY = """
name = "weak"
site = {depth = 150}
sea_state = {hs = 9, tp = 12, waves_from = 225, wind_speed = 25}
line_types.chain = {material = "studless-chain", grade = "R3", size = 0.12, breaking_strength = 3.4e6}
strength = {cov = 0.3, correlation = 0.2}
simulation = {duration = 200, transient = 100}
method = {name = "monte-carlo", samples = 64}

[lines.left]
anchor = [560, 600]
fairlead = [35, 35, -20]
sections = [{type = "chain", length = 805, segments = 10}]
angles = [0, 90, 180, 270]

[lines.right]
anchor = [600, 560]
fairlead = [35, 35, -20]
sections = [{type = "chain", length = 805, segments = 10}]
angles = [0, 90, 180, 270]
"""


def weak_study(folder, changes=None):
    hull = ROOT / "hulls" / "semi"
    document = tomllib.loads(_STUDY) | tomllib.loads((hull / "floater.toml").read_text())
    document["floater"]["hydrodynamics"]["wamit"] = str(hull / "semi")
    (folder / "study.toml").write_text(tomli_w.dumps(document))
    return load_study(folder / "study.toml", changes)
