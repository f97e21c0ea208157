"""The simulations behind the design checks: one sea state, intact and with each line missing in turn."""

import json

import numpy as np
import xarray as xr

import solvers
from campaign.study import Study
from campaign.study.assembly.sea import build_sea_state
from campaign.study.life_and_design import missing_lines
from campaign.study.schema.life_and_design import DesignSettings
from solvers.sea.state import CurrentProfile, Jonswap, SeaState

TABLE = "design_cases"

_USUAL_GAMMA = 3.3


def simulate_design(study: Study) -> xr.Dataset:
    """Each section's largest and mean tension in every case of `[design]`, simulated in this process."""
    design = study.settings.design
    assert design is not None
    missing = ["", *missing_lines(study.mooring, design)]
    tensions = np.array([_simulate(study, design, line) for line in missing])
    dims = ("missing", "rotation", "realisation", "section")
    variables = {
        "section_max": (dims, tensions[..., 0, :], {"units": "N"}),
        "section_mean": (dims, tensions[..., 1, :], {"units": "N"}),
    }
    labels = {"missing": missing, "rotation": ("rotation", list(design.rotations), {"units": "degree"})}
    return xr.Dataset(variables, labels, {"settings": design_signature(design)})


def design_sea(study: Study, design: DesignSettings, rotation: float) -> SeaState:
    climate = study.climate
    gamma = design.gamma or (climate.gamma if climate else _USUAL_GAMMA)
    waves = (
        Jonswap.from_tz(design.hs, design.tz, gamma)
        if design.tz
        else Jonswap(design.hs, design.tp or 0, gamma)
    )
    wind_from = design.waves_from if design.wind_from is None else design.wind_from
    towards = design.waves_from + 180 if design.current_towards is None else design.current_towards
    weather = {
        "waves_from": design.waves_from + rotation,
        "wind_speed": design.wind_speed,
        "wind_from": wind_from + rotation,
        "current_speed": design.current_speed,
        "current_towards": towards + rotation,
    }
    profile = CurrentProfile(*climate.current_profile(study.mooring.depth)) if climate else CurrentProfile()
    return build_sea_state(study.settings, weather, waves, profile)


def design_signature(design: DesignSettings) -> str:
    return json.dumps(design.model_dump(mode="json", exclude={"dnv", "api"}), sort_keys=True)


def _simulate(study: Study, design: DesignSettings, missing: str) -> np.ndarray:
    """Maxima and means, as (rotation, realisation, 2, section). They are NaN where a simulation failed."""
    system = solvers.System(study.mooring, study.floater, (missing,) if missing else ())
    settings = study.settings.simulation.model_dump(exclude_none=True)
    settings["duration"] = design.duration
    simulator = solvers.Simulator(system, solvers.Settings(**settings))
    normals = np.random.default_rng(0).standard_normal((design.realisations, simulator.dim))
    seas = [design_sea(study, design, rotation) for rotation in design.rotations]
    outcomes = [simulator.run([solvers.Case(sea, u) for u in normals]) for sea in seas]
    return np.array([[(outcome.section_max, outcome.section_mean) for outcome in row] for row in outcomes])
