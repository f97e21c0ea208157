"""The simulations behind the design checks: each sea state, intact and with each line missing in turn."""

import json
from collections.abc import Sequence

import numpy as np
import xarray as xr

import solvers
from campaign.study import Study
from campaign.study.assembly.sea import build_sea_state
from campaign.study.design_seas import DesignSea, design_gamma, design_seas
from campaign.study.life_and_design import missing_lines
from campaign.study.schema.life_and_design import CONTOUR_KEYS, DesignSettings
from solvers.sea.state import CurrentProfile, Jonswap, SeaState

TABLE = "design_cases"

SEA_UNITS = {"hs": "m", "tp": "s", "wind_speed": "m/s", "current_speed": "m/s", "waves_from": "degree"}


def simulate_design(study: Study) -> xr.Dataset:
    """Each section's largest and mean tension in every case of `[design]`, simulated in this process.

    The dimension `sea` is there only for a contour.
    """
    design = study.settings.design
    assert design is not None
    seas = design_seas(study.settings, study.climate, study.parameters)
    missing = ["", *missing_lines(study.mooring, design)]
    tensions = np.array([_simulate(study, design, seas, line) for line in missing])
    dims = ("missing", "sea", "rotation", "realisation", "section")
    variables = {
        "section_max": (dims, tensions[..., 0, :], {"units": "N"}),
        "section_mean": (dims, tensions[..., 1, :], {"units": "N"}),
    }
    labels = {"missing": missing, "rotation": ("rotation", list(design.rotations), {"units": "degree"})}
    cases = xr.Dataset(variables, labels, {"settings": design_signature(design)})
    if design.return_period is None:
        return cases.squeeze("sea")
    for name, unit in SEA_UNITS.items():
        cases[name] = ("sea", [getattr(sea, name) for sea in seas], {"units": unit})
    return cases.assign_coords(sea=[sea.name for sea in seas])


def design_sea(study: Study, design: DesignSettings, sea: DesignSea, rotation: float) -> SeaState:
    climate = study.climate
    wind_from = sea.waves_from if design.wind_from is None else design.wind_from
    towards = sea.waves_from + 180 if design.current_towards is None else design.current_towards
    weather = {
        "waves_from": sea.waves_from + rotation,
        "wind_speed": sea.wind_speed,
        "wind_from": wind_from + rotation,
        "current_speed": sea.current_speed,
        "current_towards": towards + rotation,
    }
    waves = Jonswap(sea.hs, sea.tp, design_gamma(design, climate))
    profile = CurrentProfile(*climate.current_profile(study.mooring.depth)) if climate else CurrentProfile()
    return build_sea_state(study.settings, weather, waves, profile)


def design_signature(design: DesignSettings) -> str:
    # Stores of release 0.1.0 hold a typed sea state's signature without the keys of a contour.
    unused = CONTOUR_KEYS if design.return_period is None else ()
    return json.dumps(design.model_dump(mode="json", exclude={"dnv", "api", *unused}), sort_keys=True)


def _simulate(study: Study, design: DesignSettings, seas: Sequence[DesignSea], missing: str) -> np.ndarray:
    """Maxima and means, as (sea, rotation, realisation, 2, section), and NaN where a simulation failed."""
    system = solvers.System(study.mooring, study.floater, (missing,) if missing else ())
    settings = study.settings.simulation.model_dump(exclude_none=True)
    settings["duration"] = design.duration
    simulator = solvers.Simulator(system, solvers.Settings(**settings))
    normals = np.random.default_rng(0).standard_normal((design.realisations, simulator.dim))
    turned = [design_sea(study, design, sea, rotation) for sea in seas for rotation in design.rotations]
    outcomes = [simulator.run([solvers.Case(sea, u) for u in normals]) for sea in turned]
    tensions = np.array([[(one.section_max, one.section_mean) for one in row] for row in outcomes])
    return tensions.reshape(len(seas), len(design.rotations), *tensions.shape[1:])
