"""The simulations behind the design checks: each sea state, intact and with each line missing in turn."""

import json
import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np
import xarray as xr
from numpy.typing import NDArray

import solvers
from campaign.models.contract import Rows, Status
from campaign.study import Study
from campaign.study.assembly.sea import build_sea_state
from campaign.study.design_seas import DesignSea, design_gamma, design_seas
from campaign.study.life_and_design import missing_lines
from campaign.study.schema.life_and_design import CONTOUR_KEYS, DesignSettings
from solvers.sea.state import CurrentProfile, Jonswap, SeaState

TABLE = "design_cases"
_TENSIONS = ("section_max", "section_mean")

SEA_UNITS = {"hs": "m", "tp": "s", "wind_speed": "m/s", "current_speed": "m/s", "waves_from": "degree"}


@dataclass(frozen=True)
class DesignCases:
    """The simulations of `[design]`, numbered through missing lines, seas, rotations and realisations.

    `relative_duration` is their duration divided by that of the campaign's own simulations.
    """

    design: DesignSettings
    missing: tuple[str, ...]
    seas: tuple[DesignSea, ...]
    sections: int
    relative_duration: float

    @classmethod
    def of(cls, study: Study) -> Self:
        design = study.settings.design
        assert design is not None
        seas = design_seas(study.settings, study.climate, study.parameters)
        missing = ("", *missing_lines(study.mooring, design))
        relative_duration = design.duration / study.settings.simulation.duration
        return cls(design, missing, tuple(seas), len(study.mooring.sections), relative_duration)

    @property
    def count(self) -> int:
        return math.prod(self._shape)

    def blank(self, count: int) -> Rows:
        rows: Rows = {name: np.full((count, self.sections), np.nan) for name in _TENSIONS}
        return rows | {"status": np.full(count, Status.OK, np.int8), "reason": np.full(count, "", object)}

    def simulate(self, study: Study, numbers: NDArray[np.int64]) -> Rows:
        """Each section's largest and mean tension in these cases, and NaN where a simulation failed."""
        rows, (missing, *others) = self.blank(len(numbers)), np.unravel_index(numbers, self._shape)
        for line in np.unique(missing).tolist():
            chosen = np.flatnonzero(missing == line)
            outcomes = _simulate(study, self, self.missing[line], np.column_stack(others)[chosen])
            for row, outcome in zip(chosen, outcomes, strict=True):
                for name in _TENSIONS:
                    rows[name][row] = getattr(outcome, name)
                if outcome.failure is not None:
                    rows["status"][row], rows["reason"][row] = Status[outcome.failure.name], outcome.reason
        return rows

    def table(self, rows: Rows) -> xr.Dataset:
        """The results of all cases, as they are stored. The dimension `sea` is there only for a contour."""
        design, dims = self.design, ("missing", "sea", "rotation", "realisation", "section")
        variables = {name: (dims, rows[name].reshape(*self._shape, -1), {"units": "N"}) for name in _TENSIONS}
        rotation = ("rotation", list(design.rotations), {"units": "degree"})
        labels = {"missing": list(self.missing), "rotation": rotation}
        cases = xr.Dataset(variables, labels, {"settings": design_signature(design)})
        if design.return_period is None:
            return cases.squeeze("sea")
        for name, unit in SEA_UNITS.items():
            cases[name] = ("sea", [getattr(sea, name) for sea in self.seas], {"units": unit})
        return cases.assign_coords(sea=[sea.name for sea in self.seas])

    @property
    def _shape(self) -> tuple[int, ...]:
        return len(self.missing), len(self.seas), len(self.design.rotations), self.design.realisations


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


def _simulate(
    study: Study, cases: DesignCases, missing: str, places: NDArray[np.intp]
) -> list[solvers.Outcome]:
    """`places` has the numbers of a sea, a rotation and a realisation in each row."""
    design = cases.design
    simulator, normals = _simulator(study, missing, design.duration, design.realisations)
    return simulator.run(
        [
            solvers.Case(
                design_sea(study, design, cases.seas[sea], design.rotations[turn]), normals[realisation]
            )
            for sea, turn, realisation in places.tolist()
        ]
    )


@lru_cache(maxsize=1)
def _simulator(
    study: Study, missing: str, duration: float, realisations: int
) -> tuple[solvers.Simulator, NDArray[np.float64]]:
    """The simulator without that line, and the normals of each realisation."""
    system = solvers.System(study.mooring, study.floater, (missing,) if missing else ())
    settings = study.settings.simulation.model_dump(exclude_none=True)
    settings["duration"] = duration
    simulator = solvers.Simulator(system, solvers.Settings(**settings))
    return simulator, np.random.default_rng(0).standard_normal((realisations, simulator.dim))
