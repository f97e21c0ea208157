"""Small studies for tests: the shipped semi-submersible on three chains, for ten minutes."""

import copy

import tomli_w

from campaign.examples import ROOT
from campaign.study import load_study
from uq.reading.keys import assign

CLIMATE = {"sea_state": None, "climate.file": str(ROOT / "climates/gulf-42040.toml")}

MOORED = {
    "site": {"depth": 200.0},
    "sea_state": {"hs": 6.0, "tp": 11.0, "waves_from": 270.0},
    "floater": {
        "mass": 43.4e6,
        "centre_of_gravity": [0.0, 0.0, -13.0],
        "radii_of_gyration": [30.0, 30.0, 33.0],
        "quadratic_damping": [0.0, 0.0, 3.9e6, 7.1e10, 7.1e10, 8.4e10],
        "hydrodynamics": {
            "wamit": str(ROOT / "hulls/semi/semi"),
            "hst_includes_weight": False,
            "extend_headings": ["mirror-xz", "4-fold"],
        },
        "wind": {"area": 2400.0, "centre": [0.0, 0.0, 21.0]},
        "current": {"area": 2350.0, "centre": [0.0, 0.0, -19.6]},
    },
    "line_types": {"chain": {"material": "studless-chain", "grade": "R4", "size": 0.16}},
    "lines": {
        "leg": {
            "angles": [60, 180, 300],
            "anchor": [840.0, 0.0],
            "fairlead": [53.0, 0.0, -20.0],
            "sections": [{"type": "chain", "length": 700.0}, {"type": "chain", "length": 150.0}],
        }
    },
    "simulation": {"duration": 600.0},
    "method": {"name": "monte-carlo", "samples": 16},
}

FROM_MOORDYN = {"lines": None, "mooring.file": "lines.dat", "line_types.chain": {"breaking_strength": 2e7}}

MOORDYN = """\
--------------------- MoorDyn Input File ---------------------
One chain
----------------------- LINE TYPES ---------------------------
TypeName Diam Mass/m EA BA/-zeta EI Cd Ca CdAx CaAx
(name) (m) (kg/m) (N) (N-s/-) (-) (-) (-) (-) (-)
chain 0.2 250.0 1.0e9 -1.0 0 1.2 1.0 0.2 0.0
---------------------- POINTS --------------------------------
ID Attachment X Y Z Mass Volume CdA CA
(#) (-) (m) (m) (m) (kg) (m^3) (m^2) (-)
1 Fixed -800.0 0.0 -200.0 0 0 0 0
2 Coupled -20.0 0.0 -10.0 0 0 0 0
---------------------- LINES ---------------------------------
ID LineType AttachA AttachB UnstrLen NumSegs Outputs
(#) (name) (#) (#) (m) (-) (-)
1 chain 1 2 830.0 20 -
---------------------- OPTIONS -------------------------------
0.002 dtM
200 WtrDpth
0 writeLog
------------------------- need this line ---------------------
"""


def write_study(folder, changes=None, base=MOORED):
    document = copy.deepcopy(base)
    for key, value in (changes or {}).items():
        assign(document, key, copy.deepcopy(value))
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "study.toml").write_text(tomli_w.dumps(document), encoding="utf-8")
    if not (folder / "lines.dat").exists():
        (folder / "lines.dat").write_text(MOORDYN)
    return folder / "study.toml"


def moored(folder, changes=None):
    return load_study(write_study(folder, changes))


def normal(mean, deviation):
    return {"distribution": "normal", "mean": mean, "deviation": deviation}
